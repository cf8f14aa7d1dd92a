//! `tollfree login`, `logout` and `answer`.

use super::work::{show_steps, Work};
use crate::{
	context::Context,
	output::{cost, to_hex},
};
use clap::Args;
use pallet_login_gate::LoginKey;
use serde_json::json;
use sp_runtime::AccountId32;
use tollfree_client::{gate, login_key::LoginKeys, Call, Result};

#[derive(Args)]
pub struct Login {
	#[command(flatten)]
	work: Work,
}

impl Login {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (output, key) = (context.output(), context.key()?);
		let (who, chain) = (key.account(), context.connect().await?);
		let keys = LoginKeys::new(context.data()?, chain.genesis(), who.clone());
		let (login_key, included) =
			gate::login(&chain, &key, &keys, self.work.effort, show_steps(output)).await?;

		let (_, _, expires_at): (AccountId32, LoginKey, u32) =
			included.event("LoginGate", "LoggedIn")?.decode()?;
		let (block, fee) = (included.block.number(), included.fee()?);
		let expires = included.block.moment(expires_at)?;
		output.result(
			&json!({
				"address": who.to_string(),
				"block": block,
				"transaction": included.hash,
				"fee": fee.to_string(),
				"login_key": to_hex(login_key),
				"login_key_file": keys.path(&login_key).display().to_string(),
				"expires": expires,
			}),
			format_args!(
				"{who} logged in at block {block}, {}.\nThe login lives until {expires}.",
				cost(fee)
			),
		);
		Ok(())
	}
}

pub async fn logout(context: &Context) -> Result<()> {
	let (output, key) = (context.output(), context.key()?);
	let (who, chain) = (key.account(), context.connect().await?);
	let login_key = gate::live_key(&chain.best().await?, &who).await?;

	let waiting = output.progress("Waiting for a block");
	let included = chain.submit(&key, &Call::new("LoginGate", "logout", ())).await?;
	drop(waiting);
	LoginKeys::new(context.data()?, chain.genesis(), who.clone()).forget(&login_key);

	let block = included.block.number();
	output.result(
		&json!({ "address": who.to_string(), "block": block, "transaction": included.hash }),
		format_args!("{who} logged out at block {block}."),
	);
	Ok(())
}

#[derive(Args)]
pub struct Answer {
	/// The text that the service gave
	challenge: String,
	/// The address at which you reached the service, such as http://127.0.0.1:8090
	#[arg(long)]
	service: String,
}

impl Answer {
	pub async fn run(self, context: &Context) -> Result<()> {
		let who = context.key()?.account();
		let chain = context.connect().await?;
		let login_key = gate::live_key(&chain.best().await?, &who).await?;
		let keys = LoginKeys::new(context.data()?, chain.genesis(), who.clone());
		let signature = to_hex(keys.answer(&login_key, &self.service, &self.challenge)?);
		let result = json!({ "address": who.to_string(), "signature": signature });
		context.output().result(&result, signature);
		Ok(())
	}
}
