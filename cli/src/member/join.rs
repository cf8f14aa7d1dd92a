//! `tollfree join`.

use super::work::{show_steps, Work};
use crate::{context::Context, output::plural};
use clap::Args;
use serde_json::json;
use tollfree_client::{gate, member, Result};

#[derive(Args)]
pub struct Join {
	#[command(flatten)]
	work: Work,
}

impl Join {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (output, key) = (context.output(), context.key()?);
		let (who, chain) = (key.account(), context.connect().await?);
		let included = gate::join(&chain, &key, self.work.effort, show_steps(output)).await?;

		let block = &included.block;
		let status = member::status(block, &who).await?;
		let expires = status.membership.and_then(|it| it.expires_at);
		let expires = expires.map(|number| block.moment(number)).transpose()?;
		let until = expires.map(|moment| format!(" until {moment}")).unwrap_or_default();
		output.result(
			&json!({
				"address": who.to_string(),
				"block": block.number(),
				"transaction": included.hash,
				"expires": expires,
			}),
			format_args!(
				"{who} joined in block {} and is a member{until}.\nIt has {} left.",
				block.number(),
				plural(status.remaining.transactions, "free transaction"),
			),
		);
		Ok(())
	}
}
