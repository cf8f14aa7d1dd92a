//! Sending a call that opens a check, once the chain would take it: one that fails still uses quota.

use crate::{
	output::Output,
	reputation::{open_check, overview, parameters, PALLET},
};
use pallet_bandwidth_reputation::api::CheckView;
use std::time::Duration;
use tokio::time::sleep;
use tollfree_bandwidth::Receipt;
use tollfree_client::{chain::Included, member, Block, Call, Chain, Error, Key, Kind, Result};

/// How often a call is sent again after losing a race.
const RETRIES: u32 = 8;

/// The longest pause before that. Its length is random, so that the losers do not meet again.
const MAX_RETRY_PAUSE: Duration = Duration::from_secs(1);

/// Races with other checks for the last free place. They leave a receipt usable.
const NO_ROOM: [&str; 3] = [
	"Reputation.TooManyChecks",
	"Reputation.TooManyChecksForClient",
	"Reputation.TooManyChecksForOrigin",
];

/// So do these: for a place in the queue, and with other programs of this account for a nonce.
const OTHER_RACES: [&str; 3] = ["Reputation.ShareFull", "AlreadyPending", "Replaced"];

/// Opens one check, on one receipt or two.
pub struct Opener<'a> {
	pub chain: &'a Chain,
	pub key: &'a Key,
	pub output: Output,
	pub receipts: Vec<Receipt>,
}

impl Opener<'_> {
	/// Sends `call`. `None` means that checks are full, and that the chain has a queue for that.
	/// Without one, this waits for room for as long as the receipts live.
	pub async fn open(&self, call: &Call) -> Result<Option<Included>> {
		let progress = self.output.progress("Opening a check");
		let (mut blocks, mut retries) = (self.chain.follow().await?, Retries::default());
		loop {
			let block = blocks.next().await?;
			if self.receipts.iter().any(|receipt| receipt.block > block.number()) {
				continue;
			}
			self.ensure_alive(&block).await?;
			let has_queue = block.has_call(PALLET, "queue_check");
			let needs_room = match &self.receipts[..] {
				[first, second] => first.content != second.content,
				only => !(has_queue && only.iter().any(Receipt::is_overlong)),
			};
			if needs_room && !self.has_room(&block).await? {
				if has_queue {
					return Ok(None);
				}
				progress.detail("waiting for other checks to end");
				continue;
			}
			match member::submit_within_quota(self.chain, self.key, call).await {
				Ok(included) => return Ok(Some(included)),
				Err(error) if has_queue && NO_ROOM.iter().any(|it| error.is(it)) => {
					return Ok(None)
				},
				Err(error) => retries.after(error).await?,
			}
			blocks = self.chain.follow().await?;
		}
	}

	/// Sends a reopening, which needs no live receipt, when there is room or the wait has been as
	/// long as a receipt's life.
	pub async fn reopen(&self, call: &Call) -> Result<Included> {
		let progress = self.output.progress("Opening a check");
		let start = self.chain.best().await?;
		let last = start.number().saturating_add(overview(&start).await?.receipt_lifetime);
		let mut retries = Retries::default();
		loop {
			let mut blocks = self.chain.follow().await?;
			let mut block = blocks.next().await?;
			while block.number() < last && !self.has_room(&block).await? {
				progress.detail("waiting for other checks to end");
				block = blocks.next().await?;
			}
			match member::submit_within_quota(self.chain, self.key, call).await {
				Ok(included) => return Ok(included),
				Err(error) => retries.after(error).await?,
			}
		}
	}

	/// Fails if the block after `block` would find a receipt expired.
	pub async fn ensure_alive(&self, block: &Block) -> Result<()> {
		let lifetime = overview(block).await?.receipt_lifetime;
		if self.receipts.iter().any(|it| block.number().saturating_sub(it.block) >= lifetime) {
			let message = "The receipt expired before its check could open; run this again.";
			return Err(Error::new(Kind::Refused, message).with_cause("receipt_expired"));
		}
		Ok(())
	}

	async fn has_room(&self, block: &Block) -> Result<bool> {
		let (limits, now) = (parameters(block).await?, overview(block).await?);
		let (me, origin) =
			(self.key.account(), self.receipts.first().map(|it| it.request.origin()));
		let (mut mine, mut on_origin) = (0, 0);
		for check in &now.open_checks {
			if let Some(CheckView { case, .. }) = open_check(block, *check).await? {
				mine += u32::from(case.client == me);
				on_origin += u32::from(Some(case.request.origin()) == origin);
			}
		}
		let seats = limits.voting_seats + limits.newcomer_seats.min(now.newcomers);
		Ok(now.open_checks.len() < now.max_open_checks as usize
			&& now.open_seats + seats <= now.max_open_seats
			&& mine < limits.max_checks_per_client
			&& on_origin < limits.max_checks_per_origin)
	}
}

/// Counts the races that one call has lost.
#[derive(Default)]
pub struct Retries(u32);

impl Retries {
	/// Pauses before another try, or fails with `error` if that would not help.
	pub async fn after(&mut self, error: Error) -> Result<()> {
		if self.0 == RETRIES || !NO_ROOM.iter().chain(&OTHER_RACES).any(|race| error.is(race)) {
			return Err(error);
		}
		self.0 += 1;
		sleep(MAX_RETRY_PAUSE.mul_f32(rand::random())).await;
		Ok(())
	}
}
