//! `tollfree join`.

use super::work::{show_steps, Work};
use crate::{context::Context, operator::registry::Name, output::plural};
use clap::Args;
use serde_json::json;
use tollfree_client::{
	gate, member,
	sponsors::{self, Code},
	Result,
};

#[derive(Args)]
pub struct Join {
	#[command(flatten)]
	work: Work,
	/// Join the group that this code invites to, with no puzzle; a newcomer moves there
	// As text, or the parser would repeat a mistyped code in its error.
	#[arg(long, value_name = "CODE", conflicts_with = "effort")]
	invite: Option<String>,
}

impl Join {
	pub async fn run(self, context: &Context) -> Result<()> {
		let code = self.invite.as_deref().map(str::parse::<Code>).transpose()?;
		let (output, key) = (context.output(), context.key()?);
		let (who, chain) = (key.account(), context.connect().await?);
		let included = match &code {
			Some(code) => {
				let _waiting = output.progress("Waiting for a block");
				sponsors::accept(&chain, &key, code).await?
			},
			None => gate::join(&chain, &key, self.work.effort, show_steps(output)).await?,
		};

		let block = &included.block;
		let status = member::status(block, &who).await?;
		let membership = status.membership.unwrap_or_default();
		let (group, expires) = (membership.group.map(Name), membership.expires_at);
		let of = group.as_ref().filter(|_| code.is_some()).map(|name| format!(" of {name}"));
		let expires = expires.map(|number| block.moment(number)).transpose()?;
		let until = expires.map(|moment| format!(" until {moment}")).unwrap_or_default();
		output.result(
			&json!({
				"address": who.to_string(),
				"block": block.number(),
				"transaction": included.hash,
				"expires": expires,
				"group": group,
			}),
			format_args!(
				"{who} joined in block {} and is a member{}{until}.\nIt has {} left.",
				block.number(),
				of.unwrap_or_default(),
				plural(status.remaining.transactions, "free transaction"),
			),
		);
		Ok(())
	}
}
