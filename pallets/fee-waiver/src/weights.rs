//! Weights of the fee waiver.
//!
//! **Provisional.** These are upper estimates, not measurements: a flat allowance for computation,
//! plus the storage accesses of the longest path, counted from the code.

use core::marker::PhantomData;
use frame_support::{traits::Get, weights::Weight};

/// The weight of each call, hook and path of the extension.
pub trait WeightInfo {
	/// The call `set_default_policy`.
	fn set_default_policy() -> Weight;
	/// The call `create_group`.
	fn create_group() -> Weight;
	/// The call `update_group`.
	fn update_group() -> Weight;
	/// The call `remove_group`.
	fn remove_group() -> Weight;
	/// The call `admit`.
	fn admit() -> Weight;
	/// The call `remove`.
	fn remove() -> Weight;
	/// The call `leave`.
	fn leave() -> Weight;
	/// The call `set_expiry`.
	fn set_expiry() -> Weight;
	/// The call `set_override`.
	fn set_override() -> Weight;
	/// The call `pardon`.
	fn pardon() -> Weight;
	/// Emptying the free lane at the start of a block.
	fn reset_lane() -> Weight;
	/// Looking for a chore that is due.
	fn check_agenda() -> Weight;
	/// The chore that ends an expired membership.
	fn expire_membership() -> Weight;
	/// The chore that deletes a record.
	fn prune_record() -> Weight;
	/// The chore that frees a vacated place.
	fn free_place() -> Weight;
	/// The extension's own work for a transaction under quota.
	fn use_quota() -> Weight;
	/// The extension's own work for an offence.
	fn unpaid_offence() -> Weight;
	/// The extension's own work for a pass.
	fn use_pass() -> Weight;
	/// Checking `c` calls without a recipient and `r` with one against a policy.
	fn check_calls(c: u32) -> Weight;
	/// To be measured.
	fn check_recipients(r: u32) -> Weight;
	/// To be measured.
	fn paid_offence() -> Weight;
	/// To be measured.
	fn pay_tokens() -> Weight;
	/// To be measured.
	fn membership() -> Weight;
	/// To be measured.
	fn set_membership() -> Weight;
}

/// Provisional upper estimates, at the runtime's database weights.
pub struct SubstrateWeight<T>(PhantomData<T>);

/// An allowance for computation in one call: 100 µs.
const CALL_TIME: u64 = 100_000_000;
/// An allowance for classifying one call and looking it up in a policy: 5 µs.
const INSPECTION_TIME: u64 = 5_000_000;
/// An allowance for the proof of one read: the largest value here and its path in the trie.
const READ_PROOF: u64 = 3_300;

impl<T: frame_system::Config> SubstrateWeight<T> {
	fn estimate(time: u64, reads: u64, writes: u64) -> Weight {
		Weight::from_parts(time, READ_PROOF.saturating_mul(reads))
			.saturating_add(T::DbWeight::get().reads_writes(reads, writes))
	}
}

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn set_default_policy() -> Weight {
		Self::estimate(CALL_TIME, 0, 1)
	}

	fn create_group() -> Weight {
		Self::estimate(CALL_TIME, 2, 1)
	}

	fn update_group() -> Weight {
		Self::estimate(CALL_TIME, 2, 1)
	}

	fn remove_group() -> Weight {
		Self::estimate(CALL_TIME, 1, 1)
	}

	fn admit() -> Weight {
		Self::estimate(CALL_TIME, 8, 10)
	}

	fn remove() -> Weight {
		Self::estimate(CALL_TIME, 5, 6)
	}

	fn leave() -> Weight {
		Self::estimate(CALL_TIME, 5, 6)
	}

	fn set_expiry() -> Weight {
		Self::estimate(CALL_TIME, 4, 3)
	}

	fn set_override() -> Weight {
		Self::estimate(CALL_TIME, 1, 2)
	}

	fn pardon() -> Weight {
		Self::estimate(CALL_TIME, 1, 3)
	}

	fn reset_lane() -> Weight {
		Self::estimate(CALL_TIME, 0, 1)
	}

	fn check_agenda() -> Weight {
		Self::estimate(CALL_TIME, 1, 0)
	}

	fn expire_membership() -> Weight {
		Self::estimate(CALL_TIME, 6, 6)
	}

	fn prune_record() -> Weight {
		Self::estimate(CALL_TIME, 4, 4)
	}

	fn free_place() -> Weight {
		Self::estimate(CALL_TIME, 3, 3)
	}

	fn use_quota() -> Weight {
		Self::estimate(CALL_TIME, 7, 2)
	}

	fn unpaid_offence() -> Weight {
		Self::estimate(CALL_TIME, 7, 2)
	}

	fn use_pass() -> Weight {
		Self::estimate(CALL_TIME, 4, 5)
	}

	fn check_calls(c: u32) -> Weight {
		Self::estimate(INSPECTION_TIME.saturating_mul(c.into()), 0, 0)
	}
	fn check_recipients(r: u32) -> Weight {
		Self::estimate(INSPECTION_TIME.saturating_mul(r.into()), r.into(), 0)
	}
	fn paid_offence() -> Weight {
		Self::use_pass()
	}
	fn pay_tokens() -> Weight {
		Self::use_quota()
	}
	fn membership() -> Weight {
		Self::check_agenda()
	}
	fn set_membership() -> Weight {
		Self::admit()
	}
}

fn estimate(time: u64, reads: u64, writes: u64) -> Weight {
	Weight::from_parts(time, READ_PROOF.saturating_mul(reads)).saturating_add(
		frame_support::weights::constants::RocksDbWeight::get().reads_writes(reads, writes),
	)
}

impl WeightInfo for () {
	fn set_default_policy() -> Weight {
		estimate(CALL_TIME, 0, 1)
	}

	fn create_group() -> Weight {
		estimate(CALL_TIME, 2, 1)
	}

	fn update_group() -> Weight {
		estimate(CALL_TIME, 2, 1)
	}

	fn remove_group() -> Weight {
		estimate(CALL_TIME, 1, 1)
	}

	fn admit() -> Weight {
		estimate(CALL_TIME, 8, 10)
	}

	fn remove() -> Weight {
		estimate(CALL_TIME, 5, 6)
	}

	fn leave() -> Weight {
		estimate(CALL_TIME, 5, 6)
	}

	fn set_expiry() -> Weight {
		estimate(CALL_TIME, 4, 3)
	}

	fn set_override() -> Weight {
		estimate(CALL_TIME, 1, 2)
	}

	fn pardon() -> Weight {
		estimate(CALL_TIME, 1, 3)
	}

	fn reset_lane() -> Weight {
		estimate(CALL_TIME, 0, 1)
	}

	fn check_agenda() -> Weight {
		estimate(CALL_TIME, 1, 0)
	}

	fn expire_membership() -> Weight {
		estimate(CALL_TIME, 6, 6)
	}

	fn prune_record() -> Weight {
		estimate(CALL_TIME, 4, 4)
	}

	fn free_place() -> Weight {
		estimate(CALL_TIME, 3, 3)
	}

	fn use_quota() -> Weight {
		estimate(CALL_TIME, 7, 2)
	}

	fn unpaid_offence() -> Weight {
		estimate(CALL_TIME, 7, 2)
	}

	fn use_pass() -> Weight {
		estimate(CALL_TIME, 4, 5)
	}

	fn check_calls(c: u32) -> Weight {
		estimate(INSPECTION_TIME.saturating_mul(c.into()), 0, 0)
	}
	fn check_recipients(r: u32) -> Weight {
		estimate(INSPECTION_TIME.saturating_mul(r.into()), r.into(), 0)
	}
	fn paid_offence() -> Weight {
		Self::use_pass()
	}
	fn pay_tokens() -> Weight {
		Self::use_quota()
	}
	fn membership() -> Weight {
		Self::check_agenda()
	}
	fn set_membership() -> Weight {
		Self::admit()
	}
}
