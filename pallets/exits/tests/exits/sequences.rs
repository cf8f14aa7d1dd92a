//! Seeded sequences of everything that agents, voters and the administrator can do.

use crate::mock::*;
use frame_support::{assert_ok, storage::unhashed::contains_prefixed_key, StoragePrefixedMap};
use pallet_exits::{
	Commitments, Crowded, Entries, FormerExits, Outcome, Parameters, Places, Releases, Rounds,
	Sampled,
};
use rand::{rngs::StdRng, Rng, SeedableRng};
use std::collections::BTreeMap;

#[test]
fn a_valid_pass_never_fails_and_everything_is_freed_in_the_end() {
	let mut reports = 0;
	for seed in 0..8 {
		let rng = &mut StdRng::seed_from_u64(seed);
		run_with(Parameters { lease: 4 * LENGTH, ..PARAMETERS }, || {
			let mut seen = BTreeMap::new();
			for _ in 0..600 {
				let (agent, voter) = (rng.gen_range(APPROVED - 6..=FUNDED), rng.gen_range(1..4));
				let auditor = Exits::auditor(voter);
				let (who, call) = match rng.gen_range(0..12) {
					0 | 1 => (agent, as_exit(agent)),
					2 => (agent, as_relay(agent)),
					3 | 4 => (voter, commit(voter, auditor.open_round)),
					5 | 6 => {
						let Some(round) = auditor.owed.first() else { continue };
						let outcomes = [FAST, FAST, Outcome::Failure, Outcome::Void];
						let found = (0..round.audits).map(|_| outcomes[rng.gen_range(0..4)]);
						(voter, report(voter, round, found.collect()))
					},
					7 => {
						Expelled::set(
							[agent, voter].into_iter().filter(|_| rng.gen_bool(0.3)).collect(),
						);
						let calls = [Call::bond_relay {}, Call::unbond_relay {}];
						let _ = dispatch(FUNDED, calls[rng.gen_range(0..2)].clone());
						continue;
					},
					_ => {
						go_to(now() + 1);
						continue;
					},
				};
				let is_valid = Exits::check_pass(&who, &call).is_ok();
				reports += u32::from(is_valid && matches!(call, Call::report { .. }));
				assert_eq!(dispatch(who, call).is_ok(), is_valid);
				assert_ok!(Exits::do_try_state());
				for round in Rounds::<Test>::iter_values().filter(|round| now() < round.closes_at) {
					let candidates = Exits::candidates(round.index, 0);
					assert_eq!(*seen.entry(round.index).or_insert(candidates.clone()), candidates);
				}
			}

			go_to(now() + 6 * LENGTH);
			let freed = [
				Commitments::<Test>::final_prefix(),
				Crowded::<Test>::final_prefix(),
				Entries::<Test>::final_prefix(),
				FormerExits::<Test>::final_prefix(),
				Places::<Test>::final_prefix(),
				Releases::<Test>::final_prefix(),
				Rounds::<Test>::final_prefix(),
				Sampled::<Test>::final_prefix(),
			];
			assert_eq!(freed.map(|prefix| contains_prefixed_key(&prefix)), [false; 8]);
		});
	}
	assert!(reports > 100, "{reports}");
}
