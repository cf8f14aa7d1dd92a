//! Measured weights of `pallet_exits`.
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
	/// The benchmark `announce`.
	fn announce() -> Weight;
	/// The benchmark `commit`.
	fn commit() -> Weight;
	/// The benchmark `report`, with `n` from 1 to 16.
	fn report(n: u32) -> Weight;
	/// The benchmark `bond_relay`.
	fn bond_relay() -> Weight;
	/// The benchmark `unbond_relay`.
	fn unbond_relay() -> Weight;
	/// The benchmark `approve_relay`.
	fn approve_relay() -> Weight;
	/// The benchmark `set_parameters`.
	fn set_parameters() -> Weight;
	/// The benchmark `check_announce`.
	fn check_announce() -> Weight;
	/// The benchmark `check_commit`.
	fn check_commit() -> Weight;
	/// The benchmark `check_report`.
	fn check_report() -> Weight;
	/// The benchmark `advance_rounds`.
	fn advance_rounds() -> Weight;
	/// The benchmark `find_no_work`.
	fn find_no_work() -> Weight;
	/// The benchmark `note_crowding`.
	fn note_crowding() -> Weight;
	/// The benchmark `review_score`.
	fn review_score() -> Weight;
	/// The benchmark `review_lapsed`.
	fn review_lapsed() -> Weight;
	/// The benchmark `release_bond`.
	fn release_bond() -> Weight;
	/// The benchmark `sweep`.
	fn sweep() -> Weight;
}

/// The measurements, with the runtime's own price of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Exits::RelayRights` (r:1 w:0)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `Exits::Entries` (r:2 w:2)
	// Storage: `Exits::Counts` (r:2 w:2)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:3 w:0)
	// Storage: `Exits::FormerExits` (r:6 w:6)
	// Storage: `Exits::Places` (r:2 w:3)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:1 w:1)
	// Storage: `Reputation::Scores` (r:1 w:1)
	// Storage: `Exits::Sampled` (r:0 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:2)
	fn announce() -> Weight {
		Weight::from_parts(202_523_000, 50_637)
			.saturating_add(T::DbWeight::get().reads_writes(22, 18))
	}

	// Storage: `Reputation::Witnesses` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Commitments` (r:1 w:1)
	fn commit() -> Weight {
		Weight::from_parts(26_930_000, 5_703).saturating_add(T::DbWeight::get().reads_writes(3, 1))
	}

	// Storage: `Exits::Commitments` (r:2 w:1)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:1 w:1)
	// Storage: `Reputation::Witnesses` (r:1 w:0)
	// Storage: `Exits::FormerExits` (r:16 w:0)
	// Storage: `Exits::Places` (r:16 w:0)
	// Storage: `Exits::Entries` (r:16 w:0)
	// Storage: `Exits::Sampled` (r:16 w:16)
	fn report(n: u32) -> Weight {
		Weight::from_parts(87_320_400, 6_124)
			.saturating_add(Weight::from_parts(55_918_291, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 7_780).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().reads_writes(5, 2))
			.saturating_add(T::DbWeight::get().reads(4).saturating_mul(n.into()))
			.saturating_add(T::DbWeight::get().writes(1).saturating_mul(n.into()))
	}

	// Storage: `Exits::RelayRights` (r:1 w:1)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	fn bond_relay() -> Weight {
		Weight::from_parts(99_929_000, 8_329).saturating_add(T::DbWeight::get().reads_writes(4, 3))
	}

	// Storage: `Exits::RelayRights` (r:1 w:1)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `Exits::Releases` (r:0 w:1)
	fn unbond_relay() -> Weight {
		Weight::from_parts(30_776_000, 3_536).saturating_add(T::DbWeight::get().reads_writes(2, 2))
	}

	// Storage: `Exits::RelayRights` (r:1 w:1)
	fn approve_relay() -> Weight {
		Weight::from_parts(15_984_000, 3_536).saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}

	// Storage: `Exits::Params` (r:0 w:1)
	fn set_parameters() -> Weight {
		Weight::from_parts(8_373_000, 0).saturating_add(T::DbWeight::get().reads_writes(0, 1))
	}

	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Exits::RelayRights` (r:1 w:0)
	// Storage: `Exits::Entries` (r:1 w:0)
	fn check_announce() -> Weight {
		Weight::from_parts(76_304_000, 7_986).saturating_add(T::DbWeight::get().reads_writes(3, 0))
	}

	// Storage: `Reputation::Witnesses` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `Exits::Commitments` (r:1 w:0)
	fn check_commit() -> Weight {
		Weight::from_parts(21_873_000, 6_251).saturating_add(T::DbWeight::get().reads_writes(4, 0))
	}

	// Storage: `Exits::Commitments` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:1 w:0)
	fn check_report() -> Weight {
		Weight::from_parts(26_469_000, 5_665).saturating_add(T::DbWeight::get().reads_writes(3, 0))
	}

	// Storage: `Exits::NextRound` (r:1 w:1)
	// Storage: `Babe::AuthorVrfRandomness` (r:1 w:0)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `Exits::Counts` (r:1 w:0)
	// Storage: `Exits::Commitments` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:0 w:1)
	fn advance_rounds() -> Weight {
		Weight::from_parts(32_638_000, 6_682).saturating_add(T::DbWeight::get().reads_writes(5, 2))
	}

	// Storage: `Exits::Counts` (r:2 w:0)
	// Storage: `Exits::NextReview` (r:1 w:0)
	// Storage: `Exits::Releases` (r:1 w:0)
	// Storage: `Exits::Unswept` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	fn find_no_work() -> Weight {
		Weight::from_parts(25_268_000, 11_599).saturating_add(T::DbWeight::get().reads_writes(7, 0))
	}

	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:1 w:0)
	// Storage: `Exits::Crowded` (r:1 w:1)
	fn note_crowding() -> Weight {
		Weight::from_parts(19_749_000, 5_589).saturating_add(T::DbWeight::get().reads_writes(3, 1))
	}

	// Storage: `Exits::Counts` (r:2 w:0)
	// Storage: `Exits::NextReview` (r:1 w:1)
	// Storage: `Exits::Places` (r:1 w:0)
	// Storage: `Exits::Entries` (r:1 w:0)
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Exits::Sampled` (r:1 w:1)
	// Storage: `Exits::Rounds` (r:1 w:0)
	// Storage: `Exits::Params` (r:1 w:0)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:1 w:1)
	// Storage: `Reputation::Scores` (r:1 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:2)
	fn review_score() -> Weight {
		Weight::from_parts(83_244_000, 30_124)
			.saturating_add(T::DbWeight::get().reads_writes(12, 6))
	}

	// Storage: `Exits::Counts` (r:2 w:1)
	// Storage: `Exits::NextReview` (r:1 w:1)
	// Storage: `Exits::Places` (r:2 w:2)
	// Storage: `Exits::Entries` (r:2 w:2)
	// Storage: `Reputation::Agents` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:3 w:0)
	// Storage: `Exits::FormerExits` (r:6 w:6)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::AuditPoints` (r:1 w:1)
	// Storage: `Reputation::Scores` (r:1 w:1)
	// Storage: `Exits::Sampled` (r:0 w:1)
	// Storage: `Reputation::Ranking` (r:0 w:2)
	fn review_lapsed() -> Weight {
		Weight::from_parts(121_001_000, 48_042)
			.saturating_add(T::DbWeight::get().reads_writes(21, 17))
	}

	// Storage: `Exits::Releases` (r:1 w:1)
	// Storage: `Exits::RelayRights` (r:1 w:1)
	// Storage: `System::Account` (r:1 w:1)
	// Storage: `Balances::Holds` (r:1 w:1)
	fn release_bond() -> Weight {
		Weight::from_parts(56_774_000, 10_308).saturating_add(T::DbWeight::get().reads_writes(4, 4))
	}

	// Storage: `Exits::Unswept` (r:1 w:0)
	// Storage: `Exits::Rounds` (r:1 w:0)
	// Storage: `Exits::NextRound` (r:1 w:0)
	// Storage: `Exits::Commitments` (r:2 w:4)
	// Storage: `Exits::Crowded` (r:1 w:0)
	// Storage: `Reputation::Witnesses` (r:2 w:2)
	// Storage: `Reputation::Params` (r:1 w:0)
	// Storage: `Reputation::PoolSize` (r:1 w:1)
	// Storage: `Reputation::NextCheckId` (r:1 w:0)
	// Storage: `Reputation::FormerHolders` (r:2 w:0)
	// Storage: `Reputation::OpenChecks` (r:1 w:0)
	// Storage: `Reputation::Pool` (r:1 w:2)
	fn sweep() -> Weight {
		Weight::from_parts(78_567_000, 29_350)
			.saturating_add(T::DbWeight::get().reads_writes(15, 9))
	}
}

/// The same measurements, with RocksDB's price of a read and a write.
impl WeightInfo for () {
	fn announce() -> Weight {
		Weight::from_parts(202_523_000, 50_637)
			.saturating_add(RocksDbWeight::get().reads_writes(22, 18))
	}

	fn commit() -> Weight {
		Weight::from_parts(26_930_000, 5_703)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 1))
	}

	fn report(n: u32) -> Weight {
		Weight::from_parts(87_320_400, 6_124)
			.saturating_add(Weight::from_parts(55_918_291, 0).saturating_mul(n.into()))
			.saturating_add(Weight::from_parts(0, 7_780).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().reads_writes(5, 2))
			.saturating_add(RocksDbWeight::get().reads(4).saturating_mul(n.into()))
			.saturating_add(RocksDbWeight::get().writes(1).saturating_mul(n.into()))
	}

	fn bond_relay() -> Weight {
		Weight::from_parts(99_929_000, 8_329)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 3))
	}

	fn unbond_relay() -> Weight {
		Weight::from_parts(30_776_000, 3_536)
			.saturating_add(RocksDbWeight::get().reads_writes(2, 2))
	}

	fn approve_relay() -> Weight {
		Weight::from_parts(15_984_000, 3_536)
			.saturating_add(RocksDbWeight::get().reads_writes(1, 1))
	}

	fn set_parameters() -> Weight {
		Weight::from_parts(8_373_000, 0).saturating_add(RocksDbWeight::get().reads_writes(0, 1))
	}

	fn check_announce() -> Weight {
		Weight::from_parts(76_304_000, 7_986)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 0))
	}

	fn check_commit() -> Weight {
		Weight::from_parts(21_873_000, 6_251)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 0))
	}

	fn check_report() -> Weight {
		Weight::from_parts(26_469_000, 5_665)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 0))
	}

	fn advance_rounds() -> Weight {
		Weight::from_parts(32_638_000, 6_682)
			.saturating_add(RocksDbWeight::get().reads_writes(5, 2))
	}

	fn find_no_work() -> Weight {
		Weight::from_parts(25_268_000, 11_599)
			.saturating_add(RocksDbWeight::get().reads_writes(7, 0))
	}

	fn note_crowding() -> Weight {
		Weight::from_parts(19_749_000, 5_589)
			.saturating_add(RocksDbWeight::get().reads_writes(3, 1))
	}

	fn review_score() -> Weight {
		Weight::from_parts(83_244_000, 30_124)
			.saturating_add(RocksDbWeight::get().reads_writes(12, 6))
	}

	fn review_lapsed() -> Weight {
		Weight::from_parts(121_001_000, 48_042)
			.saturating_add(RocksDbWeight::get().reads_writes(21, 17))
	}

	fn release_bond() -> Weight {
		Weight::from_parts(56_774_000, 10_308)
			.saturating_add(RocksDbWeight::get().reads_writes(4, 4))
	}

	fn sweep() -> Weight {
		Weight::from_parts(78_567_000, 29_350)
			.saturating_add(RocksDbWeight::get().reads_writes(15, 9))
	}
}
