//! The directory and the audits, through signed transactions of accounts that hold no tokens.

use crate::harness::*;
use frame_support::{dispatch::GetDispatchInfo, traits::fungible::Mutate};
use pallet_bandwidth_reputation::{
	self as reputation, AgentStatus, Agents, AuditPoints, Witnesses,
};
use pallet_exits::{
	proof_payload, rules::draw::commitment, Announcement, Call, Outcome, Outcomes, Ports, Refusal,
	Role, Round, Service, FREE_ANNOUNCEMENTS, MAX_AUDITS, MAX_SCORE,
};
use pallet_fee_waiver::Room;
use sp_core::{ed25519, sr25519, Pair};
use sp_runtime::transaction_validity::InvalidTransaction;
use tollfree_runtime::{
	config::{exits::PublicParameters, fee_waiver::load_of},
	*,
};

const SECRET: [u8; 32] = [7; 32];

fn announce(agent: &sr25519::Pair, service: Service) -> Call<Runtime> {
	let pair = ed25519::Pair::from_seed(&agent.public().0);
	let host = b"hop.example".to_vec().try_into().unwrap();
	let announcement = Announcement { host, port: 443, key: pair.public().0, service };
	Call::announce { announcement, proof: pair.sign(&proof_payload(&account(agent))).0 }
}

fn keys(role: &str, count: u32) -> Vec<sr25519::Pair> {
	(1..=count).map(|number| key(&format!("//{role}{number}"))).collect()
}

fn list_exits() -> Vec<AccountId> {
	let list = |exit: &sr25519::Pair| {
		assert_eq!(send(exit, announce(exit, Service::Exit(Ports::Any))), Ok(Ok(())));
		account(exit)
	};
	keys("Exit", 3).iter().map(list).collect()
}

fn commit(voter: &sr25519::Pair) -> Call<Runtime> {
	let round = Exits::auditor(account(voter)).open_round;
	Call::commit { round, commitment: commitment(round, &account(voter), &SECRET) }
}

/// The four voters commit. Ends in the first block that takes their reports.
fn play_round() -> Round {
	let voters = keys("Witness", 4);
	for voter in &voters {
		assert_eq!(send(voter, commit(voter)), Ok(Ok(())));
	}
	loop {
		next_block();
		if let Some(round) = Exits::auditor(account(&voters[0])).owed.pop() {
			run_to_block(round.ends_at);
			return round;
		}
	}
}

fn report(
	voter: &sr25519::Pair,
	round: &Round,
	judge: impl Fn(&AccountId) -> Outcome,
) -> Call<Runtime> {
	let exits = Exits::candidates(round.index, 0).items;
	let outcomes =
		round.audits_of(&account(voter), &SECRET).map(|it| judge(&exits[it.exit as usize]));
	let outcomes = Outcomes::truncate_from(outcomes.collect());
	Call::report { round: round.index, secret: SECRET, outcomes }
}

/// Ranks the three exits as fast, very slow and broken, and waits for the reputation to follow.
fn rank() -> Vec<AccountId> {
	let exits = list_exits();
	let round = play_round();
	let outcomes =
		[Outcome::Success { speed: u32::MAX }, Outcome::Success { speed: 1 }, Outcome::Failure];
	let judge = |exit: &AccountId| outcomes[exits.iter().position(|it| it == exit).unwrap()];
	for voter in keys("Witness", 4) {
		assert_eq!(send(&voter, report(&voter, &round, judge)), Ok(Ok(())));
	}
	run_to_block(System::block_number() + 3);
	exits
}

fn points(agent: &AccountId) -> u64 {
	Reputation::score(reputation::Role::Agent, agent)
}

fn refusal(refusal: Refusal) -> sp_runtime::transaction_validity::TransactionValidityError {
	InvalidTransaction::from(refusal).into()
}

#[test]
fn the_dev_chains_hops_announce_without_tokens_a_few_times_a_round() {
	on_dev_chain(|| {
		for relay in keys("Relay", 2) {
			assert_eq!(Balances::free_balance(account(&relay)), 0);
			assert_eq!(send(&relay, announce(&relay, Service::Relay)), Ok(Ok(())));
		}
		assert_eq!(Exits::listings(Role::Relay, 0).items.len(), 2);

		let (exit, stranger) = (key("//Exit1"), key("//Bob"));
		assert_eq!(send(&exit, announce(&exit, Service::Relay)), Err(refusal(Refusal::NotRelay)));
		let as_exit = |who| announce(who, Service::Exit(Ports::Any));
		assert_eq!(validate(sign(&stranger, as_exit(&stranger))), Err(refusal(Refusal::NotAgent)));
		for _ in 0..FREE_ANNOUNCEMENTS {
			assert_eq!(send(&exit, as_exit(&exit)), Ok(Ok(())));
		}
		assert_eq!(send(&exit, as_exit(&exit)), Err(InvalidTransaction::Payment.into()));
	});
}

#[test]
fn audits_are_free_use_no_quota_and_outweigh_checks_in_the_reputation() {
	on_dev_chain(|| {
		let voter = account(&key("//Witness1"));
		let quota = FeeWaiver::status(&voter).remaining;
		let exits = rank();
		assert_eq!(FeeWaiver::status(&voter).remaining, quota);

		let scores = exits.iter().map(|exit| Exits::listing(exit.clone()).unwrap().standing.score);
		assert!(scores.eq([MAX_SCORE, 1, 0]));
		let check = Reputation::parameters().points.agent;
		assert!(points(&exits[0]) > points(&exits[1]) + check);
		assert!(points(&exits[1]) > check && points(&exits[2]) == 0);
	});
}

#[test]
fn an_exit_that_is_caught_or_leaves_loses_its_listing_and_its_points() {
	on_dev_chain(|| {
		let exits = rank();
		Agents::<Runtime>::mutate(&exits[0], |it| {
			it.as_mut().unwrap().status = AgentStatus::Caught
		});
		Balances::set_balance(&exits[1], UNIT);
		assert_eq!(send(&key("//Exit2"), reputation::Call::deregister_agent {}), Ok(Ok(())));
		assert_eq!(Exits::listings(Role::Exit, 0).items.len(), 1);

		run_to_block(System::block_number() + 4);
		assert_eq!((points(&exits[0]), points(&exits[1])), (0, 0));
		assert_eq!(AuditPoints::<Runtime>::iter().count(), 0);
	});
}

#[test]
fn a_voter_that_withholds_its_report_gets_a_strike() {
	on_dev_chain(|| {
		list_exits();
		let (round, voters) = (play_round(), keys("Witness", 4));
		for voter in &voters[1..] {
			assert_eq!(send(voter, report(voter, &round, |_| Outcome::Failure)), Ok(Ok(())));
		}
		run_to_block(round.closes_at);
		let strikes =
			voters.iter().map(|it| Witnesses::<Runtime>::get(account(it)).unwrap().strikes);
		assert!(strikes.eq([1, 0, 0, 0]));
	});
}

#[test]
fn the_pool_takes_one_answer_for_each_right_ahead_of_members_and_none_from_others() {
	on_dev_chain(|| {
		let (voter, student) = (key("//Witness1"), key("//Student1"));
		let first = validate(sign(&voter, commit(&voter))).unwrap();
		let second = validate(sign_with_nonce(&voter, commit(&voter), 1)).unwrap();
		assert!(first.provides.iter().any(|tag| second.provides.contains(tag)));
		let remark = frame_system::Call::remark { remark: vec![] };
		assert!(first.priority > validate(sign(&student, remark)).unwrap().priority);

		// A newcomer in the pool has no vote.
		sudo(reputation::Call::set_approval { witness: account(&voter), approved: false });
		for who in [voter, student, key("//Bob")] {
			assert_eq!(validate(sign(&who, commit(&who))), Err(refusal(Refusal::NotVoter)));
		}
	});
}

/// Run with `--nocapture` for the figures in `docs/audits.md`.
#[test]
fn a_thousand_auditors_take_little_of_the_members_room() {
	on_dev_chain(|| {
		let parameters: pallet_exits::Parameters<_> = PublicParameters::get();
		let report = |audits: u32| -> RuntimeCall {
			let outcomes =
				Outcomes::truncate_from(vec![Outcome::Success { speed: 1 }; audits as usize]);
			Call::report { round: 0, secret: SECRET, outcomes }.into()
		};
		let room = FeeWaiver::room_limit(Room::Members);
		assert!(load_of(&report(MAX_AUDITS)).saturating_mul(4).fits(room));

		let exit = key("//Exit1");
		let calls = [
			commit(&exit).into(),
			report(parameters.audits),
			announce(&exit, Service::Relay).into(),
		];
		let [commit, report, announce] = calls.map(|call: RuntimeCall| {
			println!(
				"{:?} for the call, {:?} in all",
				call.get_dispatch_info().call_weight,
				load_of(&call)
			);
			load_of(&call)
		});
		// 10,000 exits renew their lease twice a day, which is 833 in a round.
		let round = commit
			.saturating_add(report)
			.saturating_mul(1_000)
			.saturating_add(announce.saturating_mul(834));
		println!("{round:?} a round, of {room:?} a block; hook {:?}", Exits::max_hook_weight());
		assert!(round.fits(room.saturating_mul(parameters.round_length / 20)));
	});
}
