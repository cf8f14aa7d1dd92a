//! What the pool holds can be included and paid for, and a fee that may never be charged earns no rank.

use crate::harness::*;
use codec::Encode;
use frame_support::{dispatch::DispatchClass, traits::Get};
use frame_system::limits::BlockLength;
use pallet_fee_waiver::{Room, PAID_PRIORITY};
use sp_runtime::transaction_validity::{TransactionSource, TransactionValidity};

fn behind(who: u64, call: RuntimeCall, pending: u32, tip: u64) -> TransactionValidity {
	validate(sign_with(who, call, mortal(), pending, tip))
}

fn priority(who: u64, call: RuntimeCall, pending: u32, tip: u64) -> u64 {
	behind(who, call, pending, tip).unwrap().priority
}

/// The lowest priority that a free transaction has.
fn lowest_free() -> u64 {
	Room::Members.priority(0)
}

fn block_length(class: DispatchClass) -> usize {
	let limits: BlockLength = <Test as frame_system::Config>::BlockLength::get();
	*limits.max.get(class) as usize
}

fn fee_of(transaction: &Extrinsic) -> u64 {
	TransactionPayment::query_info(transaction.clone(), transaction.encoded_size() as u32)
		.partial_fee
}

/// A paid transaction of a little under this length.
fn of_length(class: DispatchClass, length: usize) -> Extrinsic {
	let code = vec![0; length - 100];
	let call = match class {
		DispatchClass::Operational => frame_system::Call::set_code { code },
		_ => frame_system::Call::remark { remark: code },
	};
	sign(PAYER, call.into())
}

#[test]
fn what_no_block_can_hold_is_refused_in_any_class() {
	with_policy(policy(5), || {
		for class in [DispatchClass::Normal, DispatchClass::Operational] {
			for short_by in [0, 150, 1_000, 4_000] {
				let transaction = of_length(class, block_length(class) - short_by);
				assert!(transaction.encoded_size() < block_length(class));
				let refusal = Err(InvalidTransaction::ExhaustsResources.into());
				assert_eq!(validate(transaction), refusal, "{class:?}, {short_by} bytes short");
			}
			assert!(validate(of_length(class, block_length(class) - 5_000)).is_ok());
		}
		let class = DispatchClass::Normal;
		assert_eq!(apply(of_length(class, block_length(class) - 5_000)), Paid);
	});
}

#[test]
fn what_a_few_paid_bytes_could_keep_waiting_ranks_below_free_traffic() {
	with_policy(policy(5), || {
		let giant = remark_of(block_length(DispatchClass::Normal) * 9 / 10);
		let [plain, tipped] = [0, 1 << 40].map(|tip| priority(PAYER, giant.clone(), 0, tip));
		assert!(plain < tipped && tipped < lowest_free());
	});
}

#[test]
fn pending_transactions_cannot_all_count_on_one_balance() {
	with_policy(policy(5), || {
		let fee = fee_of(&sign(PAYER, remark()));
		assert_ok!(Balances::force_set_balance(root(), PAYER, 3 * fee + 1));
		let ranked_as_paid = |pending: &u32| priority(PAYER, remark(), *pending, 0) > PAID_PRIORITY;
		assert_eq!((0..4).filter(ranked_as_paid).count(), 3);
		assert_eq!(behind(PAYER, remark(), 100, 0), Err(InvalidTransaction::Payment.into()));

		// A tip that the balance covers once buys a rank once.
		assert!(priority(PAYER, remark(), 0, fee) > PAID_PRIORITY);
		assert!(priority(PAYER, remark(), 1, fee) < lowest_free());
	});
}

#[test]
fn a_rich_senders_long_or_bulky_backlog_displaces_nobody() {
	with_policy(policy(5), || {
		let tip = 1 << 30;
		assert!((0..16).all(|pending| priority(PAYER, remark(), pending, tip) > PAID_PRIORITY));
		for pending in [16, 100, 8_191] {
			assert!(priority(PAYER, remark(), pending, tip) < lowest_free());
		}
		assert!(priority(PAYER, remark_of(5_000), 0, tip) > PAID_PRIORITY);
		assert!(priority(PAYER, remark_of(5_000), 1, tip) < lowest_free());
	});
}

#[test]
fn a_member_that_can_pay_sends_as_many_at_once_as_any_payer() {
	for quota in [5, 6, 1_000] {
		with_policy(policy(quota), || {
			let all: Vec<_> =
				(0..20).map(|pending| sign_with(RICH, remark(), mortal(), pending, 0)).collect();
			for (pending, transaction) in all.iter().enumerate() {
				let priority = validate(transaction.clone()).unwrap().priority;
				assert_eq!(priority < lowest_free(), pending >= 6);
			}
			let free = all.into_iter().map(apply).filter(|outcome| *outcome == Free).count();
			assert_eq!((free, System::account_nonce(RICH)), (quota.min(20) as usize, 20));
		});
	}
}

#[test]
fn what_a_free_transaction_could_void_does_not_rank_as_paid() {
	with_policy(policy(2), || {
		let tipped = |pending| priority(RICH, remark(), pending, 1 << 20);
		assert!(tipped(0) > PAID_PRIORITY);
		assert!((1..16).all(|pending| tipped(pending) < lowest_free()));
		(0..2).for_each(|_| assert_eq!(send(RICH, remark()), Free));
		assert!((1..16).all(|pending| tipped(pending) > PAID_PRIORITY));
	});
}

#[test]
fn a_fee_in_doubt_displaces_nothing_that_a_member_can_pay_for() {
	with_policy(policy(1_000), || {
		let doubtful = priority(PAYER, remark(), 16, 1 << 30);
		assert!((0..16).all(|pending| priority(RICH, remark(), pending, 0) > doubtful));
	});
}

#[test]
fn what_a_retracted_block_held_is_not_held_to_the_limit_of_pending_ones() {
	with_policy(policy(100), || {
		let eighteenth = sign_with(POOR, remark(), mortal(), 17, 0);
		assert_eq!(validate(eighteenth.clone()), Err(InvalidTransaction::Custom(13).into()));
		let best = Executive::finalize_block().hash();
		assert!(
			Executive::validate_transaction(TransactionSource::InBlock, eighteenth, best).is_ok()
		);
	});
}

#[test]
fn a_pass_whose_call_is_filtered_is_refused() {
	with_policy(policy(5), || {
		Paused::set(true);
		for who in [POOR, RICH, STRANGER] {
			let transaction = sign(who, pass("puzzle"));
			assert_eq!(validate(transaction.clone()), Err(InvalidTransaction::Call.into()));
			assert_eq!(apply(transaction), Refused(InvalidTransaction::Call));
		}
		Paused::set(false);
		assert_eq!(send(STRANGER, pass("puzzle")), Free);
	});
}
