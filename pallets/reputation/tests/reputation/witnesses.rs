//! Joining and leaving the pool, and being removed from it.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{Bench, Departure, Expiries, Verdict, Witnesses};

#[test]
fn approval_decides_the_bench() {
	on_chain(|| {
		assert_noop!(Reputation::leave_pool(signed(NEWCOMER)), Error::NotInPool);
		join(NEWCOMER);
		assert_noop!(Reputation::join_pool(signed(NEWCOMER)), Error::AlreadyInPool);
		assert_eq!(bench(NEWCOMER), Some(Bench::Newcomers));
		assert_ok!(Reputation::set_approval(root(), NEWCOMER, true));
		assert_ok!(Reputation::set_approval(root(), VOTERS[0], false));
		assert_eq!([NEWCOMER, VOTERS[0]].map(bench), [Some(Bench::Voters), Some(Bench::Newcomers)]);
		assert!(!System::account_exists(&NEWCOMER));
	});
}

#[test]
fn repeated_faults_remove_and_bar_a_witness_and_rejoining_hides_none() {
	on_chain(|| {
		let witness = VOTERS[0];
		let miss = || play(open(&file()), all_but(witness, Conduct::Absent));
		miss();
		pass_check();
		assert_eq!(strikes(witness), 0);
		miss();
		miss();
		assert_ok!(Reputation::leave_pool(signed(witness)));
		join(witness);
		miss();
		assert!(events().contains(&Event::PoolLeft { witness, reason: Departure::Strikes }));
		run_blocks(39);
		assert_noop!(Reputation::join_pool(signed(witness)), Error::Barred);
		next_block();
		join(witness);
	});
}

#[test]
fn leaving_gives_up_no_seat_of_an_open_check() {
	on_chain(|| {
		let check = open(&file());
		VOTERS.into_iter().for_each(|who| Reputation::leave_pool(signed(who)).unwrap());
		assert_eq!(play(check, all_but(VOTERS[0], Conduct::Absent)), [Verdict::Passed]);
		assert_eq!(VOTERS.map(strikes), [1, 0, 0, 0]);
	});
}

#[test]
fn only_proven_bytes_keep_a_newcomer_in_the_pool() {
	on_chain(|| {
		let idler = NEWCOMER + 1;
		join(NEWCOMER);
		join(idler);
		jump_to(100);
		play(open(&file()), all_but(idler, Conduct::Abstains));
		play(open(&[]), |_| Conduct::Holds(Vec::new()));
		jump_to(200);
		assert_eq!(Reputation::standing(idler).witness.term_ends_at, Some(201));
		next_block();
		assert_eq!(events(), [Event::PoolLeft { witness: idler, reason: Departure::Idle }]);
		assert_eq!(bench(NEWCOMER), Some(Bench::Newcomers));
		jump_to(701);
		assert!(!Witnesses::<Test>::contains_key(idler));
	});
}

#[test]
fn governance_bars_a_witness_and_lifts_the_bar() {
	on_chain(|| {
		join(NEWCOMER);
		assert_ok!(Reputation::bar_witness(root(), NEWCOMER, 2_000));
		jump_to(1_999);
		assert_noop!(Reputation::join_pool(signed(NEWCOMER)), Error::Barred);
		assert_ok!(Reputation::bar_witness(root(), NEWCOMER, 0));
		join(NEWCOMER);
	});
}

#[test]
fn expiry_keeps_to_its_bounds() {
	use frame_support::{traits::Hooks, weights::Weight};
	on_chain(|| {
		(100..200).for_each(join);
		jump_to(201);
		assert_eq!(Reputation::overview().newcomers, 92);
		assert_eq!(Reputation::on_idle(201, Weight::zero()), Weight::zero());
		let limit = Weight::from_parts(10_000_000_000, u64::MAX);
		assert!(Reputation::on_idle(201, limit).all_lte(limit));
		assert!((1..92).contains(&Reputation::overview().newcomers));
		next_block();
		assert_eq!(Reputation::overview().newcomers, 0);
		jump_to(1_000);
		next_block();
		assert_eq!(Expiries::<Test>::iter().count(), 0);
	});
}

#[test]
fn one_outage_is_one_strike_however_many_seats_it_costs() {
	on_chain(|| {
		configure(|p| p.max_checks_per_client = 4);
		let checks = [(); 4].map(|()| open(&file()));
		play(checks[3], |_| Conduct::Absent);
		assert_eq!((VOTERS.map(strikes), Reputation::overview().voters), ([1; 4], 4));
	});
}
