use alloc::{borrow::Cow, vec::Vec};
use cumulus_pallet_weight_reclaim::StorageWeightReclaim;
use frame_support::{
	derive_impl, genesis_builder_helper,
	instances::Instance2,
	parameter_types,
	traits::{
		fungible::{NativeFromLeft, NativeOrWithId, UnionOf},
		AsEnsureOriginWithArg, ConstU128, ConstU32, ConstU64, ConstU8, NeverEnsureOrigin,
		VariantCountOf,
	},
	weights::{constants::RocksDbWeight, IdentityFee, Weight, WeightToFee},
	PalletId,
};
use frame_system::{limits::BlockWeights, EnsureRoot, EnsureSigned};
use pallet_asset_conversion::{AccountIdConverter, WithFirstAsset};
use pallet_asset_conversion_tx_payment::SwapAssetAdapter;
use pallet_fee_waiver::{BasicKind, ClassifyCall, IgnoreFreeLane, Payment, Shape, Status};
use pallet_transaction_payment::{
	FeeDetails, FungibleAdapter, Multiplier, RuntimeDispatchInfo, TargetedFeeAdjustment,
};
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	generic,
	traits::{BlakeTwo256, Block as BlockT},
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, ExtrinsicInclusionMode, MultiAddress, MultiSignature, Perbill, Permill,
	Perquintill,
};
use sp_version::RuntimeVersion;

pub const VERSION: RuntimeVersion = RuntimeVersion {
	spec_name: Cow::Borrowed("stock"),
	impl_name: Cow::Borrowed("stock"),
	authoring_version: 1,
	spec_version: 2,
	impl_version: 1,
	apis: RUNTIME_API_VERSIONS,
	transaction_version: 1,
	system_version: 1,
};

pub const PARA_ID: u32 = 1_000;
pub const MILLISECONDS_PER_BLOCK: u64 = 6_000;
/// Two seconds, and a proof of 5 MiB.
pub const MAX_BLOCK: Weight = Weight::from_parts(2_000_000_000_000, 5 * 1024 * 1024);

pub type AccountId = sp_runtime::AccountId32;
pub type Address = MultiAddress<AccountId, ()>;
pub type Asset = NativeOrWithId<u32>;
pub type Balance = u128;
pub type BlockNumber = u32;
pub type Hash = sp_core::H256;

pub type Charge = pallet_asset_conversion_tx_payment::ChargeAssetTxPayment<Runtime>;
pub type Waiver = pallet_fee_waiver::WaiveFees<Runtime, Charge>;
impl pallet_fee_waiver::PaymentExtension<Runtime> for Charge {
	fn has_sure_price(&self) -> bool {
		use codec::{Compact, Decode, Encode};
		let named = <(Compact<Balance>, Option<Asset>)>::decode(&mut &self.encode()[..]);
		let Ok((_, Some(Asset::WithId(id)))) = named else { return true };
		pallet_assets::Asset::<Runtime>::get(id).is_some_and(|asset| asset.is_sufficient)
	}
}

pub type Checks = (
	frame_system::AuthorizeCall<Runtime>,
	frame_system::CheckNonZeroSender<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckTxVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	Waiver,
	frame_system::CheckWeight<Runtime>,
	frame_metadata_hash_extension::CheckMetadataHash<Runtime>,
);
pub type Extensions = pallet_fee_waiver::SettleLane<Runtime, StorageWeightReclaim<Runtime, Checks>>;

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
	pub type ParachainSystem = cumulus_pallet_parachain_system;
	#[runtime::pallet_index(2)]
	pub type WeightReclaim = cumulus_pallet_weight_reclaim;
	#[runtime::pallet_index(3)]
	pub type Timestamp = pallet_timestamp;
	#[runtime::pallet_index(4)]
	pub type Balances = pallet_balances;
	#[runtime::pallet_index(5)]
	pub type TransactionPayment = pallet_transaction_payment;
	#[runtime::pallet_index(6)]
	pub type Sudo = pallet_sudo;
	#[runtime::pallet_index(7)]
	pub type Assets = pallet_assets;
	#[runtime::pallet_index(8)]
	pub type PoolAssets = pallet_assets<Instance2>;
	#[runtime::pallet_index(9)]
	pub type AssetConversion = pallet_asset_conversion;
	#[runtime::pallet_index(10)]
	pub type AssetTxPayment = pallet_asset_conversion_tx_payment;
	#[runtime::pallet_index(11)]
	pub type FeeWaiver = pallet_fee_waiver;
}

parameter_types! {
	pub const Version: RuntimeVersion = VERSION;
	pub const TargetFullness: Perquintill = Perquintill::from_percent(25);
	pub const Variability: Multiplier = Multiplier::from_rational(1, 10_000);
	pub const MinMultiplier: Multiplier = Multiplier::from_rational(1, 10);
	pub const MaxMultiplier: Multiplier = Multiplier::from_u32(1_000_000);
	pub Limits: BlockWeights =
		BlockWeights::with_sensible_defaults(MAX_BLOCK, Perbill::from_percent(75));
	pub const OwnId: u32 = PARA_ID;
	pub const Native: Asset = Asset::Native;
	pub const PoolsId: PalletId = PalletId(*b"py/ascon");
	pub const SwapFee: Permill = Permill::from_parts(3_000);
}

#[derive_impl(frame_system::config_preludes::ParaChainDefaultConfig)]
impl frame_system::Config for Runtime {
	type AccountData = pallet_balances::AccountData<Balance>;
	type Block = Block;
	type BlockWeights = Limits;
	type DbWeight = RocksDbWeight;
	type OnSetCode = cumulus_pallet_parachain_system::ParachainSetCode<Self>;
	type Version = Version;
}

impl cumulus_pallet_parachain_system::Config for Runtime {
	type CheckAssociatedRelayNumber =
		cumulus_pallet_parachain_system::RelayNumberMonotonicallyIncreases;
	type ConsensusHook = cumulus_pallet_parachain_system::ExpectParentIncluded;
	type DmpQueue = ();
	type OnSystemEvent = ();
	type OutboundXcmpMessageSource = ();
	type RelayParentOffset = ConstU32<0>;
	type ReservedDmpWeight = ();
	type ReservedXcmpWeight = ();
	type RuntimeEvent = RuntimeEvent;
	type SchedulingSignatureVerifier = ();
	type SelfParaId = OwnId;
	type WeightInfo = ();
	type XcmpMessageHandler = ();
}

impl cumulus_pallet_weight_reclaim::Config for Runtime {
	type WeightInfo = ();
}

impl pallet_timestamp::Config for Runtime {
	type MinimumPeriod = ConstU64<{ MILLISECONDS_PER_BLOCK / 2 }>;
	type Moment = u64;
	type OnTimestampSet = ();
	type WeightInfo = ();
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Runtime {
	type AccountStore = System;
	type Balance = Balance;
	type ExistentialDeposit = ConstU128<1_000_000_000>;
	type MaxFreezes = VariantCountOf<RuntimeFreezeReason>;
}

/// Charges for time or for proof size, whichever takes the larger share of a block.
pub struct LargerShare;

impl WeightToFee for LargerShare {
	type Balance = Balance;

	fn weight_to_fee(weight: &Weight) -> Balance {
		let time_per_byte = MAX_BLOCK.ref_time() / MAX_BLOCK.proof_size();
		weight.ref_time().max(weight.proof_size().saturating_mul(time_per_byte)).into()
	}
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
	type WeightToFee = LargerShare;
}

impl pallet_sudo::Config for Runtime {
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

#[derive_impl(pallet_assets::config_preludes::TestDefaultConfig)]
impl pallet_assets::Config for Runtime {
	type Balance = Balance;
	type CreateOrigin = AsEnsureOriginWithArg<EnsureSigned<AccountId>>;
	type Currency = Balances;
	type ForceOrigin = EnsureRoot<AccountId>;
}

#[derive_impl(pallet_assets::config_preludes::TestDefaultConfig)]
impl pallet_assets::Config<Instance2> for Runtime {
	type Balance = Balance;
	type CreateOrigin = AsEnsureOriginWithArg<NeverEnsureOrigin<AccountId>>;
	type Currency = Balances;
	type ForceOrigin = EnsureRoot<AccountId>;
}

type NativeAndAssets = UnionOf<Balances, Assets, NativeFromLeft, Asset, AccountId>;
type PoolAccount = AccountIdConverter<PoolsId, (Asset, Asset)>;

impl pallet_asset_conversion::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type AssetKind = Asset;
	type Assets = NativeAndAssets;
	type Balance = Balance;
	type HigherPrecisionBalance = sp_core::U256;
	type LPFee = SwapFee;
	type LiquidityWithdrawalFee = ();
	type MaxSwapFee = SwapFee;
	type MaxSwapPathLength = ConstU32<3>;
	type MintMinLiquidity = ConstU128<100>;
	type PalletId = PoolsId;
	type PoolAssetId = u32;
	type PoolAssets = PoolAssets;
	type PoolId = (Asset, Asset);
	type PoolLocator = WithFirstAsset<Native, AccountId, Asset, PoolAccount>;
	type PoolSetupFee = ConstU128<1_000_000_000_000>;
	type PoolSetupFeeAsset = Native;
	type PoolSetupFeeTarget = ();
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

impl pallet_asset_conversion_tx_payment::Config for Runtime {
	type AssetId = Asset;
	type OnChargeAssetTransaction = SwapAssetAdapter<Native, NativeAndAssets, AssetConversion, ()>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

#[derive_impl(pallet_fee_waiver::config_preludes::SolochainDefaultConfig<Runtime>)]
impl pallet_fee_waiver::Config for Runtime {
	type BlockNumberProvider = cumulus_pallet_parachain_system::RelaychainDataProvider<Self>;
	type Classifier = Self;
}

impl ClassifyCall<BasicKind, AccountId, RuntimeCall> for Runtime {
	fn classify(call: &RuntimeCall) -> Shape<'_, BasicKind, AccountId, RuntimeCall> {
		use {frame_system::Call::remark, pallet_assets::Call::transfer_keep_alive};
		match call {
			RuntimeCall::System(remark { .. }) => Shape::plain(BasicKind::Remark),
			RuntimeCall::Assets(transfer_keep_alive { target: MultiAddress::Id(to), .. }) => {
				Shape::Plain { kind: BasicKind::Transfer, recipient: Some(to.clone()) }
			},
			_ => Shape::Unknown,
		}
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
			Waiver::query_info(uxt, len, |extensions| &extensions.0 .0 .5)
		}

		fn query_fee_details(uxt: Extrinsic, len: u32) -> FeeDetails<Balance> {
			Waiver::query_fee_details(uxt, len, |extensions| &extensions.0 .0 .5)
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
			Waiver::payment(&uxt, |extensions| &extensions.0 .0 .5)
		}
	}
}
