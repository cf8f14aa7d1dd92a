//! The draw and the score, with no storage.

use crate::mock::{hash, CAP, PARAMETERS};
use pallet_exits::{
	rules::samples::{Sample, Samples},
	Refusal, Round, Standing, MAX_SCORE,
};
use proptest::{
	collection::vec,
	prelude::*,
	test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};
use std::collections::BTreeSet;

fn runner() -> TestRunner {
	let config = Config { failure_persistence: None, ..Config::default() };
	TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

pub fn round(index: u32, exits: u32, audits: u32) -> Round {
	let (seed, starts_at) = (hash(index), index * 1_800);
	let (ends_at, closes_at) = (starts_at + 1_800, starts_at + 3_600);
	Round { index, seed, starts_at, ends_at, closes_at, exits, audits, max_voids: 0 }
}

pub fn counted(speeds: impl IntoIterator<Item = Option<u32>>) -> Samples<usize> {
	let mut samples = Samples::default();
	for (voter, speed) in speeds.into_iter().enumerate() {
		samples.add(0, Sample { voter, at: 0, speed });
	}
	samples.count_waiting();
	samples
}

fn standing(speeds: &[Option<u32>]) -> Standing {
	counted(speeds.to_vec()).standing(&PARAMETERS)
}

#[test]
fn a_draw_repeats_no_exit_and_no_relay_and_stays_in_its_round() {
	let cases = (0..1_000u32, 1..40u32, any::<[u8; 32]>());
	let outcome = runner().run(&cases, |(index, count, secret)| {
		let round = round(index, count, count.min(16));
		let audits: Vec<_> = round.audits_of(&1u64, &secret).collect();
		let exits: BTreeSet<_> = audits.iter().map(|audit| audit.exit).collect();
		prop_assert!(exits.len() == round.audits as usize && exits.last() < Some(&count));
		prop_assert!(audits
			.iter()
			.all(|it| (round.starts_at..round.ends_at).contains(&it.starts_at)));
		prop_assert!(audits[0].relays(count).collect::<BTreeSet<_>>().into_iter().eq(0..count));
		Ok(())
	});
	outcome.unwrap();
}

#[test]
fn voters_who_share_a_secret_still_spread_evenly_over_exits_relays_and_time() {
	let (mut exits, mut relays, mut times) = ([0; 10], [0; 10], [0; 10]);
	for audit in (0..5_000u64)
		.flat_map(|voter| round(0, 10, 2).audits_of(&voter, &[0; 32]).collect::<Vec<_>>())
	{
		exits[audit.exit as usize] += 1;
		relays[audit.relays(10).nth(1).unwrap() as usize] += 1;
		times[audit.starts_at as usize / 180] += 1;
	}
	// Each count is about 1,000, with a standard deviation of 30.
	for counts in [exits, relays, times] {
		assert!(counts.iter().all(|count| (880..1_120).contains(count)), "{counts:?}");
	}
}

#[test]
fn the_score_is_the_share_of_successes_times_the_share_of_the_cap() {
	let (half, none) = (Some(CAP / 2), None);
	assert_eq!(standing(&[half, half]).score, 0);
	assert_eq!(standing(&[half, half, half]).score, MAX_SCORE / 2);
	assert_eq!(standing(&[half, half, half, none]).score, MAX_SCORE * 3 / 8);
	assert_eq!(standing(&[half, half, half, none, none]).score, MAX_SCORE * 3 / 10);
	assert_eq!(standing(&[half, half, none, none]).score, 0);
	assert_eq!(standing(&[Some(0); 3]).score, 1);
	assert_eq!(standing(&[Some(u32::MAX); 64]).score, MAX_SCORE);
}

#[test]
fn a_minority_cannot_take_the_speed_outside_what_the_others_saw() {
	let cases = (vec(1..5_000u32, 8..40), vec(any::<Option<u32>>(), 0..8));
	let outcome = runner().run(&cases, |(honest, liars)| {
		let all: Vec<_> = honest.iter().copied().map(Some).chain(liars).collect();
		let seen = *honest.iter().min().unwrap()..=*honest.iter().max().unwrap();
		prop_assert!(seen.contains(&standing(&all).speed));
		Ok(())
	});
	outcome.unwrap();
}

#[test]
fn pool_codes_name_their_refusal() {
	let codes: Vec<_> = (0..=u8::MAX).filter_map(Refusal::from_code).map(|it| it as u8).collect();
	assert!(codes.into_iter().eq(160..=173));
}
