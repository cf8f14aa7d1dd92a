//! Jammers and late newcomers against a chain with a public chain's parameters and limits.
//!
//! With `--nocapture`, these print the figures of the manual's page on collusion.

use crate::{checks::*, harness::*};
use pallet_bandwidth_reputation::{
	api::Duty, format::CheckId, queue::FREE_PLACES, Admission, Call, Event, Role, Verdict,
};
use tollfree_runtime::*;

const TRUE: &[u8] = b"what the origin serves";

fn keys(role: &str, count: u32) -> Vec<Key> {
	(0..count).map(|number| key(&format!("//{role}{number}"))).collect()
}

/// Who takes part. All but the victim and the voters have one owner, and tokens for any fee.
struct Cast {
	voters: Vec<Key>,
	/// They answer truthfully, in the last block that takes the answer.
	newcomers: Vec<Key>,
	/// Each opens a check on a true receipt of the cheat's whenever it can.
	jammers: Vec<Key>,
	/// Agents whose shares of the queue are kept full.
	queuers: Vec<Key>,
	/// Whether the owner names files so large that voters commit only at their deadline.
	slow_files: bool,
	cheat: Key,
	victim: Key,
}

#[derive(Default)]
struct Outcome {
	settled: u32,
	/// The owner's transactions, other than its newcomers' answers.
	sent: u32,
	victims_verdict: Option<Verdict>,
}

impl Cast {
	fn new(jammers: u32, queuers: u32, slow_files: bool) -> Self {
		Self {
			voters: keys("Voter", 20),
			newcomers: keys("Late", 2),
			jammers: keys("Jammer", jammers),
			queuers: keys("Queuer", queuers),
			slow_files,
			cheat: key("//Cheat"),
			victim: key("//Victim"),
		}
	}

	fn on_chain(&self, test: impl FnOnce()) {
		let mut genesis = presets::development();
		genesis.reputation.parameters = presets::template().reputation.parameters;
		genesis.reputation.voters = self.voters.iter().map(account).collect();
		genesis.reputation.agents = self.queuers.iter().chain([&self.cheat]).map(account).collect();
		let funded = self.jammers.iter().chain(&self.newcomers).chain([&self.victim]);
		genesis.balances.balances.extend(funded.map(|it| (account(it), 1_000 * UNIT)));
		on_chain(genesis, || {
			for newcomer in &self.newcomers {
				assert_eq!(send(newcomer, Call::join_pool {}), Ok(Ok(())));
			}
			test();
		});
	}

	/// The answer to a duty that the chain showed after the block before this one.
	fn answer(&self, who: &Key, check: CheckId, duty: Duty<BlockNumber>) -> Option<Call<Runtime>> {
		let (Duty::Commit { deadline } | Duty::Prove { deadline, .. }) = duty else { return None };
		let is_newcomer = self.newcomers.iter().any(|it| account(it) == account(who));
		let is_download = matches!(duty, Duty::Commit { .. });
		let is_owners = || Reputation::check(check).unwrap().case.client != account(&self.victim);
		let is_late = is_newcomer || (self.slow_files && is_download && is_owners());
		honest(TRUE)(check, who, duty).filter(|_| !is_late || System::block_number() == deadline)
	}

	/// Plays one block. The owner goes first in it.
	fn block(&self, outcome: &mut Outcome) {
		let witnesses = self.voters.iter().chain(&self.newcomers);
		let seats = witnesses
			.flat_map(|it| Reputation::seats(account(it)).into_iter().map(move |seat| (it, seat)));
		let seats: Vec<_> = seats.collect();
		next_block();
		for event in events() {
			if let RuntimeEvent::Reputation(Event::VerdictReached { client, verdict, .. }) = event {
				outcome.settled += 1;
				if client == account(&self.victim) {
					outcome.victims_verdict = Some(verdict);
				}
			}
		}

		for jammer in &self.jammers {
			let call = Call::open_check { receipt: receipt(&self.cheat, jammer, TRUE) };
			outcome.sent += u32::from(send_if_it_succeeds(jammer, call));
		}
		for agent in &self.queuers {
			while Reputation::queue(account(agent)).effort == 0 {
				enqueue(agent, &self.jammers[0], TRUE, Admission::Free);
				outcome.sent += 1;
			}
		}
		for (who, seat) in seats {
			if let Some(call) = self.answer(who, seat.check, seat.duty) {
				assert_eq!(send(who, call), Ok(Ok(())));
			}
		}
	}

	fn run(&self, blocks: u32) -> Outcome {
		let mut outcome = Outcome::default();
		(0..blocks).for_each(|_| self.block(&mut outcome));
		outcome
	}

	/// Has the cheat fill its own share and then tamper, and gives the blocks until its verdict.
	fn victims_wait(&self) -> u32 {
		(0..FREE_PLACES)
			.for_each(|_| enqueue(&self.cheat, &self.jammers[0], TRUE, Admission::Free));
		enqueue(&self.cheat, &self.victim, b"padded", Admission::Deposit);
		let (start, mut outcome) = (System::block_number(), Outcome::default());
		while outcome.victims_verdict.is_none() {
			assert!(System::block_number() < start + HOURS, "the victim has no verdict");
			self.block(&mut outcome);
		}
		assert_eq!(outcome.victims_verdict, Some(Verdict::Tampered));
		assert_eq!(Reputation::score(Role::Agent, &account(&self.cheat)), 0);
		System::block_number() - start
	}
}

fn enqueue(agent: &Key, client: &Key, body: &[u8], admission: Admission) {
	let call =
		Call::queue_check { receipt: receipt(agent, client, body), expected: None, admission };
	assert_eq!(send(client, call), Ok(Ok(())));
}

/// A jammer knows the state, so it sends no call that would fail.
fn send_if_it_succeeds(who: &Key, call: Call<Runtime>) -> bool {
	let kept = || if send(who, call) == Ok(Ok(())) { Ok(()) } else { Err("it failed".into()) };
	frame_support::storage::with_storage_layer::<_, sp_runtime::DispatchError, _>(kept).is_ok()
}

/// Measures `blocks` of the steady state and then the victim's wait, and prints a row.
fn row(cast: Cast, blocks: u32) -> (u32, u32) {
	let mut figures = (0, 0);
	cast.on_chain(|| {
		cast.run(if cast.slow_files { blocks } else { 40 });
		let Outcome { settled, sent, .. } = cast.run(blocks);
		figures = (settled * HOURS / blocks, cast.victims_wait());
		let files = if cast.slow_files { "slow" } else { "quick" };
		let (jammers, agents) = (cast.jammers.len(), cast.queuers.len());
		let (sent, (per_hour, wait)) = (sent * HOURS / blocks, figures);
		println!("| {jammers} | {agents} | {files} | {sent} | {per_hour} | {wait} |");
	});
	figures
}

#[test]
fn five_keys_and_two_late_newcomers_keep_no_victim_from_its_verdict() {
	let (_, wait) = row(Cast::new(5, 0, false), 180);
	assert!(wait < 90, "{wait}");
}

#[test]
fn beside_them_the_chain_settles_500_checks_an_hour() {
	let (per_hour, _) = row(Cast::new(5, 4, false), 180);
	assert!(per_hour >= 500, "{per_hour}");
}

#[test]
fn so_it_does_with_the_old_calls_alone() {
	let (per_hour, _) = row(Cast::new(16, 0, false), 180);
	assert!(per_hour >= 500, "{per_hour}");
}

#[test]
fn slow_files_and_more_agents_delay_a_verdict_and_do_not_prevent_it() {
	row(Cast::new(16, 4, true), 180);
}
