//! Only real excess is an offence, and no offence or move yields more than the quota.

use crate::harness::*;
use codec::Encode;

fn sliding(transactions: u32, length: u32) -> Policy {
	Policy { window: Window::Sliding(length), ..policy(transactions) }
}

#[test]
fn an_evenly_spaced_sender_at_85_percent_is_never_refused() {
	for (quota, window) in [(72, 60), (11, 50), (12, 9), (13, 100), (17, 37), (100, 180), (400, 90)]
	{
		with_policy(sliding(quota, window), || {
			for number in 0..4 * quota {
				run_to(1 + number * window * 100 / (85 * quota));
				assert_eq!(send(POOR, remark()), Free, "{quota} in {window}, at block {}", now());
			}
		});
	}
}

#[test]
fn nor_is_it_after_a_removal_and_a_return_to_the_same_window() {
	with_policy(sliding(100, 180), || {
		for number in 0..400 {
			run_to(1 + number * 180 / 85);
			if number % 130 == 129 {
				assert_ok!(FeeWaiver::remove(root(), POOR));
				assert_ok!(FeeWaiver::admit(root(), POOR, None));
			}
			assert_eq!(send(POOR, remark()), Free, "at block {}", now());
		}
	});
}

#[test]
fn for_a_window_after_an_upgrade_weight_alone_makes_no_offender() {
	use frame_support::traits::OnRuntimeUpgrade;
	let one = with_policy(policy(9), || load_of(&sign(POOR, remark())));
	let quota = Quota { weight: one.weight.saturating_mul(2), ..policy(9).quota };
	with_policy(Policy { quota, ..policy(9) }, || {
		assert_eq!(send(POOR, remark()), Free);
		<FeeWaiver as OnRuntimeUpgrade>::on_runtime_upgrade();
		advance(1);
		assert_eq!(remarks(POOR, 2), [Free, refused(Reason::QuotaUsedUp)]);
		advance(20);
		assert_eq!(remarks(POOR, 3), [Free, Free, Filtered]);
	});
}

#[test]
fn a_long_offence_counts_from_its_own_block() {
	let quota = Quota { bytes: 4_096, ..policy(1).quota };
	with_policy(Policy { quota, penalty: Penalty::Fixed(1), ..sliding(1, 100) }, || {
		assert_eq!(send(POOR, remark()), Free);
		run_to(100);
		assert_eq!(send(POOR, remark_of(3_800)), Filtered);
		run_to(199);
		assert_eq!(send(POOR, remark_of(3_800)), refused(Reason::QuotaUsedUp));
	});
}

#[test]
fn a_sender_at_its_very_quota_may_be_delayed_and_is_never_suspended() {
	with_policy(sliding(60, 60), || {
		let outcomes: Vec<_> = (0..300).map(|_| (send(POOR, remark()), advance(1)).0).collect();
		assert!(outcomes.contains(&refused(Reason::QuotaUsedUp)), "the log never merged");
		assert!(!outcomes.contains(&Filtered));
	});
}

#[test]
fn real_excess_is_an_offence_although_the_log_has_merged() {
	with_policy(sliding(72, 60), || {
		run_to(200);
		for _ in 0..36 {
			assert_eq!(remarks(POOR, 2), [Free; 2]);
			advance(1);
		}
		assert_eq!(send(POOR, remark()), Filtered);
	});
}

#[test]
fn a_shorter_window_makes_nobody_an_offender_over_usage_that_was_merged_before() {
	with_policy(sliding(1_000, 900), || {
		for _ in 0..200 {
			assert_eq!(send(POOR, remark()), Free);
			advance(1);
		}
		// Ten transactions in every ten blocks are within this, however they were merged.
		assert_ok!(FeeWaiver::set_default_policy(root(), sliding(11, 10)));
		for _ in 0..30 {
			assert_ne!(send(POOR, remark()), Filtered);
			advance(1);
		}
	});
}

#[test]
fn a_stay_under_a_short_window_wipes_no_usage() {
	const MANAGER: u64 = 20;
	let moves: [fn(&str); 3] = [
		|to| {
			assert_ok!(FeeWaiver::remove(RuntimeOrigin::signed(MANAGER), STRANGER));
			assert_ok!(FeeWaiver::admit(RuntimeOrigin::signed(MANAGER), STRANGER, Some(name(to))));
		},
		|to| FeeWaiver::admit(root(), STRANGER, Some(name(to))).unwrap(),
		|to| {
			let own = (to == "short").then(|| sliding(5, 2));
			assert_ok!(FeeWaiver::set_override(root(), STRANGER, own));
		},
	];
	for go in moves {
		with_policy(policy(1), || {
			for (group, window) in [("day", 1_000), ("short", 2)] {
				let policy = Policy { penalty: Penalty::None, ..sliding(5, window) };
				assert_ok!(FeeWaiver::create_group(
					root(),
					name(group),
					Some(policy),
					9,
					Some(MANAGER)
				));
			}
			assert_ok!(FeeWaiver::admit(root(), STRANGER, Some(name("day"))));
			assert_eq!(remarks(STRANGER, 5), [Free; 5]);
			// The second stay overfills the log.
			for stay in [1, 30] {
				go("short");
				for _ in 0..stay {
					advance(2);
					assert_eq!(send(STRANGER, remark()), Free);
				}
				go("day");
				assert_eq!(send(STRANGER, remark()), refused(Reason::QuotaUsedUp));
			}
		});
	}
}

#[test]
fn a_shared_reset_refills_no_sliding_window() {
	with_policy(Policy { penalty: Penalty::SharedReset, ..sliding(5, 30) }, || {
		run_to(28);
		assert_eq!(remarks(POOR, 6), [Free, Free, Free, Free, Free, Filtered]);
		assert_eq!((status(POOR).suspended_until, status(POOR).full_refill), (Some(30), Some(58)));
		for block in [30, 57] {
			run_to(block);
			assert_eq!(send(POOR, remark()), refused(Reason::QuotaUsedUp));
		}
		run_to(58);
		assert_eq!(remarks(POOR, 5), [Free; 5]);
	});
}

#[test]
fn unpaid_offences_carry_no_bytes_past_the_quota() {
	for length in [50, 400, 2_000, 3_900] {
		let quota = Quota { bytes: 4_096, ..policy(100).quota };
		with_policy(Policy { quota, penalty: Penalty::Fixed(1), ..sliding(100, 500) }, || {
			let mut carried = 0;
			for _ in 0..60 {
				for transaction in [0, length].map(remark_of).into_iter().map(|it| sign(POOR, it)) {
					let bytes = transaction.encoded_size();
					carried += if matches!(apply(transaction), Refused(_)) { 0 } else { bytes };
				}
				advance(1);
			}
			assert!((3_900..=4_096 + 256).contains(&carried), "{carried} bytes with {length}");
		});
	}
}

#[test]
fn nobody_is_suspended_over_bytes_that_already_ran() {
	with_policy(policy(5), || {
		run_to(3);
		let empty = pallet_balances::Call::transfer_all { dest: RICH, keep_alive: false };
		let calls = std::iter::repeat_n(remark(), 6).chain([empty.into()]);
		let sent: Vec<_> = (calls.map(|call| sign(PAYER, call)))
			.inspect(|transaction| assert_eq!(apply(transaction.clone()), Paid))
			.collect();
		assert_eq!(Balances::free_balance(PAYER), 0);

		advance(1);
		assert_ok!(FeeWaiver::admit(root(), PAYER, None));
		for transaction in sent {
			assert_eq!(apply(transaction), Refused(InvalidTransaction::Stale));
		}
		assert_eq!((status(PAYER).offences, send(PAYER, remark())), (0, Free));
	});
}

#[test]
fn an_emptied_account_is_forgotten_once_its_transactions_have_expired() {
	with_policy(policy(5), || {
		let empty = pallet_balances::Call::transfer_all { dest: RICH, keep_alive: false };
		assert_eq!(send(PAYER, empty.into()), Paid);
		assert_eq!(send(PAYER, remark()), Refused(InvalidTransaction::Payment));
		advance(HASHES_KEPT as u32 + 3);
		assert!(!System::account_exists(&PAYER));
	});
}

#[test]
fn an_account_that_is_emptied_again_keeps_its_nonce_for_longer() {
	with_policy(policy(5), || {
		let empty = || pallet_balances::Call::transfer_all { dest: RICH, keep_alive: false }.into();
		let balance = Balances::free_balance(PAYER);
		assert_eq!(send(PAYER, empty()), Paid);
		advance(HASHES_KEPT as u32 - 1);
		assert_ok!(Balances::force_set_balance(root(), PAYER, balance));
		assert_eq!(send(PAYER, empty()), Paid);
		advance(HASHES_KEPT as u32 - 1);
		assert_eq!(System::account_nonce(PAYER), 2);
	});
}
