//! The ranking is exact, current and paged.

use crate::{mock::*, stage::*};
use codec::Encode;
use pallet_bandwidth_reputation::{
	api::{Ranked, MAX_PAGE},
	format::receipt::Receipt,
	AgentStatus, Role, Scores,
};
use proptest::prelude::*;
use std::cmp::Reverse;

fn read_all(role: Role, limit: u32) -> Vec<(u64, u64)> {
	let (mut all, mut after) = (Vec::new(), None);
	loop {
		let page = Reputation::ranking(role, after, limit);
		assert!(page.entries.len() == limit as usize || page.next.is_none());
		all.extend(page.entries.iter().map(|entry| (entry.account, entry.score)));
		after = page.next;
		if after.is_none() {
			return all;
		}
	}
}

fn agree(first: u64, second: u64) {
	Reputation::open_duplicate_check(signed(CLIENT), receipt(first, &[]), receipt(second, &[]))
		.unwrap();
}

#[test]
fn a_verdict_moves_the_ranking_in_its_own_block() {
	on_chain(|| {
		let entry = |account, score, status| Ranked { account, score, status: Some(status) };
		pass_check();
		agree(AGENT, OTHER_AGENT);
		assert_eq!(read_all(Role::Agent, 1), [(AGENT, 110), (OTHER_AGENT, 10)]);
		play(open(&padded()), honest);
		assert_eq!(
			Reputation::ranking(Role::Agent, None, 10).entries,
			[entry(OTHER_AGENT, 10, AgentStatus::Unvetted), entry(AGENT, 0, AgentStatus::Caught)]
		);
	});
}

#[test]
fn scores_halve_and_a_fresh_gain_overtakes_an_old_one() {
	on_chain(|| {
		pass_check();
		pass_check();
		jump_to(HALF_LIFE.into());
		assert_eq!(score(Role::Agent, AGENT), 100);
		jump_to(u64::from(HALF_LIFE) * 3 / 2);
		play(open_with(draft(OTHER_AGENT, &file())), honest);
		assert_eq!(read_all(Role::Agent, 5), [(OTHER_AGENT, 100), (AGENT, 70)]);
	});
}

#[test]
fn a_page_is_never_empty_nor_huge() {
	on_chain_from(Genesis { agents: (100..400).collect(), ..genesis() }, || {
		(100..250).for_each(|agent| agree(agent, agent + 150));
		let size = |limit| Reputation::ranking(Role::Agent, None, limit).entries.len();
		assert_eq!([size(0), size(u32::MAX)], [1, MAX_PAGE as usize]);
	});
}

proptest! {
	#![proptest_config(seeded(24))]

	#[test]
	fn the_ranking_equals_a_full_sort(
		steps in prop::collection::vec((0..8u8, 0..8u64, 1..8u64, 0..9_000u64), 1..25),
		limit in 1..6u32,
	) {
		let genesis = Genesis { agents: (100..108).collect(), voters: (11..18).collect(), ..genesis() };
		on_chain_from(genesis, || for (kind, first, offset, wait) in steps {
			let (agent, client) = (100 + first, 50 + offset);
			let conduct = |who| match who == 10 + offset && kind == 4 {
				true => Conduct::Vanishes(vec![1]),
				false => Conduct::Holds(vec![1]),
			};
			match kind {
				0 | 1 => agree(agent, 100 + (first + offset) % 8),
				2 => drop(jump_to(System::block_number() + wait)),
				_ => {
					let body = [if kind == 3 { 2 } else { 1 }];
					play(open_with(Receipt { client, ..draft(agent, &body) }), conduct);
				}
			}
			for role in [Role::Agent, Role::Client, Role::Witness] {
				let mut sorted: Vec<_> = Scores::<Test>::iter_prefix(role).collect();
				sorted.sort_by_key(|(who, it)| (Reverse((score(role, *who), it.level)), who.encode()));
				let sorted: Vec<_> = sorted.iter().map(|(who, _)| (*who, score(role, *who))).collect();
				assert_eq!(read_all(role, limit), sorted);
			}
		});
	}
}
