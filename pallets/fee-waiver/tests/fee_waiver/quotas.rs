//! Quotas, windows and the levels of policy.

use crate::harness::*;

fn lenient(transactions: u32, window: Window) -> Policy {
	Policy { window, penalty: Penalty::None, ..policy(transactions) }
}

#[test]
fn a_never_funded_member_sends_a_remark_and_its_balance_stays_zero() {
	with_policy(policy(5), || {
		assert!(validate(sign(POOR, remark())).is_ok());
		assert_eq!(send(POOR, remark()), Free);
		assert_eq!((Balances::free_balance(POOR), System::account_nonce(POOR)), (0, 1));
	});
}

#[test]
fn a_block_author_gets_no_more_than_the_quota_past_the_pool() {
	with_policy(policy(3), || {
		assert_eq!(remarks(POOR, 5), [Free, Free, Free, Filtered, refused(Reason::Suspended)]);
	});
}

#[test]
fn a_fixed_window_resets_for_everyone_at_its_boundary() {
	with_policy(lenient(2, Window::Fixed(10)), || {
		assert_eq!(remarks(RICH, 3), [Free, Free, Paid]);
		run_to(9);
		assert_eq!(remarks(POOR, 3), [Free, Free, refused(Reason::QuotaUsedUp)]);
		assert_eq!(send(RICH, remark()), Paid);
		run_to(10);
		assert_eq!(remarks(POOR, 3), [Free, Free, refused(Reason::QuotaUsedUp)]);
		assert_eq!(remarks(RICH, 3), [Free, Free, Paid]);
	});
}

#[test]
fn a_sliding_window_gives_each_transaction_back_after_its_length() {
	with_policy(lenient(2, Window::Sliding(10)), || {
		for (block, outcomes) in [
			(3, &[Free][..]),
			(9, &[Free, Paid]),
			(12, &[Paid]),
			(13, &[Free, Paid]),
			(18, &[Paid]),
			(19, &[Free, Paid]),
		] {
			run_to(block);
			assert_eq!(remarks(RICH, outcomes.len()), outcomes, "in block {block}");
		}
	});
}

#[test]
fn a_steady_sender_within_its_quota_is_not_locked_out_by_merged_entries() {
	with_policy(lenient(60, Window::Sliding(40)), || {
		for _ in 0..200 {
			assert_eq!(send(POOR, remark()), Free);
			advance(1);
		}
	});
}

#[test]
fn bytes_time_and_proof_size_each_limit_the_quota() {
	let one = with_policy(policy(9), || load_of(&sign(RICH, remark())));
	let (two, plenty) = (one.saturating_mul(2), policy(9).quota);
	for quota in [
		Quota { bytes: two.length, ..plenty },
		Quota { weight: Weight::MAX.set_ref_time(two.weight.ref_time()), ..plenty },
		Quota { weight: Weight::MAX.set_proof_size(two.weight.proof_size()), ..plenty },
	] {
		with_policy(Policy { quota, ..policy(9) }, || {
			assert_eq!(remarks(POOR, 3), [Free, Free, Filtered], "{quota:?}");
		});
	}
}

#[test]
fn a_failed_call_uses_quota() {
	with_policy(lenient(1, Window::Sliding(10)), || {
		assert_eq!(send(POOR, transfer(RICH, 1)), Failed);
		assert_eq!(send(POOR, remark()), refused(Reason::QuotaUsedUp));
	});
}

#[test]
fn unused_weight_is_given_back_but_the_count_is_not() {
	with_policy(policy(5), || {
		// The batch stops at its first call.
		let transaction = sign(POOR, batch(vec![transfer(RICH, 1); 10]));
		let (declared, before) = (load_of(&transaction), System::block_weight().total());
		assert_eq!(apply(transaction), Free);

		let actual = System::block_weight().total() - before;
		assert!(actual.all_lt(declared.weight));
		let used = policy(5).quota.saturating_sub(status(POOR).remaining);
		assert_eq!(used, Quota { transactions: 1, weight: actual, bytes: declared.length });
		assert_eq!(pallet_fee_waiver::LaneUsed::<Test>::get().members.weight, actual);
	});
}

#[test]
fn an_override_goes_before_the_group_and_the_group_before_the_default() {
	with_policy(lenient(1, Window::Fixed(10)), || {
		let quota_next_window = || {
			run_to(now() / 10 * 10 + 10);
			remarks(POOR, 5).into_iter().filter(|outcome| *outcome == Free).count()
		};
		let with = |transactions| Some(lenient(transactions, Window::Fixed(10)));
		assert_eq!(quota_next_window(), 1);

		assert_ok!(FeeWaiver::create_group(root(), name("class"), with(2), 9, None));
		assert_ok!(FeeWaiver::admit(root(), POOR, Some(name("class"))));
		assert_eq!(quota_next_window(), 2);

		assert_ok!(FeeWaiver::set_override(root(), POOR, with(3)));
		assert_eq!(quota_next_window(), 3);

		assert_ok!(FeeWaiver::set_override(root(), POOR, None));
		assert_eq!(quota_next_window(), 2);

		assert_ok!(FeeWaiver::update_group(root(), name("class"), None, 9, None));
		assert_eq!(quota_next_window(), 1);
	});
}

#[test]
fn changing_a_policy_or_a_group_resets_neither_usage_nor_offences() {
	with_policy(policy(2), || {
		assert_eq!(remarks(POOR, 3), [Free, Free, Filtered]);
		let fixed = Policy { window: Window::Fixed(50), ..policy(3) };
		assert_ok!(FeeWaiver::set_default_policy(root(), fixed.clone()));
		assert_ok!(FeeWaiver::create_group(root(), name("class"), Some(fixed), 9, None));
		assert_ok!(FeeWaiver::admit(root(), POOR, Some(name("class"))));
		assert_eq!(send(POOR, remark()), refused(Reason::Suspended));

		run_to(11);
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
		assert_eq!(status(POOR).offences, 2);
	});
}

#[test]
fn durations_follow_the_block_number_provider() {
	ClockSpeed::set(5);
	with_policy(lenient(1, Window::Sliding(20)), || {
		assert_eq!(send(RICH, remark()), Free);
		advance(3);
		assert_eq!(send(RICH, remark()), Paid);
		advance(1);
		assert_eq!(send(RICH, remark()), Free);
	});
}
