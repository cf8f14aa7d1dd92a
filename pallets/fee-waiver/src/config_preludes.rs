//! Defaults for [`Config`](crate::Config), to be used with `derive_impl`.

use crate::{weights::SubstrateWeight, BasicKind, DefaultConfig};
use core::marker::PhantomData;
use frame_support::{
	derive_impl,
	pallet_prelude::inject_runtime_type,
	parameter_types, register_default_impl,
	traits::{ConstU32, Nothing},
};
use sp_runtime::Perbill;

/// For a chain `T` that has the fee waiver alone: no passes and no logins. Root administers it,
/// and the clock is the chain's own block number. Only `Classifier` is left to set.
pub struct SolochainDefaultConfig<T>(PhantomData<T>);

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig, no_aggregated_types)]
impl<T> frame_system::DefaultConfig for SolochainDefaultConfig<T> {}

parameter_types! {
	/// Leaves three quarters of a block to those who pay.
	pub const DefaultLaneShare: Perbill = Perbill::from_percent(25);
}

#[register_default_impl(SolochainDefaultConfig)]
impl<T: frame_system::Config> DefaultConfig for SolochainDefaultConfig<T> {
	type AdminOrigin = frame_system::EnsureRoot<<T as frame_system::Config>::AccountId>;
	type BlockNumberProvider = frame_system::Pallet<T>;
	type CallKind = BasicKind;
	type Passes = ();
	type LoggedIn = Nothing;
	type LaneShare = DefaultLaneShare;
	type SeatRoom = ();
	type PuzzleRoom = ();
	type MaxPending = ConstU32<6>;
	type MaxBatchDepth = ConstU32<3>;
	type WeightInfo = SubstrateWeight<T>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = NotBenchmarked;
}

/// The `BenchmarkHelper` of a runtime that benchmarks other pallets and not this one. Only the
/// runtime knows calls that its classifier accepts, so these benchmarks stop and say so.
#[cfg(feature = "runtime-benchmarks")]
pub struct NotBenchmarked;

#[cfg(feature = "runtime-benchmarks")]
impl NotBenchmarked {
	fn refuse() -> ! {
		panic!("to benchmark the fee waiver, set `BenchmarkHelper` in its `Config`")
	}
}

#[cfg(feature = "runtime-benchmarks")]
impl<AccountId, Call> crate::BenchmarkHelper<AccountId, Call> for NotBenchmarked {
	fn plain() -> Call {
		Self::refuse()
	}

	fn send_to(_: AccountId) -> Call {
		Self::refuse()
	}

	fn batch(_: alloc::vec::Vec<Call>) -> Call {
		Self::refuse()
	}
}
