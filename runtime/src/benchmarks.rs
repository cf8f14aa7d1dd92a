//! What `tollfree-node benchmark pallet` can run.

use crate::{Exits, FeeWaiver, LoginGate, Reputation, Sponsors, Validators};
use alloc::vec::Vec;
use frame_benchmarking::{BenchmarkBatch, BenchmarkConfig, BenchmarkList};
use frame_support::traits::{StorageInfo, StorageInfoTrait, WhitelistedStorageKeys};

frame_benchmarking::define_benchmarks!(
	[pallet_fee_waiver, FeeWaiver]
	[pallet_login_gate, LoginGate]
	[pallet_bandwidth_reputation, Reputation]
	[pallet_exits, Exits]
	[pallet_sponsors, Sponsors]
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
