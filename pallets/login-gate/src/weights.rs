//! Measured weights of `pallet_login_gate`.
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
	/// The benchmark `enrol`.
	fn enrol() -> Weight;
	/// The benchmark `login`.
	fn login() -> Weight;
	/// The benchmark `logout`.
	fn logout() -> Weight;
	/// The benchmark `end_login`.
	fn end_login() -> Weight;
	/// The benchmark `set_parameters`.
	fn set_parameters() -> Weight;
	/// The benchmark `check_enrol`.
	fn check_enrol() -> Weight;
	/// The benchmark `check_login`.
	fn check_login() -> Weight;
	/// The benchmark `check_logout`.
	fn check_logout() -> Weight;
	/// The benchmark `prune_base`.
	fn prune_base() -> Weight;
	/// The benchmark `displace`.
	fn displace() -> Weight {
		Self::enrol()
	}
	/// The benchmark `prune_solution`.
	fn prune_solution() -> Weight;
	/// The benchmark `prune_login`.
	fn prune_login() -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `System::BlockHash` (r:2 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:1)
	// Storage: `LoginGate::CurrentParameters` (r:1 w:0)
	// Storage: `LoginGate::Backlogs` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `LoginGate::Displacements` (r:1 w:1)
	// Storage: `LoginGate::Standings` (r:1 w:1)
	// Storage: `LoginGate::Queue` (r:0 w:2)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	// Storage: `FeeWaiver::Overrides` (r:0 w:1)
	fn enrol() -> Weight {
		Weight::from_parts(193_512_000, 24_765)
			.saturating_add(T::DbWeight::get().reads_writes(11, 12))
	}

	// Storage: `LoginGate::Logins` (r:1 w:1)
	// Storage: `System::BlockHash` (r:2 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:1)
	// Storage: `LoginGate::CurrentParameters` (r:1 w:0)
	// Storage: `LoginGate::Backlogs` (r:1 w:1)
	// Storage: `LoginGate::Expiries` (r:0 w:2)
	fn login() -> Weight {
		Weight::from_parts(75_702_000, 13_131).saturating_add(T::DbWeight::get().reads_writes(6, 5))
	}

	// Storage: `LoginGate::Logins` (r:1 w:1)
	// Storage: `LoginGate::Expiries` (r:0 w:1)
	fn logout() -> Weight {
		Weight::from_parts(28_854_000, 3_553).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `LoginGate::Logins` (r:1 w:1)
	// Storage: `LoginGate::Expiries` (r:0 w:1)
	fn end_login() -> Weight {
		Weight::from_parts(46_337_000, 3_553).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `LoginGate::CurrentParameters` (r:0 w:1)
	// Storage: `LoginGate::Backlogs` (r:0 w:2)
	fn set_parameters() -> Weight {
		Weight::from_parts(17_061_000, 0).saturating_add(T::DbWeight::get().reads_writes(0, 3))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `System::BlockHash` (r:2 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:0)
	// Storage: `LoginGate::CurrentParameters` (r:1 w:0)
	// Storage: `LoginGate::Backlogs` (r:1 w:0)
	fn check_enrol() -> Weight {
		Weight::from_parts(88_606_000, 19_196).saturating_add(T::DbWeight::get().reads_writes(8, 0))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	// Storage: `System::BlockHash` (r:2 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:0)
	// Storage: `LoginGate::CurrentParameters` (r:1 w:0)
	// Storage: `LoginGate::Backlogs` (r:1 w:0)
	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	fn check_login() -> Weight {
		Weight::from_parts(54_793_000, 16_003).saturating_add(T::DbWeight::get().reads_writes(7, 0))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	fn check_logout() -> Weight {
		Weight::from_parts(11_742_000, 3_553).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `LoginGate::Displacements` (r:1 w:1)
	// Storage: `LoginGate::Queue` (r:2 w:0)
	// Storage: `LoginGate::Swept` (r:1 w:1)
	// Storage: `LoginGate::Standings` (r:1 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:0)
	// Storage: `LoginGate::Expiries` (r:1 w:0)
	fn prune_base() -> Weight {
		Weight::from_parts(52_870_000, 16_848).saturating_add(T::DbWeight::get().reads_writes(8, 2))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `LoginGate::Displacements` (r:1 w:1)
	// Storage: `LoginGate::Queue` (r:3 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `LoginGate::Standings` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn displace() -> Weight {
		Weight::from_parts(143_949_000, 19_217)
			.saturating_add(T::DbWeight::get().reads_writes(8, 10))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `LoginGate::Displacements` (r:1 w:0)
	// Storage: `LoginGate::Queue` (r:2 w:0)
	// Storage: `LoginGate::Swept` (r:1 w:0)
	// Storage: `LoginGate::Standings` (r:1 w:0)
	// Storage: `LoginGate::Spent` (r:2 w:1)
	// Storage: `LoginGate::Expiries` (r:1 w:0)
	fn prune_solution() -> Weight {
		Weight::from_parts(86_702_000, 19_363).saturating_add(T::DbWeight::get().reads_writes(9, 1))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `LoginGate::Displacements` (r:1 w:0)
	// Storage: `LoginGate::Queue` (r:2 w:0)
	// Storage: `LoginGate::Swept` (r:1 w:0)
	// Storage: `LoginGate::Standings` (r:1 w:0)
	// Storage: `LoginGate::Spent` (r:1 w:0)
	// Storage: `LoginGate::Expiries` (r:2 w:1)
	// Storage: `LoginGate::Logins` (r:1 w:1)
	fn prune_login() -> Weight {
		Weight::from_parts(64_421_000, 21_942)
			.saturating_add(T::DbWeight::get().reads_writes(10, 2))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn enrol() -> Weight {
		Weight::from_parts(193_512_000, 24_765)
			.saturating_add(RocksDbWeight::get().reads_writes(11, 12))
	}

	fn login() -> Weight {
		Weight::from_parts(75_702_000, 13_131)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 5))
	}

	fn logout() -> Weight {
		Weight::from_parts(28_854_000, 3_553)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn end_login() -> Weight {
		Weight::from_parts(46_337_000, 3_553)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn set_parameters() -> Weight {
		Weight::from_parts(17_061_000, 0).saturating_add(RocksDbWeight::get().reads_writes(0, 3))
	}

	fn check_enrol() -> Weight {
		Weight::from_parts(88_606_000, 19_196)
			.saturating_add(RocksDbWeight::get().reads_writes(8, 0))
	}

	fn check_login() -> Weight {
		Weight::from_parts(54_793_000, 16_003)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 0))
	}

	fn check_logout() -> Weight {
		Weight::from_parts(11_742_000, 3_553)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn prune_base() -> Weight {
		Weight::from_parts(52_870_000, 16_848)
			.saturating_add(RocksDbWeight::get().reads_writes(8, 2))
	}

	fn displace() -> Weight {
		Weight::from_parts(143_949_000, 19_217)
			.saturating_add(RocksDbWeight::get().reads_writes(8, 10))
	}

	fn prune_solution() -> Weight {
		Weight::from_parts(86_702_000, 19_363)
			.saturating_add(RocksDbWeight::get().reads_writes(9, 1))
	}

	fn prune_login() -> Weight {
		Weight::from_parts(64_421_000, 21_942)
			.saturating_add(RocksDbWeight::get().reads_writes(10, 2))
	}
}
