//! The arithmetic, against plain models.

use crate::mock::{genesis, seeded};
use pallet_bandwidth_reputation::rules::{
	graduation::Work,
	quorum::quorum,
	score::{half_lives_to_zero, Level, Step},
	shuffle::Shuffle,
	EpochTally,
};
use proptest::prelude::*;

#[test]
fn the_quorum_is_more_than_two_thirds() {
	assert!((1..100).all(|seats| quorum(seats) == 2 * seats / 3 + 1));
}

#[test]
fn graduation_needs_the_threshold_and_every_minimum() {
	let rule = genesis().parameters.graduation;
	let graduates =
		|bytes, epochs, checks| Work { bytes, epochs, checks, ..Work::default() }.graduates(&rule);
	assert!(graduates(25_000, 2, 3));
	assert!(!graduates(24_999, 2, 3));
	assert!(!graduates(19_999, 100, 100));
	assert!(!graduates(u64::MAX, 1, 100));
	assert!(!graduates(u64::MAX, u32::MAX, 2));
}

#[test]
fn a_new_epoch_length_does_not_restart_an_epoch() {
	let mut tally = EpochTally::default();
	assert_eq!(tally.grant(80, 100, 150, 100), 80);
	assert_eq!(tally.grant(80, 100, 199, 7), 20);
	assert_eq!(tally.grant(80, 100, 200, 7), 80);
}

proptest! {
	#![proptest_config(seeded(256))]

	#[test]
	fn a_shuffle_is_a_permutation(seed: [u8; 32], count in 0..60u64) {
		let mut drawn: Vec<_> = Shuffle::new(seed, count).collect();
		drawn.sort_unstable();
		prop_assert!(drawn.into_iter().eq(0..count));
	}

	#[test]
	fn a_score_reads_back_exactly_and_ends_at_zero(points: u64, shift in 0..64u32, step: u32) {
		let (points, step) = (points >> shift, u64::from(step));
		let level = Level::new(points, Step(step));
		prop_assert_eq!(level.points(Step(step)), points);
		prop_assert_eq!(level.points(Step(step + 16)), points / 2);
		prop_assert_eq!(level.points(Step(step + 16 * u64::from(half_lives_to_zero(points)))), 0);
	}

	#[test]
	fn decay_is_exponential(points in 0..1_000_000u64, step: u32, later in 0..400u64) {
		let decayed = Level::new(points, Step(step.into())).points(Step(u64::from(step) + later));
		let exact = points as f64 * 0.5f64.powf(later as f64 / 16.0);
		prop_assert!((-0.01..1.01).contains(&(exact - decayed as f64)), "{decayed} for {exact}");
	}

	#[test]
	fn rank_keys_order_scores_at_any_later_time(
		scores in prop::array::uniform2((0..5_000u64, 0..100u64)),
		now in 100..200u64,
	) {
		let mut levels = scores.map(|(points, step)| Level::new(points, Step(step)));
		levels.sort_by_key(Level::rank_key);
		prop_assert!(levels[0].points(Step(now)) >= levels[1].points(Step(now)));
	}
}
