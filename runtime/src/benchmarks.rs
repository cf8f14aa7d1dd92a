//! What `tollfree-node benchmark pallet` can run.

use crate::{
	config::fee_waiver::{graduates, newcomers},
	AccountId, BlockNumber, FeeWaiver, LoginGate, Reputation, Runtime, RuntimeCall, RuntimeOrigin,
	Signature, Validators, UNIT,
};
use alloc::vec::Vec;
use frame_benchmarking::{BenchmarkBatch, BenchmarkConfig, BenchmarkList};
use frame_support::traits::{StorageInfo, StorageInfoTrait, WhitelistedStorageKeys};
use pallet_bandwidth_reputation::traits::BenchmarkHelper as CheckHelper;
use pallet_fee_waiver::{GroupName, Membership};
use pallet_login_gate::{Login, Logins};

frame_benchmarking::define_benchmarks!(
	[pallet_fee_waiver, FeeWaiver]
	[pallet_login_gate, LoginGate]
	[pallet_bandwidth_reputation, Reputation]
	[pallet_validators, Validators]
);

pub fn list(extra: bool) -> (Vec<BenchmarkList>, Vec<StorageInfo>) {
	let mut list = Vec::new();
	list_benchmarks!(list, extra);
	(list, crate::AllPalletsWithSystem::storage_info())
}

pub fn run(config: BenchmarkConfig) -> Result<Vec<BenchmarkBatch>, alloc::string::String> {
	let whitelist = crate::AllPalletsWithSystem::whitelisted_storage_keys();
	let (mut batches, params) = (Vec::new(), (&config, &whitelist));
	add_benchmarks!(params, batches);
	Ok(batches)
}

/// Calls for the fee waiver's benchmarks.
pub struct FreeCalls;

impl pallet_fee_waiver::BenchmarkHelper<AccountId, RuntimeCall> for FreeCalls {
	fn plain() -> RuntimeCall {
		frame_system::Call::remark { remark: Vec::new() }.into()
	}

	fn send_to(recipient: AccountId) -> RuntimeCall {
		pallet_balances::Call::transfer_keep_alive { dest: recipient.into(), value: UNIT }.into()
	}

	fn batch(calls: Vec<RuntimeCall>) -> RuntimeCall {
		pallet_utility::Call::batch { calls }.into()
	}

	/// A logout. Its check is a single read, which the login gate pays for.
	fn pass(who: &AccountId) -> Option<RuntimeCall> {
		let login = Login { key: [0; 32], since: 0, expires_at: BlockNumber::MAX };
		Logins::<Runtime>::insert(who, login);
		let key = Logins::<Runtime>::hashed_key_for(who);
		frame_benchmarking::benchmarking::add_to_whitelist(key.into());
		Some(pallet_login_gate::Call::logout {}.into())
	}
}

/// Keys and randomness for the reputation pallet's benchmarks.
pub struct Checks;

impl CheckHelper<AccountId, Signature> for Checks {
	fn new_signer() -> AccountId {
		<() as CheckHelper<_, _>>::new_signer()
	}

	fn sign(signer: &AccountId, payload: &[u8]) -> Signature {
		<() as CheckHelper<_, _>>::sign(signer, payload)
	}

	fn provide_randomness() {
		pallet_babe::AuthorVrfRandomness::<Runtime>::put(Some([1; 32]));
	}
}

fn join(who: &AccountId, group: GroupName) {
	let membership = Membership { group: Some(group), expires_at: Some(BlockNumber::MAX) };
	FeeWaiver::set_largest_membership(who, membership).expect("the dev genesis has the group");
}

/// The dearest account to enrol: a former member, whose pruning is called off and whose override
/// is cleared. Another member makes the newcomers' group as large to read as it can be.
pub fn make_former_member(who: &AccountId) {
	join(&frame_benchmarking::account("other newcomer", 0, 0), newcomers());
	join(who, graduates());
	FeeWaiver::leave(RuntimeOrigin::signed(who.clone())).expect("it is a member");
}

/// The dearest account to reward: a newcomer that takes back its place among the graduates.
pub fn make_returning_newcomer(who: &AccountId) {
	join(who, graduates());
	join(who, newcomers());
}
