//! From newcomer to graduate to voter.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{api::Progress, Bench};

fn graduated(who: u64) -> bool {
	Reputation::standing(who).witness.graduated
}

/// Three checks in two epochs: S = 2 × 30,000 × 2.
fn graduate(who: u64) {
	join(who);
	pass_check();
	pass_check();
	jump_to(100);
	assert!(!graduated(who));
	pass_check();
	assert!(events().contains(&Event::Graduated { witness: who }));
}

#[test]
fn proven_bytes_over_distinct_epochs_graduate_a_newcomer() {
	on_chain(|| {
		graduate(NEWCOMER);
		let progress = Progress { bytes: 30_000, epochs: 2, checks: 3, value: 120_000 };
		assert_eq!(Reputation::standing(NEWCOMER).witness.progress, progress);
		pass_check();
		assert!(!events().contains(&Event::Graduated { witness: NEWCOMER }));
		assert_eq!(Rewards::get(), [false, false, true, true].map(|done| (NEWCOMER, done)));
		assert_eq!(bench(NEWCOMER), Some(Bench::Newcomers), "graduation alone gives no vote");
	});
}

#[test]
fn one_epoch_of_work_is_capped_and_waiting_adds_nothing() {
	on_chain(|| {
		join(NEWCOMER);
		(0..6).for_each(|_| pass_check());
		jump_to(240);
		let progress = Progress { bytes: 30_000, epochs: 1, checks: 6, value: 60_000 };
		assert_eq!(Reputation::standing(NEWCOMER).witness.progress, progress);
		assert!(!graduated(NEWCOMER));
	});
}

#[test]
fn a_graduate_votes_while_it_is_bonded() {
	on_chain(|| {
		let who = FUNDED[0];
		assert_noop!(Reputation::bond(signed(who)), Error::NotGraduated);
		graduate(who);
		assert_noop!(Reputation::unbond(signed(who)), Error::NotBonded);
		assert_ok!(Reputation::bond(signed(who)));
		assert_eq!((bench(who), Balances::free_balance(who)), (Some(Bench::Voters), 700));

		assert_ok!(Reputation::leave_pool(signed(VOTERS[0])));
		pass_check();

		assert_ok!(Reputation::unbond(signed(who)));
		assert_eq!(bench(who), Some(Bench::Newcomers));
		run_blocks(29);
		assert_noop!(Reputation::bond(signed(who)), Error::AlreadyBonded);
		assert_noop!(Reputation::unbond(signed(who)), Error::NotBonded);
		next_block();
		assert_eq!((Balances::free_balance(who), System::consumers(&who)), (BALANCE, 0));
	});
}

#[test]
fn a_graduate_without_tokens_needs_approval() {
	on_chain(|| {
		graduate(NEWCOMER);
		assert!(Reputation::bond(signed(NEWCOMER)).is_err());
		assert_eq!(bench(NEWCOMER), Some(Bench::Newcomers));
		assert_ok!(Reputation::set_approval(root(), NEWCOMER, true));
		assert_eq!(bench(NEWCOMER), Some(Bench::Voters));
	});
}
