//! Balances and fees. Fees are burnt.

use super::system::MAX_BLOCK_WEIGHT;
use crate::{
	Balance, Balances, Runtime, RuntimeEvent, RuntimeFreezeReason, RuntimeHoldReason, System, UNIT,
};
use frame_support::{
	parameter_types,
	traits::{ConstU128, ConstU32, ConstU8, VariantCountOf},
	weights::{ConstantMultiplier, Weight, WeightToFee},
};
use pallet_fee_waiver::IgnoreFreeLane;
use pallet_transaction_payment::{FungibleAdapter, Multiplier, TargetedFeeAdjustment};
use sp_runtime::Perquintill;

/// The least that an account with tokens holds.
pub const EXISTENTIAL_DEPOSIT: Balance = UNIT / 1_000;

impl pallet_balances::Config for Runtime {
	type AccountStore = System;
	type Balance = Balance;
	type DoneSlashHandler = ();
	type DustRemoval = ();
	type ExistentialDeposit = ConstU128<EXISTENTIAL_DEPOSIT>;
	type FreezeIdentifier = RuntimeFreezeReason;
	type MaxFreezes = VariantCountOf<RuntimeFreezeReason>;
	type MaxLocks = ConstU32<8>;
	type MaxReserves = ConstU32<0>;
	type ReserveIdentifier = [u8; 8];
	type RuntimeEvent = RuntimeEvent;
	type RuntimeFreezeReason = RuntimeFreezeReason;
	type RuntimeHoldReason = RuntimeHoldReason;
	type WeightInfo = pallet_balances::weights::SubstrateWeight<Self>;
}

parameter_types! {
	/// Fees rise while paid traffic fills more of a block than this.
	pub const TargetFullness: Perquintill = Perquintill::from_percent(25);
	pub const Variability: Multiplier = Multiplier::from_rational(1, 10_000);
	/// An idle chain keeps its base fees, so a quote stays true until the transaction lands.
	pub const MinMultiplier: Multiplier = Multiplier::from_u32(1);
	pub const MaxMultiplier: Multiplier = Multiplier::from_u32(1_000_000);
}

type FollowDemand =
	TargetedFeeAdjustment<Runtime, TargetFullness, Variability, MinMultiplier, MaxMultiplier>;

/// A unit for each picosecond. A call can declare any proof size, and a block is as full of that as
/// of time, so a share of either costs the same.
pub struct ShareOfBlock;

impl WeightToFee for ShareOfBlock {
	type Balance = Balance;

	fn weight_to_fee(weight: &Weight) -> Balance {
		const PROOF_PER_PICOSECOND: u64 =
			MAX_BLOCK_WEIGHT.proof_size() / MAX_BLOCK_WEIGHT.ref_time();
		weight.ref_time().max(weight.proof_size() / PROOF_PER_PICOSECOND).into()
	}
}

impl pallet_transaction_payment::Config for Runtime {
	type FeeMultiplierUpdate = IgnoreFreeLane<Self, FollowDemand>;
	// A block that is full of bytes costs about as much as one that is full of time.
	type LengthToFee = ConstantMultiplier<Balance, ConstU128<{ UNIT / 10_000_000 }>>;
	type OnChargeTransaction = FungibleAdapter<Balances, ()>;
	type OperationalFeeMultiplier = ConstU8<5>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = pallet_transaction_payment::weights::SubstrateWeight<Self>;
	type WeightToFee = ShareOfBlock;
}
