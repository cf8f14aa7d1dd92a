//! Time, block production and finality. Governance chooses the validators.

use crate::{
	AccountId, Babe, Balances, Grandpa, Runtime, RuntimeEvent, SessionKeys, Validators, HOURS,
	MILLISECONDS_PER_BLOCK, UNIT,
};
use alloc::vec::Vec;
use frame_support::{
	parameter_types,
	traits::{ConstU128, ConstU32, ConstU64, OneSessionHandler},
};
use frame_system::EnsureRoot;
use sp_consensus_babe::{AllowedSlots, BabeEpochConfiguration};
use sp_consensus_grandpa::AuthorityId as VoterId;
use sp_runtime::{traits::ConvertInto, BoundToRuntimeAppPublic};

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
	type SessionHandler = (Babe, Finality);
	type SessionManager = Validators;
	type ShouldEndSession = Validators;
	type ValidatorId = AccountId;
	type ValidatorIdOf = ConvertInto;
	type WeightInfo = pallet_session::weights::SubstrateWeight<Self>;
}

/// GRANDPA, told of a change for as long as its voters are not the session's validators.
///
/// Left alone it hears of a change once, and drops it if another is pending, as one is throughout
/// the delay of `note_stalled`. It would then keep the old voters for good.
pub struct Finality;

impl BoundToRuntimeAppPublic for Finality {
	type Public = VoterId;
}

impl OneSessionHandler<AccountId> for Finality {
	type Key = VoterId;

	fn on_genesis_session<'a, I>(validators: I)
	where
		I: Iterator<Item = (&'a AccountId, VoterId)> + 'a,
	{
		Grandpa::on_genesis_session(validators);
	}

	fn on_new_session<'a, I>(changed: bool, validators: I, queued: I)
	where
		I: Iterator<Item = (&'a AccountId, VoterId)> + 'a,
	{
		let (validators, queued): (Vec<_>, Vec<_>) = (validators.collect(), queued.collect());
		let voters = Grandpa::grandpa_authorities();
		let lags = !voters.iter().map(|(key, _)| key).eq(validators.iter().map(|(_, key)| key));
		Grandpa::on_new_session(changed || lags, validators.into_iter(), queued.into_iter());
	}

	fn on_disabled(index: u32) {
		<Grandpa as OneSessionHandler<AccountId>>::on_disabled(index);
	}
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
