//! Taking a receipt through the chain's queue, while checks are full.

use super::{
	exchange::Exchange,
	opening::{Opener, Retries},
	verdict::{lost_in_fork, Scan},
};
use crate::{
	output::plural,
	reputation::{standing, PALLET},
};
use indicatif::HumanCount;
use pallet_bandwidth_reputation::{api::QueueView, format::CheckId, queue, Admission, AgentStatus};
use sp_runtime::AccountId32;
use tollfree_bandwidth::Receipt;
use tollfree_client::{chain::Included, member, solver::Search, Block, Call, Error, Kind, Result};

/// The chain's refusal of a caught agent's receipt.
pub const AGENT_CAUGHT: &str = "Reputation.AgentCaught";

/// The least effort that is offered. It takes a moment, and still holds if a few receipts get in
/// first, where losing that race would cost quota.
const HEADROOM: u64 = 16 * queue::LEAST_EFFORT;

/// Queues the receipt of `exchange`, and returns its check with the block that opened it.
pub async fn wait(
	opener: &Opener<'_>,
	exchange: &mut Exchange,
	with_deposit: bool,
) -> Result<(CheckId, u32)> {
	let queued = enter(opener, exchange, with_deposit).await?;
	exchange.ruling.queued = true;
	let ticket: (AccountId32, AccountId32, u64) =
		queued.event(PALLET, "ReceiptQueued")?.decode()?;
	let (agent, number) = (&ticket.0, ticket.2);

	let place = describe(&view(&queued.block, agent).await?, number);
	opener
		.output
		.note(format_args!("Checks are full, so the receipt waits in the queue: {place}."));
	let progress = opener.output.progress("Waiting in the queue");
	let mut blocks = Scan::from(opener.chain, queued.block.number()).await?;
	loop {
		let block = blocks.next().await?;
		for event in block.events().await?.iter().filter(|it| it.is(PALLET, "ReceiptDequeued")) {
			match event.decode::<(_, Option<CheckId>)>()? {
				(left, _) if ticket != left => {},
				(_, Some(check)) => return Ok((check, block.number())),
				(_, None) => return Err(why_dropped(&block, agent).await?),
			}
		}
		let queue = view(&block, agent).await?;
		if !(queue.receipts.first..queue.receipts.end).contains(&number) {
			return Err(lost_in_fork("The receipt's place in the queue"));
		}
		progress.detail(describe(&queue, number));
	}
}

async fn enter(opener: &Opener<'_>, exchange: &Exchange, with_deposit: bool) -> Result<Included> {
	let mut retries = Retries::default();
	loop {
		let admission = match with_deposit {
			true => Admission::Deposit,
			false => Admission::Puzzle(solve(opener, exchange.receipt()).await?),
		};
		let arguments = (&exchange.delivery.signed, exchange.objection(), admission);
		let call = Call::new(PALLET, "queue_check", arguments);
		match member::submit_within_quota(opener.chain, opener.key, &call).await {
			Ok(included) => return Ok(included),
			Err(error) => retries.after(error).await?,
		}
	}
}

/// Works at whatever the share asks after each block, until the receipt has expired.
async fn solve(opener: &Opener<'_>, receipt: &Receipt) -> Result<u64> {
	let mut blocks = opener.chain.follow().await?;
	let mut block = blocks.next().await?;
	let (mut tried, mut progress) = (0, None);
	loop {
		let asked = view(&block, &receipt.agent).await?.effort;
		opener.ensure_alive(&block).await.map_err(|error| {
			let message = format!(
				"The receipt expired before a puzzle of about {} hashes won it a place in the queue; \
				 run this again with --queue-deposit, or use another agent.",
				HumanCount(asked)
			);
			if error.kind == Kind::Refused {
				Error { message, ..error }
			} else {
				error
			}
		})?;
		if asked > 0 {
			let what = "The agent's share of the queue is full, so solving a puzzle";
			let progress = progress.get_or_insert_with(|| opener.output.progress(what));
			progress.detail(format_args!("about {} hashes", HumanCount(asked)));
		}
		let seed = queue::seed(&receipt.id(), &block.hash_of(receipt.block).await?);
		let mut search = Search::start(seed, asked.max(HEADROOM), tried);
		tokio::select! {
			biased;
			counter = search.found() => return Ok(counter),
			next = blocks.next() => block = next?,
		}
		tried = search.position();
	}
}

async fn view(block: &Block, agent: &AccountId32) -> Result<QueueView> {
	block.api("ReputationApi_queue", agent).await
}

fn describe(queue: &QueueView, number: u64) -> String {
	format!(
		"{} of this agent before it, and {} of {} before this agent's next turn",
		plural(number.saturating_sub(queue.receipts.first), "receipt"),
		queue.agents_ahead,
		plural(queue.agents, "waiting agent"),
	)
}

async fn why_dropped(block: &Block, agent: &AccountId32) -> Result<Error> {
	let agent = standing(block, agent).await?.agent;
	let message =
		"The queue dropped the receipt, because its origin is no longer listed or too few \
	               voters are left; ask the chain's operator.";
	let is_caught = agent.is_some_and(|agent| agent.status == AgentStatus::Caught);
	let cause = if is_caught { AGENT_CAUGHT } else { "receipt_dropped" };
	Ok(Error::new(Kind::Refused, message).with_cause(cause))
}
