//! A chain with one sufficient asset and a pool for it. Charlie, a member, and Dave hold that asset
//! and none of the native token.

pub use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob, Charlie, Dave};
pub use tollfree_example_asset_hub::with_fee_waiver::*;

use crate::guide::Guide;
use codec::Compact;
use cumulus_client_parachain_inherent::MockValidationDataInherentDataProvider;
use frame_support::{dispatch::DispatchClass, weights::Weight};
use pallet_fee_waiver::{BasicKind, LaneUsed, Load, Payment, Status};
use serde_json::{json, Value};
use sp_inherents::{InherentData, InherentDataProvider};
use sp_runtime::{ApplyExtrinsicResult, OpaqueExtrinsic};
use tollfree_example_harness::{Chain, Code};

pub const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-asset-hub.md"));
pub const COIN: u32 = 1;
const RELAY_START: u32 = 1_000_000;
pub const RELAY_BLOCKS_PER_BLOCK: u32 = 5;

/// The tip, and the asset that pays.
#[derive(Clone, Copy)]
pub struct Pay(pub Balance, pub Option<u32>);

pub const NATIVE: Pay = Pay(0, None);
pub const IN_COIN: Pay = Pay(0, Some(COIN));

fn relay_chain_data(number: u32, data: &mut InherentData) {
	let relay_chain = MockValidationDataInherentDataProvider::<()> {
		current_para_block: number,
		para_id: PARA_ID.into(),
		relay_offset: RELAY_START,
		relay_blocks_per_para_block: RELAY_BLOCKS_PER_BLOCK,
		..Default::default()
	};
	futures::executor::block_on(relay_chain.provide_inherent_data(data)).unwrap();
}

/// A call that the guide's policy covers.
pub fn remark(length: usize) -> RuntimeCall {
	frame_system::Call::remark { remark: vec![0; length] }.into()
}

/// One that it does not.
pub fn uncovered() -> RuntimeCall {
	frame_system::Call::remark_with_event { remark: vec![0] }.into()
}

pub fn send_coins(to: Key, amount: Balance) -> RuntimeCall {
	let target = Address::Id(to.into());
	RuntimeCall::Assets(pallet_assets::Call::transfer_keep_alive { id: COIN, target, amount })
}

pub struct Hub(pub Chain);

impl Hub {
	/// The guide's chain.
	pub fn open() -> Self {
		Self::with(api::dispatch, GUIDE.genesis())
	}

	pub fn with(code: Code, patch: Value) -> Self {
		let (alice, plenty) = (Alice.to_account_id(), 10u64.pow(17));
		let holders = [Alice, Charlie, Dave].map(|key| (COIN, key.to_account_id(), plenty));
		let pool = (Asset::Native, Asset::WithId(COIN), &alice, plenty / 4, plenty / 2);
		let assets = json!({
			"assets": { "assets": [(COIN, &alice, true, 1)], "accounts": holders },
			"assetConversion": { "pools": [pool] },
		});
		Self(Chain::new(code, relay_chain_data, &[assets, patch]))
	}

	/// Signs as a wallet does for the stock runtime, without a hash of the metadata.
	pub fn sign(&mut self, key: Key, call: RuntimeCall, pay: Pay, pending: u32) -> OpaqueExtrinsic {
		let (mode, hash) = (0u8, None::<[u8; 32]>);
		self.0.sign(key, call, pending, (Compact(pay.0), pay.1.map(Asset::WithId), mode), hash)
	}

	pub fn send(&mut self, key: Key, call: RuntimeCall, pay: Pay) -> ApplyExtrinsicResult {
		let transaction = self.sign(key, call, pay, 0);
		self.0.submit(transaction)
	}

	pub fn payment(&mut self, transaction: &OpaqueExtrinsic) -> Payment {
		self.0.ask("FeeWaiverApi_payment", transaction)
	}

	pub fn status(&mut self, key: Key) -> Status<BasicKind, AccountId> {
		self.0.ask("FeeWaiverApi_status", key.to_account_id())
	}

	pub fn coins(&mut self, key: Key) -> Balance {
		self.0.read(|| Assets::balance(COIN, key.to_account_id()))
	}

	/// What the pool asks in the asset for so much of the native token.
	pub fn price(&mut self, native: Balance) -> Balance {
		let (from, to) = (Asset::WithId(COIN), Asset::Native);
		let quote = || AssetConversion::quote_price_tokens_for_exact_tokens(from, to, native, true);
		self.0.read(quote).unwrap()
	}

	/// The relay parent of the latest block.
	pub fn relay_block(&self) -> u32 {
		RELAY_START + RELAY_BLOCKS_PER_BLOCK * self.0.best
	}

	/// What the latest block counts for its transactions.
	pub fn block_weight(&mut self) -> Weight {
		*self.0.read(System::block_weight).get(DispatchClass::Normal)
	}

	/// What the lane counts for the free ones.
	pub fn lane(&mut self) -> Load {
		self.0.read(LaneUsed::<Runtime>::get).total()
	}
}
