//! One answer of one seat: a commitment, an abstention or a proof.

use super::counters::{Counters, DEADLINE};
use crate::{output::Output, reputation::PALLET, roles::link::Link};
use indicatif::HumanBytes;
use pallet_bandwidth_reputation::{
	api::{Assignment, Duty},
	format::content::{seat_salt, Commitment},
};
use serde_json::json;
use tokio::sync::Semaphore;
use tollfree_bandwidth::{
	fetch::Fetcher,
	metrics::Metrics,
	store::{DownloadError, Seat, Store},
};
use tollfree_client::{chain::Included, Call, Error, Key, Kind, Result};

/// Answers that are in the node's pool at once. An account may have only a few unpaid ones there.
const MAX_PENDING: usize = 4;

/// A download is given up this many blocks before the deadline, because an abstention costs nothing
/// and an absence does.
const ABSTAIN_MARGIN: u32 = 4;

/// What the tasks of all seats share.
pub struct Worker {
	pub key: Key,
	pub store: Store,
	pub link: Link,
	pub output: Output,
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
		Self { key, store, link, output, fetcher, pending, counters }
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
	async fn by(
		&self,
		deadline: u32,
		work: impl std::future::Future<Output = Result<()>>,
	) -> Result<()> {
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
		let margin = ABSTAIN_MARGIN.min(deadline.saturating_sub(now) / 2);
		let commitment = match self.store.commitment(seat) {
			Some(kept) => Ok(kept),
			None => tokio::select! {
				outcome = self.download(seat) => {
					outcome.map_err(|error| (error.code(), error.to_string()))
				},
				_ = self.link.reach(deadline - margin) => {
					Err((DEADLINE, "the download would not end before the deadline".into()))
				},
			},
		};
		match commitment {
			Ok(commitment) => {
				let call = Call::new(PALLET, "commit", (check, commitment));
				let block = self.submit(call).await?.block.number();
				self.counters.commitments.inc();
				self.output.result(
					&json!({ "event": "committed", "check": check, "block": block }),
					format_args!("Check {check}: committed in block {block}."),
				);
			},
			Err((code, why)) => {
				let block = self.submit(Call::new(PALLET, "abstain", check)).await?.block.number();
				self.counters.abstentions.with_label_values(&[code]).inc();
				self.output.result(
					&json!({ "event": "abstained", "check": check, "block": block, "cause": code }),
					format_args!("Check {check}: abstained in block {block}, because {why}."),
				);
			},
		}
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
				self.download(seat).await.map_err(|error| lost(&error))?;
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

	async fn download(&self, seat: &Seat) -> Result<Commitment, DownloadError> {
		let (check, url) = (seat.check, String::from_utf8_lossy(&seat.request.url));
		self.output.result(
			&json!({ "event": "downloading", "check": check, "url": url }),
			format_args!("Check {check}: downloading {url}."),
		);
		let commitment = self.store.download(&self.fetcher, seat).await?;
		let bytes = commitment.content.length;
		self.counters.downloads.inc();
		self.counters.bytes.inc_by(bytes);
		self.output.result(
			&json!({ "event": "downloaded", "check": check, "bytes": bytes }),
			format_args!("Check {check}: downloaded {}.", HumanBytes(bytes)),
		);
		Ok(commitment)
	}

	/// Sends on whichever connection is live by then, so a download survives the loss of one.
	async fn submit(&self, call: Call) -> Result<Included> {
		let _turn = self.pending.acquire().await;
		self.link.reach(0).await.chain.submit(&self.key, &call).await
	}
}
