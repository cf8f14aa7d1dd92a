//! Measured weights of `pallet_sponsors`.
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
	/// The benchmark `set_plan`.
	fn set_plan() -> Weight;
	/// The benchmark `set_share`.
	fn set_share() -> Weight;
	/// The benchmark `create`.
	fn create() -> Weight;
	/// The benchmark `resize`.
	fn resize() -> Weight;
	/// The benchmark `narrow`.
	fn narrow() -> Weight;
	/// The benchmark `close`.
	fn close() -> Weight;
	/// The benchmark `invite`, with `n` from 1 to 100.
	fn invite(n: u32) -> Weight;
	/// The benchmark `revoke`, with `n` from 1 to 100.
	fn revoke(n: u32) -> Weight;
	/// The benchmark `accept`.
	fn accept() -> Weight;
	/// The benchmark `dismiss`.
	fn dismiss() -> Weight;
	/// The benchmark `check_accept`.
	fn check_accept() -> Weight;
	/// The benchmark `find_no_work`.
	fn find_no_work() -> Weight;
	/// The benchmark `cancel_invitation`.
	fn cancel_invitation() -> Weight;
	/// The benchmark `review_member`.
	fn review_member() -> Weight;
	/// The benchmark `end_membership`.
	fn end_membership() -> Weight;
	/// The benchmark `release_stake`.
	fn release_stake() -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `Sponsors::Plans` (r:0 w:1)
	fn set_plan() -> Weight {
		Weight::from_parts(7_952_000, 0).saturating_add(T::DbWeight::get().reads_writes(0, 1))
	}

	// Storage: `Sponsors::Sold` (r:1 w:0)
	// Storage: `Sponsors::Share` (r:0 w:1)
	fn set_share() -> Weight {
		Weight::from_parts(10_305_000, 1_505).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Plans` (r:1 w:0)
	// Storage: `Sponsors::Share` (r:1 w:0)
	// Storage: `Sponsors::Sold` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	fn create() -> Weight {
		Weight::from_parts(76_935_000, 16_442).saturating_add(T::DbWeight::get().reads_writes(7, 5))
	}

	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Plans` (r:1 w:0)
	// Storage: `Sponsors::Share` (r:1 w:0)
	// Storage: `Sponsors::Sold` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Sponsors::Agenda` (r:0 w:1)
	fn resize() -> Weight {
		Weight::from_parts(93_960_000, 16_442).saturating_add(T::DbWeight::get().reads_writes(7, 6))
	}

	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	fn narrow() -> Weight {
		Weight::from_parts(31_697_000, 7_043).saturating_add(T::DbWeight::get().reads_writes(2, 2))
	}

	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `Sponsors::Agenda` (r:0 w:2)
	fn close() -> Weight {
		Weight::from_parts(20_821_000, 4_853).saturating_add(T::DbWeight::get().reads_writes(1, 3))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `Sponsors::Invitations` (r:100 w:100)
	// Storage: `FeeWaiver::Accounts` (r:100 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:100 w:100)
	// Storage: `Sponsors::Agenda` (r:0 w:100)
	// Storage: `FeeWaiver::Agenda` (r:0 w:100)
	fn invite(n: u32) -> Weight {
		Weight::from_parts(47_309_061, 7_043)
			.saturating_add(Weight::from_parts(27_528_625, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 2_872).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().reads_writes(2, 1))
			.saturating_add(T::DbWeight::get().reads(3).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().writes(4).saturating_mul(n.into()))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `Sponsors::Invitations` (r:100 w:100)
	// Storage: `FeeWaiver::Vacancies` (r:100 w:100)
	// Storage: `Sponsors::Agenda` (r:0 w:100)
	// Storage: `FeeWaiver::Agenda` (r:0 w:100)
	fn revoke(n: u32) -> Weight {
		Weight::from_parts(252_708_142, 7_043)
			.saturating_add(Weight::from_parts(28_168_657, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 2_609).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().reads_writes(2, 1))
			.saturating_add(T::DbWeight::get().reads(2).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().writes(4).saturating_mul(n.into()))
	}

	// Storage: `Sponsors::Invitations` (r:1 w:1)
	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:2 w:2)
	// Storage: `FeeWaiver::Vacancies` (r:2 w:2)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `FeeWaiver::Overrides` (r:1 w:0)
	// Storage: `Sponsors::Rolls` (r:1 w:1)
	// Storage: `Sponsors::Agenda` (r:0 w:2)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	fn accept() -> Weight {
		Weight::from_parts(168_191_000, 29_084)
			.saturating_add(T::DbWeight::get().reads_writes(10, 12))
	}

	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `Sponsors::Rolls` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Overrides` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Agenda` (r:0 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn dismiss() -> Weight {
		Weight::from_parts(69_544_000, 18_162).saturating_add(T::DbWeight::get().reads_writes(6, 8))
	}

	// Storage: `Sponsors::Invitations` (r:1 w:0)
	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:2 w:0)
	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	// Storage: `System::BlockHash` (r:1 w:0)
	fn check_accept() -> Weight {
		Weight::from_parts(84_767_000, 20_195).saturating_add(T::DbWeight::get().reads_writes(7, 0))
	}

	// Storage: `Sponsors::Agenda` (r:1 w:0)
	fn find_no_work() -> Weight {
		Weight::from_parts(4_106_000, 3_551).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `Sponsors::Agenda` (r:1 w:2)
	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Invitations` (r:2 w:1)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:1)
	fn cancel_invitation() -> Weight {
		Weight::from_parts(57_306_000, 17_398).saturating_add(T::DbWeight::get().reads_writes(6, 7))
	}

	// Storage: `Sponsors::Agenda` (r:1 w:2)
	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	// Storage: `Sponsors::Sponsorships` (r:1 w:0)
	// Storage: `Sponsors::Rolls` (r:0 w:1)
	fn review_member() -> Weight {
		Weight::from_parts(29_374_000, 9_296).saturating_add(T::DbWeight::get().reads_writes(3, 3))
	}

	// Storage: `Sponsors::Agenda` (r:1 w:2)
	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Invitations` (r:1 w:0)
	// Storage: `Sponsors::Rolls` (r:2 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Overrides` (r:1 w:0)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn end_membership() -> Weight {
		Weight::from_parts(91_427_000, 25_908)
			.saturating_add(T::DbWeight::get().reads_writes(9, 10))
	}

	// Storage: `Sponsors::Agenda` (r:1 w:1)
	// Storage: `Sponsors::Sponsorships` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `Sponsors::Sold` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	fn release_stake() -> Weight {
		Weight::from_parts(69_714_000, 15_354).saturating_add(T::DbWeight::get().reads_writes(6, 6))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn set_plan() -> Weight {
		Weight::from_parts(7_952_000, 0).saturating_add(RocksDbWeight::get().reads_writes(0, 1))
	}

	fn set_share() -> Weight {
		Weight::from_parts(10_305_000, 1_505)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn create() -> Weight {
		Weight::from_parts(76_935_000, 16_442)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 5))
	}

	fn resize() -> Weight {
		Weight::from_parts(93_960_000, 16_442)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 6))
	}

	fn narrow() -> Weight {
		Weight::from_parts(31_697_000, 7_043)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 2))
	}

	fn close() -> Weight {
		Weight::from_parts(20_821_000, 4_853)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 3))
	}

	fn invite(n: u32) -> Weight {
		Weight::from_parts(47_309_061, 7_043)
			.saturating_add(Weight::from_parts(27_528_625, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 2_872).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(2, 1))
			.saturating_add(RocksDbWeight::get().reads(3).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().writes(4).saturating_mul(n.into()))
	}

	fn revoke(n: u32) -> Weight {
		Weight::from_parts(252_708_142, 7_043)
			.saturating_add(Weight::from_parts(28_168_657, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 2_609).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(2, 1))
			.saturating_add(RocksDbWeight::get().reads(2).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().writes(4).saturating_mul(n.into()))
	}

	fn accept() -> Weight {
		Weight::from_parts(168_191_000, 29_084)
			.saturating_add(RocksDbWeight::get().reads_writes(10, 12))
	}

	fn dismiss() -> Weight {
		Weight::from_parts(69_544_000, 18_162)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 8))
	}

	fn check_accept() -> Weight {
		Weight::from_parts(84_767_000, 20_195)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 0))
	}

	fn find_no_work() -> Weight {
		Weight::from_parts(4_106_000, 3_551).saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn cancel_invitation() -> Weight {
		Weight::from_parts(57_306_000, 17_398)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 7))
	}

	fn review_member() -> Weight {
		Weight::from_parts(29_374_000, 9_296)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 3))
	}

	fn end_membership() -> Weight {
		Weight::from_parts(91_427_000, 25_908)
			.saturating_add(RocksDbWeight::get().reads_writes(9, 10))
	}

	fn release_stake() -> Weight {
		Weight::from_parts(69_714_000, 15_354)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 6))
	}
}
