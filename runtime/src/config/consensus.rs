//! Time, block production and finality. Governance chooses the validators.

use crate::{
	AccountId, Babe, Balances, Runtime, RuntimeEvent, SessionKeys, Validators, HOURS,
	MILLISECONDS_PER_BLOCK, UNIT,
};
use frame_support::{
	parameter_types,
	traits::{ConstU128, ConstU32, ConstU64},
};
use frame_system::EnsureRoot;
use sp_consensus_babe::{AllowedSlots, BabeEpochConfiguration};
use sp_runtime::traits::{ConvertInto, OpaqueKeys};

parameter_types! {
	/// Slots in a BABE epoch, which is also a session. Genesis sets it for good.
	pub EpochSlots: u64 = pallet_validators::EpochSlots::<Runtime>::get();
}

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

impl pallet_session::Config for Runtime {
	type Currency = Balances;
	type DisablingStrategy = ();
	// Anyone may set keys, so the state that they take is paid for.
	type KeyDeposit = ConstU128<{ 10 * UNIT }>;
	type Keys = SessionKeys;
	type NextSessionRotation = Babe;
	type RuntimeEvent = RuntimeEvent;
	type SessionHandler = <SessionKeys as OpaqueKeys>::KeyTypeIdProviders;
	type SessionManager = Validators;
	type ShouldEndSession = Validators;
	type ValidatorId = AccountId;
	type ValidatorIdOf = ConvertInto;
	type WeightInfo = pallet_session::weights::SubstrateWeight<Self>;
}

impl pallet_validators::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type MaxEpochSlots = ConstU64<{ 4 * HOURS as u64 }>;
	type MaxValidators = MaxAuthorities;
	// An epoch's authors are announced one epoch ahead, which must be time to agree on the block.
	type MinEpochSlots = ConstU64<10>;
	type SessionClock = Babe;
	type WeightInfo = pallet_validators::weights::SubstrateWeight<Self>;
}

// Validators have no stake to slash, so neither pallet takes reports of equivocation.

impl pallet_babe::Config for Runtime {
	type DisabledValidators = ();
	type EpochChangeTrigger = pallet_babe::ExternalTrigger;
	type EpochDuration = EpochSlots;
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
