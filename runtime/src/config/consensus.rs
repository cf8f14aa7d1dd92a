//! Time, block production and finality. The validators are those of genesis.

use crate::{Babe, Runtime, RuntimeEvent, MILLISECONDS_PER_BLOCK, MINUTES};
use frame_support::traits::{ConstU32, ConstU64};
use sp_consensus_babe::{AllowedSlots, BabeEpochConfiguration};

/// Slots in a BABE epoch. A running chain cannot change it.
pub const EPOCH_SLOTS: u64 = 10 * MINUTES as u64;

/// Witnesses are drawn from each block's VRF output, so secondary slots must have one too.
pub const EPOCH_CONFIG: BabeEpochConfiguration =
	BabeEpochConfiguration { c: (1, 4), allowed_slots: AllowedSlots::PrimaryAndSecondaryVRFSlots };

type MaxAuthorities = ConstU32<100>;

impl pallet_timestamp::Config for Runtime {
	type MinimumPeriod = ConstU64<{ MILLISECONDS_PER_BLOCK / 2 }>;
	type Moment = u64;
	type OnTimestampSet = Babe;
	type WeightInfo = pallet_timestamp::weights::SubstrateWeight<Self>;
}

// Validators have no stake to slash, so neither pallet takes reports of equivocation.

impl pallet_babe::Config for Runtime {
	type DisabledValidators = ();
	type EpochChangeTrigger = pallet_babe::SameAuthoritiesForever;
	type EpochDuration = ConstU64<EPOCH_SLOTS>;
	type EquivocationReportSystem = ();
	type ExpectedBlockTime = ConstU64<MILLISECONDS_PER_BLOCK>;
	type KeyOwnerProof = sp_core::Void;
	type MaxAuthorities = MaxAuthorities;
	type MaxNominators = ConstU32<0>;
	type WeightInfo = ();
}

impl pallet_grandpa::Config for Runtime {
	type EquivocationReportSystem = ();
	type KeyOwnerProof = sp_core::Void;
	type MaxAuthorities = MaxAuthorities;
	type MaxNominators = ConstU32<0>;
	type MaxSetIdSessionEntries = ConstU64<0>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}
