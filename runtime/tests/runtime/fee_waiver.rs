//! The dev chain's fee waiver: its classifier, its lane and its genesis.

use crate::harness::*;
use codec::Encode;
use frame_support::{dispatch::GetDispatchInfo, traits::IntegrityTest};
use pallet_fee_waiver::{Payment, Reason, Room};
use sp_runtime::{
	traits::TransactionExtension,
	transaction_validity::InvalidTransaction::{self, ExhaustsResources},
};
use tollfree_runtime::{
	config::fee_waiver::{overhead, CallKind},
	*,
};

fn remark(length: usize) -> RuntimeCall {
	frame_system::Call::remark { remark: vec![0; length] }.into()
}

fn transfer() -> RuntimeCall {
	let dest = account(&key("//Bob")).into();
	pallet_balances::Call::transfer_keep_alive { dest, value: UNIT }.into()
}

fn batch(calls: Vec<RuntimeCall>) -> RuntimeCall {
	pallet_utility::Call::batch_all { calls }.into()
}

fn student_pays(call: RuntimeCall) -> Payment {
	FeeWaiver::payment(&sign(&key("//Student1"), call), waiver)
}

#[test]
fn every_pallets_constants_make_sense() {
	on_dev_chain(|| {
		<FeeWaiver as IntegrityTest>::integrity_test();
		<LoginGate as IntegrityTest>::integrity_test();
		<Reputation as IntegrityTest>::integrity_test();
		assert_eq!(FeeWaiver::check_config(), Ok(()));
	});
}

#[test]
fn wallets_see_only_stock_extensions() {
	let names: Vec<_> = Extensions::metadata().iter().map(|entry| entry.identifier).collect();
	assert_eq!(
		names,
		[
			"CheckNonZeroSender",
			"CheckSpecVersion",
			"CheckTxVersion",
			"CheckGenesis",
			"CheckMortality",
			"CheckNonce",
			"ChargeTransactionPayment",
			"CheckWeight"
		]
	);
}

#[test]
fn genesis_has_the_documented_accounts() {
	on_dev_chain(|| {
		for name in ["//Alice", "//Bob"] {
			let who = account(&key(name));
			assert!(Balances::free_balance(&who) >= 10u128.pow(18));
			assert_eq!(FeeWaiver::membership(&who), None);
		}
		for number in 1..=8 {
			let who = account(&key(&format!("//Student{number}")));
			let status = FeeWaiver::status(&who);
			assert_eq!(status.membership.unwrap().group.unwrap().as_slice(), b"students");
			assert_eq!((status.remaining.transactions, Balances::free_balance(&who)), (5, 0));
		}
		let paid = sign(&key("//Alice"), transfer());
		let fee = FeeWaiver::query_info(paid.clone(), paid.encoded_size() as u32, waiver);
		assert!((1..=UNIT).contains(&fee.partial_fee));
	});
}

#[test]
fn a_students_remarks_transfers_and_batches_are_free_up_to_4_kib() {
	on_dev_chain(|| {
		for call in
			[remark(3900), transfer(), batch(vec![transfer(); 90]), batch(vec![remark(0); 1300])]
		{
			assert_eq!(student_pays(call), Payment::Quota);
		}
		assert_eq!(student_pays(remark(4096)), Payment::Tokens(Reason::AboveTransactionLimit));
	});
}

#[test]
fn other_wrappers_and_what_they_hide_are_not_free() {
	on_dev_chain(|| {
		let derivative: RuntimeCall =
			pallet_utility::Call::as_derivative { index: 0, call: Box::new(remark(1)) }.into();
		let leave: RuntimeCall = pallet_fee_waiver::Call::leave {}.into();
		let root: RuntimeCall = pallet_sudo::Call::sudo { call: Box::new(remark(1)) }.into();
		for call in [derivative.clone(), root, batch(vec![derivative]), batch(vec![leave])] {
			assert_eq!(student_pays(call), Payment::Tokens(Reason::CallNotCovered));
		}
	});
}

#[test]
fn the_lane_holds_a_hundred_transfers_beside_its_reserved_room() {
	on_dev_chain(|| {
		let member = key("//Student1");
		let mut policy = FeeWaiver::status(&account(&member)).policy.unwrap();
		policy.quota.transactions = 10_000;
		policy.quota.weight = policy.quota.weight.saturating_mul(10_000);
		policy.quota.bytes *= 10_000;
		let who = account(&member).into();
		sudo(pallet_fee_waiver::Call::set_override { who, policy: Some(policy) });
		let dest = account(&member).into();
		send(
			&key("//Bob"),
			pallet_balances::Call::transfer_keep_alive { dest, value: 10_000 * UNIT },
		)
		.unwrap()
		.unwrap();

		let fitted = (0..10_000).take_while(|_| send(&member, transfer()) == Ok(Ok(()))).count();
		assert!(fitted >= 100, "only {fitted} fitted");
		assert_eq!(send(&member, transfer()), Err(ExhaustsResources.into()));
		assert!(pallet_fee_waiver::LaneUsed::<Runtime>::get()
			.members
			.fits(FeeWaiver::room_limit(Room::Members)));
	});
}

#[test]
fn a_suspended_member_without_tokens_can_leave_once_per_window() {
	on_dev_chain(|| {
		let student = key("//Student1");
		for _ in 0..6 {
			send(&student, remark(1)).unwrap().ok();
		}
		assert_eq!(FeeWaiver::status(&account(&student)).not_free, Some(Reason::Suspended));
		assert_eq!(send(&student, pallet_fee_waiver::Call::leave {}), Ok(Ok(())));
		assert_eq!(FeeWaiver::membership(&account(&student)), None);
		assert_eq!(
			validate(sign(&student, pallet_fee_waiver::Call::leave {})),
			Err(InvalidTransaction::Payment.into())
		);

		sudo(pallet_fee_waiver::Call::admit { who: account(&student).into(), group: None });
		let leave = || student_pays(pallet_fee_waiver::Call::leave {}.into());
		assert_eq!(leave(), Payment::Tokens(Reason::Suspended));
		run_to_block(300);
		assert_eq!(leave(), Payment::Pass);
	});
}

#[test]
fn a_manager_without_tokens_admits_under_quota() {
	on_dev_chain(|| {
		let (teacher, pupil) = (key("//Student1"), key("//Pupil"));
		let group: pallet_fee_waiver::GroupName = b"class".to_vec().try_into().unwrap();
		let mut policy = FeeWaiver::status(&account(&teacher)).policy.unwrap();
		policy.calls.try_push(CallKind::ManageGroup).unwrap();
		let who: Address = account(&teacher).into();
		sudo(pallet_fee_waiver::Call::set_override { who: who.clone(), policy: Some(policy) });
		sudo(pallet_fee_waiver::Call::create_group {
			group: group.clone(),
			policy: None,
			capacity: 30,
			manager: Some(who),
		});

		let admit =
			pallet_fee_waiver::Call::admit { who: account(&pupil).into(), group: Some(group) };
		assert_eq!(send(&teacher, admit), Ok(Ok(())));
		assert_eq!(send(&pupil, remark(1)), Ok(Ok(())));
	});
}

#[test]
fn the_overhead_bounds_a_real_transactions() {
	on_dev_chain(|| {
		let transaction = sign_with_nonce(&key("//Bob"), remark(1 << 20), u32::MAX);
		let length = transaction.encoded_size() - transaction.function.encoded_size();
		assert!(length as u32 <= overhead().length);
		assert!(transaction.get_dispatch_info().extension_weight.all_lt(overhead().weight));
	});
}

#[test]
fn a_first_departure_is_free_whatever_others_have_done_with_the_member() {
	on_dev_chain(|| {
		let student = key("//Student1");
		let who = || Address::from(account(&student));
		assert_eq!(send(&student, remark(1)), Ok(Ok(())));
		let leave = || student_pays(pallet_fee_waiver::Call::leave {}.into());
		let admit = |group: &str| pallet_fee_waiver::Call::admit {
			who: who(),
			group: group.as_bytes().to_vec().try_into().ok(),
		};
		sudo(admit("graduates"));
		assert_eq!(leave(), Payment::Pass);
		sudo(pallet_fee_waiver::Call::remove { who: who() });
		sudo(admit("students"));
		assert_eq!(send(&student, pallet_fee_waiver::Call::leave {}), Ok(Ok(())));
	});
}

#[test]
fn no_class_of_transaction_may_be_longer_than_a_node_builds_a_block() {
	on_dev_chain(|| {
		let upgrade = |length| frame_system::Call::set_code { code: vec![0; length] };
		let refusal = validate(sign(&key("//Bob"), upgrade(4 << 20)));
		assert_eq!(refusal, Err(ExhaustsResources.into()));
		assert!(validate(sign(&key("//Bob"), upgrade((4 << 20) - (16 << 10)))).is_ok());
	});
}

#[test]
fn a_share_of_a_blocks_proof_size_costs_as_much_as_of_its_time() {
	let fee_for = |weight| {
		let mut fee = 0;
		on_dev_chain(|| {
			let bob = key("//Bob");
			let before = tollfree_runtime::Balances::free_balance(account(&bob));
			// Only root may run this, and it keeps the weight that it declares when it fails.
			let call = pallet_utility::Call::with_weight { call: Box::new(remark(0)), weight };
			assert!(send(&bob, call).unwrap().is_err());
			fee = before - tollfree_runtime::Balances::free_balance(account(&bob));
		});
		fee
	};
	let limits: frame_system::limits::BlockWeights =
		<tollfree_runtime::Runtime as frame_system::Config>::BlockWeights::get();
	let part = limits.max_block / 3;
	let (by_time, by_proof) = (fee_for(part.set_proof_size(0)), fee_for(part.set_ref_time(0)));
	assert!(by_time.abs_diff(by_proof) < by_time / 100, "{by_time}, {by_proof}");
}
