//! Weights of the pallet's calls and hooks.
//!
//! **Provisional.** The numbers are upper estimates from counting storage accesses, hashes and
//! signature checks. They have not been measured.

use core::marker::PhantomData;
use frame_support::{traits::Get, weights::Weight};

/// One function per benchmark.
pub trait WeightInfo {
	/// `open_check` and `open_decoy_check`.
	fn open_check() -> Weight;
	/// `open_duplicate_check`, when the receipts agree.
	fn duplicate_agreement() -> Weight;
	/// `open_duplicate_check`, when they differ.
	fn duplicate_conflict() -> Weight;
	/// `reopen_check`.
	fn reopen_check() -> Weight;
	/// `commit` and `abstain`.
	fn commit() -> Weight;
	/// `prove`, with the longest paths.
	fn prove() -> Weight;
	/// Testing a seat's pass, in a block.
	fn seat_pass() -> Weight;
	/// `join_pool`.
	fn join_pool() -> Weight;
	/// `leave_pool`.
	fn leave_pool() -> Weight;
	/// `bond`.
	fn bond() -> Weight;
	/// `unbond`.
	fn unbond() -> Weight;
	/// `register_agent`.
	fn register_agent() -> Weight;
	/// `deregister_agent`.
	fn deregister_agent() -> Weight;
	/// `set_parameters`.
	fn set_parameters() -> Weight;
	/// `add_origin`.
	fn add_origin() -> Weight;
	/// `remove_origin`.
	fn remove_origin() -> Weight;
	/// `set_approval`.
	fn set_approval() -> Weight;
	/// `bar_witness`.
	fn bar_witness() -> Weight;
	/// `clear_agent`.
	fn clear_agent() -> Weight;
	/// Reading the list of open checks.
	fn list_checks() -> Weight;
	/// One block of one open check, without a draw or a settlement.
	fn advance_check() -> Weight;
	/// Drawing `s` seats.
	fn draw_seats(s: u32) -> Weight;
	/// Settling a check whose `s` seats are all credited.
	fn settle_credited(s: u32) -> Weight;
	/// Settling a check whose `s` seats are all removed from the pool.
	fn settle_penalised(s: u32) -> Weight;
	/// Finding that nothing is due to expire.
	fn peek_expiry() -> Weight;
	/// To be measured.
	fn settle_inconclusive(s: u32) -> Weight;
	/// The expiry of an agent, which looks at every open check.
	fn expire_agent() -> Weight;
	/// The expiry of a newcomer's place.
	fn expire_witness() -> Weight;
}

/// Estimates, with the runtime's own cost of a read and a write.
pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> SubstrateWeight<T> {
	fn estimate(micros: u64, proof_kib: u64, reads: u64, writes: u64) -> Weight {
		Weight::from_parts(micros.saturating_mul(1_000_000), proof_kib.saturating_mul(1024))
			.saturating_add(T::DbWeight::get().reads_writes(reads, writes))
	}
}

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn open_check() -> Weight {
		Self::estimate(400, 48, 14, 6)
	}

	fn duplicate_agreement() -> Weight {
		Self::estimate(600, 48, 12, 12)
	}

	fn duplicate_conflict() -> Weight {
		Self::estimate(700, 60, 17, 8)
	}

	fn reopen_check() -> Weight {
		Self::estimate(250, 48, 13, 6)
	}

	fn commit() -> Weight {
		Self::estimate(100, 8, 1, 1)
	}

	fn prove() -> Weight {
		Self::estimate(450, 8, 1, 1)
	}

	fn seat_pass() -> Weight {
		Self::estimate(50, 8, 1, 0)
	}

	fn join_pool() -> Weight {
		Self::estimate(80, 12, 3, 5)
	}

	fn leave_pool() -> Weight {
		Self::estimate(160, 32, 9, 11)
	}

	fn bond() -> Weight {
		Self::estimate(300, 44, 13, 15)
	}

	fn unbond() -> Weight {
		Self::estimate(220, 36, 11, 14)
	}

	fn register_agent() -> Weight {
		Self::estimate(150, 16, 4, 3)
	}

	fn deregister_agent() -> Weight {
		Self::estimate(50, 4, 1, 2)
	}

	fn set_parameters() -> Weight {
		Self::estimate(40, 0, 0, 1)
	}

	fn add_origin() -> Weight {
		Self::estimate(80, 8, 2, 2)
	}

	fn remove_origin() -> Weight {
		Self::estimate(80, 8, 2, 2)
	}

	fn set_approval() -> Weight {
		Self::estimate(200, 36, 10, 12)
	}

	fn bar_witness() -> Weight {
		Self::estimate(170, 32, 9, 11)
	}

	fn clear_agent() -> Weight {
		Self::estimate(50, 4, 1, 2)
	}

	fn list_checks() -> Weight {
		Self::estimate(20, 4, 1, 0)
	}

	fn advance_check() -> Weight {
		Self::estimate(80, 16, 4, 1)
	}

	fn draw_seats(s: u32) -> Weight {
		Self::estimate(150, 32, 14, 1)
			.saturating_add(Self::estimate(40, 8, 3, 0).saturating_mul(s.into()))
	}

	fn settle_credited(s: u32) -> Weight {
		Self::estimate(350, 44, 11, 17)
			.saturating_add(Self::estimate(140, 12, 3, 7).saturating_mul(s.into()))
	}

	fn settle_penalised(s: u32) -> Weight {
		Self::estimate(350, 44, 11, 17)
			.saturating_add(Self::estimate(260, 24, 7, 15).saturating_mul(s.into()))
	}

	fn settle_inconclusive(s: u32) -> Weight {
		Self::settle_penalised(s)
	}

	fn peek_expiry() -> Weight {
		Self::estimate(20, 4, 1, 0)
	}

	fn expire_agent() -> Weight {
		Self::estimate(500, 108, 24, 9)
	}

	fn expire_witness() -> Weight {
		Self::estimate(180, 36, 10, 11)
	}
}

fn estimate(micros: u64, proof_kib: u64, reads: u64, writes: u64) -> Weight {
	Weight::from_parts(micros.saturating_mul(1_000_000), proof_kib.saturating_mul(1024))
		.saturating_add(
			frame_support::weights::constants::RocksDbWeight::get().reads_writes(reads, writes),
		)
}

impl WeightInfo for () {
	fn open_check() -> Weight {
		estimate(400, 48, 14, 6)
	}

	fn duplicate_agreement() -> Weight {
		estimate(600, 48, 12, 12)
	}

	fn duplicate_conflict() -> Weight {
		estimate(700, 60, 17, 8)
	}

	fn reopen_check() -> Weight {
		estimate(250, 48, 13, 6)
	}

	fn commit() -> Weight {
		estimate(100, 8, 1, 1)
	}

	fn prove() -> Weight {
		estimate(450, 8, 1, 1)
	}

	fn seat_pass() -> Weight {
		estimate(50, 8, 1, 0)
	}

	fn join_pool() -> Weight {
		estimate(80, 12, 3, 5)
	}

	fn leave_pool() -> Weight {
		estimate(160, 32, 9, 11)
	}

	fn bond() -> Weight {
		estimate(300, 44, 13, 15)
	}

	fn unbond() -> Weight {
		estimate(220, 36, 11, 14)
	}

	fn register_agent() -> Weight {
		estimate(150, 16, 4, 3)
	}

	fn deregister_agent() -> Weight {
		estimate(50, 4, 1, 2)
	}

	fn set_parameters() -> Weight {
		estimate(40, 0, 0, 1)
	}

	fn add_origin() -> Weight {
		estimate(80, 8, 2, 2)
	}

	fn remove_origin() -> Weight {
		estimate(80, 8, 2, 2)
	}

	fn set_approval() -> Weight {
		estimate(200, 36, 10, 12)
	}

	fn bar_witness() -> Weight {
		estimate(170, 32, 9, 11)
	}

	fn clear_agent() -> Weight {
		estimate(50, 4, 1, 2)
	}

	fn list_checks() -> Weight {
		estimate(20, 4, 1, 0)
	}

	fn advance_check() -> Weight {
		estimate(80, 16, 4, 1)
	}

	fn draw_seats(s: u32) -> Weight {
		estimate(150, 32, 14, 1).saturating_add(estimate(40, 8, 3, 0).saturating_mul(s.into()))
	}

	fn settle_credited(s: u32) -> Weight {
		estimate(350, 44, 11, 17).saturating_add(estimate(140, 12, 3, 7).saturating_mul(s.into()))
	}

	fn settle_penalised(s: u32) -> Weight {
		estimate(350, 44, 11, 17).saturating_add(estimate(260, 24, 7, 15).saturating_mul(s.into()))
	}

	fn settle_inconclusive(s: u32) -> Weight {
		Self::settle_penalised(s)
	}

	fn peek_expiry() -> Weight {
		estimate(20, 4, 1, 0)
	}

	fn expire_agent() -> Weight {
		estimate(500, 108, 24, 9)
	}

	fn expire_witness() -> Weight {
		estimate(180, 36, 10, 11)
	}
}
