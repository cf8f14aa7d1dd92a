//! Weights.
//!
//! **Provisional.** The times are upper estimates, not measurements. The counts of reads and writes
//! are taken from the code.

use core::marker::PhantomData;
use frame_support::{
	traits::Get,
	weights::{constants::WEIGHT_REF_TIME_PER_MICROS, Weight},
};

/// The weight of each call, check and step of pruning.
pub trait WeightInfo {
	/// The call `enrol`, without the cost of [`crate::Members`].
	fn enrol() -> Weight;
	/// The call `login`, when it replaces a login that has expired.
	fn login() -> Weight;
	/// The call `logout`.
	fn logout() -> Weight;
	/// The call `end_login`.
	fn end_login() -> Weight;
	/// The call `set_parameters`.
	fn set_parameters() -> Weight;
	/// Checking the pass of `enrol`, without the cost of [`crate::Members`].
	fn check_enrol() -> Weight;
	/// Checking the pass of `login`, without the cost of [`crate::Members`].
	fn check_login() -> Weight;
	/// Checking the pass of `logout`.
	fn check_logout() -> Weight;
	/// Finding that nothing is due for pruning.
	fn prune_base() -> Weight;
	/// Pruning one spent solution.
	fn prune_solution() -> Weight;
	/// Pruning one expired login.
	fn prune_login() -> Weight;
}

/// An upper estimate of the proof for one read: a path through a large map, and a small value.
const PROOF_PER_READ: u64 = 2_700;

/// Provisional upper estimates, with the runtime's own price of storage.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> SubstrateWeight<T> {
	fn estimate(micros: u64, reads: u64, writes: u64) -> Weight {
		let time = micros.saturating_mul(WEIGHT_REF_TIME_PER_MICROS);
		Weight::from_parts(time, reads.saturating_mul(PROOF_PER_READ))
			.saturating_add(T::DbWeight::get().reads_writes(reads, writes))
	}
}

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn enrol() -> Weight {
		Self::estimate(60, 5, 2)
	}

	fn login() -> Weight {
		Self::estimate(80, 6, 5)
	}

	fn logout() -> Weight {
		Self::estimate(40, 1, 2)
	}

	fn end_login() -> Weight {
		Self::estimate(40, 1, 2)
	}

	fn set_parameters() -> Weight {
		Self::estimate(25, 0, 3)
	}

	fn check_enrol() -> Weight {
		Self::estimate(40, 5, 0)
	}

	fn check_login() -> Weight {
		Self::estimate(40, 6, 0)
	}

	fn check_logout() -> Weight {
		Self::estimate(20, 1, 0)
	}

	fn prune_base() -> Weight {
		Self::estimate(20, 2, 0)
	}

	fn prune_solution() -> Weight {
		Self::estimate(15, 1, 1)
	}

	fn prune_login() -> Weight {
		Self::estimate(35, 2, 2)
	}
}

fn estimate(micros: u64, reads: u64, writes: u64) -> Weight {
	let time = micros.saturating_mul(WEIGHT_REF_TIME_PER_MICROS);
	Weight::from_parts(time, reads.saturating_mul(PROOF_PER_READ)).saturating_add(
		frame_support::weights::constants::RocksDbWeight::get().reads_writes(reads, writes),
	)
}

impl WeightInfo for () {
	fn enrol() -> Weight {
		estimate(60, 5, 2)
	}

	fn login() -> Weight {
		estimate(80, 6, 5)
	}

	fn logout() -> Weight {
		estimate(40, 1, 2)
	}

	fn end_login() -> Weight {
		estimate(40, 1, 2)
	}

	fn set_parameters() -> Weight {
		estimate(25, 0, 3)
	}

	fn check_enrol() -> Weight {
		estimate(40, 5, 0)
	}

	fn check_login() -> Weight {
		estimate(40, 6, 0)
	}

	fn check_logout() -> Weight {
		estimate(20, 1, 0)
	}

	fn prune_base() -> Weight {
		estimate(20, 2, 0)
	}

	fn prune_solution() -> Weight {
		estimate(15, 1, 1)
	}

	fn prune_login() -> Weight {
		estimate(35, 2, 2)
	}
}
