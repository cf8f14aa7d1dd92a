use crate::mock::*;
use pallet_login_gate::{Purpose, Refusal};
use std::ops::Range;

fn asked() -> u64 {
	puzzle(Purpose::Enrol).difficulty
}

/// Enrols these accounts in the current block.
fn crowd(accounts: Range<u64>) {
	for who in accounts {
		let solution = solve_with(&puzzle(Purpose::Enrol), who, PARAMETERS.ceiling..);
		accepted(who, Call::enrol { solution });
	}
}

#[test]
fn difficulty_rises_under_sustained_enrolment_and_falls_back_to_the_floor() {
	run(|| {
		let mut rising = vec![asked()];
		for block in 0..7 {
			crowd(block * 6..(block + 1) * 6);
			rising.push(asked());
			advance(1);
		}
		assert_eq!(rising, [64, 96, 128, 192, 256, 384, 512, 768]);
		assert_eq!(puzzle(Purpose::Login).difficulty, PARAMETERS.floor, "logins are unaffected");

		for _ in 0..13 {
			let before = asked();
			advance_unpruned(1);
			assert!(asked() < before);
		}
		assert_eq!(asked(), PARAMETERS.floor);
		advance_unpruned(50);
		assert_eq!(asked(), PARAMETERS.floor);
	});
}

#[test]
fn demand_at_the_target_leaves_the_floor() {
	run(|| {
		for block in 0..10 {
			crowd(block * 2..(block + 1) * 2);
			assert_eq!(asked(), PARAMETERS.floor);
			advance(1);
		}
	});
}

#[test]
fn a_flood_stops_at_the_ceiling_and_leaves_no_debt() {
	run(|| {
		crowd(0..60);
		let puzzle = puzzle(Purpose::Enrol);
		assert_eq!(puzzle.difficulty, 896, "one block's fall from the ceiling");
		advance(15);
		assert_eq!(asked(), PARAMETERS.floor);
	});
}

#[test]
fn logins_raise_their_own_difficulty() {
	run(|| {
		(0..10).for_each(|who| accepted(who, login(who, KEY)));
		assert_eq!(puzzle(Purpose::Login).difficulty, 2 * PARAMETERS.floor);
		assert_eq!(asked(), PARAMETERS.floor);
	});
}

#[test]
fn a_solution_outlasts_a_doubling_and_no_more_however_cheap_its_anchor_was() {
	run(|| {
		let puzzle = puzzle(Purpose::Enrol);
		let bare = puzzle.difficulty..=puzzle.difficulty;
		let call = Call::enrol { solution: solve_with(&puzzle, 1_000, bare) };
		advance(1);

		crowd(0..PARAMETERS.doubling.into());
		assert!(LoginGate::check_pass(&1_000, &call).is_ok());
		crowd(100..101);
		refused(1_000, call, Refusal::BadSolution);
	});
}
