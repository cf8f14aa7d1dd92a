//! The guide, what wallets see, and the relay chain's clock.

use crate::hub::*;
use codec::Compact;
use frame_support::traits::IntegrityTest;
use pallet_fee_waiver::{Payment, Reason};
use serde_json::json;
use sp_runtime::{
	traits::{TransactionExtension, TransactionExtensionMetadata},
	transaction_validity::{InvalidTransaction, UnknownTransaction},
};
use tollfree_example_asset_hub::stock;

#[test]
fn the_guide_is_the_whole_change_and_counts_its_lines() {
	GUIDE.assert_turns(
		include_str!("../../src/stock.rs"),
		include_str!("../../src/with_fee_waiver.rs"),
		include_str!("../../Cargo.toml"),
	);
	assert!(GUIDE.0.contains(&format!("takes {} added or changed lines", GUIDE.lines_written())));
	Hub::open().0.read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn wallets_see_the_stock_extensions() {
	let shown = |metadata: Vec<TransactionExtensionMetadata>| {
		// `CheckWeight` changes places, which nobody sees: it neither encodes nor signs anything.
		let (weight, others): (Vec<_>, Vec<_>) = metadata
			.iter()
			.map(|it| (it.identifier, it.ty.type_info().path, it.implicit.type_info().path))
			.partition(|(name, ..)| *name == "CheckWeight");
		(weight, others)
	};
	assert_eq!(shown(Extensions::metadata()), shown(stock::Extensions::metadata()));
}

#[test]
fn the_same_wallet_pays_in_both_ways_before_and_after_the_upgrade() {
	let mut hub = Hub::with(stock::api::dispatch, json!({}));
	for code in [stock::api::dispatch, api::dispatch] {
		hub.0.code = code;
		hub.0.author(&[]);
		let (coins, tokens) = (hub.coins(Dave), hub.0.balance(Bob));
		assert_eq!(hub.send(Dave, remark(1), IN_COIN), Ok(Ok(())));
		assert_eq!(hub.send(Bob, remark(1), NATIVE), Ok(Ok(())));
		assert!(hub.coins(Dave) < coins && hub.0.balance(Bob) < tokens);
	}
}

#[test]
fn a_free_transaction_is_held_to_the_metadata_hash() {
	let mut hub = Hub::open();
	let mut send = |mode: u8| {
		let sent = (Compact(0u128), None::<Asset>, mode);
		let transaction = hub.0.sign(Charlie, remark(1), 0, sent, Some([1u8; 32]));
		hub.0.submit(transaction)
	};
	assert_eq!(send(0), Err(InvalidTransaction::BadProof.into()));
	// Only a Wasm build has a hash to compare with.
	assert_eq!(send(1), Err(UnknownTransaction::CannotLookup.into()));
}

#[test]
fn windows_and_suspensions_are_counted_in_the_relay_chains_blocks() {
	let mut hub = Hub::open();
	let block: Vec<_> = (0..3).map(|n| hub.sign(Charlie, remark(1), NATIVE, n)).collect();
	assert_eq!(hub.0.author(&block), [Ok(Ok(())); 3]);
	let (refill, start) = (hub.relay_block() + 100, hub.0.best);
	assert_eq!(hub.status(Charlie).full_refill, Some(refill));

	let filtered = frame_system::Error::<Runtime>::CallFiltered;
	assert_eq!(hub.send(Charlie, remark(1), NATIVE), Ok(Err(filtered.into())));
	assert_eq!(hub.status(Charlie).suspended_until, Some(hub.relay_block() + 10));

	while hub.relay_block() < refill {
		let early = hub.sign(Charlie, remark(1), NATIVE, 0);
		let payment = hub.payment(&early);
		assert!(matches!(payment, Payment::Tokens(Reason::Suspended | Reason::QuotaUsedUp)));
		hub.0.author(&[]);
	}
	assert_eq!(hub.0.best - start, 100 / RELAY_BLOCKS_PER_BLOCK);
	assert_eq!(hub.send(Charlie, remark(1), NATIVE), Ok(Ok(())));
	hub.0.read(FeeWaiver::do_try_state).unwrap();
}
