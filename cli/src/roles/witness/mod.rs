//! `tollfree witness`.
//!
//! The chain says at every block what each seat owes, and the store says what is downloaded. The
//! program remembers nothing else, so a restart, a lost connection and a change of fork all lead
//! back to the right step.

mod audit;
mod claims;
mod counters;
mod owed;
mod progress;
mod seat;

use super::{limits::LimitOptions, link::Link, metrics::MetricsOptions};
use crate::{
	context::Context,
	reputation::{overview, standing, PALLET},
};
use audit::{Auditor, Files, Probe};
use clap::{Args, ValueHint};
use owed::Owed;
use pallet_bandwidth_reputation::{
	api::{Assignment, Duty, WitnessStanding},
	format::CheckId,
};
use progress::Reporter;
use seat::Worker;
use std::{collections::BTreeMap, path::PathBuf, sync::Arc};
use tokio::task::{AbortHandle, JoinSet, LocalSet};
use tollfree_bandwidth::{metrics::Metrics, store::Store};
use tollfree_client::{member, Call, Chain, Error, Kind, Result};

/// Blocks between two attempts to join the pool again, each of which may use quota.
const REJOIN_PAUSE: u32 = 150;

#[derive(Args)]
pub struct Witness {
	/// Also fetch from loopback, private and other addresses that are not public
	#[arg(long)]
	allow_private: bool,

	/// Also audit exits, as a voter, with the files in this private list: one URL a line
	#[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
	audit: Option<PathBuf>,

	/// Leave the pool, serve the seats that are still owed, and exit; a witness that just stops
	/// stays in the pool and is penalised for each seat that it misses
	#[arg(long)]
	leave: bool,

	#[command(flatten)]
	limits: LimitOptions,

	#[command(flatten)]
	metrics: MetricsOptions,
}

impl Witness {
	pub async fn run(self, context: &Context) -> Result<()> {
		let key = context.key()?;
		let fetcher = self.limits.fetcher(self.allow_private)?;
		let probe = self.probe()?;
		let exporter = self.metrics.bind().await?;
		let chain = context.connect().await?;
		let name = format!("witness/{:x}/{}", chain.genesis(), hex::encode(key.account()));
		let folder = context.data()?.folder(name)?;
		let store = Store::open(&folder).map_err(|error| {
			let folder = folder.display();
			let message =
				format!("Cannot use {folder} ({error}); fix that or give another --data-dir.");
			Error::new(Kind::Key, message)
		})?;

		let (link, keeper) = Link::keep(context, &chain).await?;
		let (metrics, output) = (Metrics::new("witness"), context.output());
		let auditor = probe.map(|probe| {
			Auditor::new(key.clone(), chain.genesis(), link.clone(), probe, output, &metrics)
		});
		let worker = Arc::new(Worker::new(key, fetcher, store, link.clone(), output, &metrics));
		let owed = self.enter(&chain, &worker).await?;
		let shift = Shift {
			reporter: Reporter::new(output, &metrics),
			worker,
			tasks: JoinSet::new(),
			busy: BTreeMap::new(),
			rejoin_at: 0,
			owed,
		};
		// The tasks mostly wait, and hashing has threads of its own.
		let tasks = LocalSet::new();
		let audits = async {
			match auditor {
				Some(auditor) => auditor.run(self.leave).await,
				None => Ok(()),
			}
		};
		let work = async { tokio::try_join!(shift.run(), audits).map(drop) };
		tokio::select! {
			outcome = tasks.run_until(work) => outcome,
			never = exporter.serve(metrics, link, output) => match never {},
			error = keeper.failure() => Err(error),
		}
	}

	fn probe(&self) -> Result<Option<Probe>> {
		let Some(list) = &self.audit else { return Ok(None) };
		let prober = self.limits.prober(self.allow_private)?;
		Ok(Some(Probe::new(Files::read(list)?, prober, self.allow_private)))
	}

	/// The outcome of being told to stop, which is a failure only if there was an end to reach.
	pub fn stopped(&self) -> Result<()> {
		if self.leave {
			let message = "Stopped while seats may still be owed; run with --leave again.";
			return Err(Error::new(Kind::Other, message));
		}
		Ok(())
	}

	/// Joins or leaves the pool. After leaving, gives the checks that may still seat the witness.
	async fn enter(&self, chain: &Chain, worker: &Worker) -> Result<Option<Vec<CheckId>>> {
		let me = standing(&chain.best().await?, &worker.key.account()).await?.witness;
		if self.leave {
			if me.bench.is_some() {
				let _progress = worker.output.progress("Leaving the pool");
				let leave = Call::new(PALLET, "leave_pool", ());
				member::submit_within_quota(chain, &worker.key, &leave).await?;
			}
			return Ok(Some(overview(&chain.best().await?).await?.open_checks));
		}
		if may_join(&me) {
			let _progress = worker.output.progress("Joining the pool");
			join(chain, worker).await?;
		}
		Ok(None)
	}
}

fn may_join(me: &WitnessStanding<u128, u32>) -> bool {
	me.bench.is_none() && me.barred_until.is_none()
}

async fn join(chain: &Chain, worker: &Worker) -> Result<()> {
	let join = Call::new(PALLET, "join_pool", ());
	member::submit_within_quota(chain, &worker.key, &join).await.map(drop)
}

/// A running witness.
struct Shift {
	worker: Arc<Worker>,
	reporter: Reporter,
	tasks: JoinSet<()>,
	/// The seats that a task is working on.
	busy: BTreeMap<CheckId, AbortHandle>,
	rejoin_at: u32,
	/// With `--leave`: the checks to outlast.
	owed: Option<Vec<CheckId>>,
}

impl Shift {
	async fn run(mut self) -> Result<()> {
		let mut link = self.worker.link.clone();
		let mut head = link.reach(0).await;
		loop {
			match self.step(&head.chain).await {
				Ok(()) if self.owed.as_ref().is_some_and(Vec::is_empty) => {
					self.reporter.left();
					return Ok(());
				},
				// The link reconnects, and the next step finds whatever this one missed.
				Ok(()) | Err(Error { kind: Kind::Unreachable, .. }) => {},
				Err(error) => return Err(error),
			}
			head = link.next().await;
		}
	}

	async fn step(&mut self, chain: &Chain) -> Result<()> {
		// Before the chain is read, so that the state holds the answers of the tasks that ended.
		while self.tasks.try_join_next().is_some() {}
		self.busy.retain(|_, task| !task.is_finished());

		let (block, who) = (chain.best().await?, self.worker.key.account());
		self.assign(block.api("ReputationApi_seats", &who).await?, block.number());

		let me = standing(&block, &who).await?;
		self.reporter.update(&block, &who, &me).await?;
		match &mut self.owed {
			Some(owed) => {
				let open = overview(&block).await?.open_checks;
				owed.retain(|check| open.contains(check));
			},
			None if may_join(&me.witness) && block.number() >= self.rejoin_at => {
				self.rejoin_at = block.number().saturating_add(REJOIN_PAUSE);
				let (chain, worker) = (chain.clone(), self.worker.clone());
				self.tasks.spawn_local(async move {
					if let Err(error) = join(&chain, &worker).await {
						worker.output.note(format_args!("Cannot join the pool again. {error}"));
					}
				});
			},
			None => {},
		}
		Ok(())
	}

	/// Starts a task for each seat that owes an answer, and deletes what no seat needs.
	fn assign(&mut self, mut seats: Vec<Assignment<u32>>, now: u32) {
		seats.retain(|seat| seat.duty != Duty::Done);
		self.worker.owed.send_replace(Owed::new(&seats, now));
		let store = &self.worker.store;
		let tidied = store.checks().and_then(|kept| {
			let needed = |check: &CheckId| {
				self.busy.contains_key(check) || seats.iter().any(|seat| seat.check == *check)
			};
			kept.into_iter()
				.filter(|check| !needed(check))
				.try_for_each(|check| store.forget(check))
		});
		if let Err(error) = tidied {
			self.worker
				.output
				.note(format_args!("Cannot delete old downloads ({}).", error.kind()));
		}

		for seat in seats.into_iter().filter(|seat| !matches!(seat.duty, Duty::Wait { .. })) {
			let worker = self.worker.clone();
			self.busy.entry(seat.check).or_insert_with(|| {
				self.tasks.spawn_local(async move { worker.serve(seat, now).await })
			});
		}
	}
}
