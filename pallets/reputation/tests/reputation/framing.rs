//! A resource that changed convicts nobody, and a body that was not found is said to be so.

use crate::{mock::*, stage::*};
use frame_support::assert_ok;
use pallet_bandwidth_reputation::{
	format::receipt::Receipt, rules::quorum::OVERRUN, AgentStatus::*, Role, Verdict::*,
};

#[test]
fn witnesses_that_saw_a_sign_of_change_confirm_and_do_not_convict() {
	on_chain(|| {
		assert_eq!(play(open(&file()), |_| Conduct::Doubts(padded())), [Inconclusive]);
		assert_eq!((not_found(), status(AGENT)), (vec![AGENT], Some(Unvetted)));
		assert_eq!((score(Role::Client, CLIENT), score(Role::Witness, VOTERS[0])), (0, 50));

		assert_eq!(play(open(&file()), |_| Conduct::Doubts(file())), [Passed]);
		assert_eq!((not_found(), status(AGENT)), (vec![], Some(Vetted)));
	});
}

#[test]
fn a_conviction_takes_a_whole_quorum_that_saw_none() {
	for (doubters, verdict) in [(1, Tampered), (2, Inconclusive)] {
		on_chain(|| {
			let conduct =
				|who| if who < VOTERS[doubters] { Conduct::Doubts(file()) } else { honest(who) };
			assert_eq!(play(open(&padded()), conduct), [verdict]);
		});
	}
}

#[test]
fn two_receipts_from_either_side_of_a_change_convict_neither_agent() {
	on_chain(|| {
		let (before, after) = (receipt(AGENT, &file()), receipt(OTHER_AGENT, &padded()));
		assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), before, after));
		assert_eq!(play(0, |_| Conduct::Doubts(padded())), [Inconclusive, Passed]);
		assert_eq!((not_found(), status(AGENT)), (vec![AGENT], Some(Unvetted)));
		assert!(Reputation::reopen_check(signed(CLIENT), 0).is_err());
	});
}

#[test]
fn a_body_is_not_found_only_when_a_quorum_says_so() {
	use Conduct::*;
	let other = |variant| bytes(100, variant);
	for (conducts, missed) in [
		([Disputes, Disputes, Disputes, Absent], true),
		([Disputes, Holds(other(1)), Doubts(other(2)), Holds(file())], true),
		// Their proofs were kept out of the blocks.
		([Vanishes(other(1)), Vanishes(other(1)), Vanishes(other(1)), Absent], true),
		([Disputes, Disputes, Abstains, Abstains], false),
		([Disputes, Disputes, Holds(file()), Absent], false),
		([Abstains, Abstains, Abstains, Abstains], false),
	] {
		on_chain(|| {
			(0..2).for_each(|index| join(NEWCOMER + index));
			let conduct =
				|who: u64| conducts.get((who - VOTERS[0]) as usize).cloned().unwrap_or(Disputes);
			assert_eq!(play(open(&file()), conduct), [Inconclusive]);
			assert_eq!(not_found() == [AGENT], missed, "{conducts:?}");
		});
	}
}

#[test]
fn witnesses_that_stop_early_and_witnesses_that_read_on_convict_together() {
	let whole = bytes(OVERRUN as usize + 5_000, 0);
	for (read, verdict) in [(1 + OVERRUN, Tampered), (OVERRUN, Inconclusive)] {
		on_chain(|| {
			let length = |who| if who < VOTERS[2] { read as usize } else { whole.len() };
			let conduct = |who| Conduct::Holds(whole[..length(who)].to_vec());
			assert_eq!(play(open(&whole[..1]), conduct), [verdict]);
		});
	}
}

#[test]
fn a_reopened_check_keeps_the_date_of_its_oldest_receipt() {
	on_chain(|| {
		let old = draft(OTHER_AGENT, &padded());
		run_blocks(9);
		let new = Receipt { block: 8, ..draft(AGENT, &file()) };
		assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), sign(new), sign(old)));
		assert_eq!(Reputation::receipt_block(0), Some(1));
		play(0, |_| Conduct::Abstains);
		assert_ok!(Reputation::reopen_check(signed(CLIENT), 0));
		assert_eq!([0, 1].map(Reputation::receipt_block), [None, Some(1)]);
	});
}
