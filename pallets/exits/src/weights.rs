//! Not measured yet.
#![allow(missing_docs)]
use frame_support::weights::Weight;
pub trait WeightInfo {
	fn announce() -> Weight;
	fn commit() -> Weight;
	fn report(_n: u32) -> Weight;
	fn bond_relay() -> Weight;
	fn unbond_relay() -> Weight;
	fn approve_relay() -> Weight;
	fn set_parameters() -> Weight;
	fn check_announce() -> Weight;
	fn check_commit() -> Weight;
	fn check_report() -> Weight;
	fn advance_rounds() -> Weight;
	fn find_no_work() -> Weight;
	fn note_crowding() -> Weight;
	fn review_score() -> Weight;
	fn review_lapsed() -> Weight;
	fn release_bond() -> Weight;
	fn sweep() -> Weight;
}
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);
impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn announce() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn commit() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn report(_n: u32) -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn bond_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn unbond_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn approve_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn set_parameters() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_announce() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_commit() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_report() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn advance_rounds() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn find_no_work() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn note_crowding() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn review_score() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn review_lapsed() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn release_bond() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn sweep() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
}
impl WeightInfo for () {
	fn announce() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn commit() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn report(_n: u32) -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn bond_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn unbond_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn approve_relay() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn set_parameters() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_announce() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_commit() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn check_report() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn advance_rounds() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn find_no_work() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn note_crowding() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn review_score() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn review_lapsed() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn release_bond() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
	fn sweep() -> Weight {
		Weight::from_parts(100_000_000, 1000)
	}
}
