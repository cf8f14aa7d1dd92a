//! Nobody picks the seats or the chunks.

use crate::{mock::*, stage::*};
use pallet_bandwidth_reputation::{types::Phase, Verdict};
use proptest::prelude::*;
use std::collections::BTreeMap;

fn crowd() {
	(100..130).for_each(add_voter);
	(200..210).for_each(join);
}

#[test]
fn seats_are_spread_evenly_and_never_go_to_a_party() {
	let mut counts = BTreeMap::new();
	for seed in 0..250 {
		on_chain(|| {
			Seed::set(&seed);
			[CLIENT, AGENT, 15, 16, 17, 18].into_iter().for_each(add_voter);
			until_drawn(open(&[])).into_iter().for_each(|who| *counts.entry(who).or_insert(0) += 1);
		});
	}
	assert!(counts.keys().copied().eq(11..=18));
	// Each of 8 is drawn with a chance of one half: 125 ± 4 standard deviations.
	assert!(counts.values().all(|count| (93..=157).contains(count)), "{counts:?}");
}

/// The blocks whose randomness changes what `outcome` returns.
fn influential_blocks<R: PartialEq>(outcome: impl Fn() -> R) -> Vec<u64> {
	let with = |altered: u64| {
		on_chain(|| {
			Altered::set(&altered);
			outcome()
		})
	};
	let usual = with(0);
	(1..20).filter(|block| with(*block) != usual).collect()
}

#[test]
fn each_draw_mixes_the_three_blocks_after_the_step_before() {
	let seats = influential_blocks(|| {
		crowd();
		run_blocks(2);
		until_drawn(open(&[]))
	});
	assert_eq!(seats, [4, 5, 6], "the check opened in block 3");

	let chunks = influential_blocks(|| {
		let check = open(&[]);
		until_drawn(check);
		run_blocks(2);
		act(check, &honest);
		run_blocks(4);
		assert!(matches!(phase(check), Phase::Proving { .. }));
		phase(check)
	});
	assert_eq!(chunks, [8, 9, 10], "the last commitment came in block 7");
}

#[test]
fn a_block_without_randomness_delays_a_draw() {
	on_chain(|| {
		Silent::set(&vec![3]);
		until_drawn(open(&[]));
		assert_eq!(System::block_number(), 6);
	});
}

#[test]
fn a_check_that_gets_no_randomness_ends_and_blames_nobody() {
	for first_silent in [2, 6] {
		on_chain(|| {
			Silent::set(&(first_silent..100).collect());
			assert_eq!(play(open(&padded()), honest), [Verdict::Inconclusive]);
			assert_eq!(VOTERS.map(strikes), [0; 4]);
		});
	}
}

#[test]
fn a_witness_is_drawn_whatever_its_load() {
	on_chain(|| {
		let checks = [open(&[]), open(&[])];
		until_drawn(checks[1]);
		assert_eq!(VOTERS.map(|who| Reputation::seats(who).len()), [2; 4]);
	});
}

proptest! {
	#![proptest_config(seeded(48))]

	#[test]
	fn no_change_to_the_pool_after_opening_moves_a_seat(
		seed: u64,
		changes in prop::collection::vec((0..5u8, prop_oneof![100..134u64, 200..214u64]), 0..60),
	) {
		// A second check opens halfway, and must not be moved by the later half.
		let draw = |early: bool, late: bool| on_chain(|| {
			let apply = |changes: &[(u8, u64)]| for &(change, who) in changes {
				let _ = match change {
					0 | 1 => Reputation::leave_pool(signed(who)),
					2 => Reputation::join_pool(signed(who)),
					_ => Reputation::set_approval(root(), who, change == 3),
				};
			};
			let (before, after) = changes.split_at(changes.len() / 2);
			Seed::set(&seed);
			crowd();
			let first = open(&[]);
			apply(if early { before } else { &[] });
			next_block();
			let second = open(&[]);
			run_blocks(2);
			apply(if late { after } else { &[] });
			(until_drawn(first), until_drawn(second))
		});
		let busy = draw(true, true);
		prop_assert_eq!(busy.0, draw(false, false).0);
		prop_assert_eq!(busy.1, draw(true, false).1);
	}
}
