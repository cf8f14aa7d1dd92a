//! Opening checks, and waiting for their verdicts.

use super::exchange::Exchange;
use crate::{
	output::{Output, Progress},
	reputation::{overview, parameters, PALLET},
};
use pallet_bandwidth_reputation::{
	api::CheckView,
	format::{
		request::{ByteRange, Request, WebOrigin},
		CheckId,
	},
	types::Phase,
	Cause, Verdict,
};
use sp_runtime::AccountId32;
use std::time::Duration;
use tokio::time::sleep;
use tollfree_bandwidth::Receipt;
use tollfree_client::{chain::Included, member, Block, Call, Chain, Error, Key, Kind, Result};

/// How often a check is sent again after losing a race.
const RETRIES: u32 = 8;

/// The longest pause before that. Its length is random, so that the losers do not meet again.
const MAX_RETRY_PAUSE: Duration = Duration::from_secs(1);

/// Races that leave a receipt usable: with other checks for the last free place, and with other
/// programs of this account for a nonce.
const RACES: [&str; 5] = [
	"Reputation.TooManyChecks",
	"Reputation.TooManyChecksForClient",
	"Reputation.TooManyChecksForOrigin",
	"AlreadyPending",
	"Replaced",
];

pub struct Judge<'a> {
	pub chain: &'a Chain,
	pub key: &'a Key,
	pub output: Output,
	/// Whether to repeat an inconclusive check.
	pub reopen: bool,
}

impl Judge<'_> {
	/// Fails before any download if the chain would refuse a check on one of `requests`. No URL is
	/// sent to the node for this.
	pub async fn ensure_checkable(
		&self,
		requests: impl Iterator<Item = (&str, Option<(u64, u64)>)>,
	) -> Result<()> {
		let origins: Vec<WebOrigin> = self.chain.api("ReputationApi_origins", ()).await?;
		for (url, range) in requests {
			let range = range.map(|(first, last)| ByteRange { first, last });
			let (why, cause) = match Request::new(url, range).and_then(|it| it.origin()) {
				Ok(origin) if origins.contains(&origin) => continue,
				Ok(origin) => (format!("the chain does not list {origin}"), "unknown_origin"),
				Err(error) => (error.to_string(), "uncheckable_url"),
			};
			let listed: Vec<_> = origins.iter().map(WebOrigin::to_string).collect();
			let message = format!(
				"No check can name {url}, because {why}; use a plain path on a listed origin ({}).",
				if listed.is_empty() { "there is none yet".into() } else { listed.join(", ") }
			);
			return Err(Error::new(Kind::Usage, message).with_cause(cause));
		}
		Ok(())
	}

	pub async fn witnessed(&self, exchange: &mut Exchange) -> Result<()> {
		let call = Call::new(PALLET, "open_check", &exchange.delivery.signed);
		self.decide(&call, &mut [exchange]).await
	}

	/// Opens no check on a decoy whose receipt is right: witnesses would only confirm the receipt.
	pub async fn decoy(&self, exchange: &mut Exchange) -> Result<()> {
		let Some(expected) = exchange.missed() else { return Ok(()) };
		let call = Call::new(PALLET, "open_decoy_check", (&exchange.delivery.signed, expected));
		self.decide(&call, &mut [&mut *exchange]).await?;
		if exchange.verdict == Some(Verdict::Passed) {
			let url = String::from_utf8_lossy(&exchange.receipt().request.url);
			self.output.note(format_args!("The decoy list is wrong about {url}; correct it."));
		}
		Ok(())
	}

	pub async fn duplicate(&self, first: &mut Exchange, second: &mut Exchange) -> Result<()> {
		if first.receipt().agent == second.receipt().agent {
			let message = "Both --via lead to one agent's key; give two different agents.";
			return Err(Error::new(Kind::Usage, message));
		}
		let receipts = (&first.delivery.signed, &second.delivery.signed);
		let call = Call::new(PALLET, "open_duplicate_check", receipts);
		self.decide(&call, &mut [first, second]).await
	}

	/// Sends `call`, and gives each of `exchanges` its verdict.
	async fn decide(&self, call: &Call, exchanges: &mut [&mut Exchange]) -> Result<()> {
		for fault in exchanges.iter().filter_map(|exchange| exchange.fault()) {
			self.output.note(fault);
		}
		let receipts: Vec<_> = exchanges.iter().map(|it| it.receipt().clone()).collect();
		let opened = self.open(call, &receipts, true).await?;
		if opened.event(PALLET, "ReceiptsAgreed").is_ok() {
			exchanges.iter_mut().for_each(|exchange| exchange.verdict = Some(Verdict::Passed));
			return Ok(());
		}
		let check = self.await_verdicts(&opened, exchanges).await?;
		if self.reopen && exchanges.iter().all(|it| it.verdict == Some(Verdict::Inconclusive)) {
			let reopened =
				self.open(&Call::new(PALLET, "reopen_check", check), &receipts, false).await?;
			self.await_verdicts(&reopened, exchanges).await?;
		}
		Ok(())
	}

	/// Sends `call` once the chain would take it, since a call that fails still uses quota.
	async fn open(
		&self,
		call: &Call,
		receipts: &[Receipt],
		needs_receipts: bool,
	) -> Result<Included> {
		let progress = self.output.progress("Opening a check");
		let mut retries = 0;
		loop {
			let mut blocks = self.chain.follow().await?;
			while !self.is_time(&blocks.next().await?, receipts, needs_receipts).await? {
				progress.detail("waiting for other checks to end");
			}
			match member::submit_within_quota(self.chain, self.key, call).await {
				Err(error) if retries < RETRIES && RACES.iter().any(|race| error.is(race)) => {
					retries += 1;
					sleep(MAX_RETRY_PAUSE.mul_f32(rand::random())).await;
				},
				outcome => return outcome,
			}
		}
	}

	/// Whether to send after `block`: there is room, or waiting longer cannot help.
	async fn is_time(
		&self,
		block: &Block,
		receipts: &[Receipt],
		needs_receipts: bool,
	) -> Result<bool> {
		let (limits, now) = (parameters(block).await?, overview(block).await?);
		if receipts.iter().any(|receipt| receipt.block > block.number()) {
			return Ok(false);
		}
		if receipts.iter().any(|it| block.number() - it.block >= now.receipt_lifetime) {
			// Only a reopening, which needs no receipt, may go on.
			if needs_receipts {
				let message = "The receipt expired before its check could open; run this again.";
				return Err(Error::new(Kind::Refused, message).with_cause("receipt_expired"));
			}
			return Ok(true);
		}
		if matches!(receipts, [first, second] if first.content == second.content) {
			return Ok(true);
		}

		let (me, origin) = (self.key.account(), receipts.first().map(|it| it.request.origin()));
		let (mut mine, mut on_origin) = (0, 0);
		for check in &now.open_checks {
			if let Some(CheckView { case, .. }) = view(block, *check).await? {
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

	async fn await_verdicts(
		&self,
		opened: &Included,
		exchanges: &mut [&mut Exchange],
	) -> Result<CheckId> {
		let check: CheckId = opened.event(PALLET, "CheckOpened")?.decode()?;
		exchanges.iter_mut().for_each(|it| (it.check, it.verdict) = (Some(check), None));
		let progress =
			self.output.progress(format_args!("Waiting for the verdict of check {check}"));
		let settled = self.settlement(check, opened.block.number(), &progress).await?;

		for event in settled.events().await?.iter().filter(|it| it.is(PALLET, "VerdictReached")) {
			let (id, agent, client, _, verdict): (
				CheckId,
				AccountId32,
				AccountId32,
				Cause,
				Verdict,
			) = event.decode()?;
			for exchange in exchanges.iter_mut() {
				let receipt = exchange.receipt();
				if (id, &agent, &client) == (check, &receipt.agent, &receipt.client) {
					exchange.verdict = Some(verdict);
				}
			}
		}
		if exchanges.iter().any(|exchange| exchange.verdict.is_none()) {
			let message = format!("Check {check} was lost in a change of fork; run this again.");
			return Err(Error::new(Kind::Other, message));
		}
		Ok(check)
	}

	/// The first block after `opened_at` in which `check` is no longer open.
	async fn settlement(
		&self,
		check: CheckId,
		opened_at: u32,
		progress: &Progress,
	) -> Result<Block> {
		let mut blocks = self.chain.follow().await?;
		let mut next = opened_at;
		loop {
			let head = blocks.next().await?.number();
			for number in next.min(head).max(opened_at)..=head {
				let block = self.chain.block_at(number).await?;
				let Some(open) = view(&block, check).await? else { return Ok(block) };
				progress.detail(match open.state.phase {
					Phase::Drawing(_) => "drawing seats",
					Phase::Committing { .. } => "witnesses are downloading",
					Phase::Sampling(_) => "picking chunks",
					Phase::Proving { .. } => "witnesses are proving",
				});
				next = number + 1;
			}
		}
	}
}

async fn view(block: &Block, check: CheckId) -> Result<Option<CheckView<AccountId32, u32>>> {
	block.api("ReputationApi_check", check).await
}
