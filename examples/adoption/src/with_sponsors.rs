use alloc::{borrow::Cow, vec::Vec};
use frame_support::{
	derive_impl, genesis_builder_helper, parameter_types,
	traits::{ConstU128, ConstU32, ConstU64, ConstU8, Nothing, VariantCountOf},
	weights::{constants::RocksDbWeight, IdentityFee, Weight},
};
use pallet_fee_waiver::{BasicKind, ClassifyCall, IgnoreFreeLane, Payment, Shape, Status};
use pallet_fee_waiver::{Load, Pass, Passes, Room};
use pallet_sponsors::{
	api::Offer, Appraisal, Group, Invitation, InvitationKey, Name, Rate, Sponsorship, Waiver,
};
use pallet_transaction_payment::{
	FeeDetails, FungibleAdapter, Multiplier, RuntimeDispatchInfo, TargetedFeeAdjustment,
};
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	generic,
	traits::{BlakeTwo256, Block as BlockT},
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, ExtrinsicInclusionMode, MultiAddress, MultiSignature, Perquintill,
};
use sp_runtime::{transaction_validity::InvalidTransaction, DispatchError, DispatchResult};
use sp_version::RuntimeVersion;

pub const VERSION: RuntimeVersion = RuntimeVersion {
	spec_name: Cow::Borrowed("stock"),
	impl_name: Cow::Borrowed("stock"),
	authoring_version: 1,
	spec_version: 3,
	impl_version: 1,
	apis: RUNTIME_API_VERSIONS,
	transaction_version: 1,
	system_version: 1,
};

pub const MILLISECONDS_PER_BLOCK: u64 = 6_000;

pub type AccountId = sp_runtime::AccountId32;
pub type Address = MultiAddress<AccountId, ()>;
pub type Balance = u128;
pub type BlockNumber = u32;
pub type Hash = sp_core::H256;

pub type Extensions = (
	frame_system::AuthorizeCall<Runtime>,
	frame_system::CheckNonZeroSender<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckTxVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	pallet_fee_waiver::WaiveFees<Runtime>,
	frame_system::CheckWeight<Runtime>,
	frame_system::WeightReclaim<Runtime>,
);

pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
pub type Extrinsic = generic::UncheckedExtrinsic<Address, RuntimeCall, MultiSignature, Extensions>;
pub type Block = generic::Block<Header, Extrinsic>;
pub type Executive = frame_executive::Executive<
	Runtime,
	Block,
	frame_system::ChainContext<Runtime>,
	Runtime,
	AllPalletsWithSystem,
>;

#[frame_support::runtime]
mod runtime {
	#[runtime::runtime]
	#[runtime::derive(
		RuntimeCall,
		RuntimeError,
		RuntimeEvent,
		RuntimeFreezeReason,
		RuntimeHoldReason,
		RuntimeOrigin,
		RuntimeTask,
		RuntimeViewFunction
	)]
	pub struct Runtime;

	#[runtime::pallet_index(0)]
	pub type System = frame_system;
	#[runtime::pallet_index(1)]
	pub type Timestamp = pallet_timestamp;
	#[runtime::pallet_index(2)]
	pub type Babe = pallet_babe;
	#[runtime::pallet_index(3)]
	pub type Balances = pallet_balances;
	#[runtime::pallet_index(4)]
	pub type TransactionPayment = pallet_transaction_payment;
	#[runtime::pallet_index(5)]
	pub type Sudo = pallet_sudo;
	#[runtime::pallet_index(6)]
	pub type FeeWaiver = pallet_fee_waiver;
	#[runtime::pallet_index(7)]
	pub type Sponsors = pallet_sponsors;
}

parameter_types! {
	pub const Version: RuntimeVersion = VERSION;
	pub const TargetFullness: Perquintill = Perquintill::from_percent(25);
	pub const Variability: Multiplier = Multiplier::from_rational(1, 10_000);
	pub const MinMultiplier: Multiplier = Multiplier::from_rational(1, 10);
	pub const MaxMultiplier: Multiplier = Multiplier::from_u32(1_000_000);
}

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Runtime {
	type AccountData = pallet_balances::AccountData<Balance>;
	type Block = Block;
	type DbWeight = RocksDbWeight;
	type Version = Version;
}

impl pallet_timestamp::Config for Runtime {
	type MinimumPeriod = ConstU64<{ MILLISECONDS_PER_BLOCK / 2 }>;
	type Moment = u64;
	type OnTimestampSet = Babe;
	type WeightInfo = ();
}

impl pallet_babe::Config for Runtime {
	type DisabledValidators = ();
	type EpochChangeTrigger = pallet_babe::SameAuthoritiesForever;
	type EpochDuration = ConstU64<600>;
	type EquivocationReportSystem = ();
	type ExpectedBlockTime = ConstU64<MILLISECONDS_PER_BLOCK>;
	type KeyOwnerProof = sp_core::Void;
	type MaxAuthorities = ConstU32<100>;
	type MaxNominators = ConstU32<0>;
	type WeightInfo = ();
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Runtime {
	type AccountStore = System;
	type Balance = Balance;
	type ExistentialDeposit = ConstU128<1_000_000_000>;
	type MaxFreezes = VariantCountOf<RuntimeFreezeReason>;
}

type FollowDemand =
	TargetedFeeAdjustment<Runtime, TargetFullness, Variability, MinMultiplier, MaxMultiplier>;

impl pallet_transaction_payment::Config for Runtime {
	type FeeMultiplierUpdate = IgnoreFreeLane<Self, FollowDemand>;
	type LengthToFee = IdentityFee<Balance>;
	type OnChargeTransaction = FungibleAdapter<Balances, ()>;
	type OperationalFeeMultiplier = ConstU8<5>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
	type WeightToFee = IdentityFee<Balance>;
}

impl pallet_sudo::Config for Runtime {
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

#[derive_impl(pallet_fee_waiver::config_preludes::SolochainDefaultConfig<Runtime>)]
impl pallet_fee_waiver::Config for Runtime {
	type Classifier = Self;
	type Passes = Self;
}

impl ClassifyCall<BasicKind, AccountId, RuntimeCall> for Runtime {
	fn classify(call: &RuntimeCall) -> Shape<'_, BasicKind, AccountId, RuntimeCall> {
		use {frame_system::Call::remark, pallet_balances::Call::transfer_keep_alive};
		match call {
			RuntimeCall::System(remark { .. }) => Shape::plain(BasicKind::Remark),
			RuntimeCall::Balances(transfer_keep_alive { dest: MultiAddress::Id(to), .. }) => {
				Shape::Plain { kind: BasicKind::Transfer, recipient: Some(to.clone()) }
			},
			_ => Shape::Unknown,
		}
	}
}

parameter_types! {
	pub const SponsorsShare: sp_runtime::Perbill = sp_runtime::Perbill::from_percent(50);
}

impl pallet_sponsors::Config for Runtime {
	type AdminOrigin = frame_system::EnsureRoot<AccountId>;
	type Currency = Balances;
	type DefaultShare = SponsorsShare;
	type MaxLifetime = ConstU32<{ 90 * 14_400 }>;
	type Newcomers = Nothing;
	type ReservedNames = Nothing;
	type RuntimeHoldReason = RuntimeHoldReason;
	type Waiver = Self;
	type WeightInfo = pallet_sponsors::weights::SubstrateWeight<Self>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = ();
}

pub type Policy = pallet_fee_waiver::PolicyOf<Runtime>;

/// More than a signed `accept` takes.
pub const ACCEPTANCE: Load =
	Load { weight: Weight::from_parts(5_000_000_000, 100_000), length: 300 };

impl Waiver<AccountId> for Runtime {
	type Policy = Policy;

	fn now() -> u32 {
		FeeWaiver::now()
	}

	fn room() -> Rate {
		let Load { weight, length } = FeeWaiver::members_room();
		Rate { weight, length }
	}

	fn appraise(policy: &Policy) -> Result<Appraisal, DispatchError> {
		policy.validate().map_err(pallet_fee_waiver::Error::<Self>::from)?;
		let Load { weight, length } = policy.worst_load().saturating_add(ACCEPTANCE);
		let window = policy.window.length();
		Ok(Appraisal { window, rate: Rate::spread(weight, length, window) })
	}

	fn narrows(policy: &Policy, plan: &Policy) -> bool {
		policy.narrows(plan)
	}

	fn group(name: &Name) -> Option<Group<Policy, AccountId>> {
		let group = pallet_fee_waiver::Groups::<Self>::get(name)?;
		let (capacity, members, taken) = (group.capacity, group.members, group.places().taken);
		Some(Group { policy: group.policy, manager: group.manager, capacity, members, taken })
	}

	fn set_group(name: &Name, policy: Policy, capacity: u32) -> DispatchResult {
		FeeWaiver::set_group(name, policy, capacity)
	}

	fn remove_group(name: &Name) -> DispatchResult {
		FeeWaiver::delete_group(name)
	}

	fn hold_place(name: &Name, holder: &AccountId) -> DispatchResult {
		FeeWaiver::hold_place(name, holder)
	}

	fn release_place(name: &Name, holder: &AccountId) {
		FeeWaiver::release_place(name, holder);
	}

	fn keeps_place(name: &Name, who: &AccountId) -> bool {
		FeeWaiver::keeps_place(name, who)
	}

	fn membership(who: &AccountId) -> Option<Option<Name>> {
		FeeWaiver::membership(who).map(|held| held.group)
	}

	fn is_barred(who: &AccountId) -> bool {
		FeeWaiver::is_barred(who)
	}

	fn admit(who: &AccountId, name: &Name, holder: &AccountId, by_manager: bool) -> DispatchResult {
		FeeWaiver::admit_to_held_place(who, name, holder, by_manager)
	}

	fn dismiss(who: &AccountId) -> DispatchResult {
		FeeWaiver::end_membership(who)
	}
}

impl Passes<AccountId, RuntimeCall> for Runtime {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::Sponsors(call) = call else { return Ok(None) };
		Ok(Sponsors::check_pass(who, call)?.map(|pass| Pass {
			room: Room::Members,
			priority: 0,
			tag: pass.tag,
			longevity: pass.longevity,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		let RuntimeCall::Sponsors(call) = call else { return Weight::zero() };
		Sponsors::pass_weight(call)
	}
}

sp_api::impl_runtime_apis! {
	impl sp_api::Core<Block> for Runtime {
		fn version() -> RuntimeVersion {
			VERSION
		}

		fn initialize_block(header: &Header) -> ExtrinsicInclusionMode {
			Executive::initialize_block(header)
		}

		fn execute_block(block: <Block as BlockT>::LazyBlock) {
			Executive::execute_block(block)
		}
	}

	impl sp_block_builder::BlockBuilder<Block> for Runtime {
		fn inherent_extrinsics(data: InherentData) -> Vec<Extrinsic> {
			data.create_extrinsics()
		}

		fn check_inherents(
			block: <Block as BlockT>::LazyBlock,
			data: InherentData,
		) -> CheckInherentsResult {
			data.check_extrinsics(&block)
		}

		fn apply_extrinsic(extrinsic: Extrinsic) -> ApplyExtrinsicResult {
			Executive::apply_extrinsic(extrinsic)
		}

		fn finalize_block() -> Header {
			Executive::finalize_block()
		}
	}

	impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
		fn validate_transaction(
			source: TransactionSource,
			transaction: Extrinsic,
			best: Hash,
		) -> TransactionValidity {
			Executive::validate_transaction(source, transaction, best)
		}
	}

	impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
		fn preset_names() -> Vec<PresetId> {
			Vec::new()
		}

		fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
			genesis_builder_helper::get_preset::<RuntimeGenesisConfig>(id, |_| None)
		}

		fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
			genesis_builder_helper::build_state::<RuntimeGenesisConfig>(json)
		}
	}

	impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance>
		for Runtime
	{
		fn query_info(uxt: Extrinsic, len: u32) -> RuntimeDispatchInfo<Balance> {
			FeeWaiver::query_info(uxt, len, |extensions| &extensions.5)
		}

		fn query_fee_details(uxt: Extrinsic, len: u32) -> FeeDetails<Balance> {
			FeeWaiver::query_fee_details(uxt, len, |extensions| &extensions.5)
		}

		fn query_weight_to_fee(weight: Weight) -> Balance {
			TransactionPayment::weight_to_fee(weight)
		}

		fn query_length_to_fee(length: u32) -> Balance {
			TransactionPayment::length_to_fee(length)
		}
	}

	impl pallet_fee_waiver::FeeWaiverApi<Block, AccountId, BasicKind> for Runtime {
		fn status(who: AccountId) -> Status<BasicKind, AccountId> {
			FeeWaiver::status(&who)
		}

		fn payment(uxt: Extrinsic) -> Payment {
			FeeWaiver::payment(&uxt, |extensions| &extensions.5)
		}
	}

	impl pallet_sponsors::api::SponsorsApi<Block, AccountId, Policy, Balance> for Runtime {
		fn offers() -> Vec<Offer<Policy, Balance>> {
			Sponsors::offers()
		}

		fn sponsorship(group: Name) -> Option<Sponsorship<AccountId, Policy, Balance>> {
			Sponsors::sponsorship(group)
		}

		fn invitations(
			group: Name,
			after: Option<InvitationKey>,
		) -> Vec<(InvitationKey, Invitation<AccountId>)> {
			Sponsors::invitations(group, after)
		}
	}
}
