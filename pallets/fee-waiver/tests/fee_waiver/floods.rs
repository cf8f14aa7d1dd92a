//! The free lane, and what the pool is told.

use crate::harness::*;
use pallet_fee_waiver::{LaneUsed, Room, PAID_PRIORITY};

const DELAYED: Outcome = Refused(InvalidTransaction::ExhaustsResources);

/// Sends until the lane delays a transaction, and returns how many fitted.
fn fill_lane(who: u64, call: RuntimeCall) -> usize {
	let fitted = (0..10_000).take_while(|_| send(who, call.clone()) == Free).count();
	assert_eq!(send(who, call), DELAYED);
	fitted
}

fn validate_behind(who: u64, call: RuntimeCall, pending: u32) -> Result<u64, Outcome> {
	match validate(sign_with(who, call, mortal(), pending, 0)) {
		Ok(validity) => Ok(validity.priority),
		Err(sp_runtime::transaction_validity::TransactionValidityError::Invalid(error)) => {
			Err(Refused(error))
		},
		Err(error) => panic!("{error:?}"),
	}
}

fn priority(who: u64, call: RuntimeCall, pending: u32) -> u64 {
	validate_behind(who, call, pending).unwrap()
}

/// How many of 20 remarks, sent at once, the pool takes.
fn accepted(who: u64) -> usize {
	(0..20).filter(|pending| validate_behind(who, remark(), *pending).is_ok()).count()
}

#[test]
fn free_traffic_stays_within_its_share_of_weight_and_of_length() {
	for call in [remark(), remark_of(50_000)] {
		with_policy(policy(10_000), || {
			let before = (System::block_weight().total(), System::block_size());
			assert!(fill_lane(POOR, call.clone()) > 1);
			assert!(fill_lane(POOR, pass("seat")) > 1);
			assert!(fill_lane(POOR, pass("puzzle")) > 1);
			let weight = System::block_weight().total() - before.0;
			let taken = Load { weight, length: System::block_size() - before.1 };
			assert_eq!(taken, LaneUsed::<Test>::get().total());
			assert!(taken.fits(FeeWaiver::lane_limit()));
			assert_eq!(send(PAYER, call), Paid);
		});
	}
}

#[test]
fn a_full_lane_delays_without_charging_or_counting_an_offence() {
	with_policy(policy(10_000), || {
		assert_ok!(FeeWaiver::admit(root(), STRANGER, None));
		assert_ok!(FeeWaiver::set_override(root(), STRANGER, Some(policy(1))));
		assert_eq!(send(STRANGER, remark()), Free);
		fill_lane(POOR, remark());

		let (free, offence) = (sign(RICH, remark()), sign(STRANGER, remark()));
		assert_eq!([apply(free.clone()), apply(offence.clone())], [DELAYED; 2]);
		assert_eq!((Balances::free_balance(RICH), status(STRANGER).offences), (FUNDS, 0));
		// The pool would ban a transaction for any error, so a full best block must give none.
		assert!(validate(free.clone()).is_ok() && validate(offence.clone()).is_ok());

		advance(1);
		assert_eq!([apply(free), apply(offence)], [Free, Filtered]);
	});
}

#[test]
fn an_unpaid_offence_counts_against_the_lane() {
	with_policy(policy(1), || {
		assert_eq!(send(POOR, remark()), Free);
		advance(1);
		let before = System::block_weight().total();
		assert_eq!(send(POOR, remark()), Filtered);
		assert_eq!(LaneUsed::<Test>::get().members.weight, System::block_weight().total() - before);
	});
}

#[test]
fn seats_have_room_whatever_members_and_puzzles_do() {
	with_policy(policy(10_000), || {
		let alone = fill_lane(STRANGER, pass("seat"));
		advance(1);
		fill_lane(POOR, remark());
		fill_lane(POOR, pass("puzzle"));
		assert_eq!(fill_lane(STRANGER, pass("seat")), alone);
		assert!(LaneUsed::<Test>::get().seats.fits(FeeWaiver::room_limit(Room::Seats)));
	});
}

#[test]
fn free_traffic_does_not_raise_the_fee_multiplier_where_paid_traffic_would() {
	with_policy(policy(10_000), || {
		let calm = TransactionPayment::next_fee_multiplier();
		let count = fill_lane(POOR, remark());
		advance(1);
		assert_eq!(TransactionPayment::next_fee_multiplier(), calm);

		assert_eq!(remarks(PAYER, count), vec![Paid; count]);
		advance(1);
		assert!(TransactionPayment::next_fee_multiplier() > calm);
	});
}

#[test]
fn the_pool_ranks_paid_then_seats_then_puzzles_then_members_by_use() {
	with_policy(policy(3), || {
		assert_ok!(FeeWaiver::admit(root(), STRANGER, None));
		assert_eq!(remarks(STRANGER, 2), [Free; 2]);
		let order = [
			// A transaction that fills a block has the lowest stock priority.
			priority(PAYER, remark_of(3_000_000), 0),
			priority(POOR, pass("seat"), 0),
			priority(POOR, pass("hard puzzle"), 0),
			priority(POOR, pass("puzzle"), 0),
			priority(POOR, remark(), 0),
			priority(POOR, remark(), 1),
			priority(STRANGER, remark(), 0),
			priority(STRANGER, remark(), 1),
		];
		assert!(order.is_sorted_by(|higher, lower| higher > lower), "{order:?}");
		assert_eq!(priority(POOR, remark(), 2), priority(STRANGER, remark(), 0));
	});
}

#[test]
fn what_might_still_run_free_ranks_below_every_paid_transaction() {
	with_policy(policy(2), || {
		assert!((0..10).all(|pending| priority(RICH, remark(), pending) < PAID_PRIORITY));
		assert_eq!(remarks(RICH, 2), [Free; 2]);
		assert!(priority(RICH, remark(), 0) > PAID_PRIORITY);
	});
	with_policy(Policy { needs_login: true, ..policy(2) }, || {
		assert!(priority(RICH, remark(), 0) > PAID_PRIORITY);
		assert!(priority(RICH, remark(), 1) < PAID_PRIORITY);
	});
}

#[test]
fn the_pool_takes_the_remaining_count_plus_one() {
	with_policy(policy(3), || {
		assert_eq!(accepted(POOR), 4);
		assert_eq!(validate_behind(POOR, remark(), 4), Err(refused(Reason::QuotaUsedUp)));
		assert_eq!(accepted(RICH), 20);
		for expected in [3, 2, 1, 0] {
			send(POOR, remark());
			assert_eq!(accepted(POOR), expected);
		}
		run_to(15);
		assert_eq!((status(POOR).suspended_until, accepted(POOR)), (None, 0));
	});
	with_policy(Policy { penalty: Penalty::None, ..policy(3) }, || assert_eq!(accepted(POOR), 3));
}

#[test]
fn the_pool_never_takes_more_than_a_small_constant() {
	for quota in [6, 1_000] {
		with_policy(policy(quota), || {
			assert_eq!(accepted(POOR), 6);
			assert!(validate_behind(POOR, pass("seat"), 6).is_ok());
			for call in [remark(), pass("puzzle")] {
				assert_eq!(validate_behind(POOR, call, 6), Err(refused(Reason::TooManyPending)));
			}
		});
	}
}

#[test]
fn a_pass_brings_its_own_tag_and_lifetime() {
	with_policy(policy(3), || {
		let [first, second] = [0, 1]
			.map(|pending| validate(sign_with(POOR, pass("seat"), mortal(), pending, 0)).unwrap());
		assert_eq!(second.requires, first.provides[..1]);
		assert_eq!(first.provides[1], second.provides[1]);
		assert_eq!(first.longevity, 7);
		// However much effort it has, the second cannot evict the first.
		assert!(priority(POOR, pass("hard puzzle"), 1) <= priority(POOR, pass("puzzle"), 0));
		assert_eq!(
			validate_behind(STRANGER, pass("puzzle"), 1),
			Err(Refused(InvalidTransaction::Future))
		);
	});
}
