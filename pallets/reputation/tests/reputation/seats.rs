//! Who holds a phase open, whose vote counts, and who loses its seat.

use crate::{mock::*, stage::*};
use frame_support::assert_ok;
use pallet_bandwidth_reputation::{
	format::receipt::Receipt, parameters::NEWCOMER_GRACE, Departure, Role, Verdict::*,
};

/// The blocks that a check takes.
fn duration(conduct: impl Fn(u64) -> Conduct) -> u64 {
	let opened = System::block_number();
	assert_eq!(play(open(&file()), conduct), [Passed]);
	System::block_number() - opened
}

#[test]
fn a_newcomer_holds_each_phase_only_for_the_grace_and_is_not_punished_for_missing_it() {
	on_chain(|| {
		configure(|p| (p.commit_period, p.prove_period) = (150, 30));
		(0..2).for_each(|index| join(NEWCOMER + index));
		let prompt = duration(honest);
		let late = duration(|who| match who {
			NEWCOMER => Conduct::Absent,
			_ if who > NEWCOMER => Conduct::Vanishes(file()),
			_ => honest(who),
		});
		assert_eq!(late, prompt + u64::from(2 * NEWCOMER_GRACE));
		assert_eq!([NEWCOMER, NEWCOMER + 1].map(strikes), [0, 0]);
	});
}

#[test]
fn a_newcomer_that_answers_within_the_grace_is_credited() {
	on_chain(|| {
		join(NEWCOMER);
		let check = open(&file());
		until_drawn(check);
		act(check, &all_but(NEWCOMER, Conduct::Absent));
		let call = answer(check, NEWCOMER, &honest(NEWCOMER)).unwrap();
		run_blocks(NEWCOMER_GRACE);
		send_free(NEWCOMER, call);
		assert_eq!(play(check, honest), [Passed]);
		assert_eq!(score(Role::Witness, NEWCOMER), 50);
	});
}

#[test]
fn a_voter_that_is_barred_after_the_opening_has_no_vote_unless_the_bar_is_lifted() {
	for (blocks_before, periods, verdict) in [
		(0, &[100][..], Inconclusive),
		(5, &[100], Inconclusive),
		(5, &[1], Inconclusive),
		(5, &[100, 0], Tampered),
	] {
		on_chain(|| {
			let (check, conduct) = (open(&padded()), all_but(VOTERS[3], Conduct::Abstains));
			for _ in 0..blocks_before {
				act(check, &conduct);
				next_block();
			}
			for period in periods {
				assert_ok!(Reputation::bar_witness(root(), VOTERS[0], *period));
			}
			assert_eq!(play(check, conduct), [verdict], "{periods:?}");
		});
	}
}

#[test]
fn a_voter_that_adds_nothing_to_quorums_loses_its_seat_in_the_end() {
	for (conduct, checks) in
		[(Conduct::Abstains, 12), (Conduct::Disputes, 12), (Conduct::Holds(vec![]), 48)]
	{
		on_chain(|| {
			let idler = VOTERS[0];
			// So short that no check settles within the outage of the one before.
			configure(|p| (p.commit_period, p.prove_period) = (2, 2));
			for _ in 0..checks {
				assert!(bench(idler).is_some());
				play(open(&file()), all_but(idler, conduct.clone()));
			}
			assert!(events().contains(&Event::WitnessIdled { check: checks - 1, witness: idler }));
			assert!(
				events().contains(&Event::PoolLeft { witness: idler, reason: Departure::Strikes })
			);
		});
	}
}

#[test]
fn abstentions_in_one_outage_are_one_strike() {
	on_chain(|| {
		configure(|p| (p.commit_period, p.prove_period) = (150, 30));
		for _ in 0..12 {
			play(open(&file()), all_but(VOTERS[0], Conduct::Abstains));
		}
		assert!(bench(VOTERS[0]).is_some());
		assert_eq!(strikes(VOTERS[0]), 1);
	});
}

#[test]
fn no_agent_can_unseat_voters_with_checks_that_no_quorum_proves() {
	on_chain(|| {
		for round in 0..30 {
			let slow = |who| if who < VOTERS[2] { Conduct::Abstains } else { honest(who) };
			play(open(&file()), slow);
			play(open(&file()), |_| Conduct::Disputes);
			// A file that changes under the witnesses leaves one with other bytes.
			play(open(&file()), |who| Conduct::Doubts(vec![u8::from(who == VOTERS[0])]));
			assert_eq!(VOTERS.map(strikes), [0; 4], "{round}");
		}
	});
}

#[test]
fn one_credited_seat_clears_a_voters_abstentions() {
	on_chain(|| {
		for _ in 0..3 {
			(0..3).for_each(|_| drop(play(open(&file()), all_but(VOTERS[0], Conduct::Abstains))));
			assert_eq!(strikes(VOTERS[0]), 0);
			pass_check();
		}
	});
}

#[test]
fn seats_that_are_drawn_make_room_and_a_block_settles_no_more_than_the_limit() {
	on_chain(|| {
		(100..112).for_each(add_voter);
		configure(|p| (p.voting_seats, p.commit_period) = (16, 50));
		let open_two = |first: u64| {
			let checks =
				[first, first + 1].map(|client| open_with(Receipt { client, ..draft(AGENT, &[]) }));
			until_drawn(checks[1]);
			assert_eq!(Reputation::overview().open_seats, 0);
		};
		open_two(50);
		open_two(52);
		(0..4).for_each(|check| act(check, &|_| Conduct::Abstains));
		for left in [vec![2, 3], vec![]] {
			next_block();
			assert_eq!(Reputation::overview().open_checks, left);
			Reputation::do_try_state().unwrap();
		}
	});
}
