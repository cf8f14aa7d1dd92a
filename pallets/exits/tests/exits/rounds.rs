//! The calendar, the randomness and what a round draws from.

use crate::mock::*;
use frame_support::assert_ok;
use pallet_exits::{Commitments, FormerExits, Parameters, Refusal, Role, Rounds};

#[test]
fn commitments_close_before_any_of_the_randomness_exists() {
	let seed = |salted_block: u32| {
		run_with(PARAMETERS, || {
			list_exits(1);
			accepted(1, commit(1, 0));
			for block in 2..=11 {
				Salt::set(Some((block - 1 == salted_block).into()));
				go_to(block);
				// Block 6 is the last to take a commitment for round 0, and none is without a round.
				let (open, other) = if block <= 6 { (0, 1) } else { (1, 0) };
				refused(2, commit(2, other), Refusal::RoundNotOpen);
				assert!(Exits::check_pass(&2, &commit(2, open)).is_ok());
			}
			Rounds::<Test>::get(0).unwrap().seed
		})
	};
	let mixed: Vec<_> = (1..=10).filter(|block| seed(*block) != seed(0)).collect();
	assert_eq!(mixed, [7, 8]);
}

#[test]
fn only_a_voter_commits_and_only_once() {
	run(|| {
		refused(EXIT, commit(EXIT, 0), Refusal::NotVoter);
		assert!(accepted(1, commit(1, 0)));
		refused(1, Call::commit { round: 0, commitment: [0; 32] }, Refusal::AlreadyCommitted);
		assert_eq!(Exits::auditor(1).committed, [0]);
	});
}

#[test]
fn rounds_leave_no_gap_when_their_length_changes() {
	run(|| {
		list_exits(1);
		let mut rounds = vec![];
		for (round_length, entropy_blocks) in
			[(10, 2), (60, 15), (60, 15), (8, 2), (8, 2), (40, 10)]
		{
			let parameters = Parameters {
				round_length,
				entropy_blocks,
				lease: 999,
				sample_lifetime: 999,
				..PARAMETERS
			};
			assert_ok!(Exits::set_parameters(RuntimeOrigin::root(), parameters));
			accepted(EXIT, as_exit(EXIT));
			rounds.push(start_round([1]));
			assert_ok!(Exits::do_try_state());
		}
		for pair in rounds.windows(2) {
			assert_eq!((pair[0].ends_at, pair[0].closes_at), (pair[1].starts_at, pair[1].ends_at));
		}
		assert!(rounds.iter().any(|round| round.ends_at - round.starts_at == 60));
	});
}

#[test]
fn a_round_without_exits_or_randomness_costs_its_voters_nothing() {
	for (exits, salt) in [(0, Some(0)), (1, None)] {
		Salt::set(salt);
		run(|| {
			list_exits(exits);
			accepted(1, commit(1, 0));
			go_to(4 * LENGTH);
			assert_eq!((Struck::get(), Commitments::<Test>::iter().count()), (vec![], 0));
			assert_eq!(Exits::auditor(1).open_round, 4);
		});
	}
}

#[test]
fn a_round_keeps_the_exits_that_it_drew_from() {
	run(|| {
		let exits = list_exits(6);
		let round = start_round([1]);
		let before = drawn(1, &round);

		Expelled::set([exits[0], exits[2], exits[5]].into());
		go_to(now() + 9);
		for newcomer in 2_000..2_005 {
			accepted(newcomer, as_exit(newcomer));
		}
		Expelled::set([2_000].into());
		go_to(round.closes_at - 1);
		assert_ne!(listed(Role::Exit), exits);
		assert_eq!(Exits::candidates(round.index, 0).items, exits);

		report_by(1, &round, |_| FAST);
		let audited = events().into_iter().filter_map(|event| match event {
			Event::Audited { exit, .. } => Some(exit),
			_ => None,
		});
		assert!(audited.eq(before));
		go_to(now() + 2);
		assert_eq!(FormerExits::<Test>::iter().count() + Rounds::<Test>::iter().count(), 0);
	});
}
