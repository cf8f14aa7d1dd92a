//! Seeded populations of witnesses and agents, played against the real pallet.
//!
//! With `--nocapture`, these print the tables of the manual's page on collusion.

use crate::{mock::*, stage::*};
use pallet_bandwidth_reputation::{
	format::receipt::Receipt, rules::quorum::quorum, Parameters, Role, Verdict,
};
use std::ops::RangeInclusive;

const POOL: u64 = 100;
const FIRST_VOTER: u64 = 1_000;
/// Checks per row on an honest agent, and as many on a cheat.
const TRIALS: u32 = 500;
/// Trials on one chain. A fresh one keeps the test's state small.
const BATCH: u32 = 25;

const TRUE: &[u8] = b"what the origin serves";
const FALSE: &[u8] = b"what the origin serves, padded";

fn population(seats: u32, voters: u64) -> Genesis {
	Genesis {
		parameters: Parameters { voting_seats: seats, ..genesis().parameters },
		voters: (FIRST_VOTER..FIRST_VOTER + voters).collect(),
		..genesis()
	}
}

/// The chance that the number of colluders among `seats` drawn from `pool` lies in `range`.
fn hypergeometric(pool: u64, colluders: u64, seats: u32, range: RangeInclusive<u32>) -> f64 {
	let choose = |n: u64, k: u32| -> f64 {
		(0..u64::from(k)).map(|i| n.saturating_sub(i) as f64 / (i + 1) as f64).product()
	};
	let ways: f64 = range.map(|k| choose(colluders, k) * choose(pool - colluders, seats - k)).sum();
	ways / choose(pool, seats)
}

/// The verdicts of `TRIALS` checks on an agent that delivered `body`. Colluders all prove the
/// false body: that frames an honest agent, and covers for a cheat.
fn trials(seats: u32, colluders: u64, body: &[u8]) -> Vec<Verdict> {
	let conduct =
		|who| Conduct::Holds(if who < FIRST_VOTER + colluders { FALSE } else { TRUE }.into());
	let batch = |index: u32| {
		on_chain_from(population(seats, POOL), || {
			Seed::set(&u64::from_le_bytes([
				index as u8,
				seats as u8,
				colluders as u8,
				body.len() as u8,
				0,
				0,
				0,
				0,
			]));
			(0..BATCH).flat_map(|_| play(open(body), conduct)).collect::<Vec<_>>()
		})
	};
	(0..TRIALS / BATCH).flat_map(batch).collect()
}

fn assert_likely(count: usize, trials: u32, chance: f64) {
	let mean = f64::from(trials) * chance;
	let slack = if chance == 0.0 { 0.0 } else { 4.0 * (mean * (1.0 - chance)).sqrt() + 1.0 };
	assert!((count as f64 - mean).abs() <= slack, "{count} of {trials}, expected {mean}");
}

fn row(seats: u32, colluders: u64) -> String {
	let count = |verdicts: &[Verdict], wanted| verdicts.iter().filter(|it| **it == wanted).count();
	let (honest, cheat) = (trials(seats, colluders, TRUE), trials(seats, colluders, FALSE));
	let (framed, passed) = (count(&honest, Verdict::Tampered), count(&cheat, Verdict::Passed));
	let undecided = count(&[honest, cheat].concat(), Verdict::Inconclusive);

	let quorum = quorum(seats);
	let captured = hypergeometric(POOL, colluders, seats, quorum..=seats);
	let blocked = hypergeometric(POOL, colluders, seats, seats - quorum + 1..=quorum - 1);
	assert_likely(framed, TRIALS, captured);
	assert_likely(passed, TRIALS, captured);
	assert_likely(undecided, 2 * TRIALS, blocked);

	let share = |count: usize, of: u32| 100.0 * count as f64 / f64::from(of);
	format!(
		"| {seats} | {colluders} % | {:.1} % | {:.1} % | {:.4} % | {:.1} % | {:.2} % |",
		share(framed, TRIALS),
		share(passed, TRIALS),
		100.0 * captured,
		share(undecided, 2 * TRIALS),
		100.0 * blocked,
	)
}

#[test]
fn collusion_follows_the_hypergeometric_distribution() {
	std::thread::scope(|scope| {
		let rows = [16, 4].map(|seats| {
			[0, 10, 20, 30, 40].map(|colluders| scope.spawn(move || row(seats, colluders)))
		});
		rows.into_iter().flatten().for_each(|row| println!("{}", row.join().unwrap()));
	});
}

#[test]
fn with_the_default_seats_a_fifth_of_voters_frame_fewer_than_one_in_ten_thousand() {
	let seats = Parameters::<u64>::default().voting_seats;
	for pool in [20, 100, 1_000, 1_000_000] {
		let framed = hypergeometric(pool, pool / 5, seats, quorum(seats)..=seats);
		let undecided =
			hypergeometric(pool, pool / 5, seats, seats - quorum(seats) + 1..=quorum(seats) - 1);
		let with_reopening = framed * (1.0 + undecided);
		println!("{pool} voters: {framed:.2e}, or {with_reopening:.2e} with a reopening");
		assert!(with_reopening < 1e-4);
	}
}

#[test]
fn lazy_and_copying_witnesses_earn_nothing_and_leave_the_pool() {
	// Of 40 voters: 3 never answer, 3 never prove, 3 copy and 4 collude.
	let conduct = |who| match who - FIRST_VOTER {
		0..3 => Conduct::Absent,
		3..6 => Conduct::Vanishes(TRUE.into()),
		6..9 => Conduct::Copies(TRUE.into()),
		9..13 => Conduct::Holds(FALSE.into()),
		_ => Conduct::Holds(TRUE.into()),
	};
	on_chain_from(population(16, 40), || {
		let mut undecided = Vec::new();
		for round in 0..60 {
			// The second agent cheats in one response of three.
			let (agent, body, right) = match round % 6 {
				0 | 2 | 4 => (AGENT, TRUE, Verdict::Passed),
				1 | 3 => (OTHER_AGENT, TRUE, Verdict::Passed),
				_ => (OTHER_AGENT, FALSE, Verdict::Tampered),
			};
			match play(open_with(draft(agent, body)), conduct)[..] {
				[Verdict::Inconclusive] => undecided.push(round),
				ref verdicts => assert_eq!(verdicts, [right]),
			}
		}
		println!("inconclusive rounds: {undecided:?}");
		assert!(undecided.iter().all(|round| *round < 20), "{undecided:?}");
		for index in 0..40 {
			let who = FIRST_VOTER + index;
			assert_eq!(
				(bench(who).is_some(), score(Role::Witness, who) > 0),
				(index >= 9, index >= 13)
			);
		}
		assert!(score(Role::Agent, AGENT) > 0 && score(Role::Agent, OTHER_AGENT) == 0);
	});
}

/// A client holds an honest agent's receipt, and has it checked once the resource has changed.
/// `blind` voters ignore the sign of that: the framer's own, or those of the first release.
fn framers_row(blind: u64) -> String {
	let conduct = |who| match who < FIRST_VOTER + blind {
		true => Conduct::Holds(FALSE.into()),
		false => Conduct::Doubts(FALSE.into()),
	};
	let tries = |batch: u32| {
		on_chain_from(population(16, POOL), || {
			Seed::set(&(blind << 8 | u64::from(batch)));
			let attempt = |number: u32| {
				let client = 100 + u64::from(number);
				let check = open_with(Receipt { client, ..draft(AGENT, TRUE) });
				let is_framed = play(check, conduct) == [Verdict::Tampered];
				assert_eq!(Reputation::clear_agent(root(), AGENT).is_ok(), is_framed);
				assert_eq!(score(Role::Client, client) > 0, is_framed);
				is_framed
			};
			(0..BATCH).filter(|number| attempt(*number)).count()
		})
	};
	let framed: usize = (0..TRIALS / BATCH).map(tries).sum();
	let chance = hypergeometric(POOL, blind, 16, quorum(16)..=16);
	assert_likely(framed, TRIALS, chance);
	let share = 100.0 * framed as f64 / f64::from(TRIALS);
	format!("| {blind} % | {share:.1} % | {:.4} % |", 100.0 * chance)
}

#[test]
fn a_framer_needs_a_quorum_that_ignores_the_sign_of_change() {
	std::thread::scope(|scope| {
		let rows = [0, 20, 50, 80].map(|blind| scope.spawn(move || framers_row(blind)));
		rows.into_iter().for_each(|row| println!("{}", row.join().unwrap()));
	});
}

#[test]
fn an_agents_own_clients_gain_it_no_more_than_the_cap() {
	let score_with = |keys: u64, cap| {
		on_chain_from(population(16, POOL), || {
			Reputation::set_check_cap(root(), cap).unwrap();
			// Within one epoch, so that the score without a cap is that of a day.
			configure(|parameters| parameters.epoch_length = HALF_LIFE);
			for client in 100..100 + keys {
				let check = open_with(Receipt { client, ..draft(AGENT, &[1]) });
				assert_eq!(play(check, |_| Conduct::Holds(vec![1])), [Verdict::Passed]);
			}
			score(Role::Agent, AGENT)
		})
	};
	for keys in [1, 4, 64] {
		let (capped, free) = (score_with(keys, Some(1)), score_with(keys, None));
		println!("| {keys} | {capped} | {free} |");
		assert_eq!((capped, free), (100, 100 * keys.min(10)));
	}
}
