//! `tollfree join`.

use super::solve::Work;
use crate::{chain::refusal, member, output::plural, Call, Context, Result};
use clap::Args;
use pallet_login_gate::{Purpose, Refusal};
use serde_json::json;

#[derive(Args)]
pub struct Join {
	#[command(flatten)]
	work: Work,
}

impl Join {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (output, key) = (context.output(), context.key()?);
		let (who, chain) = (key.account(), context.connect().await?);

		// Solving takes a while, so a refusal that no solution would cure comes first.
		let enrol = |solution| Call::new("LoginGate", "enrol", solution);
		let blank = pallet_login_gate::Solution { anchor: 0u32, counter: 0 };
		if let pallet_fee_waiver::Payment::Refused(why) = chain.quote(&key, &enrol(blank)).await? {
			let lasting = [Refusal::AlreadyMember, Refusal::TooSoon, Refusal::NoPlace];
			if let Some(refusal) = lasting.into_iter().find(|refusal| why == (*refusal).into()) {
				return Err(refusal::of_login_gate(refusal));
			}
		}
		let included = self.work.submit(output, &chain, &key, Purpose::Enrol, enrol).await?;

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
