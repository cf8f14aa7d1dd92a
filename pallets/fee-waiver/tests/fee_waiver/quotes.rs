//! What wallets see: metadata, fee quotes and the runtime API.

use crate::harness::*;
use codec::{Encode, MaxEncodedLen};
use frame_system::{CheckMortality, CheckNonce};
use pallet_fee_waiver::{Payment, RecordOf, WaiveFees};
use pallet_transaction_payment::ChargeTransactionPayment;
use sp_runtime::traits::TransactionExtension;

type Stock = (CheckMortality<Test>, CheckNonce<Test>, ChargeTransactionPayment<Test>);

fn waiver(extensions: &Extensions) -> &WaiveFees<Test> {
	&extensions.0
}

/// Quotes a remark at the current block and sends it in the next. Returns the quote and the charge.
fn quote_and_charge(who: u64) -> (u64, u64) {
	let transaction = sign(who, remark());
	let len = transaction.encoded_size() as u32;
	let quote = FeeWaiver::query_info(transaction.clone(), len, waiver).partial_fee;
	assert_eq!(FeeWaiver::query_fee_details(transaction.clone(), len, waiver).final_fee(), quote);
	advance(1);
	let before = Balances::free_balance(who);
	apply(transaction);
	(quote, before - Balances::free_balance(who))
}

#[test]
fn metadata_and_encoding_are_those_of_the_stock_extensions() {
	fn describe<E: TransactionExtension<RuntimeCall>>() -> Vec<impl PartialEq + std::fmt::Debug> {
		E::metadata().into_iter().map(|it| (it.identifier, it.ty, it.implicit)).collect()
	}
	let (ours, stock) = (describe::<WaiveFees<Test>>(), describe::<Stock>());
	assert_eq!((format!("{ours:?}"), ours.len()), (format!("{stock:?}"), 3));

	with_policy(policy(1), || {
		let ours = WaiveFees::<Test>::new(mortal(), 70, 300);
		let stock: Stock = (
			CheckMortality::from(mortal()),
			CheckNonce::from(70),
			ChargeTransactionPayment::from(300),
		);
		assert_eq!(ours.encode(), stock.encode());
		assert_eq!(ours.implicit().unwrap().encode(), stock.implicit().unwrap().encode());
	});
}

#[test]
fn the_quote_equals_the_charge_in_every_block() {
	with_policy(policy(2), || {
		let mut free_blocks = vec![];
		for _ in 0..24 {
			let (quote, charge) = quote_and_charge(RICH);
			assert_eq!(quote, charge, "in block {}", now());
			free_blocks.extend((charge == 0).then(now));
		}
		assert_eq!(free_blocks, [2, 3, 22, 23]);
		let (quote, charge) = quote_and_charge(PAYER);
		assert!(quote == charge && charge > 0);
	});
}

#[test]
fn the_api_says_how_a_transaction_would_be_paid_and_changes_nothing() {
	with_policy(policy(1), || {
		let payment = |who, call| {
			let _unchanged = frame_support::StorageNoopGuard::default();
			FeeWaiver::payment(&sign(who, call), waiver)
		};
		assert_eq!(payment(POOR, remark()), Payment::Quota);
		assert_eq!(payment(STRANGER, remark()), Payment::Tokens(Reason::NotMember));
		assert_eq!(payment(STRANGER, pass("seat")), Payment::Pass);
		let forged = Payment::Refused(InvalidTransaction::Custom(BAD_PASS));
		assert_eq!(payment(POOR, pass("forged")), forged);
		send(POOR, remark());
		assert_eq!(payment(POOR, remark()), Payment::Offence);
		send(POOR, remark());
		assert_eq!(payment(POOR, remark()), Payment::Tokens(Reason::Suspended));
	});
}

#[test]
fn the_status_says_what_is_left_when_it_refills_and_why_not_free() {
	with_policy(policy(2), || {
		let summary = || {
			let it = status(POOR);
			(
				it.remaining.transactions,
				it.next_refill,
				it.full_refill,
				it.suspended_until,
				it.not_free,
			)
		};
		assert_eq!(summary(), (2, None, None, None, None));
		send(POOR, remark());
		run_to(5);
		remarks(POOR, 2);
		assert_eq!(summary(), (0, Some(21), Some(25), Some(15), Some(Reason::Suspended)));
		assert_eq!((status(POOR).offences, status(POOR).forgiven_at), (1, Some(115)));
		// Each answer is for the block after the current one.
		run_to(14);
		assert_eq!(summary(), (0, Some(21), Some(25), None, Some(Reason::QuotaUsedUp)));
		run_to(20);
		assert_eq!((status(POOR).block, summary()), (21, (1, Some(25), Some(25), None, None)));

		let stranger = status(STRANGER);
		assert_eq!((stranger.policy, stranger.not_free), (None, Some(Reason::NotMember)));
	});
}

#[test]
fn a_reason_encodes_as_its_error_code() {
	let reasons: Vec<_> =
		(0..=u8::MAX).filter_map(|code| Some((code, Reason::from_code(code)?))).collect();
	assert_eq!(reasons.len(), 14);
	assert!(reasons.into_iter().all(|(code, reason)| code == reason as u8 && code < 64));
}

#[test]
fn a_members_record_is_small() {
	assert!(RecordOf::<Test>::max_encoded_len() <= 400);
}
