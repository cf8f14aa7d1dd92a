//! `tollfree witness --audit`.
//!
//! The chain says which rounds are owed, and each round's secret follows from the voter's key. So
//! nothing is stored: after a restart the audits that are due are made again, late.

mod files;
mod probe;
mod round;

pub use files::Files;
pub use probe::Probe;

use crate::{output::Output, roles::link::Link};
use pallet_exits::{rules::draw::commitment, Digest};
use prometheus::{IntCounter, IntCounterVec};
use serde_json::json;
use sp_core::H256;
use std::{cell::RefCell, collections::BTreeMap, rc::Rc};
use tokio::task::{spawn_local, JoinHandle};
use tollfree_bandwidth::metrics::Metrics;
use tollfree_client::{
	exits::{self, RoundIndex, PALLET},
	member, Call, Chain, Error, Key, Kind, Result,
};

/// A voter that cannot audit looks again after this part of a round.
const TRIES_PER_ROUND: u32 = 16;

struct Counters {
	audits: IntCounterVec,
	reports: IntCounter,
	missed: IntCounter,
}

/// A voter that audits exits.
pub struct Auditor {
	key: Key,
	genesis: H256,
	link: Link,
	probe: Probe,
	output: Output,
	counters: Counters,
	/// The last warning, which is not repeated.
	warned: RefCell<String>,
}

/// The tasks that are under way.
#[derive(Default)]
struct Work {
	/// By the round's seed, which another fork may change.
	rounds: BTreeMap<(RoundIndex, Digest), JoinHandle<()>>,
	committing: Option<JoinHandle<()>>,
	commit_at: u32,
}

impl Auditor {
	pub fn new(
		key: Key,
		genesis: H256,
		link: Link,
		probe: Probe,
		output: Output,
		metrics: &Metrics,
	) -> Self {
		let outcomes = ["success", "failure", "void"];
		let counters = Counters {
			audits: metrics.counters("audits_total", "Audits of exits.", "outcome", outcomes),
			reports: metrics.counter("reports_total", "Reports of audits that reached a block."),
			missed: metrics.counter("missed_reports_total", "Rounds that closed unreported."),
		};
		Self { key, genesis, link, probe, output, counters, warned: RefCell::default() }
	}

	/// Audits for ever or, if `leaving`, until it owes no report. It must run on a `LocalSet`.
	pub async fn run(self, leaving: bool) -> Result<()> {
		let (mut link, mut work, auditor) = (self.link.clone(), Work::default(), Rc::new(self));
		let mut head = link.reach(0).await;
		loop {
			match auditor.step(&head.chain, &mut work, leaving).await {
				Ok(false) if leaving => return Ok(()),
				// The link reconnects, and the next step finds whatever this one missed.
				Ok(_) | Err(Error { kind: Kind::Unreachable, .. }) => {},
				Err(error) => return Err(error),
			}
			head = link.next().await;
		}
	}

	/// Starts what is due, and says whether anything is still owed.
	async fn step(self: &Rc<Self>, chain: &Chain, work: &mut Work, leaving: bool) -> Result<bool> {
		// Before the chain is read, so that the state holds what the finished tasks sent.
		work.rounds.retain(|_, task| !task.is_finished());
		work.committing.take_if(|task| task.is_finished());

		let block = chain.best().await?;
		if let Err(lacking) = exits::require_directory(&block) {
			self.warn(format!("Not auditing. {lacking}"));
			return Ok(false);
		}
		let me = exits::auditor(&block, &self.key.account()).await?;
		for round in me.owed.iter().copied() {
			let stale = |(index, seed): &(_, _)| *index == round.index && *seed != round.seed;
			work.rounds.iter().filter(|(key, _)| stale(key)).for_each(|(_, task)| task.abort());
			let auditor = self.clone();
			let serve = || spawn_local(async move { auditor.serve(round).await });
			work.rounds.entry((round.index, round.seed)).or_insert_with(serve);
		}

		let is_idle = work.committing.is_none() && block.number() >= work.commit_at;
		if !leaving && is_idle && !me.committed.contains(&me.open_round) {
			let pause = exits::parameters(&block).await?.round_length / TRIES_PER_ROUND;
			work.commit_at = block.number().saturating_add(pause);
			let (auditor, chain) = (self.clone(), chain.clone());
			work.committing = Some(spawn_local(async move {
				if let Err(error) = auditor.commit(&chain, me.is_voter).await {
					auditor.warn(format!("Not auditing yet. {error}"));
				}
			}));
		}
		Ok(!(me.owed.is_empty() && me.committed.is_empty() && work.rounds.is_empty()))
	}

	async fn commit(&self, chain: &Chain, is_voter: bool) -> Result<()> {
		if !is_voter {
			let message = "Only a voter in the pool can audit; see `tollfree voter list`.";
			return Err(Error::new(Kind::Refused, message));
		}
		self.probe.ensure_ready(chain).await?;
		// That can take some blocks, in which another round may have opened.
		let voter = self.key.account();
		let round = exits::auditor(&chain.best().await?, &voter).await?.open_round;
		let call =
			Call::new(PALLET, "commit", (round, commitment(round, &voter, &self.secret(round))));
		member::submit(chain, &self.key, &call).await?;
		self.warned.take();
		let event = json!({ "event": "audit_committed", "round": round });
		self.output.result(&event, format_args!("Committed to audit in round {round}."));
		Ok(())
	}

	fn secret(&self, round: RoundIndex) -> Digest {
		self.key.derive_secret((b"tollfree/audit-secret/1", self.genesis, round))
	}

	fn warn(&self, text: String) {
		if self.warned.replace(text.clone()) != text {
			self.output.note(text);
		}
	}
}
