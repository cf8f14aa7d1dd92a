//! `tollfree remark` and `transfer`.

use crate::{context::Context, output::cost};
use clap::Args;
use codec::Compact;
use serde_json::json;
use sp_runtime::{AccountId32, MultiAddress};
use tollfree_client::{key::parse_address, member, Call, Result};

#[derive(Args)]
pub struct Remark {
	/// The text, which stays public for ever
	text: String,
	#[command(flatten)]
	sending: Sending,
}

impl Remark {
	pub async fn run(self, context: &Context) -> Result<()> {
		self.sending.send(context, "remark", Call::new("System", "remark", self.text)).await
	}
}

#[derive(Args)]
pub struct Transfer {
	/// The recipient, as an SS58 address or a 0x public key
	address: String,
	/// A whole number of the chain's smallest unit; a token of the dev chain has 10^12
	amount: u128,
	#[command(flatten)]
	sending: Sending,
}

impl Transfer {
	pub async fn run(self, context: &Context) -> Result<()> {
		let recipient = MultiAddress::<AccountId32, ()>::Id(parse_address(&self.address)?);
		let call = Call::new("Balances", "transfer_keep_alive", (recipient, Compact(self.amount)));
		self.sending.send(context, "transfer", call).await
	}
}

#[derive(Args)]
struct Sending {
	/// Send even if the quota is used up, although that can suspend the account
	#[arg(long)]
	exceed_quota: bool,
}

impl Sending {
	async fn send(&self, context: &Context, what: &str, call: Call) -> Result<()> {
		let (output, key) = (context.output(), context.key()?);
		let chain = context.connect().await?;

		let waiting = output.progress("Waiting for a block");
		let included = if self.exceed_quota {
			member::submit(&chain, &key, &call).await?
		} else {
			member::submit_within_quota(&chain, &key, &call).await?
		};
		drop(waiting);

		let (block, fee) = (included.block.number(), included.fee()?);
		output.result(
			&json!({
				"address": key.account().to_string(),
				"block": block,
				"transaction": included.hash,
				"fee": fee.to_string(),
			}),
			format_args!("The {what} is in block {block}, {}.", cost(fee)),
		);
		Ok(())
	}
}
