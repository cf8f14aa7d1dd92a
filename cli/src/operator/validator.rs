//! `tollfree validator`.

use super::order::{Order, Target};
use crate::{output::plural, Block, Call, Context, Error, Kind, Result};
use clap::Subcommand;
use serde_json::json;
use sp_runtime::AccountId32;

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

async fn list(context: &Context) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let chosen = chosen(&block).await?;
	let active: Vec<AccountId32> =
		block.storage("Session", "Validators", &[]).await?.unwrap_or_default();

	let status = |who| if chosen.contains(who) { "active" } else { "leaving" };
	let mut rows: Vec<_> = active.iter().map(|who| (who, status(who))).collect();
	rows.extend(chosen.iter().filter(|who| !active.contains(who)).map(|who| (who, "joining")));

	let count = plural(active.len() as u64, "validator");
	let mut text = format!("{count} at block {}", block.number());
	text.extend(rows.iter().map(|(who, status)| format!("\n  {who}  {status}")));
	let entry =
		|(who, status): &(&AccountId32, _)| json!({ "address": who.to_string(), "status": status });
	let entries: Vec<_> = rows.iter().map(entry).collect();
	context.output().result(&json!({ "block": block.number(), "entries": entries }), text);
	Ok(())
}
