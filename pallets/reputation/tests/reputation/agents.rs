//! Registration, deposits, and being caught.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{AgentStatus::*, Role, Verdict::*};

const EXIT: u64 = FUNDED[0];

#[test]
fn registering_takes_a_deposit_and_retiring_returns_it() {
	on_chain(|| {
		assert!(Reputation::register_agent(signed(NEWCOMER)).is_err());
		assert_noop!(Reputation::deregister_agent(signed(NEWCOMER)), Error::UnknownAgent);
		assert_ok!(Reputation::register_agent(signed(EXIT)));
		assert_noop!(Reputation::register_agent(signed(EXIT)), Error::AlreadyRegistered);
		configure(|p| p.agent_deposit = 5);
		assert_ok!(Reputation::deregister_agent(signed(EXIT)));
		assert_noop!(Reputation::deregister_agent(signed(EXIT)), Error::AlreadyDeregistered);
		run_blocks(RECEIPT_LIFETIME);
		assert_eq!(Balances::free_balance(EXIT), 900);
		next_block();
		assert_eq!((Balances::free_balance(EXIT), status(EXIT)), (BALANCE, None));
	});
}

#[test]
fn a_cheat_cannot_leave_before_its_verdict_nor_while_it_is_caught() {
	on_chain(|| {
		assert_ok!(Reputation::register_agent(signed(EXIT)));
		let cheated = draft(EXIT, &padded());
		assert_ok!(Reputation::deregister_agent(signed(EXIT)));
		run_blocks(RECEIPT_LIFETIME);
		assert_eq!(play(open_with(cheated), honest), [Tampered]);
		run_blocks(40);
		assert_eq!((Balances::free_balance(EXIT), status(EXIT)), (900, Some(Caught)));
		let late = receipt(EXIT, &file());
		assert_noop!(Reputation::open_check(signed(CLIENT), late), Error::UnknownAgent);
		assert_ok!(Reputation::clear_agent(root(), EXIT));
		next_block();
		assert_eq!((Balances::free_balance(EXIT), status(EXIT)), (BALANCE, None));
	});
}

#[test]
fn a_caught_agent_gains_nothing_until_it_is_cleared() {
	on_chain(|| {
		assert_noop!(Reputation::clear_agent(root(), AGENT), Error::NotCaught);
		play(open(&padded()), honest);
		pass_check();
		let (first, second) = (receipt(AGENT, &file()), receipt(OTHER_AGENT, &file()));
		assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first, second));
		assert_eq!((score(Role::Agent, AGENT), status(AGENT)), (0, Some(Caught)));
		assert_ok!(Reputation::clear_agent(root(), AGENT));
		assert_eq!(status(AGENT), Some(Unvetted));
		pass_check();
		assert_eq!((score(Role::Agent, AGENT), status(AGENT)), (100, Some(Vetted)));
	});
}

#[test]
fn a_caught_agent_that_returns_under_a_new_key_starts_at_zero_and_is_not_vetted() {
	on_chain(|| {
		pass_check();
		play(open(&padded()), honest);
		assert_ok!(Reputation::register_agent(signed(EXIT)));
		assert_eq!((score(Role::Agent, EXIT), status(EXIT)), (0, Some(Unvetted)));
	});
}

#[test]
fn a_cheat_cannot_leave_while_its_check_can_be_reopened() {
	on_chain(|| {
		configure(|p| p.reopen_period = 100);
		assert_ok!(Reputation::register_agent(signed(EXIT)));
		play(open_with(draft(EXIT, &padded())), |_| Conduct::Abstains);
		assert_ok!(Reputation::deregister_agent(signed(EXIT)));
		run_blocks(99);
		assert_ok!(Reputation::reopen_check(signed(CLIENT), 0));
		assert_eq!((play(1, honest), status(EXIT)), (vec![Tampered], Some(Caught)));
	});
}

#[test]
fn a_retired_agent_has_no_score() {
	on_chain(|| {
		pass_check();
		assert_ok!(Reputation::deregister_agent(signed(AGENT)));
		run_blocks(RECEIPT_LIFETIME + 1);
		assert_eq!((score(Role::Agent, AGENT), status(AGENT)), (0, None));
	});
}

#[test]
fn agreements_alone_earn_a_twentieth_of_the_cap() {
	on_chain(|| {
		for _ in 0..20 {
			let (first, second) = (receipt(AGENT, &[]), receipt(OTHER_AGENT, &[]));
			assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first, second));
		}
		pass_check();
		assert_eq!([AGENT, OTHER_AGENT].map(|agent| score(Role::Agent, agent)), [150, 50]);
	});
}
