//! Offences, the four penalties, forgiveness and pardons.

use crate::harness::*;

fn with_penalty(penalty: Penalty, window: Window, test: impl FnOnce()) {
	with_policy(Policy { penalty, window, forgive_after: 30, ..policy(1) }, test);
}

/// Offends, and waits block by block until the member is no longer refused as suspended.
fn serve_suspension() -> u32 {
	let start = now();
	assert_eq!(send(POOR, remark()), Filtered);
	while send(POOR, remark()) == refused(Reason::Suspended) {
		advance(1);
	}
	now() - start
}

#[test]
fn without_a_penalty_excess_is_paid_or_refused_and_is_no_offence() {
	with_penalty(Penalty::None, Window::Sliding(20), || {
		assert_eq!(remarks(POOR, 2), [Free, refused(Reason::QuotaUsedUp)]);
		assert_eq!(remarks(RICH, 3), [Free, Paid, Paid]);
		assert_eq!((status(POOR).offences, status(RICH).offences), (0, 0));
	});
}

#[test]
fn an_unpaid_offence_only_records_itself() {
	with_penalty(Penalty::Fixed(10), Window::Sliding(20), || {
		Balances::force_set_balance(root(), POOR, 100).unwrap();
		assert_eq!(send(POOR, remark()), Free);
		assert_eq!(send(POOR, transfer(RICH, 50)), Filtered);
		System::assert_has_event(Event::Suspended { who: POOR, offences: 1, until: 11 }.into());
		assert_eq!((Balances::free_balance(POOR), System::account_nonce(POOR)), (100, 2));
	});
}

#[test]
fn an_offence_that_the_sender_can_pay_is_charged_and_runs() {
	with_penalty(Penalty::Fixed(10), Window::Sliding(20), || {
		assert_eq!(send(RICH, remark()), Free);
		assert_eq!(send(RICH, transfer(STRANGER, 50)), Paid);
		assert_eq!(Balances::free_balance(STRANGER), 50);
		// What it pays for while suspended is no further offence.
		assert_eq!(send(RICH, remark()), Paid);
		assert_eq!((status(RICH).offences, status(RICH).suspended_until), (1, Some(11)));
	});
}

#[test]
fn a_shared_reset_reinstates_at_the_boundary_with_a_full_quota() {
	with_penalty(Penalty::SharedReset, Window::Fixed(20), || {
		run_to(15);
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
		assert_eq!(status(POOR).full_refill, Some(20));
		run_to(19);
		assert_eq!(send(POOR, remark()), refused(Reason::Suspended));
		run_to(20);
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
	});
}

#[test]
fn a_fixed_suspension_ends_by_itself_and_refills_nothing() {
	with_penalty(Penalty::Fixed(7), Window::Sliding(20), || {
		assert_eq!(send(POOR, remark()), Free);
		assert_eq!(serve_suspension(), 7);
		// Excess is no new offence until another transaction has fitted.
		assert_eq!(remarks(POOR, 2), [refused(Reason::QuotaUsedUp); 2]);
		assert_eq!(status(POOR).offences, 1);
		run_to(21);
		assert_eq!(remarks(POOR, 2), [Free, Filtered]);
		assert_eq!(status(POOR).offences, 2);
	});
}

#[test]
fn an_escalating_suspension_grows_with_the_square_up_to_its_cap() {
	with_penalty(Penalty::Escalating { base: 5, cap: 200 }, Window::Sliding(1), || {
		assert_eq!(send(POOR, remark()), Free);
		let suspensions: Vec<_> = (0..7).map(|_| serve_suspension()).collect();
		assert_eq!(suspensions, [5, 20, 45, 80, 125, 180, 200]);
	});
}

#[test]
fn offences_are_forgiven_a_clean_period_after_the_suspension() {
	for (clean_blocks, next_suspension) in [(29, 20), (30, 5)] {
		with_penalty(Penalty::Escalating { base: 5, cap: 200 }, Window::Sliding(1), || {
			assert_eq!(send(POOR, remark()), Free);
			assert_eq!(serve_suspension(), 5);
			advance(clean_blocks);
			assert_eq!(send(POOR, remark()), Free);
			assert_eq!(serve_suspension(), next_suspension);
		});
	}
}

#[test]
fn a_pardon_ends_the_suspension_and_refills_nothing() {
	for penalty in [Penalty::Fixed(500), Penalty::SharedReset] {
		with_penalty(penalty, Window::Sliding(20), || {
			run_to(5);
			assert_eq!(remarks(POOR, 2), [Free, Filtered]);
			assert_ok!(FeeWaiver::pardon(root(), POOR));
			assert_eq!((status(POOR).offences, status(POOR).suspended_until), (0, None));
			assert_noop!(FeeWaiver::pardon(root(), POOR), Error::NoOffence);
			run_to(24);
			assert_eq!(send(POOR, remark()), refused(Reason::QuotaUsedUp));
			run_to(25);
			assert_eq!(send(POOR, remark()), Free);
		});
	}
}
