//! Weights.
//!
//! **Provisional.** The times are upper estimates, not measurements. The counts of reads and writes
//! are taken from the code.

use core::marker::PhantomData;
use frame_support::{
	traits::Get,
	weights::{constants::WEIGHT_REF_TIME_PER_MICROS, RuntimeDbWeight, Weight},
};

/// The weight of each call, and of a rotation.
pub trait WeightInfo {
	/// The call `add_validator`.
	fn add_validator() -> Weight;
	/// The call `remove_validator`.
	fn remove_validator() -> Weight;
	/// The call `purge_keys`.
	fn purge_keys() -> Weight;
	/// A change of session in which the longest list changes.
	fn rotate_session() -> Weight;
	/// To be measured.
	fn check_session() -> Weight;
}

/// Provisional upper estimates, with the runtime's own price of storage.
pub struct SubstrateWeight<T>(PhantomData<T>);

fn estimate(db: RuntimeDbWeight, micros: u64, reads: u64, writes: u64) -> Weight {
	Weight::from_parts(micros.saturating_mul(WEIGHT_REF_TIME_PER_MICROS), 0)
		.saturating_add(db.reads_writes(reads, writes))
}

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn add_validator() -> Weight {
		estimate(T::DbWeight::get(), 60, 2, 1)
	}

	fn remove_validator() -> Weight {
		estimate(T::DbWeight::get(), 60, 1, 1)
	}

	fn purge_keys() -> Weight {
		estimate(T::DbWeight::get(), 150, 5, 5)
	}

	fn check_session() -> Weight {
		Self::remove_validator()
	}

	fn rotate_session() -> Weight {
		estimate(T::DbWeight::get(), 2_000, 125, 20)
	}
}
