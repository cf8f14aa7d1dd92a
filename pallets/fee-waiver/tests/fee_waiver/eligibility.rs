//! What is never free, and the codes that say why.

use crate::harness::*;
use frame_support::dispatch::{DispatchInfo, Pays};
use sp_runtime::{
	generic::Era, traits::DispatchTransaction, transaction_validity::TransactionSource,
};

/// A member with tokens pays, one without is told why, and neither uses quota or offends.
fn assert_not_eligible(reason: Reason, make: impl Fn(u64) -> Extrinsic) {
	let before = (Accounts::<Test>::get(POOR), Accounts::<Test>::get(RICH));
	assert_eq!(validate(make(POOR)), Err(InvalidTransaction::Custom(reason as u8).into()));
	assert_eq!(apply(make(POOR)), refused(reason));
	let balance = Balances::free_balance(RICH);
	assert!(Executive::apply_extrinsic(make(RICH)).is_ok());
	assert!(Balances::free_balance(RICH) < balance);
	assert_eq!((Accounts::<Test>::get(POOR), Accounts::<Test>::get(RICH)), before);
}

#[test]
fn a_non_member_pays_or_is_refused_as_on_a_stock_chain() {
	with_policy(policy(5), || {
		assert_eq!(validate(sign(STRANGER, remark())), Err(InvalidTransaction::Payment.into()));
		assert_eq!(send(STRANGER, remark()), Refused(InvalidTransaction::Payment));
		assert_eq!(send(PAYER, remark()), Paid);
		Balances::force_set_balance(root(), STRANGER, 1).unwrap();
		assert_eq!(send(STRANGER, remark()), Refused(InvalidTransaction::Payment));
	});
}

#[test]
fn a_tip_from_an_empty_account_buys_nothing() {
	with_policy(policy(5), || {
		assert_not_eligible(Reason::Tip, |who| sign_with(who, remark(), mortal(), 0, 1));
		assert_not_eligible(Reason::Tip, |who| sign_with(who, pass("seat"), mortal(), 0, 1));
	});
}

#[test]
fn an_immortal_transaction_is_not_free() {
	with_policy(policy(5), || {
		for call in [remark(), pass("seat")] {
			assert_not_eligible(Reason::Immortal, |who| {
				sign_with(who, call.clone(), Era::Immortal, 0, 0)
			});
		}
	});
}

#[test]
fn an_operational_call_is_not_free() {
	with_policy(policy(5), || {
		let call = frame_system::Call::set_heap_pages { pages: 1 };
		assert_not_eligible(Reason::NotNormalClass, |who| sign(who, call.clone().into()));
	});
}

#[test]
fn a_call_that_is_not_covered_is_not_free_inside_a_batch_either() {
	let calls = vec![Kind::Remark, Kind::Batch].try_into().unwrap();
	with_policy(Policy { calls, ..policy(5) }, || {
		let unknown = pallet_utility::Call::as_derivative { index: 0, call: Box::new(remark()) };
		for call in [transfer(PAYER, 1), unknown.into(), batch(vec![pass("seat")])] {
			assert_not_eligible(Reason::CallNotCovered, |who| sign(who, call.clone()));
			let hidden = batch(vec![remark(), call]);
			assert_not_eligible(Reason::CallNotCovered, |who| sign(who, hidden.clone()));
		}
		let nested = batch(vec![batch(vec![remark()])]);
		assert_not_eligible(Reason::BatchTooDeep, |who| sign(who, batch(vec![nested.clone()])));
		assert_eq!(send(POOR, nested), Free);
	});
}

#[test]
fn a_batch_needs_its_own_kind() {
	with_policy(Policy { calls: vec![Kind::Remark].try_into().unwrap(), ..policy(5) }, || {
		assert_not_eligible(Reason::CallNotCovered, |who| sign(who, batch(vec![remark()])));
	});
}

#[test]
fn a_recipient_that_is_not_covered_is_not_free_inside_a_batch_either() {
	const CLASSMATE: u64 = 10;
	const LONER: u64 = 11;
	for (recipients, covered, not_covered) in [
		(Recipients::Only(vec![PAYER].try_into().unwrap()), PAYER, CLASSMATE),
		(Recipients::Members, LONER, PAYER),
		(Recipients::OwnGroup, CLASSMATE, LONER),
	] {
		with_policy(Policy { recipients, ..policy(5) }, || {
			assert_ok!(FeeWaiver::create_group(root(), name("class"), None, 9, None));
			for who in [POOR, RICH, CLASSMATE] {
				assert_ok!(FeeWaiver::admit(root(), who, Some(name("class"))));
			}
			assert_ok!(FeeWaiver::admit(root(), LONER, None));

			assert_eq!(send(RICH, transfer(covered, 1)), Free);
			let call = transfer(not_covered, 1);
			for call in [call.clone(), batch(vec![transfer(covered, 1), call])] {
				assert_not_eligible(Reason::RecipientNotCovered, |who| sign(who, call.clone()));
			}
		});
	}
}

#[test]
fn a_policy_can_require_a_login() {
	with_policy(Policy { needs_login: true, ..policy(5) }, || {
		assert_not_eligible(Reason::LoggedOut, |who| sign(who, remark()));
		assert_eq!(status(POOR).not_free, Some(Reason::LoggedOut));
		LoggedIn::set(vec![POOR]);
		assert_eq!(send(POOR, remark()), Free);
	});
}

#[test]
fn a_transaction_above_a_limit_is_not_free_and_no_offence() {
	let (plenty, short) = (policy(5), Load { weight: Weight::MAX, length: 500 });
	let light = Load { weight: Weight::from_parts(1, u64::MAX), length: u32::MAX };
	for (policy, length, reason) in [
		(Policy { max_transaction: short, ..policy(5) }, 500, Reason::AboveTransactionLimit),
		(Policy { max_transaction: light, ..policy(5) }, 1, Reason::AboveTransactionLimit),
		(
			Policy { quota: Quota { bytes: 500, ..plenty.quota }, ..policy(5) },
			500,
			Reason::AboveQuota,
		),
		(plenty, 500_000, Reason::AboveLane),
	] {
		with_policy(policy, || assert_not_eligible(reason, |who| sign(who, remark_of(length))));
	}
}

#[test]
fn a_pass_is_free_for_anyone_and_uses_no_quota() {
	with_policy(policy(1), || {
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
		for who in [POOR, RICH, STRANGER, PAYER] {
			assert!(validate(sign(who, pass("seat"))).is_ok());
			assert_eq!(send(who, pass("seat")), Free);
			advance(1);
		}
		assert_eq!(status(RICH).remaining.transactions, 1);
		assert_eq!(send(STRANGER, remark()), Refused(InvalidTransaction::Payment));
	});
}

#[test]
fn an_invalid_pass_is_refused_and_never_charged() {
	with_policy(policy(5), || {
		for (who, tip) in [(POOR, 0), (RICH, 0), (STRANGER, 0), (PAYER, 0), (PAYER, 1)] {
			let transaction = sign_with(who, pass("forged"), mortal(), 0, tip);
			assert_eq!(apply(transaction), Refused(InvalidTransaction::Custom(BAD_PASS)));
		}
	});
}

#[test]
fn membership_does_not_open_feeless_calls_to_an_account_without_tokens() {
	with_policy(policy(5), || {
		let check = |who| {
			let call = pallet_utility::Call::as_derivative { index: 0, call: Box::new(remark()) };
			let info = DispatchInfo { pays_fee: Pays::No, ..Default::default() };
			let (origin, source) = (RuntimeOrigin::signed(who), TransactionSource::External);
			pallet_fee_waiver::WaiveFees::<Test>::new(mortal(), 0, 0)
				.validate_only(origin, &call.into(), &info, 100, source, 0)
				.map(drop)
		};
		assert_eq!(check(PAYER), Ok(()));
		assert_eq!(check(POOR), Err(InvalidTransaction::from(Reason::CallNotCovered).into()));
	});
}

#[test]
fn an_era_that_would_outlast_pruning_is_not_free() {
	with_policy(policy(5), || {
		run_to(3);
		let long_from = |birth| Era::mortal(4 * HASHES_KEPT, birth);
		for call in [remark(), pass("seat")] {
			// The hash of genesis is never deleted, so nothing would cut this era short.
			assert_not_eligible(Reason::Immortal, |who| {
				sign_with(who, call.clone(), long_from(0), 0, 0)
			});
			assert_eq!(apply(sign_with(POOR, call, long_from(2), 0, 0)), Free);
		}
	});
}
