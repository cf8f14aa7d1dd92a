//! `docs/adopt-fee-waiver.md`.

use crate::{
	chain::{remark, Chain},
	guide::Guide,
};
use codec::Encode;
use frame_support::traits::{GetStorageVersion, IntegrityTest};
use pallet_fee_waiver::{BasicKind, Call, Error, Payment, Reason, Status};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use sp_keyring::Sr25519Keyring::{self as Key, Bob, Charlie, Dave};
use sp_runtime::{
	traits::TransactionExtension, transaction_validity::InvalidTransaction, OpaqueExtrinsic,
};
use tollfree_adoption::{stock, with_fee_waiver::*};

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-fee-waiver.md"));

fn new_chain() -> Chain {
	Chain::new(api::dispatch, &GUIDE.genesis())
}

fn status(chain: &mut Chain, key: Key) -> Status<BasicKind, AccountId> {
	chain.ask("FeeWaiverApi_status", key.to_account_id())
}

/// The fee that a wallet is quoted, in both of the ways that it can ask.
fn quote(chain: &mut Chain, transaction: &OpaqueExtrinsic) -> Balance {
	let arguments = (transaction, transaction.encoded_size() as u32);
	let info: RuntimeDispatchInfo<Balance> =
		chain.ask("TransactionPaymentApi_query_info", arguments);
	let details: FeeDetails<Balance> =
		chain.ask("TransactionPaymentApi_query_fee_details", arguments);
	assert_eq!(info.partial_fee, details.final_fee());
	info.partial_fee
}

fn admit(key: Key) -> Call<Runtime> {
	Call::admit { who: Address::Id(key.into()), group: None }
}

/// Charlie has no tokens, and the guide's policy.
fn use_up_the_quota(chain: &mut Chain) {
	for left in [3, 2, 1] {
		assert_eq!(status(chain, Charlie).remaining.transactions, left);
		assert_eq!(chain.send(Charlie, remark()), Ok(Ok(())));
	}
	let filtered = frame_system::Error::<Runtime>::CallFiltered;
	assert_eq!(chain.send(Charlie, remark()), Ok(Err(filtered.into())));
	assert_eq!(status(chain, Charlie).suspended_until, Some(chain.best + 10));
	let suspended = InvalidTransaction::from(Reason::Suspended);
	assert_eq!(chain.send(Charlie, remark()), Err(suspended.into()));
	assert_eq!(chain.balance(Charlie), 0);
	chain.read(FeeWaiver::do_try_state).unwrap();
}

#[test]
fn the_guide_is_the_whole_change_and_takes_at_most_40_lines() {
	GUIDE.assert_leads_to(include_str!("../../src/with_fee_waiver.rs"));
	let lines = GUIDE.lines_written();
	assert!(lines <= 40, "adoption takes {lines} lines");
	assert!(GUIDE.0.contains(&format!("takes {lines} added or changed lines")));
	new_chain().read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn a_member_from_genesis_sends_its_quota_without_tokens() {
	use_up_the_quota(&mut new_chain());
}

#[test]
fn a_running_chain_takes_the_pallet_without_a_migration() {
	let mut chain = Chain::upgraded_to(api::dispatch);
	assert_eq!(
		chain.read(FeeWaiver::on_chain_storage_version),
		FeeWaiver::in_code_storage_version()
	);
	assert_eq!(chain.send(Bob, remark()), Ok(Ok(())));
	assert_eq!(chain.send(Charlie, remark()), Err(InvalidTransaction::Payment.into()));
	let no_policy = Error::<Runtime>::NoDefaultPolicy;
	assert_eq!(chain.sudo::<Runtime>(admit(Charlie)), Err(no_policy.into()));

	let policy = serde_json::from_value(GUIDE.genesis()["feeWaiver"]["defaultPolicy"].take());
	chain.sudo::<Runtime>(Call::set_default_policy { policy: policy.unwrap() }).unwrap();
	chain.sudo::<Runtime>(admit(Charlie)).unwrap();
	use_up_the_quota(&mut chain);
}

#[test]
fn the_quote_is_the_charge_and_only_classified_calls_are_free() {
	use pallet_balances::Call::{transfer_allow_death, transfer_keep_alive};
	let (dest, value) = (Address::Id(Dave.into()), 1_000);
	let mut chain = new_chain();
	chain.sudo::<Runtime>(admit(Bob)).unwrap();

	for (call, expected) in [
		(transfer_keep_alive { dest: dest.clone(), value }, Payment::Quota),
		(transfer_allow_death { dest, value }, Payment::Tokens(Reason::CallNotCovered)),
	] {
		let transaction = chain.sign(Bob, RuntimeCall::Balances(call));
		assert_eq!(chain.ask::<Payment>("FeeWaiverApi_payment", &transaction), expected);
		let (fee, before) = (quote(&mut chain, &transaction), chain.balance(Bob));
		assert_eq!(fee == 0, expected.is_free());
		assert_eq!(chain.author(&[transaction]), [Ok(Ok(()))]);
		assert_eq!(before - chain.balance(Bob), value + fee);
	}
}

#[test]
fn only_paid_traffic_moves_the_fee_multiplier() {
	let after_a_block_from = |senders: &[Key]| {
		let mut chain = new_chain();
		let block: Vec<_> = senders.iter().map(|key| chain.sign(*key, remark())).collect();
		assert!(chain.author(&block).iter().all(|result| *result == Ok(Ok(()))));
		chain.read(TransactionPayment::next_fee_multiplier)
	};
	let idle = after_a_block_from(&[]);
	assert_eq!(after_a_block_from(&[Charlie]), idle);
	assert!(after_a_block_from(&[Bob]) > idle);
}

#[test]
fn wallets_see_the_stock_extensions() {
	let shown = |metadata: Vec<sp_runtime::traits::TransactionExtensionMetadata>| {
		let mut names: Vec<_> = metadata.iter().map(|extension| extension.identifier).collect();
		names.sort();
		names
	};
	assert_eq!(shown(Extensions::metadata()), shown(stock::Extensions::metadata()));
}
