//! Following a check to the block that settles it.

use super::exchange::Exchange;
use crate::{
	output::Output,
	reputation::{open_check, standing, PALLET},
};
use pallet_bandwidth_reputation::{
	format::CheckId,
	types::{Case, Phase},
	AgentStatus, Cause, Verdict,
};
use sp_runtime::AccountId32;
use std::fmt::Display;
use tollfree_client::{chain::Blocks, Block, Chain, Error, Kind, Result};

/// Gives each of `exchanges` the ruling of the check that opened in block `opened_at`.
pub async fn wait(
	chain: &Chain,
	output: Output,
	(check, opened_at): (CheckId, u32),
	exchanges: &mut [&mut Exchange],
) -> Result<()> {
	exchanges.iter_mut().for_each(|it| (it.ruling.check, it.ruling.verdict) = (Some(check), None));
	let lost = || lost_in_fork(format_args!("Check {check}"));
	let progress = output.progress(format_args!("Waiting for the verdict of check {check}"));
	let mut blocks = Scan::from(chain, opened_at).await?;
	let settled = loop {
		let block = blocks.next().await?;
		let Some(open) = open_check(&block, check).await? else { break block };
		if !exchanges.iter().all(|exchange| judges(&open.case, exchange)) {
			return Err(lost());
		}
		progress.detail(match open.state.phase {
			Phase::Drawing(_) => "drawing seats",
			Phase::Committing { .. } => "witnesses are downloading",
			Phase::Sampling(_) => "picking chunks",
			Phase::Proving { .. } => "witnesses are proving",
		});
	};

	let events = settled.events().await?;
	let named = |name| events.iter().filter(move |event| event.is(PALLET, name));
	for exchange in exchanges {
		let (agent, client) = (exchange.receipt().agent.clone(), exchange.receipt().client.clone());
		let ruling = &mut exchange.ruling;
		for event in named("VerdictReached") {
			let (parties, _, verdict): ((CheckId, AccountId32, AccountId32), Cause, Verdict) =
				event.decode()?;
			if parties == (check, agent.clone(), client.clone()) {
				ruling.verdict = Some(verdict);
			}
		}
		ruling.verdict.ok_or_else(lost)?;
		for event in named("BodyNotFound") {
			ruling.not_found |= event.decode::<(CheckId, AccountId32)>()? == (check, agent.clone());
		}
		let record = standing(&settled, &agent).await?.agent;
		ruling.agent_caught = record.is_some_and(|it| it.status == AgentStatus::Caught);
	}
	Ok(())
}

/// Whether `case` has the receipt of `exchange`. On another fork its number can be another's.
fn judges(case: &Case<AccountId32>, exchange: &Exchange) -> bool {
	let receipt = exchange.receipt();
	case.request == receipt.request
		&& case.claims.iter().any(|it| it.agent == receipt.agent && it.content == receipt.content)
}

pub fn lost_in_fork(what: impl Display) -> Error {
	Error::new(Kind::Other, format!("{what} was lost in a change of fork; run this again."))
}

/// Every block of the best fork from some number on, also those that are already past.
pub struct Scan<'a> {
	chain: &'a Chain,
	heads: Blocks,
	first: u32,
	/// The number of the block to hand out next.
	next: u32,
	/// The newest number that is known to exist.
	head: Option<u32>,
}

impl<'a> Scan<'a> {
	pub async fn from(chain: &'a Chain, first: u32) -> Result<Self> {
		Ok(Self { chain, heads: chain.follow().await?, first, next: first, head: None })
	}

	/// After a change of fork, a number may repeat.
	pub async fn next(&mut self) -> Result<Block> {
		while self.head.is_none_or(|head| head < self.next) {
			let head = self.heads.next().await?.number();
			(self.head, self.next) = (Some(head), self.next.min(head).max(self.first));
		}
		let block = self.chain.block_at(self.next).await?;
		self.next += 1;
		Ok(block)
	}
}
