//! A runtime with balances, fees, batches and the fee waiver.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{
	derive_impl, parameter_types,
	traits::{ConstU32, ConstU64, IsInVec},
	weights::{IdentityFee, Weight},
};
use pallet_fee_waiver::{ClassifyCall, IgnoreFreeLane, Load, Pass, Passes, Room, Shape, WaiveFees};
use pallet_transaction_payment::{FungibleAdapter, Multiplier, TargetedFeeAdjustment};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::{
	generic,
	testing::{Header, TestSignature},
	traits::BlockNumberProvider,
	transaction_validity::InvalidTransaction,
	Perbill, Perquintill,
};

pub type Extensions = (WaiveFees<Test>, frame_system::CheckWeight<Test>);
pub type Extrinsic = generic::UncheckedExtrinsic<u64, RuntimeCall, TestSignature, Extensions>;
type Block = generic::Block<Header, Extrinsic>;
pub type Executive = frame_executive::Executive<
	Test,
	Block,
	frame_system::ChainContext<Test>,
	Test,
	AllPalletsWithSystem,
>;

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		TransactionPayment: pallet_transaction_payment,
		Utility: pallet_utility,
		FeeWaiver: pallet_fee_waiver,
	}
);

/// No mortal transaction lives longer than this.
pub const HASHES_KEPT: u64 = 64;

pub struct UnlessPaused;

impl frame_support::traits::Contains<RuntimeCall> for UnlessPaused {
	fn contains(_: &RuntimeCall) -> bool {
		!Paused::get()
	}
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type BaseCallFilter = UnlessPaused;
	type Block = Block;
	type AccountData = pallet_balances::AccountData<u64>;
	type BlockHashCount = ConstU64<HASHES_KEPT>;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
}

parameter_types! {
	pub const Target: Perquintill = Perquintill::from_percent(1);
	pub const Variability: Multiplier = Multiplier::from_rational(1, 10);
	pub const Min: Multiplier = Multiplier::from_u32(1);
	pub const Max: Multiplier = Multiplier::from_u32(1_000);
}

#[derive_impl(pallet_transaction_payment::config_preludes::TestDefaultConfig)]
impl pallet_transaction_payment::Config for Test {
	type FeeMultiplierUpdate =
		IgnoreFreeLane<Self, TargetedFeeAdjustment<Self, Target, Variability, Min, Max>>;
	type LengthToFee = IdentityFee<u64>;
	type OnChargeTransaction = FungibleAdapter<Balances, ()>;
	type WeightToFee = IdentityFee<u64>;
}

impl pallet_utility::Config for Test {
	type PalletsOrigin = OriginCaller;
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
pub enum Kind {
	Remark,
	Transfer,
	Batch,
}

pub struct Classifier;

impl ClassifyCall<Kind, u64, RuntimeCall> for Classifier {
	fn classify(call: &RuntimeCall) -> Shape<'_, Kind, u64, RuntimeCall> {
		match call {
			RuntimeCall::System(
				frame_system::Call::remark { .. } | frame_system::Call::set_heap_pages { .. },
			) => Shape::Plain { kind: Kind::Remark, recipient: None },
			RuntimeCall::Balances(pallet_balances::Call::transfer_allow_death { dest, .. }) => {
				Shape::Plain { kind: Kind::Transfer, recipient: Some(*dest) }
			},
			RuntimeCall::Utility(pallet_utility::Call::batch { calls }) => {
				Shape::Batch { kind: Kind::Batch, calls }
			},
			_ => Shape::Unknown,
		}
	}
}

/// The error code of an invalid pass.
pub const BAD_PASS: u8 = 200;

/// `remark_with_event` stands in for another pallet's call: its text says which pass it has.
pub struct RemarkPasses;

impl Passes<u64, RuntimeCall> for RemarkPasses {
	fn check(who: &u64, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::System(frame_system::Call::remark_with_event { remark }) = call else {
			return Ok(None);
		};
		let (room, priority) = match remark.as_slice() {
			b"seat" => (Room::Seats, 0),
			b"puzzle" => (Room::Puzzles, 0),
			b"hard puzzle" => (Room::Puzzles, u32::MAX),
			_ => return Err(InvalidTransaction::Custom(BAD_PASS)),
		};
		Ok(Some(Pass { room, priority, tag: (b"pass", who).encode(), longevity: 7 }))
	}

	fn weight(_: &RuntimeCall) -> Weight {
		Weight::zero()
	}
}

parameter_types! {
	pub static LaneShare: Perbill = Perbill::from_percent(10);
	pub static Paused: bool = false;
	pub static MaxPending: u32 = 6;
	pub static LoggedIn: Vec<u64> = vec![];
	/// How many blocks of the pallet's clock pass per block of this chain.
	pub static ClockSpeed: u64 = 1;
	pub const ReservedRoom: Load =
		Load { weight: Weight::from_parts(2_000_000_000, 1_000_000), length: 1_000 };
}

pub struct Clock;

impl BlockNumberProvider for Clock {
	type BlockNumber = u64;

	fn current_block_number() -> u64 {
		System::block_number() * ClockSpeed::get()
	}
}

impl pallet_fee_waiver::Config for Test {
	type AdminOrigin = frame_system::EnsureRoot<u64>;
	type BlockNumberProvider = Clock;
	type CallKind = Kind;
	type Classifier = Classifier;
	type Passes = RemarkPasses;
	type LoggedIn = IsInVec<LoggedIn>;
	type LaneShare = LaneShare;
	type SeatRoom = ReservedRoom;
	type PuzzleRoom = ReservedRoom;
	type MaxPending = MaxPending;
	type MaxBatchDepth = ConstU32<2>;
	type WeightInfo = pallet_fee_waiver::weights::SubstrateWeight<Self>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = Classifier;
}

#[cfg(feature = "runtime-benchmarks")]
impl pallet_fee_waiver::BenchmarkHelper<u64, RuntimeCall> for Classifier {
	fn plain() -> RuntimeCall {
		crate::harness::remark()
	}

	fn send_to(recipient: u64) -> RuntimeCall {
		crate::harness::transfer(recipient, 1)
	}

	fn batch(calls: Vec<RuntimeCall>) -> RuntimeCall {
		crate::harness::batch(calls)
	}
}
