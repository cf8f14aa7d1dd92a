//! Measured weights of `pallet_fee_waiver`.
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
	/// The benchmark `set_default_policy`.
	fn set_default_policy() -> Weight;
	/// The benchmark `create_group`.
	fn create_group() -> Weight;
	/// The benchmark `update_group`.
	fn update_group() -> Weight;
	/// The benchmark `remove_group`.
	fn remove_group() -> Weight;
	/// The benchmark `admit`.
	fn admit() -> Weight;
	/// The benchmark `remove`.
	fn remove() -> Weight;
	/// The benchmark `leave`.
	fn leave() -> Weight;
	/// The benchmark `set_expiry`.
	fn set_expiry() -> Weight;
	/// The benchmark `set_override`.
	fn set_override() -> Weight;
	/// The benchmark `pardon`.
	fn pardon() -> Weight;
	/// The benchmark `membership`.
	fn membership() -> Weight;
	/// The benchmark `set_membership`.
	fn set_membership() -> Weight;
	/// The benchmark `reset_lane`.
	fn reset_lane() -> Weight;
	/// The benchmark `check_agenda`.
	fn check_agenda() -> Weight;
	/// The benchmark `expire_membership`.
	fn expire_membership() -> Weight;
	/// The benchmark `prune_record`.
	fn prune_record() -> Weight;
	/// The benchmark `free_place`.
	fn free_place() -> Weight;
	/// The benchmark `use_quota`.
	fn use_quota() -> Weight;
	/// The benchmark `use_plain_quota`.
	fn use_plain_quota() -> Weight {
		Self::use_quota()
	}
	/// The benchmark `use_pass`.
	fn use_pass() -> Weight;
	/// The benchmark `unpaid_offence`.
	fn unpaid_offence() -> Weight;
	/// The benchmark `paid_offence`.
	fn paid_offence() -> Weight;
	/// The benchmark `pay_tokens`.
	fn pay_tokens() -> Weight;
	/// The benchmark `check_calls`, with `c` from 0 to 2000.
	fn check_calls(c: u32) -> Weight;
	/// The benchmark `check_recipients`, with `r` from 1 to 128.
	fn check_recipients(r: u32) -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:1)
	// Storage: `FeeWaiver::RulesChangedAt` (r:0 w:1)
	fn set_default_policy() -> Weight {
		Weight::from_parts(21_991_000, 2_095).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	fn create_group() -> Weight {
		Weight::from_parts(27_291_000, 4_170).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `FeeWaiver::RulesChangedAt` (r:0 w:1)
	fn update_group() -> Weight {
		Weight::from_parts(31_088_000, 4_170).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	fn remove_group() -> Weight {
		Weight::from_parts(22_783_000, 4_170).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:2 w:2)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:2)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	fn admit() -> Weight {
		Weight::from_parts(105_427_000, 15_451)
			.saturating_add(T::DbWeight::get().reads_writes(6, 9))
	}

	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `FeeWaiver::Overrides` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn remove() -> Weight {
		Weight::from_parts(96_621_000, 12_828).saturating_add(T::DbWeight::get().reads_writes(5, 8))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn leave() -> Weight {
		Weight::from_parts(70_813_000, 9_695).saturating_add(T::DbWeight::get().reads_writes(4, 7))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	fn set_expiry() -> Weight {
		Weight::from_parts(52_909_000, 8_590).saturating_add(T::DbWeight::get().reads_writes(3, 4))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Overrides` (r:0 w:1)
	fn set_override() -> Weight {
		Weight::from_parts(45_295_000, 7_157).saturating_add(T::DbWeight::get().reads_writes(3, 2))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	fn pardon() -> Weight {
		Weight::from_parts(34_946_000, 3_862).saturating_add(T::DbWeight::get().reads_writes(1, 3))
	}

	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	fn membership() -> Weight {
		Weight::from_parts(11_862_000, 3_862).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `FeeWaiver::Groups` (r:2 w:2)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:2)
	// Storage: `FeeWaiver::Agenda` (r:0 w:4)
	fn set_membership() -> Weight {
		Weight::from_parts(86_422_000, 12_913).saturating_add(T::DbWeight::get().reads_writes(5, 9))
	}

	// Storage: `FeeWaiver::LaneUsed` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `FeeWaiver::MembersRoom` (r:0 w:1)
	// Storage: `FeeWaiver::Lent` (r:0 w:1)
	fn reset_lane() -> Weight {
		Weight::from_parts(23_965_000, 2_702).saturating_add(T::DbWeight::get().reads_writes(2, 3))
	}

	// Storage: `FeeWaiver::Agenda` (r:1 w:0)
	fn check_agenda() -> Weight {
		Weight::from_parts(7_013_000, 3_551).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `FeeWaiver::Agenda` (r:2 w:3)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn expire_membership() -> Weight {
		Weight::from_parts(72_325_000, 14_817).saturating_add(T::DbWeight::get().reads_writes(6, 7))
	}

	// Storage: `FeeWaiver::Agenda` (r:2 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Histories` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Overrides` (r:0 w:1)
	fn prune_record() -> Weight {
		Weight::from_parts(58_119_000, 13_135).saturating_add(T::DbWeight::get().reads_writes(5, 5))
	}

	// Storage: `FeeWaiver::Agenda` (r:2 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:1)
	// Storage: `FeeWaiver::Vacancies` (r:0 w:1)
	fn free_place() -> Weight {
		Weight::from_parts(27_843_000, 8_302).saturating_add(T::DbWeight::get().reads_writes(3, 3))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	fn use_quota() -> Weight {
		Weight::from_parts(78_117_000, 14_842).saturating_add(T::DbWeight::get().reads_writes(6, 2))
	}

	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	fn use_plain_quota() -> Weight {
		Weight::from_parts(70_422_000, 11_174).saturating_add(T::DbWeight::get().reads_writes(4, 2))
	}

	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Agenda` (r:0 w:2)
	fn use_pass() -> Weight {
		Weight::from_parts(70_202_000, 7_994).saturating_add(T::DbWeight::get().reads_writes(3, 4))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::RulesChangedAt` (r:1 w:0)
	fn unpaid_offence() -> Weight {
		Weight::from_parts(82_324_000, 15_341).saturating_add(T::DbWeight::get().reads_writes(7, 2))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	// Storage: `FeeWaiver::RulesChangedAt` (r:1 w:0)
	fn paid_offence() -> Weight {
		Weight::from_parts(142_076_000, 15_341)
			.saturating_add(T::DbWeight::get().reads_writes(7, 2))
	}

	// Storage: `LoginGate::Logins` (r:1 w:0)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `FeeWaiver::Accounts` (r:1 w:0)
	// Storage: `FeeWaiver::Groups` (r:1 w:0)
	// Storage: `FeeWaiver::DefaultPolicy` (r:1 w:0)
	fn pay_tokens() -> Weight {
		Weight::from_parts(129_142_000, 14_842)
			.saturating_add(T::DbWeight::get().reads_writes(6, 1))
	}

	fn check_calls(c: u32) -> Weight {
		Weight::from_parts(1_034_174, 0)
			.saturating_add(Weight::from_parts(71_435, 0).saturating_mul(c.into()))
	}

	// Storage: `FeeWaiver::Accounts` (r:127 w:0)
	fn check_recipients(r: u32) -> Weight {
		Weight::from_parts(11_551_000, 990)
			.saturating_add(Weight::from_parts(6_600_562, 0).saturating_mul(r.into()))
			.saturating_add(Weight::from_parts(0, 2_872).saturating_mul(r.into()))
			.saturating_add(T::DbWeight::get().reads(1).saturating_mul(r.into()))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn set_default_policy() -> Weight {
		Weight::from_parts(21_991_000, 2_095)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn create_group() -> Weight {
		Weight::from_parts(27_291_000, 4_170)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn update_group() -> Weight {
		Weight::from_parts(31_088_000, 4_170)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn remove_group() -> Weight {
		Weight::from_parts(22_783_000, 4_170)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn admit() -> Weight {
		Weight::from_parts(105_427_000, 15_451)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 9))
	}

	fn remove() -> Weight {
		Weight::from_parts(96_621_000, 12_828)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 8))
	}

	fn leave() -> Weight {
		Weight::from_parts(70_813_000, 9_695)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 7))
	}

	fn set_expiry() -> Weight {
		Weight::from_parts(52_909_000, 8_590)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 4))
	}

	fn set_override() -> Weight {
		Weight::from_parts(45_295_000, 7_157)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 2))
	}

	fn pardon() -> Weight {
		Weight::from_parts(34_946_000, 3_862)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 3))
	}

	fn membership() -> Weight {
		Weight::from_parts(11_862_000, 3_862)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn set_membership() -> Weight {
		Weight::from_parts(86_422_000, 12_913)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 9))
	}

	fn reset_lane() -> Weight {
		Weight::from_parts(23_965_000, 2_702)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 3))
	}

	fn check_agenda() -> Weight {
		Weight::from_parts(7_013_000, 3_551).saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn expire_membership() -> Weight {
		Weight::from_parts(72_325_000, 14_817)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 7))
	}

	fn prune_record() -> Weight {
		Weight::from_parts(58_119_000, 13_135)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 5))
	}

	fn free_place() -> Weight {
		Weight::from_parts(27_843_000, 8_302)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 3))
	}

	fn use_quota() -> Weight {
		Weight::from_parts(78_117_000, 14_842)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 2))
	}

	fn use_plain_quota() -> Weight {
		Weight::from_parts(70_422_000, 11_174)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 2))
	}

	fn use_pass() -> Weight {
		Weight::from_parts(70_202_000, 7_994)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 4))
	}

	fn unpaid_offence() -> Weight {
		Weight::from_parts(82_324_000, 15_341)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 2))
	}

	fn paid_offence() -> Weight {
		Weight::from_parts(142_076_000, 15_341)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 2))
	}

	fn pay_tokens() -> Weight {
		Weight::from_parts(129_142_000, 14_842)
			.saturating_add(RocksDbWeight::get().reads_writes(6, 1))
	}

	fn check_calls(c: u32) -> Weight {
		Weight::from_parts(1_034_174, 0)
			.saturating_add(Weight::from_parts(71_435, 0).saturating_mul(c.into()))
	}

	fn check_recipients(r: u32) -> Weight {
		Weight::from_parts(11_551_000, 990)
			.saturating_add(Weight::from_parts(6_600_562, 0).saturating_mul(r.into()))
			.saturating_add(Weight::from_parts(0, 2_872).saturating_mul(r.into()))
			.saturating_add(RocksDbWeight::get().reads(1).saturating_mul(r.into()))
	}
}
