//! No sequence of calls leaves a deposit, a reference count or a check behind.

use crate::{mock::*, stage::*};
use frame_support::traits::PalletInfoAccess;
use pallet_bandwidth_reputation::{
	format::receipt::Receipt, Admission, Bench, Graduation, NextCheckId, OpenChecks, PoolSize,
	Reopenable, Round,
};
use proptest::prelude::*;
use std::collections::BTreeSet;

const ACTORS: [u64; 8] = [FUNDED[0], FUNDED[1], FUNDED[2], NEWCOMER, 22, VOTERS[0], AGENT, CLIENT];

const AT_ONCE: Graduation = Graduation {
	byte_cost: 1,
	threshold: 1,
	min_bytes: 1,
	min_epochs: 1,
	min_checks: 1,
	epoch_byte_cap: 1,
};

fn pallet_keys() -> BTreeSet<Vec<u8>> {
	let prefix = Reputation::name_hash();
	std::iter::successors(sp_io::storage::next_key(&prefix), |key| sp_io::storage::next_key(key))
		.take_while(|key| key.starts_with(&prefix))
		.collect()
}

fn perform(action: u8, who: u64, other: u64) {
	let receipt =
		|agent, body: u64| sign(Receipt { client: who, ..draft(agent, &[body as u8 % 2]) });
	let _ = match action {
		0 => Reputation::register_agent(signed(who)),
		1 => Reputation::deregister_agent(signed(who)),
		2 | 3 => Reputation::join_pool(signed(who)),
		4 => Reputation::leave_pool(signed(who)),
		5 | 6 => Reputation::bond(signed(who)),
		7 => Reputation::unbond(signed(who)),
		8 => Reputation::set_approval(root(), who, other.is_multiple_of(2)),
		9 => Reputation::bar_witness(root(), who, other as u32),
		10 => Reputation::clear_agent(root(), who),
		11 => Reputation::open_check(signed(who), receipt(other, who)),
		12 | 13 => Reputation::open_check(signed(who), receipt(OTHER_AGENT, 0)),
		14 => Reputation::open_duplicate_check(
			signed(who),
			receipt(other, who),
			receipt(OTHER_AGENT, 0),
		),
		15 => match Reopenable::<Test>::iter().next() {
			Some((check, (case, _))) => Reputation::reopen_check(signed(case.client), check),
			None => Reputation::reopen_check(signed(who), other),
		},
		22..26 => {
			let agent = if other.is_multiple_of(2) { OTHER_AGENT } else { other };
			(0..3).try_for_each(|_| {
				let (receipt, admission) = (receipt(agent, 0), Admission::Deposit);
				Reputation::queue_check(signed(who), receipt, None, admission)
			})
		},
		_ => {
			let conduct = |witness: u64| match (witness + who + other) % 12 {
				0 => Conduct::Absent,
				1 => Conduct::Abstains,
				2 => Conduct::Copies(vec![0]),
				3 => Conduct::Vanishes(vec![0]),
				4 => Conduct::Doubts(vec![0]),
				5 => Conduct::Disputes,
				_ => Conduct::Holds(vec![0]),
			};
			for _ in 0..5 {
				Reputation::overview().open_checks.iter().for_each(|check| act(*check, &conduct));
				next_block();
			}
			Ok(())
		},
	};
}

proptest! {
	#![proptest_config(seeded(40))]

	#[test]
	fn everything_is_released_and_pruned(
		actions in prop::collection::vec(
			(0..26u8, prop::sample::select(&ACTORS[..]), prop::sample::select(&ACTORS[..])),
			20..120,
		),
	) {
		on_chain_from(Genesis { voters: Vec::new(), agents: Vec::new(), ..genesis() }, || {
			configure(|p| p.graduation = AT_ONCE);
			let empty = pallet_keys();
			let (agents, voters) = ([AGENT, OTHER_AGENT], 11..17);
			for agent in agents {
				Balances::force_set_balance(root(), agent, BALANCE).unwrap();
				Reputation::register_agent(signed(agent)).unwrap();
			}
			voters.clone().for_each(add_voter);
			// So that the run starts with a graduate who can bond.
			join(FUNDED[0]);
			pass_check();

			for (action, who, other) in actions {
				perform(action, who, other);
				Reputation::do_try_state().unwrap();
			}

			// Checks end by themselves. Then everyone gives up what it has, and time passes.
			(41..45).for_each(add_voter);
			while Round::<Test>::exists() {
				Reputation::overview().open_checks.iter().for_each(|it| act(*it, &|_| Conduct::Abstains));
				next_block();
			}
			run_blocks(20);
			assert!(Reputation::overview().open_checks.is_empty());
			for who in ACTORS.into_iter().chain(agents).chain(voters).chain(41..45) {
				let _ = Reputation::unbond(signed(who));
				let _ = Reputation::deregister_agent(signed(who));
				let _ = Reputation::clear_agent(root(), who);
				Reputation::set_approval(root(), who, false).unwrap();
			}
			for _ in 0..4 {
				jump_to(System::block_number() + u64::from(20 * HALF_LIFE));
			}

			let counters = BTreeSet::from([
				NextCheckId::<Test>::hashed_key().to_vec(),
				OpenChecks::<Test>::hashed_key().to_vec(),
				PoolSize::<Test>::hashed_key_for(Bench::Voters),
				PoolSize::<Test>::hashed_key_for(Bench::Newcomers),
			]);
			assert_eq!(pallet_keys(), &empty | &counters);
			assert_eq!((Reputation::overview().voters, Reputation::overview().newcomers), (0, 0));
			assert_eq!(frame_system::Account::<Test>::iter().count(), FUNDED.len() + agents.len());
			for account in frame_system::Account::<Test>::iter_values() {
				assert_eq!((account.consumers, account.providers, account.sufficients), (0, 1, 0));
				assert_eq!((account.data.free, account.data.reserved), (BALANCE, 0));
			}
		});
	}
}
