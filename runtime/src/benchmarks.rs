//! What `tollfree-node benchmark pallet` can run.

use crate::{AccountId, FeeWaiver, LoginGate, Reputation, RuntimeCall, UNIT};
use alloc::vec::Vec;
use frame_benchmarking::{BenchmarkBatch, BenchmarkConfig, BenchmarkList};
use frame_support::traits::{StorageInfo, StorageInfoTrait, WhitelistedStorageKeys};

frame_benchmarking::define_benchmarks!(
	[pallet_fee_waiver, FeeWaiver]
	[pallet_login_gate, LoginGate]
	[pallet_bandwidth_reputation, Reputation]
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
}
