//! Receipts that wait for their check.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{
	format::{content::Content, receipt::Receipt, CheckId},
	queue::{self, FREE_PLACES, LEAST_EFFORT},
	Admission::{self, *},
	AgentStatus, Cause, Verdict,
};
use sp_runtime::DispatchResult;

fn of(client: u64, agent: u64) -> Receipt<u64, u64> {
	Receipt { client, ..draft(agent, &padded()) }
}

fn enqueue(receipt: &Receipt<u64, u64>, admission: Admission) -> DispatchResult {
	Reputation::queue_check(signed(receipt.client), sign(receipt.clone()), None, admission)
}

/// The first counter whose effort lies in `efforts`.
fn solve(receipt: &Receipt<u64, u64>, efforts: std::ops::Range<u64>) -> Admission {
	let seed = queue::seed(&receipt.id(), &System::block_hash(receipt.block));
	Puzzle((0..).find(|counter| efforts.contains(&queue::effort(&seed, *counter))).unwrap())
}

/// What left the queue in this block: the agent, the client and the check.
fn dequeued() -> Option<(u64, u64, Option<CheckId>)> {
	events().into_iter().find_map(|event| match event {
		Event::ReceiptDequeued { agent, client, check, .. } => Some((agent, client, check)),
		_ => None,
	})
}

/// Takes every place that is free with the old call, on true receipts.
fn jam() {
	let jammed = |client| Receipt { client, ..draft(OTHER_AGENT, &file()) };
	for client in 60..66 {
		let _ = Reputation::open_check(signed(client), sign(jammed(client)));
	}
}

/// Runs blocks, in which every witness abstains, until `count` receipts have left the queue.
fn drain(count: usize) -> Vec<(u64, u64, Option<CheckId>)> {
	let mut served = Vec::new();
	for _ in 0..200 {
		Reputation::overview().open_checks.iter().for_each(|it| act(*it, &|_| Conduct::Abstains));
		next_block();
		served.extend(dequeued());
		if served.len() == count {
			return served;
		}
	}
	panic!("only {served:?} left the queue");
}

#[test]
fn a_queued_receipt_outlives_its_lifetime_and_its_agents_retirement_and_beats_every_jammer() {
	on_chain(|| {
		let exit = FUNDED[0];
		configure(|p| (p.commit_period, p.max_strikes) = (3 * RECEIPT_LIFETIME, 100));
		assert_ok!(Reputation::register_agent(signed(exit)));
		jam();
		let cheated = of(CLIENT, exit);
		assert_noop!(
			Reputation::open_check(signed(CLIENT), sign(cheated.clone())),
			Error::TooManyChecksForOrigin
		);
		assert_ok!(enqueue(&cheated, Free));
		assert_noop!(enqueue(&cheated, Free), Error::ReceiptUsed);
		assert_ok!(Reputation::deregister_agent(signed(exit)));

		while dequeued().is_none() {
			jam();
			next_block();
		}
		assert!(System::block_number() > u64::from(3 * RECEIPT_LIFETIME));
		let check = dequeued().unwrap().2.unwrap();
		assert_eq!(Reputation::receipt_block(check), Some(1));
		assert_eq!(play(check, honest), [Verdict::Tampered]);
		assert_eq!(status(exit), Some(AgentStatus::Caught));
	});
}

#[test]
fn agents_take_turns_and_each_ones_receipts_keep_their_order() {
	on_chain(|| {
		(50..54).for_each(|client| enqueue(&of(client, AGENT), Free).unwrap());
		(54..56).for_each(|client| enqueue(&of(client, OTHER_AGENT), Free).unwrap());
		let view = Reputation::queue(OTHER_AGENT);
		assert_eq!((view.receipts.len(), view.agents, view.agents_ahead), (2, 2, 1));
		let clients: Vec<_> = drain(6).into_iter().map(|(_, client, _)| client).collect();
		assert_eq!(clients, [50, 54, 51, 55, 52, 53]);
	});
}

#[test]
fn the_queue_leaves_room_for_the_old_calls() {
	on_chain(|| {
		configure(|p| p.commit_period = 40);
		for agent in [AGENT, OTHER_AGENT] {
			(0..FREE_PLACES).for_each(|_| enqueue(&of(50, agent), Free).unwrap());
		}
		run_blocks(20);
		// Three of the origin's four, though one client has them all.
		assert_eq!(Reputation::overview().open_checks.len(), 3);
		open(&file());
	});
}

#[test]
fn a_full_share_asks_twice_the_work_for_each_further_receipt_and_puts_none_out() {
	on_chain(|| {
		(0..FREE_PLACES).for_each(|_| enqueue(&of(50, AGENT), Free).unwrap());
		let (first, second) = (of(51, AGENT), of(52, AGENT));
		let enough = solve(&first, LEAST_EFFORT..u64::MAX);
		assert_noop!(enqueue(&first, enough), Error::ReceiptFromFuture);
		System::set_block_number(2);

		assert_noop!(enqueue(&first, Free), Error::ShareFull);
		assert_noop!(enqueue(&first, solve(&first, 1..LEAST_EFFORT)), Error::ShareFull);
		assert_noop!(enqueue(&second, enough), Error::ShareFull);
		assert_ok!(enqueue(&first, enough));

		assert_eq!(Reputation::queue(AGENT).effort, 2 * LEAST_EFFORT);
		let too_little = solve(&second, LEAST_EFFORT..2 * LEAST_EFFORT);
		assert_noop!(enqueue(&second, too_little), Error::ShareFull);
		assert_ok!(enqueue(&second, solve(&second, 2 * LEAST_EFFORT..u64::MAX)));
		assert_ok!(enqueue(&of(53, OTHER_AGENT), Free));
		assert!(drain(7).iter().all(|(_, _, check)| check.is_some()));
	});
}

#[test]
fn a_deposit_gets_into_any_share_raises_no_price_and_comes_back() {
	on_chain(|| {
		let client = FUNDED[0];
		(0..FREE_PLACES + 2).for_each(|_| enqueue(&of(client, AGENT), Deposit).unwrap());
		assert_eq!(Balances::free_balance(client), BALANCE - 2 * 100);
		assert_eq!(Reputation::queue(AGENT).effort, LEAST_EFFORT);
		assert!(enqueue(&of(CLIENT, AGENT), Deposit).is_err());
		Reputation::do_try_state().unwrap();
		drain(6);
		assert_eq!(Balances::free_balance(client), BALANCE);
	});
}

#[test]
fn a_queued_decoy_keeps_its_cause() {
	on_chain(|| {
		let report = |expected: &[u8]| {
			let expected = Some(Content::of(expected));
			Reputation::queue_check(signed(CLIENT), receipt(AGENT, &file()), expected, Free)
		};
		assert_noop!(report(&file()), Error::DecoyMatches);
		assert_ok!(report(&padded()));
		next_block();
		assert_eq!(Reputation::check(0).unwrap().case.cause, Cause::Decoy);
	});
}

#[test]
fn it_waits_for_voters_and_drops_only_what_can_never_be_checked() {
	on_chain(|| {
		let convicting = open(&padded());
		assert_ok!(enqueue(&of(50, AGENT), Free));
		(0..2).for_each(|_| enqueue(&of(50, OTHER_AGENT), Free).unwrap());
		assert_ok!(Reputation::leave_pool(signed(VOTERS[0])));
		assert_noop!(enqueue(&of(51, AGENT), Free), Error::TooFewVoters);

		assert_eq!(play(convicting, honest), [Verdict::Tampered]);
		assert_eq!(dequeued(), Some((AGENT, 50, None)));
		run_blocks(20);
		assert_eq!(Reputation::queue(OTHER_AGENT).receipts.len(), 2);
		join(VOTERS[0]);
		assert_eq!(drain(1), [(OTHER_AGENT, 50, Some(1))]);
		assert_ok!(Reputation::remove_origin(root(), url(ORIGIN)));
		assert_eq!(drain(1), [(OTHER_AGENT, 50, None)]);
	});
}
