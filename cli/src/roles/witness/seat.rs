//! One answer of one seat: a commitment, an abstention or a proof.

use super::{
	claims,
	counters::{Counters, DEADLINE, UNSTABLE},
	owed::{Owed, MAX_PENDING},
};
use crate::{output::Output, reputation::PALLET, roles::link::Link};
use indicatif::HumanBytes;
use pallet_bandwidth_reputation::{
	api::{Assignment, Duty},
	format::{
		content::{seat_salt, Commitment},
		CheckId,
	},
};
use serde_json::json;
use std::future::Future;
use tokio::sync::{watch, Semaphore};
use tollfree_bandwidth::{
	fetch::Fetcher,
	metrics::Metrics,
	stillness::Sign,
	store::{Claims, DownloadError, Finding, Seat, Store},
};
use tollfree_client::{chain::Included, Call, Error, Key, Kind, Result};

/// Why a seat has nothing to commit to.
struct Abstention {
	cause: &'static str,
	why: String,
	/// Whether the origin's answer speaks against the receipt.
	disputes: bool,
}

impl From<DownloadError> for Abstention {
	fn from(error: DownloadError) -> Self {
		Self { cause: error.code(), why: error.to_string(), disputes: error.disputes() }
	}
}

/// What the tasks of all seats share.
pub struct Worker {
	pub key: Key,
	pub store: Store,
	pub link: Link,
	pub output: Output,
	pub owed: watch::Sender<Owed>,
	fetcher: Fetcher,
	pending: Semaphore,
	counters: Counters,
}

impl Worker {
	pub fn new(
		key: Key,
		fetcher: Fetcher,
		store: Store,
		link: Link,
		output: Output,
		metrics: &Metrics,
	) -> Self {
		let (pending, counters) = (Semaphore::new(MAX_PENDING), Counters::new(metrics));
		let owed = watch::Sender::default();
		Self { key, store, link, output, owed, fetcher, pending, counters }
	}

	/// Tries once to give the answer that `assignment` asks for in block `now`. If that fails, the
	/// chain asks again in the next block.
	pub async fn serve(&self, assignment: Assignment<u32>, now: u32) {
		let Assignment { check, request, duty, .. } = assignment;
		let seat = Seat { check, request, salt: seat_salt(check, &self.key.account()) };
		let outcome = match duty {
			Duty::Commit { deadline } => self.by(deadline, self.commit(&seat, now, deadline)).await,
			Duty::Prove { deadline, commitment, chunks } => {
				self.by(deadline, self.prove(&seat, &commitment, &chunks)).await
			},
			Duty::Wait { .. } | Duty::Done => Ok(()),
		};
		if let Err(error) = outcome {
			self.counters.failures.inc();
			self.output.result(
				&json!({ "event": "failed", "check": check, "error": error }),
				format_args!("Check {check}: {error}"),
			);
		}
	}

	/// Abandons `work` once the block after `deadline` exists.
	async fn by(&self, deadline: u32, work: impl Future<Output = Result<()>>) -> Result<()> {
		tokio::select! {
			biased;
			outcome = work => outcome,
			_ = self.link.reach(deadline.saturating_add(1)) => Err(Error::new(
				Kind::Refused,
				"The answer missed its deadline; check the node and this machine's load.",
			)),
		}
	}

	async fn commit(&self, seat: &Seat, now: u32, deadline: u32) -> Result<()> {
		let check = seat.check;
		let block = self.link.reach(0).await.chain.best().await?;
		let Some(claims) = claims::of(&block, check).await? else { return Ok(()) };
		let takes_doubts = claims::takes_doubts(&block);

		let mut owed = self.owed.subscribe();
		let must_stop = |owed: &Owed| !owed.asks_for(check) || owed.is_pressing(now, deadline);
		let outcome = match self.store.finding(seat) {
			Some(kept) => Ok(kept),
			None => tokio::select! {
				outcome = self.examine(seat, &claims) => outcome.map_err(Abstention::from),
				_ = async { owed.wait_for(must_stop).await.is_ok() } => {
					let why = "the download would not end before the deadline".into();
					Err(Abstention { cause: DEADLINE, why, disputes: false })
				},
			},
		};
		if !self.owed.borrow().asks_for(check) {
			let message = "The check went on before the download ended; a witness without a vote \
			               has only a few blocks more than the voters.";
			return Err(Error::new(Kind::Refused, message));
		}

		// A plain commitment convicts every receipt that differs from it.
		let confirms_all =
			|it: &Finding| claims.bodies.iter().all(|body| *body == it.commitment.content);
		match outcome {
			Ok(found @ Finding { sign: Some(_), .. }) if takes_doubts => {
				self.send_commitment("commit_unstable", check, found).await
			},
			Ok(found @ Finding { sign: Some(sign), .. }) if !confirms_all(&found) => {
				let why = sign.to_string();
				self.abstain(check, Abstention { cause: UNSTABLE, why, disputes: false }).await
			},
			Ok(found) => self.send_commitment("commit", check, found).await,
			Err(abstention) => {
				let disputes = abstention.disputes && takes_doubts;
				self.abstain(check, Abstention { disputes, ..abstention }).await
			},
		}
	}

	async fn send_commitment(
		&self,
		call: &'static str,
		check: CheckId,
		found: Finding,
	) -> Result<()> {
		let Finding { commitment, sign } = found;
		let block = self.submit(Call::new(PALLET, call, (check, commitment))).await?.block.number();
		self.counters.commitments.inc();
		let doubt = sign.map(|sign| format!(" It can convict nobody, because {sign}."));
		let sign = sign.map(Sign::code);
		self.output.result(
			&json!({ "event": "committed", "check": check, "block": block, "sign": sign }),
			format_args!("Check {check}: committed in block {block}.{}", doubt.unwrap_or_default()),
		);
		Ok(())
	}

	async fn abstain(&self, check: CheckId, abstention: Abstention) -> Result<()> {
		let Abstention { cause, why, disputes } = abstention;
		let (call, did) =
			if disputes { ("dispute", "disputed the receipt") } else { ("abstain", "abstained") };
		let block = self.submit(Call::new(PALLET, call, check)).await?.block.number();
		self.counters.abstentions.with_label_values(&[cause]).inc();
		self.output.result(
			&json!({
				"event": "abstained",
				"check": check,
				"block": block,
				"cause": cause,
				"disputed": disputes,
			}),
			format_args!("Check {check}: {did} in block {block}, because {why}."),
		);
		Ok(())
	}

	async fn prove(&self, seat: &Seat, commitment: &Commitment, chunks: &[u64]) -> Result<()> {
		let check = seat.check;
		let lost = |why: &dyn std::fmt::Display| {
			let message = format!("The kept body is lost or damaged, and {why}; check the disk.");
			Error::new(Kind::Download, message)
		};
		let kept = || self.store.prove(seat, commitment, chunks);
		let proof = match kept() {
			Some(proof) => proof,
			None if self.store.commitment(seat).is_some_and(|found| found != *commitment) => {
				return Err(lost(&"the origin now sends another"))
			},
			None => {
				self.note_start(seat);
				let restored = self.store.restore(&self.fetcher, seat, commitment.content.length);
				self.note_end(check, &restored.await.map_err(|error| lost(&error))?);
				kept().ok_or_else(|| lost(&"the origin now sends another"))?
			},
		};
		let block = self.submit(Call::new(PALLET, "prove", (check, proof))).await?.block.number();
		self.counters.proofs.inc();
		self.output.result(
			&json!({ "event": "proved", "check": check, "block": block }),
			format_args!("Check {check}: proved in block {block}."),
		);
		Ok(())
	}

	async fn examine(&self, seat: &Seat, claims: &Claims) -> Result<Finding, DownloadError> {
		self.note_start(seat);
		let found = self.store.examine(&self.fetcher, seat, claims).await?;
		self.note_end(seat.check, &found.commitment);
		Ok(found)
	}

	fn note_start(&self, seat: &Seat) {
		let (check, url) = (seat.check, String::from_utf8_lossy(&seat.request.url));
		self.output.result(
			&json!({ "event": "downloading", "check": check, "url": url }),
			format_args!("Check {check}: downloading {url}."),
		);
	}

	fn note_end(&self, check: CheckId, commitment: &Commitment) {
		let bytes = commitment.content.length;
		self.counters.downloads.inc();
		self.counters.bytes.inc_by(bytes);
		self.output.result(
			&json!({ "event": "downloaded", "check": check, "bytes": bytes }),
			format_args!("Check {check}: downloaded {}.", HumanBytes(bytes)),
		);
	}

	/// Sends on whichever connection is live by then, so a download survives the loss of one.
	async fn submit(&self, call: Call) -> Result<Included> {
		let _turn = self.pending.acquire().await;
		self.link.reach(0).await.chain.submit(&self.key, &call).await
	}
}
