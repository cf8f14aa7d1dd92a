//! Block limits, the system pallet, sudo and batches.

use crate::{
	Balance, Block, OriginCaller, PalletInfo, Runtime, RuntimeCall, RuntimeEvent, RuntimeOrigin,
	RuntimeTask, MILLISECONDS_PER_BLOCK, VERSION,
};
use frame_support::{
	derive_impl,
	dispatch::DispatchClass,
	parameter_types,
	traits::{ConstU16, ConstU32},
	weights::{
		constants::{ParityDbWeight, WEIGHT_REF_TIME_PER_MILLIS},
		Weight,
	},
};
use frame_system::limits::{BlockLength, BlockWeights};
use pallet_validators::GuardKeys;
use sp_runtime::Perbill;
use sp_version::RuntimeVersion;

/// A third of a slot is for execution, which leaves time to send the block and to import it.
/// Nobody has to carry a storage proof of a solo chain's block, so its size is not limited.
pub(super) const MAX_BLOCK_WEIGHT: Weight =
	Weight::from_parts(MILLISECONDS_PER_BLOCK * WEIGHT_REF_TIME_PER_MILLIS / 3, u64::MAX);

/// The part of a block that its hooks may take at their worst, when every open check settles at
/// once. No transaction may be so heavy that it would not fit beside them.
pub const INITIALIZATION_SHARE: Perbill = Perbill::from_percent(25);

/// Normal transactions get three quarters of a block, and the rest is kept for operational ones.
fn block_weights() -> BlockWeights {
	let normal = Perbill::from_percent(75) * MAX_BLOCK_WEIGHT;
	BlockWeights::builder()
		.for_class(DispatchClass::Normal, |class| class.max_total = Some(normal))
		.for_class(DispatchClass::Operational, |class| {
			class.max_total = Some(MAX_BLOCK_WEIGHT);
			class.reserved = Some(MAX_BLOCK_WEIGHT.saturating_sub(normal));
		})
		.avg_block_initialization(INITIALIZATION_SHARE)
		.build_or_panic()
}

/// The SDK's limits, except that no class may be longer than the 4 MiB that a node puts in a block.
fn block_length() -> BlockLength {
	let mut length = BlockLength::default();
	*length.max.get_mut(DispatchClass::Operational) = 4 * 1024 * 1024;
	length
}

parameter_types! {
	pub const Version: RuntimeVersion = VERSION;
	pub RuntimeBlockWeights: BlockWeights = block_weights();
	pub RuntimeBlockLength: BlockLength = block_length();
}

/// Stops a call while there is a key such as `:paused:LoginGate:enrol`, so that the tests can do to
/// a running chain what `pallet-tx-pause` does.
#[cfg(feature = "test-version")]
pub struct NotPaused;

#[cfg(feature = "test-version")]
impl frame_support::traits::Contains<RuntimeCall> for NotPaused {
	fn contains(call: &RuntimeCall) -> bool {
		let names = frame_support::traits::GetCallMetadata::get_call_metadata(call);
		let key = [":paused", names.pallet_name, names.function_name].join(":");
		!frame_support::storage::unhashed::exists(key.as_bytes())
	}
}

#[cfg(feature = "test-version")]
type CallFilter = frame_support::traits::InsideBoth<GuardKeys<Runtime>, NotPaused>;
#[cfg(not(feature = "test-version"))]
type CallFilter = GuardKeys<Runtime>;

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Runtime {
	type BaseCallFilter = CallFilter;
	type Block = Block;
	type Version = Version;
	type AccountData = pallet_balances::AccountData<Balance>;
	type BlockWeights = RuntimeBlockWeights;
	type BlockLength = RuntimeBlockLength;
	type BlockHashCount = ConstU32<2400>;
	type DbWeight = ParityDbWeight;
	type SS58Prefix = ConstU16<42>;
	type SingleBlockMigrations = crate::migrations::Migrations;
	type SystemWeightInfo = frame_system::weights::SubstrateWeight<Self>;
	type ExtensionsWeightInfo = frame_system::SubstrateExtensionsWeight<Self>;
}

impl pallet_sudo::Config for Runtime {
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = pallet_sudo::weights::SubstrateWeight<Self>;
}

impl pallet_utility::Config for Runtime {
	type PalletsOrigin = OriginCaller;
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = pallet_utility::weights::SubstrateWeight<Self>;
}
