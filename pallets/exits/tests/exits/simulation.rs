//! A fifth of the voters and of the relays collude, under the parameters for a public chain.
//!
//! Colluding voters pass their own exits at top speed and fail all others. A colluding relay
//! refuses to reach an honest exit. Run with `--nocapture` for the table in `docs/audits.md`.

use crate::{mock::*, rules};
use pallet_exits::{
	rules::{
		draw::Audit,
		samples::{Sample, Samples},
	},
	Outcome, Parameters, Standing, MAX_SAMPLES,
};

const PUBLIC: Parameters<u64> = Parameters::public(BOND);
const RELAYS: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Exit {
	Honest,
	/// It serves nobody. One that alters all but the listed origins fares the same, since no
	/// voter's file is listed.
	Useless,
	/// It serves only those who come through a colluding relay.
	Partial,
}

const KINDS: [Exit; 3] = [Exit::Honest, Exit::Useless, Exit::Partial];

/// Honest exits are slow, and the colluders' as fast as can be.
fn finding(exit: Exit, voter: u64, audit: &Audit) -> Option<u32> {
	let colluding = audit.relays(RELAYS).take(2).filter(|relay| relay.is_multiple_of(5)).count();
	match (exit, voter.is_multiple_of(5)) {
		(Exit::Honest, by_colluder) => (!by_colluder && colluding < 2).then_some(10_000),
		(_, true) => Some(u32::MAX),
		(Exit::Useless, false) => None,
		(Exit::Partial, false) => (colluding > 0).then_some(u32::MAX),
	}
}

/// The chance that one sample is a failure.
fn failure_chance(exit: Exit) -> f64 {
	let pair = |some: f64| some / 100. * (some - 1.) / 99.;
	match exit {
		Exit::Honest => 0.2 + 0.8 * pair(20.),
		Exit::Useless => 0.8,
		Exit::Partial => 0.8 * pair(80.),
	}
}

/// The chance that an exit with so many samples is drawn if it cheats, or is not if it is honest.
fn exact_error(exit: Exit, samples: u32) -> f64 {
	let (p, n) = (failure_chance(exit), samples as i32);
	let ways = |k: i32| (0..k).map(|i| f64::from(n - i) / f64::from(i + 1)).product::<f64>();
	let is_wrong = |failures: &i32| {
		let speeds = (0..n).map(|i| (i >= *failures).then_some(1));
		is_error(exit, &rules::counted(speeds).standing(&PUBLIC))
	};
	(0..=n).filter(is_wrong).map(|k| ways(k) * p.powi(k) * (1. - p).powi(n - k)).sum()
}

fn is_error(exit: Exit, standing: &Standing) -> bool {
	standing.drawable() != (exit == Exit::Honest)
}

/// 1,000 voters audit 3,000 exits by the pallet's draw, until each has a full list of samples.
#[test]
fn wrong_rankings_are_as_rare_as_the_exact_figures_say() {
	const EXITS: usize = 3_000;
	const SIZES: [u32; 3] = [PUBLIC.min_samples, 32, MAX_SAMPLES];
	let mut exits = vec![Samples::<u64>::default(); EXITS];
	// Whether each exit was ranked wrongly when it first had each number of samples.
	let mut wrong = vec![[None; 3]; EXITS];
	for index in 0..48 {
		let round = rules::round(index, EXITS as u32, PUBLIC.audits);
		for voter in 0..1_000 {
			for audit in round.audits_of(&voter, &secret(voter, index)) {
				let exit = audit.exit as usize;
				let speed = finding(KINDS[exit % 3], voter, &audit);
				exits[exit].add(index, Sample { voter, at: audit.starts_at, speed });
			}
		}
		for (exit, samples) in exits.iter_mut().enumerate() {
			samples.count_waiting();
			samples.age(round.closes_at, PUBLIC.sample_lifetime);
			for (size, wrong) in SIZES.iter().zip(&mut wrong[exit]) {
				if wrong.is_none() && samples.counted.len() >= *size as usize {
					let mut latest = samples.clone();
					latest.counted.truncate(*size as usize);
					*wrong = Some(is_error(KINDS[exit % 3], &latest.standing(&PUBLIC)));
				}
			}
		}
	}

	for (first, kind) in KINDS.into_iter().enumerate() {
		for (column, size) in SIZES.into_iter().enumerate() {
			let of_kind = wrong.iter().skip(first).step_by(3);
			let errors = of_kind.filter(|wrong| wrong[column].unwrap()).count() as f64;
			let exact = exact_error(kind, size);
			println!("{kind:?}, {size} samples: {errors} of 1,000 wrong; exactly {exact:.2e}");
			let deviation = (1_000. * exact * (1. - exact)).sqrt();
			assert!((errors - 1_000. * exact).abs() <= 4. * deviation + 1.);
		}
	}
	assert!(exact_error(Exit::Useless, PUBLIC.min_samples) < 3e-4);
	assert!(exact_error(Exit::Useless, MAX_SAMPLES) < 1e-11);
	assert!(exact_error(Exit::Honest, MAX_SAMPLES) < 2e-3);
}

/// The same colluders through calls and hooks, where they also report first.
#[test]
fn on_the_chain_every_honest_exit_is_drawable_and_above_every_useless_one() {
	let parameters = Parameters { round_length: 32, ..PUBLIC };
	run_with(parameters, || {
		let exits = list_exits(20);
		let kind = |exit: u64| KINDS[exit as usize % 2];
		let mut voters: Vec<u64> = (1..=100).collect();
		voters.sort_by_key(|voter| !voter.is_multiple_of(5));
		for pass in 0..4 {
			let round = start_round(voters.clone());
			go_to(round.ends_at);
			for &voter in &voters {
				let mut audits = round
					.audits_of(&voter, &secret(voter, round.index))
					.collect::<Vec<_>>()
					.into_iter();
				report_by(voter, &round, |exit| {
					let speed = finding(kind(exit), voter, &audits.next().unwrap());
					speed.map_or(Outcome::Failure, |speed| Outcome::Success { speed })
				});
				System::reset_events();
			}
			for &exit in &exits {
				let standing = standing(exit);
				assert!(
					standing.ranked && !is_error(kind(exit), &standing),
					"{pass}: {standing:?}"
				);
			}
		}
	});
}
