//! The other `ChargeAssetTxPayment`, which converts fees at a fixed rate, in a runtime of its own.

use codec::Encode;
use frame_support::{
	derive_impl,
	dispatch::DispatchInfo,
	traits::{AsEnsureOriginWithArg, ConstU64},
	weights::{IdentityFee, Weight},
};
use pallet_asset_tx_payment::{ChargeAssetTxPayment, FungiblesAdapter};
use pallet_fee_waiver::{
	BasicKind, ClassifyCall, Payment, PaymentExtension, Reason, Shape, WaiveFees, PAID_PRIORITY,
};
use sp_runtime::{
	generic::{self, Era, SignedPayload},
	testing::{Header, TestSignature},
	traits::{ConvertInto, DispatchTransaction, TransactionExtension},
	transaction_validity::TransactionSource,
	BuildStorage,
};

type Waiver = WaiveFees<Test, ChargeAssetTxPayment<Test>>;
type Extensions = (Waiver, frame_system::CheckWeight<Test>);
type Extrinsic = generic::UncheckedExtrinsic<u64, RuntimeCall, TestSignature, Extensions>;
type Block = generic::Block<Header, Extrinsic>;
type Executive = frame_executive::Executive<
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
		Assets: pallet_assets,
		AssetTxPayment: pallet_asset_tx_payment,
		FeeWaiver: pallet_fee_waiver,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = Block;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
	type ExistentialDeposit = ConstU64<1>;
}

#[derive_impl(pallet_transaction_payment::config_preludes::TestDefaultConfig)]
impl pallet_transaction_payment::Config for Test {
	type LengthToFee = IdentityFee<u64>;
	type OnChargeTransaction = pallet_transaction_payment::FungibleAdapter<Balances, ()>;
	type WeightToFee = IdentityFee<u64>;
}

#[derive_impl(pallet_assets::config_preludes::TestDefaultConfig)]
impl pallet_assets::Config for Test {
	type CreateOrigin = AsEnsureOriginWithArg<frame_system::EnsureSigned<u64>>;
	type Currency = Balances;
	type ForceOrigin = frame_system::EnsureRoot<u64>;
}

impl pallet_asset_tx_payment::Config for Test {
	type Fungibles = Assets;
	type OnChargeAssetTransaction =
		FungiblesAdapter<pallet_assets::BalanceToAssetBalance<Balances, Self, ConvertInto>, ()>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

#[derive_impl(pallet_fee_waiver::config_preludes::SolochainDefaultConfig<Test>)]
impl pallet_fee_waiver::Config for Test {
	type Classifier = Self;
}

impl ClassifyCall<BasicKind, u64, RuntimeCall> for Test {
	fn classify(call: &RuntimeCall) -> Shape<'_, BasicKind, u64, RuntimeCall> {
		match call {
			RuntimeCall::System(frame_system::Call::remark { .. }) => {
				Shape::plain(BasicKind::Remark)
			},
			_ => Shape::Unknown,
		}
	}
}

impl PaymentExtension<Test> for ChargeAssetTxPayment<Test> {}

const MEMBER: u64 = 1;
const STRANGER: u64 = 2;
const COIN: u32 = 7;
/// The asset's minimum balance, and so what one native token is worth in it.
const RATE: u64 = 3;
const FUNDS: u64 = 1 << 50;

/// Runs `test` in block 1. Both accounts hold the asset, and the member the native token as well.
fn in_a_block(test: impl FnOnce()) {
	let policy = crate::hub::GUIDE.genesis()["feeWaiver"]["defaultPolicy"].take();
	let genesis = RuntimeGenesisConfig {
		balances: BalancesConfig { balances: vec![(MEMBER, FUNDS)], ..Default::default() },
		assets: AssetsConfig {
			assets: vec![(COIN, MEMBER, true, RATE)],
			accounts: vec![(COIN, MEMBER, FUNDS), (COIN, STRANGER, FUNDS)],
			..Default::default()
		},
		fee_waiver: FeeWaiverConfig {
			default_policy: Some(serde_json::from_value(policy).unwrap()),
			members: vec![MEMBER],
			..Default::default()
		},
		..Default::default()
	};
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		let parent_hash = [1; 32].into();
		Executive::initialize_block(&Header { parent_hash, ..Header::new_from_number(1) });
		test();
		FeeWaiver::do_try_state().unwrap();
	});
}

fn sign(who: u64, call: RuntimeCall, pending: u32, tip: u64, asset: Option<u32>) -> Extrinsic {
	let (nonce, charge) = (System::account_nonce(who), ChargeAssetTxPayment::from(tip, asset));
	let waiver = Waiver::wrapping(Era::mortal(8, 0), nonce + pending, charge);
	let payload = SignedPayload::new(call, (waiver, frame_system::CheckWeight::new())).unwrap();
	let signature = TestSignature(who, payload.using_encoded(<[u8]>::to_vec));
	let (call, extensions, _) = payload.deconstruct();
	Extrinsic::new_signed(call, who, signature, extensions)
}

fn remark() -> RuntimeCall {
	frame_system::Call::remark { remark: vec![0] }.into()
}

fn quote(transaction: &Extrinsic) -> u64 {
	let len = transaction.encoded_size() as u32;
	Waiver::query_info(transaction.clone(), len, |extensions| &extensions.0).partial_fee
}

#[test]
fn it_shows_its_own_metadata() {
	let names: Vec<_> = Waiver::metadata().iter().map(|it| it.identifier).collect();
	assert_eq!(names, ["CheckMortality", "CheckNonce", "ChargeAssetTxPayment"]);
}

#[test]
fn only_a_transaction_without_a_tip_is_free_and_the_quote_is_the_charge() {
	in_a_block(|| {
		let funds = || (Assets::balance(COIN, MEMBER), Balances::free_balance(MEMBER));
		for (tip, asset) in [(0, Some(COIN)), (0, None), (1, Some(COIN)), (1 << 20, None)] {
			let transaction = sign(MEMBER, remark(), 0, tip, asset);
			let expected = if tip == 0 { Payment::Quota } else { Payment::Tokens(Reason::Tip) };
			assert_eq!(Waiver::payment(&transaction, |extensions| &extensions.0), expected);
			let (cost, (coins, tokens)) = (quote(&transaction) + tip, funds());
			assert_eq!(cost == 0, expected.is_free());
			assert_eq!(Executive::apply_extrinsic(transaction), Ok(Ok(())));
			let left = asset.map_or((coins, tokens - cost), |_| (coins - RATE * cost, tokens));
			assert_eq!(funds(), left);
		}
	});
}

#[test]
fn a_rank_in_the_pool_needs_the_asset_for_every_pending_transaction() {
	for (pending, is_covered) in [(1, true), (2, false)] {
		in_a_block(|| {
			let tip = FUNDS / RATE * 2 / 5;
			let transaction = sign(STRANGER, remark(), pending, tip, Some(COIN));
			let (source, best) = (TransactionSource::External, Executive::finalize_block().hash());
			let valid = Executive::validate_transaction(source, transaction, best).unwrap();
			assert_eq!(valid.priority >= PAID_PRIORITY, is_covered);
		});
	}
}

#[test]
fn an_account_that_is_emptied_and_made_anew_by_its_refund_keeps_its_nonce() {
	in_a_block(|| {
		let waiver = Waiver::wrapping(Era::Immortal, 0, ChargeAssetTxPayment::from(0, Some(COIN)));
		let info = DispatchInfo { call_weight: Weight::from_all(1_000), ..Default::default() };
		// No call of this runtime both empties an account and leaves weight unused, as a batch can.
		let spend_all = |origin| {
			Assets::transfer_all(origin, COIN, MEMBER, false).unwrap();
			assert!(!System::account_exists(&STRANGER));
			Ok(Some(Weight::zero()).into())
		};
		waiver.test_run(Some(STRANGER).into(), &remark(), &info, 0, 0, spend_all).unwrap().unwrap();
		assert_eq!(Assets::balance(COIN, STRANGER), RATE * 1_000);
		assert_eq!(System::account_nonce(STRANGER), 1);
	});
}
