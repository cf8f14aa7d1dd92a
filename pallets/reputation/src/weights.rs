//! Measured weights of `pallet_bandwidth_reputation`.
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
	/// The benchmark `open_check`.
	fn open_check() -> Weight;
	/// The benchmark `duplicate_agreement`.
	fn duplicate_agreement() -> Weight;
	/// The benchmark `duplicate_conflict`.
	fn duplicate_conflict() -> Weight;
	/// The benchmark `reopen_check`.
	fn reopen_check() -> Weight;
	/// The benchmark `convict`.
	fn convict() -> Weight {
		Self::duplicate_agreement().saturating_add(Self::register_agent())
	}
	/// The benchmark `queue_check`.
	fn queue_check() -> Weight {
		Self::open_check().saturating_add(Self::register_agent())
	}
	/// The benchmark `serve_queue`.
	fn serve_queue() -> Weight {
		Self::reopen_check().saturating_add(Self::expire_agent())
	}
	/// The benchmark `set_check_cap`.
	fn set_check_cap() -> Weight {
		Self::set_parameters()
	}
	/// The benchmark `doubt`.
	fn doubt() -> Weight {
		Self::commit().saturating_mul(2)
	}
	/// The benchmark `commit`.
	fn commit() -> Weight;
	/// The benchmark `prove`.
	fn prove() -> Weight;
	/// The benchmark `seat_pass`.
	fn seat_pass() -> Weight;
	/// The benchmark `join_pool`.
	fn join_pool() -> Weight;
	/// The benchmark `leave_pool`.
	fn leave_pool() -> Weight;
	/// The benchmark `bond`.
	fn bond() -> Weight;
	/// The benchmark `unbond`.
	fn unbond() -> Weight;
	/// The benchmark `register_agent`.
	fn register_agent() -> Weight;
	/// The benchmark `deregister_agent`.
	fn deregister_agent() -> Weight;
	/// The benchmark `set_parameters`.
	fn set_parameters() -> Weight;
	/// The benchmark `add_origin`.
	fn add_origin() -> Weight;
	/// The benchmark `remove_origin`.
	fn remove_origin() -> Weight;
	/// The benchmark `set_approval`.
	fn set_approval() -> Weight;
	/// The benchmark `bar_witness`.
	fn bar_witness() -> Weight;
	/// The benchmark `clear_agent`.
	fn clear_agent() -> Weight;
	/// The benchmark `list_checks`.
	fn list_checks() -> Weight;
	/// The benchmark `advance_check`.
	fn advance_check() -> Weight;
	/// The benchmark `draw_seats`, with `s` from 1 to 32.
	fn draw_seats(s: u32) -> Weight;
	/// The benchmark `settle_credited`, with `s` from 1 to 32.
	fn settle_credited(s: u32) -> Weight;
	/// The benchmark `settle_penalised`, with `s` from 2 to 32.
	fn settle_penalised(s: u32) -> Weight;
	/// The benchmark `settle_inconclusive`, with `s` from 1 to 32.
	fn settle_inconclusive(s: u32) -> Weight;
	/// The benchmark `peek_expiry`.
	fn peek_expiry() -> Weight;
	/// The benchmark `expire_agent`.
	fn expire_agent() -> Weight;
	/// The benchmark `expire_witness`.
	fn expire_witness() -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `Reputation::UsedReceipts` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:2 w:0)
	// Storage: `Reputation::Witnesses` (r:2 w:0)
	// Storage: `Reputation::NextCheckId` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::FirstUndrawn` (r:1 w:0)
	// Storage: `Reputation::Checks` (r:0 w:1)
	// Storage: `Reputation::Cases` (r:0 w:1)
	// Storage: `Reputation::Notes` (r:0 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn open_check() -> Weight {
		Weight::from_parts(298_816_000, 23_879)
			.saturating_add(T::DbWeight::get().reads_writes(12, 7))
	}

	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `Reputation::UsedReceipts` (r:2 w:2)
	// Storage: `Reputation::Agents` (r:2 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Scores` (r:2 w:2)
	// Storage: `Reputation::CheckCap` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:2 w:0)
	// Storage: `Reputation::Ranking` (r:0 w:4)
	// Storage: `Reputation::Expiries` (r:0 w:2)
	fn duplicate_agreement() -> Weight {
		Weight::from_parts(412_246_000, 26_837)
			.saturating_add(T::DbWeight::get().reads_writes(12, 10))
	}

	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `Reputation::UsedReceipts` (r:2 w:2)
	// Storage: `Reputation::Agents` (r:2 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:2 w:0)
	// Storage: `Reputation::Witnesses` (r:3 w:0)
	// Storage: `Reputation::NextCheckId` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::FirstUndrawn` (r:1 w:0)
	// Storage: `Reputation::Checks` (r:0 w:1)
	// Storage: `Reputation::Cases` (r:0 w:1)
	// Storage: `Reputation::Notes` (r:0 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:2)
	fn duplicate_conflict() -> Weight {
		Weight::from_parts(451_914_000, 31_516)
			.saturating_add(T::DbWeight::get().reads_writes(15, 9))
	}

	// Storage: `Reputation::Reopenable` (r:1 w:1)
	// Storage: `Reputation::Notes` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:2 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:2 w:0)
	// Storage: `Reputation::Witnesses` (r:3 w:0)
	// Storage: `Reputation::NextCheckId` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::FirstUndrawn` (r:1 w:0)
	// Storage: `Reputation::Checks` (r:0 w:1)
	// Storage: `Reputation::Cases` (r:0 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn reopen_check() -> Weight {
		Weight::from_parts(171_425_000, 31_242)
			.saturating_add(T::DbWeight::get().reads_writes(14, 7))
	}

	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `Reputation::UsedReceipts` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:1)
	// Storage: `Reputation::Scores` (r:2 w:2)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:4)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn convict() -> Weight {
		Weight::from_parts(327_529_000, 19_146)
			.saturating_add(T::DbWeight::get().reads_writes(9, 12))
	}

	// Storage: `Reputation::Round` (r:1 w:1)
	// Storage: `System::BlockHash` (r:1 w:0)
	// Storage: `Reputation::UsedReceipts` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:2 w:0)
	// Storage: `Reputation::Witnesses` (r:2 w:0)
	// Storage: `Reputation::Shares` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Reputation::Turns` (r:0 w:1)
	// Storage: `Reputation::Queue` (r:0 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn queue_check() -> Weight {
		Weight::from_parts(375_451_000, 29_440)
			.saturating_add(T::DbWeight::get().reads_writes(13, 8))
	}

	// Storage: `Reputation::Round` (r:1 w:1)
	// Storage: `Reputation::Turns` (r:1 w:1)
	// Storage: `Reputation::Shares` (r:1 w:1)
	// Storage: `Reputation::Queue` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:2 w:0)
	// Storage: `Reputation::Witnesses` (r:2 w:0)
	// Storage: `Reputation::NextCheckId` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::FirstUndrawn` (r:1 w:0)
	// Storage: `Reputation::Notes` (r:15 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Reputation::Checks` (r:0 w:1)
	// Storage: `Reputation::Cases` (r:0 w:1)
	fn serve_queue() -> Weight {
		Weight::from_parts(363_402_000, 72_119)
			.saturating_add(T::DbWeight::get().reads_writes(31, 11))
	}

	// Storage: `Reputation::CheckCap` (r:0 w:1)
	fn set_check_cap() -> Weight {
		Weight::from_parts(9_404_000, 0).saturating_add(T::DbWeight::get().reads_writes(0, 1))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Reputation::Notes` (r:1 w:1)
	fn doubt() -> Weight {
		Weight::from_parts(35_383_000, 8_455).saturating_add(T::DbWeight::get().reads_writes(2, 2))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	fn commit() -> Weight {
		Weight::from_parts(30_816_000, 6_935).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	fn prove() -> Weight {
		Weight::from_parts(192_147_000, 6_935).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `Reputation::Checks` (r:1 w:0)
	fn seat_pass() -> Weight {
		Weight::from_parts(15_173_000, 6_935).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `Reputation::Witnesses` (r:1 w:1)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Expiries` (r:0 w:2)
	// Storage: `Reputation::Pool` (r:0 w:1)
	fn join_pool() -> Weight {
		Weight::from_parts(47_191_000, 5_752).saturating_add(T::DbWeight::get().reads_writes(3, 5))
	}

	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:2)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Expiries` (r:0 w:4)
	fn leave_pool() -> Weight {
		Weight::from_parts(114_050_000, 18_128)
			.saturating_add(T::DbWeight::get().reads_writes(9, 11))
	}

	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::Bonds` (r:1 w:1)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Reputation::PoolSize` (r:2 w:2)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:3)
	// Storage: `Reputation::Expiries` (r:0 w:3)
	fn bond() -> Weight {
		Weight::from_parts(220_579_000, 28_377)
			.saturating_add(T::DbWeight::get().reads_writes(13, 15))
	}

	// Storage: `Reputation::Bonds` (r:1 w:1)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::PoolSize` (r:2 w:2)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:3)
	// Storage: `Reputation::Expiries` (r:0 w:4)
	fn unbond() -> Weight {
		Weight::from_parts(146_769_000, 23_160)
			.saturating_add(T::DbWeight::get().reads_writes(11, 14))
	}

	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Agents` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	fn register_agent() -> Weight {
		Weight::from_parts(69_013_000, 8_441).saturating_add(T::DbWeight::get().reads_writes(4, 3))
	}

	// Storage: `Reputation::Agents` (r:1 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn deregister_agent() -> Weight {
		Weight::from_parts(31_387_000, 3_535).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `Reputation::Params` (r:0 w:1)
	fn set_parameters() -> Weight {
		Weight::from_parts(6_890_000, 0).saturating_add(T::DbWeight::get().reads_writes(0, 1))
	}

	// Storage: `Reputation::Origins` (r:1 w:1)
	// Storage: `Reputation::CounterForOrigins` (r:1 w:1)
	fn add_origin() -> Weight {
		Weight::from_parts(20_240_000, 3_755).saturating_add(T::DbWeight::get().reads_writes(2, 2))
	}

	// Storage: `Reputation::Origins` (r:1 w:1)
	// Storage: `Reputation::CounterForOrigins` (r:1 w:1)
	fn remove_origin() -> Weight {
		Weight::from_parts(18_578_000, 3_755).saturating_add(T::DbWeight::get().reads_writes(2, 2))
	}

	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::PoolSize` (r:2 w:2)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:3)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Expiries` (r:0 w:3)
	fn set_approval() -> Weight {
		Weight::from_parts(82_153_000, 20_616)
			.saturating_add(T::DbWeight::get().reads_writes(10, 12))
	}

	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:2)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Expiries` (r:0 w:4)
	fn bar_witness() -> Weight {
		Weight::from_parts(73_510_000, 18_128)
			.saturating_add(T::DbWeight::get().reads_writes(9, 11))
	}

	// Storage: `Reputation::Agents` (r:1 w:1)
	// Storage: `Reputation::Expiries` (r:0 w:1)
	fn clear_agent() -> Weight {
		Weight::from_parts(17_295_000, 3_535).saturating_add(T::DbWeight::get().reads_writes(1, 2))
	}

	// Storage: `Reputation::Crowded` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::Round` (r:1 w:0)
	// Storage: `Reputation::FirstUndrawn` (r:0 w:1)
	fn list_checks() -> Weight {
		Weight::from_parts(17_315_000, 3_225).saturating_add(T::DbWeight::get().reads_writes(4, 2))
	}

	// Storage: `Reputation::Notes` (r:1 w:1)
	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Babe::AuthorVrfRandomness` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	fn advance_check() -> Weight {
		Weight::from_parts(28_492_000, 9_662).saturating_add(T::DbWeight::get().reads_writes(4, 2))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Babe::AuthorVrfRandomness` (r:1 w:0)
	// Storage: `Reputation::Cases` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:35 w:0)
	// Storage: `Reputation::Pool` (r:35 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	fn draw_seats(s: u32) -> Weight {
		Weight::from_parts(69_347_273, 11_897)
			.saturating_add(Weight::from_parts(10_948_634, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 2_528).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().reads_writes(10, 1))
			.saturating_add(T::DbWeight::get().reads(2).saturating_mul(s.into()))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::Notes` (r:1 w:0)
	// Storage: `Reputation::Cases` (r:1 w:1)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::Witnesses` (r:32 w:32)
	// Storage: `Reputation::Agents` (r:2 w:2)
	// Storage: `Reputation::Scores` (r:35 w:35)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::CheckCap` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:1 w:0)
	// Storage: `FeeWaiver::Accounts` (r:32 w:32)
	// Storage: `FeeWaiver::Groups` (r:2 w:2)
	// Storage: `FeeWaiver::Overrides` (r:32 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:32 w:64)
	// Storage: `Reputation::Idleness` (r:0 w:32)
	// Storage: `Reputation::Ranking` (r:0 w:69)
	// Storage: `Reputation::Expiries` (r:0 w:65)
	// Storage: `FeeWaiver::Agenda` (r:0 w:96)
	fn settle_credited(s: u32) -> Weight {
		Weight::from_parts(230_193_000, 21_403)
			.saturating_add(Weight::from_parts(109_340_511, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 3_133).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().reads_writes(15, 16))
			.saturating_add(T::DbWeight::get().reads(5).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().writes(13).saturating_mul(s.into()))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::Notes` (r:1 w:0)
	// Storage: `Reputation::Cases` (r:1 w:1)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::Witnesses` (r:63 w:63)
	// Storage: `Reputation::Agents` (r:2 w:2)
	// Storage: `Reputation::Scores` (r:35 w:35)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::CheckCap` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:1 w:0)
	// Storage: `FeeWaiver::Accounts` (r:1 w:1)
	// Storage: `FeeWaiver::Groups` (r:2 w:2)
	// Storage: `FeeWaiver::Overrides` (r:1 w:0)
	// Storage: `FeeWaiver::Vacancies` (r:1 w:2)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:62 w:62)
	// Storage: `Reputation::Pool` (r:31 w:62)
	// Storage: `Reputation::Idleness` (r:0 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:69)
	// Storage: `Reputation::Expiries` (r:0 w:127)
	// Storage: `FeeWaiver::Agenda` (r:0 w:3)
	fn settle_penalised(s: u32) -> Weight {
		Weight::from_parts(124_273_783, 32_975)
			.saturating_add(Weight::from_parts(84_951_756, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 4_700).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().reads_writes(16, 17))
			.saturating_add(T::DbWeight::get().reads(6).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().writes(13).saturating_mul(s.into()))
	}

	// Storage: `Reputation::Checks` (r:1 w:1)
	// Storage: `Reputation::OpenChecks` (r:1 w:1)
	// Storage: `Reputation::Notes` (r:1 w:1)
	// Storage: `Reputation::Cases` (r:1 w:1)
	// Storage: `Reputation::Origins` (r:1 w:0)
	// Storage: `Reputation::Witnesses` (r:64 w:64)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::Scores` (r:32 w:32)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:64 w:64)
	// Storage: `Reputation::Pool` (r:32 w:64)
	// Storage: `Reputation::ReopenableUntil` (r:2 w:2)
	// Storage: `Reputation::Reopenable` (r:0 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:64)
	// Storage: `Reputation::Expiries` (r:0 w:129)
	fn settle_inconclusive(s: u32) -> Weight {
		Weight::from_parts(54_500_972, 21_347)
			.saturating_add(Weight::from_parts(79_135_525, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 5_170).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().reads_writes(10, 9))
			.saturating_add(T::DbWeight::get().reads(6).saturating_mul(s.into()))
			.saturating_add(T::DbWeight::get().writes(13).saturating_mul(s.into()))
	}

	// Storage: `Reputation::Expiries` (r:1 w:0)
	fn peek_expiry() -> Weight {
		Weight::from_parts(4_487_000, 3_523).saturating_add(T::DbWeight::get().reads_writes(1, 0))
	}

	// Storage: `Reputation::Expiries` (r:1 w:1)
	// Storage: `Reputation::Agents` (r:1 w:1)
	// Storage: `Reputation::Shares` (r:1 w:0)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Cases` (r:16 w:0)
	// Storage: `Reputation::ReopenableUntil` (r:1 w:1)
	// Storage: `Reputation::Scores` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:2)
	fn expire_agent() -> Weight {
		Weight::from_parts(178_387_000, 95_593)
			.saturating_add(T::DbWeight::get().reads_writes(24, 8))
	}

	// Storage: `Reputation::Expiries` (r:1 w:4)
	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:2)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:2)
	// Storage: `Reputation::Params` (r:1 w:0)
	fn expire_witness() -> Weight {
		Weight::from_parts(73_069_000, 20_661)
			.saturating_add(T::DbWeight::get().reads_writes(10, 11))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn open_check() -> Weight {
		Weight::from_parts(298_816_000, 23_879)
			.saturating_add(RocksDbWeight::get().reads_writes(12, 7))
	}

	fn duplicate_agreement() -> Weight {
		Weight::from_parts(412_246_000, 26_837)
			.saturating_add(RocksDbWeight::get().reads_writes(12, 10))
	}

	fn duplicate_conflict() -> Weight {
		Weight::from_parts(451_914_000, 31_516)
			.saturating_add(RocksDbWeight::get().reads_writes(15, 9))
	}

	fn reopen_check() -> Weight {
		Weight::from_parts(171_425_000, 31_242)
			.saturating_add(RocksDbWeight::get().reads_writes(14, 7))
	}

	fn convict() -> Weight {
		Weight::from_parts(327_529_000, 19_146)
			.saturating_add(RocksDbWeight::get().reads_writes(9, 12))
	}

	fn queue_check() -> Weight {
		Weight::from_parts(375_451_000, 29_440)
			.saturating_add(RocksDbWeight::get().reads_writes(13, 8))
	}

	fn serve_queue() -> Weight {
		Weight::from_parts(363_402_000, 72_119)
			.saturating_add(RocksDbWeight::get().reads_writes(31, 11))
	}

	fn set_check_cap() -> Weight {
		Weight::from_parts(9_404_000, 0).saturating_add(RocksDbWeight::get().reads_writes(0, 1))
	}

	fn doubt() -> Weight {
		Weight::from_parts(35_383_000, 8_455)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 2))
	}

	fn commit() -> Weight {
		Weight::from_parts(30_816_000, 6_935)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn prove() -> Weight {
		Weight::from_parts(192_147_000, 6_935)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn seat_pass() -> Weight {
		Weight::from_parts(15_173_000, 6_935)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn join_pool() -> Weight {
		Weight::from_parts(47_191_000, 5_752)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 5))
	}

	fn leave_pool() -> Weight {
		Weight::from_parts(114_050_000, 18_128)
			.saturating_add(RocksDbWeight::get().reads_writes(9, 11))
	}

	fn bond() -> Weight {
		Weight::from_parts(220_579_000, 28_377)
			.saturating_add(RocksDbWeight::get().reads_writes(13, 15))
	}

	fn unbond() -> Weight {
		Weight::from_parts(146_769_000, 23_160)
			.saturating_add(RocksDbWeight::get().reads_writes(11, 14))
	}

	fn register_agent() -> Weight {
		Weight::from_parts(69_013_000, 8_441)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 3))
	}

	fn deregister_agent() -> Weight {
		Weight::from_parts(31_387_000, 3_535)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn set_parameters() -> Weight {
		Weight::from_parts(6_890_000, 0).saturating_add(RocksDbWeight::get().reads_writes(0, 1))
	}

	fn add_origin() -> Weight {
		Weight::from_parts(20_240_000, 3_755)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 2))
	}

	fn remove_origin() -> Weight {
		Weight::from_parts(18_578_000, 3_755)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 2))
	}

	fn set_approval() -> Weight {
		Weight::from_parts(82_153_000, 20_616)
			.saturating_add(RocksDbWeight::get().reads_writes(10, 12))
	}

	fn bar_witness() -> Weight {
		Weight::from_parts(73_510_000, 18_128)
			.saturating_add(RocksDbWeight::get().reads_writes(9, 11))
	}

	fn clear_agent() -> Weight {
		Weight::from_parts(17_295_000, 3_535)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 2))
	}

	fn list_checks() -> Weight {
		Weight::from_parts(17_315_000, 3_225)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 2))
	}

	fn advance_check() -> Weight {
		Weight::from_parts(28_492_000, 9_662)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 2))
	}

	fn draw_seats(s: u32) -> Weight {
		Weight::from_parts(69_347_273, 11_897)
			.saturating_add(Weight::from_parts(10_948_634, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 2_528).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(10, 1))
			.saturating_add(RocksDbWeight::get().reads(2).saturating_mul(s.into()))
	}

	fn settle_credited(s: u32) -> Weight {
		Weight::from_parts(230_193_000, 21_403)
			.saturating_add(Weight::from_parts(109_340_511, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 3_133).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(15, 16))
			.saturating_add(RocksDbWeight::get().reads(5).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().writes(13).saturating_mul(s.into()))
	}

	fn settle_penalised(s: u32) -> Weight {
		Weight::from_parts(124_273_783, 32_975)
			.saturating_add(Weight::from_parts(84_951_756, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 4_700).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(16, 17))
			.saturating_add(RocksDbWeight::get().reads(6).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().writes(13).saturating_mul(s.into()))
	}

	fn settle_inconclusive(s: u32) -> Weight {
		Weight::from_parts(54_500_972, 21_347)
			.saturating_add(Weight::from_parts(79_135_525, 0).saturating_mul(s.into()))
			.saturating_add(Weight::from_parts(0, 5_170).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(10, 9))
			.saturating_add(RocksDbWeight::get().reads(6).saturating_mul(s.into()))
			.saturating_add(RocksDbWeight::get().writes(13).saturating_mul(s.into()))
	}

	fn peek_expiry() -> Weight {
		Weight::from_parts(4_487_000, 3_523).saturating_add(RocksDbWeight::get().reads_writes(1, 0))
	}

	fn expire_agent() -> Weight {
		Weight::from_parts(178_387_000, 95_593)
			.saturating_add(RocksDbWeight::get().reads_writes(24, 8))
	}

	fn expire_witness() -> Weight {
		Weight::from_parts(73_069_000, 20_661)
			.saturating_add(RocksDbWeight::get().reads_writes(10, 11))
	}
}
