//! What a block holds of free traffic, and what the extension declares for it.

use crate::harness::*;
use codec::Encode;
use frame_support::dispatch::GetDispatchInfo;
use pallet_fee_waiver::{Accounts, Groups, LaneUsed, Room};
use sp_runtime::{transaction_validity::InvalidTransaction::ExhaustsResources, BuildStorage};
use tollfree_runtime::*;

fn transfer() -> RuntimeCall {
	let dest = account(&key("//Bob")).into();
	pallet_balances::Call::transfer_keep_alive { dest, value: UNIT }.into()
}

/// Gives the students tokens to send, and a quota that no block reaches.
pub fn unleash_students() {
	let group: pallet_fee_waiver::GroupName = b"students".to_vec().try_into().unwrap();
	let mut policy = Groups::<Runtime>::get(&group).unwrap().policy.unwrap();
	policy.quota.transactions = 10_000;
	policy.quota.weight = policy.quota.weight.saturating_mul(10_000);
	policy.quota.bytes *= 10_000;
	let policy = Some(policy);
	sudo(pallet_fee_waiver::Call::update_group { group, policy, capacity: 2_000, manager: None });
	let who = account(&key("//Student1")).into();
	sudo(pallet_balances::Call::force_set_balance { who, new_free: 100_000 * UNIT });
}

/// Sends free transfers until the members' room is full, and says how many fitted.
pub fn fill_with_transfers() -> usize {
	let (member, call) = (key("//Student1"), transfer());
	let fitted = (0..2_000).take_while(|_| send(&member, call.clone()) == Ok(Ok(()))).count();
	assert_eq!(send(&member, call), Err(ExhaustsResources.into()));
	fitted
}

#[test]
fn a_block_with_no_open_check_holds_600_free_transfers() {
	on_dev_chain(|| {
		unleash_students();
		next_block();
		let before = System::block_weight().total();
		let fitted = fill_with_transfers();
		assert!(fitted >= 600, "only {fitted} fitted");

		let used = LaneUsed::<Runtime>::get().members;
		assert_eq!(used.weight, System::block_weight().total() - before);
		let with_puzzles = used.saturating_add(FeeWaiver::room_limit(Room::Puzzles));
		assert!(with_puzzles.fits(FeeWaiver::lane_limit()));
	});
}

#[test]
fn the_declared_proof_size_bounds_a_lone_transaction_at_50_000_members() {
	let mut state = sp_io::TestExternalities::new(presets::development().build_storage().unwrap());
	state.execute_with(|| {
		start_block(1, Hash::repeat_byte(1), 1);
		let student = account(&key("//Student1"));
		let (record, info) =
			(Accounts::<Runtime>::get(&student).unwrap(), System::account(&student));
		for number in 0..50_000u32 {
			let who = AccountId::from(sp_io::hashing::blake2_256(&number.encode()));
			Accounts::<Runtime>::insert(&who, &record);
			frame_system::Account::<Runtime>::insert(&who, &info);
		}
		run_to_block(20);
	});
	state.commit_all().unwrap();

	for number in 1..=8 {
		let remark = frame_system::Call::remark { remark: vec![] };
		let transaction = state.execute_with(|| sign(&key(&format!("//Student{number}")), remark));
		let declared = transaction.get_dispatch_info().total_weight().proof_size();
		let (outcome, proof) = state.execute_and_prove(|| apply(transaction));
		assert_eq!(outcome, Ok(Ok(())));
		let needed = proof.encoded_size() as u64;
		assert!(needed <= declared, "it needs {needed} bytes, and declares {declared}");
	}
}
