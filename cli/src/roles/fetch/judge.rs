//! Which checks the receipts of one `fetch` get.

use super::{exchange::Exchange, opening::Opener, queue, verdict};
use crate::{
	output::Output,
	reputation::{origins, PALLET},
};
use futures::future::join_all;
use pallet_bandwidth_reputation::{
	format::{
		request::{ByteRange, Request, WebOrigin},
		CheckId,
	},
	Verdict,
};
use tollfree_client::{chain::Included, Call, Chain, Error, Key, Kind, Result};

pub struct Judge<'a> {
	pub chain: &'a Chain,
	pub key: &'a Key,
	pub output: Output,
	/// Whether to repeat an inconclusive check.
	pub reopen: bool,
	/// Whether a place in a full share of the queue is bought with a deposit.
	pub deposit: bool,
}

impl Judge<'_> {
	/// Fails before any download if the chain would refuse a check on one of `requests`. No URL is
	/// sent to the node for this.
	pub async fn ensure_checkable(
		&self,
		requests: impl Iterator<Item = (&str, Option<(u64, u64)>)>,
	) -> Result<()> {
		let origins = origins(&self.chain.best().await?).await?;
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

	/// Has witnesses judge each receipt in a check of its own.
	pub async fn each(&self, exchanges: impl Iterator<Item = &mut Exchange>) -> Result<()> {
		join_all(exchanges.map(|exchange| self.single(exchange))).await.into_iter().collect()
	}

	/// Opens no check on a decoy whose receipt is right: witnesses would only confirm the receipt.
	pub async fn decoy(&self, exchange: &mut Exchange) -> Result<()> {
		if exchange.missed().is_none() {
			return Ok(());
		}
		self.single(exchange).await?;
		if exchange.ruling.verdict == Some(Verdict::Passed) {
			let url = String::from_utf8_lossy(&exchange.receipt().request.url);
			self.output.note(format_args!("The decoy list is wrong about {url}; correct it."));
		}
		Ok(())
	}

	/// With `needs_witnesses`, it is not enough that the two agree.
	pub async fn duplicate(
		&self,
		first: &mut Exchange,
		second: &mut Exchange,
		needs_witnesses: bool,
	) -> Result<()> {
		if first.receipt().agent == second.receipt().agent {
			let message = "Both --via lead to one agent's key; give two different agents.";
			return Err(Error::new(Kind::Usage, message));
		}
		let agree = first.receipt().content == second.receipt().content;
		let receipts = (&first.delivery.signed, &second.delivery.signed);
		let call = Call::new(PALLET, "open_duplicate_check", receipts);
		let mut both = [first, second];
		// A duplicate check would reward an agent that has already shown itself false.
		let is_sound = both.iter().all(|exchange| exchange.fault().is_none());
		let opened = match is_sound && !(agree && needs_witnesses) {
			true => self.opener(&both).open(&call).await?,
			false => None,
		};
		let Some(opened) = opened else { return self.each(both.into_iter()).await };
		if opened.event(PALLET, "ReceiptsAgreed").is_ok() {
			both.iter_mut().for_each(|exchange| exchange.ruling.verdict = Some(Verdict::Passed));
			return Ok(());
		}
		self.decide(check_of(&opened)?, &mut both).await
	}

	async fn single(&self, exchange: &mut Exchange) -> Result<()> {
		if let Some(fault) = exchange.fault() {
			self.output.note(fault);
		}
		let signed = &exchange.delivery.signed;
		let call = match exchange.objection() {
			Some(expected) => Call::new(PALLET, "open_decoy_check", (signed, expected)),
			None => Call::new(PALLET, "open_check", signed),
		};
		let opener = self.opener(&[exchange]);
		let opened = match opener.open(&call).await {
			Ok(Some(opened)) => check_of(&opened),
			Ok(None) => queue::wait(&opener, exchange, self.deposit).await,
			Err(error) => Err(error),
		};
		match opened {
			Err(error) if error.is(queue::AGENT_CAUGHT) => {
				exchange.ruling.agent_caught = true;
				Ok(())
			},
			opened => self.decide(opened?, &mut [exchange]).await,
		}
	}

	/// Gives each of `exchanges` its verdict, from the check that opened in a block.
	async fn decide(&self, opened: (CheckId, u32), exchanges: &mut [&mut Exchange]) -> Result<()> {
		if let Some(sign) = exchanges.iter().find_map(|exchange| exchange.sign) {
			self.output
				.note(format_args!("Witnesses can confirm but not convict, because {sign}."));
		}
		verdict::wait(self.chain, self.output, opened, exchanges).await?;
		let is_undecided = |it: &&mut Exchange| {
			it.ruling.verdict == Some(Verdict::Inconclusive) && !it.ruling.agent_caught
		};
		if self.reopen && exchanges.iter().all(is_undecided) {
			let call = Call::new(PALLET, "reopen_check", opened.0);
			let reopened = self.opener(exchanges).reopen(&call).await?;
			verdict::wait(self.chain, self.output, check_of(&reopened)?, exchanges).await?;
		}
		Ok(())
	}

	fn opener(&self, exchanges: &[&mut Exchange]) -> Opener<'_> {
		let receipts = exchanges.iter().map(|exchange| exchange.receipt().clone()).collect();
		Opener { chain: self.chain, key: self.key, output: self.output, receipts }
	}
}

/// The check that a transaction opened, and the number of its block.
fn check_of(opened: &Included) -> Result<(CheckId, u32)> {
	Ok((opened.event(PALLET, "CheckOpened")?.decode()?, opened.block.number()))
}
