//! Former members are forgotten, but never so early that it helps them.

use crate::harness::*;

fn run_until_pruned(who: u64) -> u32 {
	while Accounts::<Test>::contains_key(who) {
		assert!(now() < 1_000, "the record is never pruned");
		advance(1);
	}
	now() - 1
}

#[test]
fn admitting_twice_and_removing_once_leaves_no_reference() {
	with_policy(policy(5), || {
		assert_ok!(FeeWaiver::admit(root(), STRANGER, None));
		assert_ok!(FeeWaiver::admit(root(), STRANGER, None));
		assert_ok!(FeeWaiver::set_override(root(), STRANGER, Some(policy(9))));
		assert_ok!(FeeWaiver::remove(root(), STRANGER));
		assert_noop!(FeeWaiver::remove(root(), STRANGER), Error::NotMember);
		run_until_pruned(STRANGER);
		assert!(!System::account_exists(&STRANGER));
		assert!(!pallet_fee_waiver::Overrides::<Test>::contains_key(STRANGER));
	});
}

#[test]
fn a_free_transaction_is_refused_after_readmission_at_any_time() {
	// A faster clock must not bring pruning forward, since eras count this chain's blocks.
	for speed in [1, 6] {
		ClockSpeed::set(speed);
		for wait in [0, 1, 30, 62, 63, 64, 65, 66, 67, 68, 140] {
			with_policy(policy(5), || {
				run_to(3);
				// An era far longer than hashes are kept.
				let era = sp_runtime::generic::Era::mortal(16 * HASHES_KEPT, 2);
				let transaction = sign_with(POOR, remark(), era, 0, 0);
				assert_eq!(apply(transaction.clone()), Free);
				assert_ok!(FeeWaiver::remove(root(), POOR));
				advance(wait);
				assert_ok!(FeeWaiver::admit(root(), POOR, None));
				assert!(wait < 140 || System::account_nonce(POOR) == 0, "it was pruned");

				assert!(validate(transaction.clone()).is_err());
				assert!(matches!(apply(transaction), Refused(_)), "after {wait} blocks");
				assert_eq!(send(POOR, remark()), Free);
			});
		}
	}
}

#[test]
fn a_pass_keeps_a_strangers_nonce_until_the_transaction_has_expired() {
	with_policy(policy(5), || {
		run_to(3);
		let transaction = sign(STRANGER, pass("puzzle"));
		assert_eq!(apply(transaction.clone()), Free);
		for _ in 0..2 * HASHES_KEPT {
			assert!(matches!(apply(transaction.clone()), Refused(_)), "in block {}", now());
			advance(1);
		}
		assert!(!System::account_exists(&STRANGER));
	});
}

#[test]
fn pruning_waits_for_forgiveness_and_for_the_window() {
	with_policy(policy(1), || {
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
		assert_ok!(FeeWaiver::remove(root(), POOR));
		assert_eq!(run_until_pruned(POOR), 1 + 10 + 100);
	});
	with_policy(Policy { window: Window::Sliding(300), ..policy(1) }, || {
		assert_ok!(FeeWaiver::remove(root(), POOR));
		assert_eq!(run_until_pruned(POOR), 1 + 300);
	});
}

#[test]
fn pruning_leaves_a_funded_account_its_balance_and_nonce() {
	with_policy(policy(1), || {
		assert_eq!(send(RICH, remark()), Free);
		assert_ok!(FeeWaiver::remove(root(), RICH));
		run_until_pruned(RICH);
		assert_eq!(System::sufficients(&RICH), 0);
		assert_eq!((Balances::free_balance(RICH), System::account_nonce(RICH)), (FUNDS, 1));
	});
}

#[test]
fn chores_stay_within_the_idle_weight_and_the_rest_wait() {
	use frame_support::traits::OnIdle;
	with_policy(policy(1), || {
		for who in 100..110 {
			assert_ok!(FeeWaiver::set_membership(
				&who,
				Membership { group: None, expires_at: Some(2) }
			));
		}
		run_to(2);
		let expired = || Accounts::<Test>::iter_values().filter(|r| r.membership.is_none()).count();
		let limit = Weight::from_parts(450_000_000, u64::MAX);
		assert!(FeeWaiver::on_idle(2, limit).all_lte(limit));
		assert!((1..10).contains(&expired()));
		advance(1);
		assert_eq!(expired(), 10);
	});
}
