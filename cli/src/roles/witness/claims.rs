//! What a check's receipts say, as a witness reads it from the chain.

use crate::reputation::{open_check, overview, parameters, PALLET};
use pallet_bandwidth_reputation::format::CheckId;
use tollfree_bandwidth::store::Claims;
use tollfree_client::{Block, Result};

/// The most blocks that a draw waits for randomness, beyond those that it needs.
const ENTROPY_GRACE: u32 = 64;

/// Whether the chain takes `commit_unstable` and `dispute`, and knows a receipt's block.
pub fn takes_doubts(block: &Block) -> bool {
	block.has_call(PALLET, "dispute")
}

/// The claims of `check`, unless it is no longer open.
pub async fn of(block: &Block, check: CheckId) -> Result<Option<Claims>> {
	let Some(open) = open_check(block, check).await? else { return Ok(None) };
	let known: Option<u32> = match takes_doubts(block) {
		true => block.api("ReputationApi_receipt_block", check).await?,
		false => None,
	};
	let signed_at = match known {
		Some(number) => number,
		None => earliest_receipt(block, open.case.reopens.is_some()).await?,
	};
	Ok(Some(Claims {
		bodies: open.case.claims.iter().map(|claim| claim.content).collect(),
		// The genesis block has no time, and block 1 follows it at once.
		signed: block.time_of(signed_at.max(1)).await?,
	}))
}

/// The oldest block that the receipt of a check can have, if the check did not come from a queue.
async fn earliest_receipt(block: &Block, is_reopened: bool) -> Result<u32> {
	let (limits, lifetime) = (parameters(block).await?, overview(block).await?.receipt_lifetime);
	let draw = limits.entropy_blocks.saturating_add(ENTROPY_GRACE);
	let this_check = [lifetime, draw, limits.commit_period];
	let first_check = [draw, limits.commit_period, draw, limits.prove_period, limits.reopen_period];
	let spans = this_check.into_iter().chain(first_check.into_iter().filter(|_| is_reopened));
	Ok(spans.fold(block.number(), u32::saturating_sub))
}
