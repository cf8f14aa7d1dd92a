//! `tollfree validator`.

use super::order::{Order, Target};
use crate::{context::Context, output::plural};
use clap::Subcommand;
use serde_json::json;
use sp_runtime::AccountId32;
use std::collections::BTreeSet;
use tollfree_client::{Block, Call, Error, Kind, Result};

const PALLET: &str = "Validators";

const DELAY: &str = "\nThat takes effect at the second change of session from now.";

#[derive(Subcommand)]
pub enum Command {
	/// List the validators, and those who are joining or leaving
	#[command(after_help = "Example: tollfree validator list --json")]
	List,
	/// Make an account a validator; it must have set its session keys
	#[command(after_help = "Example: tollfree validator add ADDRESS --key-file sudo.key")]
	Add(Target),
	/// Remove a validator; keep its node running for as long as it is listed as leaving
	#[command(after_help = "Example: tollfree validator remove ADDRESS --key-file sudo.key")]
	Remove(Target),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::List => list(context).await,
			Self::Add(target) => {
				let (who, desk) = target.open(context).await?;
				desk.require(
					!chosen(&desk.block).await?.contains(&who),
					"Validators.AlreadyValidator",
					format!("{who} is a validator already; see `tollfree validator list`."),
				)?;
				let call = Call::new(PALLET, "add_validator", &who);
				let done = format!("Added the validator {who}");
				desk.enact(Order::new([call], done).with_detail(DELAY)).await
			},
			Self::Remove(target) => {
				let (who, desk) = target.open(context).await?;
				desk.require(
					chosen(&desk.block).await?.contains(&who),
					"Validators.NotValidator",
					format!(
						"{who} is not a validator, or is leaving; see `tollfree validator list`."
					),
				)?;
				let call = Call::new(PALLET, "remove_validator", &who);
				let done = format!("Removed the validator {who}");
				desk.enact(Order::new([call], done).with_detail(DELAY)).await
			},
		}
	}
}

/// Governance's list, which is never empty on a chain that has one.
async fn chosen(block: &Block) -> Result<Vec<AccountId32>> {
	block.storage(PALLET, "Chosen", &[]).await?.ok_or_else(|| {
		Error::new(Kind::WrongChain, "This chain does not govern its validators; check --url.")
	})
}

async fn in_force(block: &Block) -> Result<Vec<AccountId32>> {
	Ok(block.storage("Session", "Validators", &[]).await?.unwrap_or_default())
}

/// The validators of the next session.
async fn queued(block: &Block) -> Result<Vec<AccountId32>> {
	// Each has a BABE key and a GRANDPA key.
	let keys: Option<Vec<(AccountId32, [u8; 64])>> =
		block.storage("Session", "QueuedKeys", &[]).await?;
	Ok(keys.unwrap_or_default().into_iter().map(|(who, _)| who).collect())
}

/// Each account once, with its status. The nodes of those who are `needed` must run, although they
/// may be neither `active` nor `chosen`.
fn statuses<'a>(
	active: &'a [AccountId32],
	chosen: &'a [AccountId32],
	needed: &'a [AccountId32],
) -> Vec<(&'a AccountId32, &'static str)> {
	let status = |who: &AccountId32| match (chosen.contains(who), active.contains(who)) {
		(true, true) => "active",
		(true, false) => "joining",
		(false, _) => "leaving",
	};
	let mut seen = BTreeSet::new();
	let all = active.iter().chain(chosen).chain(needed);
	all.filter(|who| seen.insert(*who)).map(|who| (who, status(who))).collect()
}

async fn list(context: &Context) -> Result<()> {
	let chain = context.connect().await?;
	let (finalized, block) = (chain.finalized().await?, chain.best().await?);
	let (chosen, active) = (chosen(&block).await?, in_force(&block).await?);
	// The outgoing set finalises the block that replaces it, and a set that is queued serves its
	// session whatever governance has decided since.
	let needed = [in_force(&finalized).await?, queued(&block).await?].concat();
	let rows = statuses(&active, &chosen, &needed);

	let count = plural(active.len() as u64, "validator");
	let mut text = format!("{count} at block {}", block.number());
	text.extend(rows.iter().map(|(who, status)| format!("\n  {who}  {status}")));
	let entry =
		|(who, status): &(&AccountId32, _)| json!({ "address": who.to_string(), "status": status });
	let entries: Vec<_> = rows.iter().map(entry).collect();
	context.output().result(&json!({ "block": block.number(), "entries": entries }), text);
	Ok(())
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_removed_validator_is_leaving_for_as_long_as_its_node_is_needed() {
		let [stays, goes, comes, passes] = [1_u8, 2, 3, 4].map(|it| AccountId32::new([it; 32]));
		let active = [stays.clone(), goes.clone()];
		let chosen = [stays.clone(), comes.clone()];
		let needed = [stays.clone(), passes.clone(), passes.clone()];
		assert_eq!(
			statuses(&active, &chosen, &needed),
			[(&stays, "active"), (&goes, "leaving"), (&comes, "joining"), (&passes, "leaving")]
		);
	}
}
