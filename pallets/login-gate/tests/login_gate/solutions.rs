use crate::mock::*;
use pallet_login_gate::{Purpose, Puzzle, Refusal, Solution};
use sp_runtime::testing::H256;

/// A solution to `puzzle` with so much effort that chance does not make it solve another.
fn strong(puzzle: &Puzzle<u64, H256>, who: u64) -> Solution<u64> {
	solve_with(puzzle, who, PARAMETERS.ceiling..)
}

#[test]
fn a_solution_fails_for_another_account() {
	run(|| {
		let call = Call::enrol { solution: strong(&puzzle(Purpose::Enrol), ALICE) };
		refused(BOB, call.clone(), Refusal::BadSolution);
		accepted(ALICE, call);
	});
}

#[test]
fn a_solution_fails_for_another_purpose() {
	run(|| {
		let for_enrol = strong(&puzzle(Purpose::Enrol), ALICE);
		let for_login = strong(&puzzle(Purpose::Login), ALICE);
		refused(ALICE, Call::enrol { solution: for_login }, Refusal::BadSolution);
		refused(ALICE, Call::login { key: KEY, solution: for_enrol }, Refusal::BadSolution);
		accepted(ALICE, Call::enrol { solution: for_enrol });
		accepted(ALICE, Call::login { key: KEY, solution: for_login });
	});
}

#[test]
fn a_solution_fails_on_another_chain_or_fork() {
	run(|| {
		let puzzle = puzzle(Purpose::Enrol);
		let call = Call::enrol { solution: strong(&puzzle, ALICE) };
		for block in [0, puzzle.anchor] {
			frame_system::BlockHash::<Test>::insert(block, H256::repeat_byte(9));
			refused(ALICE, call.clone(), Refusal::BadSolution);
			frame_system::BlockHash::<Test>::insert(block, hash_of(block));
		}
		accepted(ALICE, call);
	});
}

#[test]
fn a_solution_fails_once_its_block_has_aged() {
	run(|| {
		let expires_at = puzzle(Purpose::Enrol).expires_at;
		let (alices, bobs) = (enrol(ALICE), enrol(BOB));
		advance(expires_at - 1 - now());
		accepted(ALICE, alices);
		advance(1);
		refused(BOB, bobs, Refusal::SolutionAged);
	});
}

#[test]
fn a_solution_fails_the_second_time_for_as_long_as_it_lives_and_after() {
	run(|| {
		let expires_at = puzzle(Purpose::Login).expires_at;
		let calls = [enrol(ALICE), login(ALICE, KEY)];
		calls.iter().for_each(|call| accepted(ALICE, call.clone()));
		accepted(ALICE, logout());
		Club::leave(ALICE);

		while now() < expires_at + 3 {
			let why =
				if now() < expires_at { Refusal::SolutionSpent } else { Refusal::SolutionAged };
			calls.iter().for_each(|call| refused(ALICE, call.clone(), why));
			advance(1);
		}
	});
}

#[test]
fn a_puzzle_serves_once_whatever_the_counter() {
	run(|| {
		let puzzle = puzzle(Purpose::Login);
		let [first, second] = [64..128, 128..256].map(|it| solve_with(&puzzle, ALICE, it));
		accepted(ALICE, Call::login { key: KEY, solution: first });
		accepted(ALICE, logout());
		refused(ALICE, Call::login { key: KEY, solution: second }, Refusal::SolutionSpent);
	});
}

#[test]
fn a_block_without_a_hash_is_no_anchor() {
	run(|| {
		// Such a block reads as the zero hash, for which anyone could solve in advance.
		for anchor in [now(), now() + 1, u64::MAX] {
			let puzzle = Puzzle { anchor, anchor_hash: H256::zero(), ..puzzle(Purpose::Enrol) };
			let solution = strong(&puzzle, ALICE);
			refused(ALICE, Call::enrol { solution }, Refusal::UnknownAnchor);
		}
	});
}

#[test]
fn the_floor_is_exact() {
	run(|| {
		let puzzle = puzzle(Purpose::Enrol);
		let with = |effort| Call::enrol { solution: solve_with(&puzzle, ALICE, effort..=effort) };
		refused(ALICE, with(PARAMETERS.floor - 1), Refusal::BadSolution);
		accepted(ALICE, with(PARAMETERS.floor));
	});
}

#[test]
fn the_puzzle_of_each_first_block_is_good_in_the_next() {
	run_from_genesis(PARAMETERS, || {
		assert_eq!(LoginGate::puzzle(Purpose::Enrol), None);
		advance(1);
		for who in 0..5 {
			let Puzzle { genesis, anchor, anchor_hash, .. } = puzzle(Purpose::Enrol);
			assert_eq!((genesis, anchor_hash), (hash_of(0), hash_of(anchor)));
			let call = enrol(who);
			advance_unpruned(1);
			accepted(who, call);
		}
	});
}
