//! The login gate with the fee waiver: who pays, what the pool sees, and the room for puzzles.

use crate::harness::*;
use frame_support::{traits::Get, weights::constants::WEIGHT_REF_TIME_PER_MILLIS};
use pallet_fee_waiver::{Groups, Reason, Window};
use pallet_login_gate::{
	puzzle::effort, CurrentParameters, Parameters, Purpose, Refusal, Solution,
};
use sp_core::sr25519::Pair;
use sp_runtime::{transaction_validity::InvalidTransaction, ApplyExtrinsicResult};
use std::ops::Range;
use tollfree_runtime::{
	config::{
		fee_waiver::newcomers,
		login_gate::{dev_genesis, NewcomerLifetime, PuzzleRoom, PUZZLES_PER_BLOCK},
	},
	Balances, FeeWaiver, LoginGate, Runtime, RuntimeCall, System,
};

type Call = pallet_login_gate::Call<Runtime>;
type WaiverCall = pallet_fee_waiver::Call<Runtime>;

const FLOOR: u64 = 16;
const SUCCESS: ApplyExtrinsicResult = Ok(Ok(()));

/// Runs `test` in block 3 of the dev chain, with easy puzzles.
fn with_easy_puzzles(test: impl FnOnce()) {
	on_dev_chain(|| {
		let parameters = Parameters { floor: FLOOR, ..CurrentParameters::<Runtime>::get() };
		sudo(Call::set_parameters { parameters });
		run_to_block(3);
		test();
	});
}

fn solve(purpose: Purpose, who: &Pair, efforts: Range<u64>) -> Solution<u32> {
	let puzzle = LoginGate::puzzle(purpose).unwrap();
	let seed = puzzle.seed(&account(who));
	let counter = (0..).find(|counter| efforts.contains(&effort(&seed, *counter))).unwrap();
	Solution { anchor: puzzle.anchor, counter }
}

fn enrol(who: &Pair) -> Call {
	Call::enrol { solution: solve(Purpose::Enrol, who, FLOOR..u64::MAX) }
}

fn login(who: &Pair) -> Call {
	Call::login { key: [1; 32], solution: solve(Purpose::Login, who, FLOOR..u64::MAX) }
}

fn remark() -> RuntimeCall {
	frame_system::Call::remark { remark: vec![] }.into()
}

/// Both the pool and a block turn the transaction down.
#[track_caller]
fn assert_refused(who: &Pair, call: impl Into<RuntimeCall>, why: impl Into<InvalidTransaction>) {
	let (transaction, why) = (sign(who, call), why.into());
	assert_eq!(validate(transaction.clone()), Err(why.into()));
	assert_eq!(apply(transaction), Err(why.into()));
}

#[test]
fn a_never_funded_key_enrols_logs_in_and_sends_for_free() {
	with_easy_puzzles(|| {
		let stranger = key("//Stranger");
		assert_refused(&stranger, remark(), InvalidTransaction::Payment);
		assert_refused(&stranger, login(&stranger), InvalidTransaction::Payment);

		for call in [enrol(&stranger).into(), login(&stranger).into(), remark()] {
			assert!(validate(sign(&stranger, RuntimeCall::clone(&call))).is_ok());
			assert_eq!(send(&stranger, call), SUCCESS);
		}
		let status = FeeWaiver::status(&account(&stranger));
		let membership = status.membership.unwrap();
		assert_eq!(membership.group, Some(newcomers()));
		assert_eq!(membership.expires_at, Some(3 + NewcomerLifetime::get()));
		assert_eq!(status.remaining.transactions, status.policy.unwrap().quota.transactions - 1);
		assert_eq!(Balances::free_balance(account(&stranger)), 0);
	});
}

#[test]
fn a_non_member_pays_for_a_valid_login_and_never_for_an_invalid_one() {
	with_easy_puzzles(|| {
		let bob = key("//Bob");
		let balance = || Balances::free_balance(account(&bob));
		let before = balance();
		let junk = Call::login { key: [1; 32], solution: solve(Purpose::Login, &bob, 1..FLOOR) };
		assert_refused(&bob, junk, Refusal::BadSolution);
		assert_refused(&bob, Call::logout {}, Refusal::NotLoggedIn);
		assert_eq!(balance(), before);

		assert_eq!(send(&bob, login(&bob)), SUCCESS);
		let after = balance();
		assert!(after < before);
		next_block();
		assert_refused(&bob, login(&bob), Refusal::LoginLive);
		assert_eq!(send(&bob, Call::logout {}), SUCCESS);
		assert_eq!(balance(), after);
	});
}

#[test]
fn a_batch_is_paid_for_and_cannot_spend_a_solution_twice() {
	with_easy_puzzles(|| {
		let bob = key("//Bob");
		let calls = [login(&bob), Call::logout {}, login(&bob)].map(RuntimeCall::from).to_vec();
		let before = Balances::free_balance(account(&bob));
		let outcome = send(&bob, pallet_utility::Call::batch_all { calls });
		assert_eq!(outcome, Ok(Err(pallet_login_gate::Error::<Runtime>::SolutionSpent.into())));
		assert!(Balances::free_balance(account(&bob)) < before);
	});
}

#[test]
fn a_policy_can_require_a_live_login() {
	with_easy_puzzles(|| {
		let student = key("//Student1");
		let mut policy = FeeWaiver::status(&account(&student)).policy.unwrap();
		policy.needs_login = true;
		sudo(WaiverCall::set_override { who: account(&student).into(), policy: Some(policy) });

		assert_refused(&student, remark(), Reason::LoggedOut);
		assert_eq!(send(&student, login(&student)), SUCCESS);
		assert_eq!(send(&student, remark()), SUCCESS);
		sudo(Call::end_login { who: account(&student) });
		assert_refused(&student, remark(), Reason::LoggedOut);
	});
}

#[test]
fn enrolling_clears_no_offence() {
	with_easy_puzzles(|| {
		let student = key("//Student1");
		let status = || FeeWaiver::status(&account(&student));
		for _ in 0..status().remaining.transactions {
			assert_eq!(send(&student, remark()), SUCCESS);
		}
		assert!(matches!(send(&student, remark()), Ok(Err(_))));
		assert_eq!(send(&student, WaiverCall::leave {}), SUCCESS);

		assert_eq!(send(&student, enrol(&student)), SUCCESS);
		assert_eq!(status().offences, 1);
		assert_refused(&student, remark(), Reason::Suspended);
	});
}

#[test]
fn enrolling_revives_no_override() {
	with_easy_puzzles(|| {
		let student = key("//Student1");
		let policy = || FeeWaiver::status(&account(&student)).policy.unwrap();
		let mut generous = policy();
		generous.quota.transactions = 10_000;
		sudo(WaiverCall::set_override { who: account(&student).into(), policy: Some(generous) });
		sudo(WaiverCall::remove { who: account(&student).into() });

		assert_eq!(send(&student, enrol(&student)), SUCCESS);
		assert_eq!(Some(policy()), Groups::<Runtime>::get(newcomers()).unwrap().policy);
	});
}

#[test]
fn a_newcomer_enrols_again_only_once_its_place_is_open_to_all() {
	with_easy_puzzles(|| {
		let mut policy = Groups::<Runtime>::get(newcomers()).unwrap().policy.unwrap();
		policy.window = Window::Sliding(5);
		let policy = Some(policy);
		sudo(WaiverCall::update_group { group: newcomers(), policy, capacity: 9, manager: None });
		let [leaver, expiring] = ["//Leaver", "//Expiring"].map(key);
		for newcomer in [&leaver, &expiring] {
			assert_eq!(send(newcomer, enrol(newcomer)), SUCCESS);
		}
		assert_eq!(send(&leaver, WaiverCall::leave {}), SUCCESS);
		sudo(WaiverCall::set_expiry { who: account(&expiring).into(), expires_at: Some(4) });

		for block in [4, 6] {
			run_to_block(block);
			for newcomer in [&leaver, &expiring] {
				assert_refused(newcomer, enrol(newcomer), Refusal::TooSoon);
			}
		}
		run_to_block(12);
		assert_eq!(FeeWaiver::places(&newcomers()).unwrap().taken, 0);
		for newcomer in [&leaver, &expiring] {
			assert_eq!(send(newcomer, enrol(newcomer)), SUCCESS);
		}
	});
}

#[test]
fn saved_up_logouts_take_no_room_from_solutions() {
	with_easy_puzzles(|| {
		let crowd: Vec<_> =
			(0..2 * PUZZLES_PER_BLOCK).map(|it| key(&format!("//Crowd{it}"))).collect();
		for member in &crowd {
			assert_eq!(send(member, enrol(member)), SUCCESS);
			assert_eq!(send(member, login(member)), SUCCESS);
			next_block();
		}
		for member in &crowd {
			assert_eq!(send(member, Call::logout {}), SUCCESS);
		}
		assert_eq!(send(&crowd[0], login(&crowd[0])), SUCCESS);
	});
}

#[test]
fn a_full_newcomers_group_refuses_in_the_pool() {
	with_easy_puzzles(|| {
		let group = newcomers();
		sudo(WaiverCall::update_group { group, policy: None, capacity: 1, manager: None });
		let (first, second) = (key("//First"), key("//Second"));
		assert_eq!(send(&first, enrol(&first)), SUCCESS);
		assert_refused(&second, enrol(&second), Refusal::NoPlace);
		assert!(!System::account_exists(&account(&second)));
	});
}

#[test]
fn two_pending_logins_of_one_account_conflict_whatever_their_nonces() {
	with_easy_puzzles(|| {
		let student = key("//Student1");
		let [first, second] = [0, 1]
			.map(|nonce| validate(sign_with_nonce(&student, login(&student), nonce)).unwrap());
		assert!(first.provides.iter().any(|tag| second.provides.contains(tag)));
	});
}

#[test]
fn the_order_is_paid_more_effort_less_effort_light_user_logout_heavy_user() {
	with_easy_puzzles(|| {
		let (student, stranger) = (key("//Student1"), key("//Stranger"));
		assert_eq!(send(&student, login(&student)), SUCCESS);
		for _ in 0..3 {
			assert_eq!(send(&student, remark()), SUCCESS);
		}
		let with = |efforts| Call::enrol { solution: solve(Purpose::Enrol, &stranger, efforts) };
		let priorities = [
			sign(&key("//Bob"), remark()),
			sign(&stranger, with(100 * FLOOR..u64::MAX)),
			sign(&stranger, with(FLOOR..2 * FLOOR)),
			sign(&key("//Student2"), remark()),
			sign(&student, Call::logout {}),
			sign(&student, remark()),
		]
		.map(|transaction| validate(transaction).unwrap().priority);
		assert!(priorities.is_sorted_by(|earlier, later| earlier > later), "{priorities:?}");
	});
}

#[test]
fn a_full_room_delays_puzzles_and_nothing_else() {
	with_easy_puzzles(|| {
		let strangers = (0..2 * PUZZLES_PER_BLOCK).map(|number| key(&format!("//Crowd{number}")));
		let mut enrolments = strangers.map(|stranger| sign(&stranger, enrol(&stranger)));
		let mut fitted = 0;
		let (waiting, outcome) = loop {
			let transaction = enrolments.next().expect("the room has a limit");
			match apply(transaction.clone()) {
				Ok(Ok(())) => fitted += 1,
				outcome => break (transaction, outcome),
			}
		};
		assert_eq!(fitted, PUZZLES_PER_BLOCK);
		assert_eq!(outcome, Err(InvalidTransaction::ExhaustsResources.into()));
		assert_eq!(send(&key("//Student1"), remark()), SUCCESS);

		assert!(validate(waiting.clone()).is_ok(), "the pool keeps it, after the rise too");
		next_block();
		assert_eq!(apply(waiting), SUCCESS);
	});
}

#[test]
fn the_room_is_small_and_takes_five_blocks_to_double_the_difficulty() {
	on_dev_chain(|| {
		let room = PuzzleRoom::get();
		assert!(room.weight.ref_time() <= 40 * WEIGHT_REF_TIME_PER_MILLIS, "{room:?}");
		assert!(room.length <= 32 * 1024, "{room:?}");
		assert!(dev_genesis().parameters.doubling > 5 * PUZZLES_PER_BLOCK);
	});
}
