//! Measured weights of `pallet_validators`.
//!
//! `scripts/weights` wrote this file from the pallet's benchmarks, which say what case each takes.
//! Run it again rather than edit this.
//!
//! - Command: `tollfree-node benchmark pallet --runtime WASM --pallet PALLET --extrinsic '*'
//!   --steps 16 --repeat 10 --min-duration 1`, with WASM from `scripts/wasm runtime-benchmarks`
//! - Hardware: AMD EPYC, 2 cores, 24 GiB of memory
//! - Date: 2026-12-24
//! - Tool: frame-benchmarking-cli 64.0.0

use core::marker::PhantomData;
use frame_support::{
	traits::Get,
	weights::{constants::RocksDbWeight, Weight},
};

/// The pallet's weights: one function for each benchmark.
pub trait WeightInfo {
	/// The benchmark `add_validator`.
	fn add_validator() -> Weight;
	/// The benchmark `remove_validator`.
	fn remove_validator() -> Weight;
	/// The benchmark `purge_keys`.
	fn purge_keys() -> Weight;
	/// The benchmark `check_session`.
	fn check_session() -> Weight;
	/// The benchmark `rotate_session`.
	fn rotate_session() -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `Validators::Chosen` (r:1 w:1)
	// Storage: `Session::NextKeys` (r:1 w:0)
	fn add_validator() -> Weight {
		Weight::from_parts(41_247_000, 7_509).saturating_add(T::DbWeight::get().reads_writes(2, 1))
	}

	// Storage: `Validators::Chosen` (r:1 w:1)
	fn remove_validator() -> Weight {
		Weight::from_parts(23_935_000, 4_687).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `Validators::Chosen` (r:1 w:0)
	// Storage: `Session::NextKeys` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Session::ExternallySetKeys` (r:1 w:0)
	// Storage: `Session::KeyOwner` (r:0 w:2)
	fn purge_keys() -> Weight {
		Weight::from_parts(106_961_000, 8_878).saturating_add(T::DbWeight::get().reads_writes(5, 5))
	}

	// Storage: `Babe::Initialized` (r:1 w:0)
	// Storage: `Babe::CurrentSlot` (r:1 w:0)
	// Storage: `Babe::EpochIndex` (r:1 w:0)
	// Storage: `Babe::GenesisSlot` (r:1 w:0)
	// Storage: `Validators::EpochSlots` (r:1 w:0)
	fn check_session() -> Weight {
		Weight::from_parts(21_049_000, 2_617).saturating_add(T::DbWeight::get().reads_writes(5, 0))
	}

	// Storage: `Session::CurrentIndex` (r:1 w:1)
	// Storage: `Session::QueuedChanged` (r:1 w:1)
	// Storage: `Session::QueuedKeys` (r:1 w:1)
	// Storage: `Validators::Chosen` (r:1 w:0)
	// Storage: `Session::NextKeys` (r:100 w:0)
	// Storage: `Babe::CurrentSlot` (r:1 w:0)
	// Storage: `Babe::GenesisSlot` (r:1 w:0)
	// Storage: `Validators::EpochSlots` (r:1 w:0)
	// Storage: `Babe::EpochIndex` (r:1 w:1)
	// Storage: `Babe::SkippedEpochs` (r:1 w:1)
	// Storage: `Babe::NextRandomness` (r:1 w:1)
	// Storage: `Babe::SegmentIndex` (r:1 w:1)
	// Storage: `Babe::EpochStart` (r:1 w:1)
	// Storage: `Babe::NextEpochConfig` (r:1 w:0)
	// Storage: `Babe::PendingEpochConfigChange` (r:1 w:0)
	// Storage: `Grandpa::Authorities` (r:1 w:0)
	// Storage: `Grandpa::CurrentSetId` (r:1 w:1)
	// Storage: `Grandpa::Stalled` (r:1 w:1)
	// Storage: `Grandpa::PendingChange` (r:1 w:1)
	// Storage: `Babe::Authorities` (r:0 w:1)
	// Storage: `Babe::Randomness` (r:0 w:1)
	// Storage: `Babe::NextAuthorities` (r:0 w:1)
	// Storage: `Grandpa::SetIdSession` (r:0 w:2)
	// Storage: `Session::DisabledValidators` (r:0 w:1)
	// Storage: `Session::Validators` (r:0 w:1)
	fn rotate_session() -> Weight {
		Weight::from_parts(763_240_000, 276_609)
			.saturating_add(T::DbWeight::get().reads_writes(118, 18))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn add_validator() -> Weight {
		Weight::from_parts(41_247_000, 7_509)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 1))
	}

	fn remove_validator() -> Weight {
		Weight::from_parts(23_935_000, 4_687)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn purge_keys() -> Weight {
		Weight::from_parts(106_961_000, 8_878)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 5))
	}

	fn check_session() -> Weight {
		Weight::from_parts(21_049_000, 2_617)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 0))
	}

	fn rotate_session() -> Weight {
		Weight::from_parts(763_240_000, 276_609)
			.saturating_add(RocksDbWeight::get().reads_writes(118, 18))
	}
}
