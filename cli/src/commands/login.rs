//! `tollfree login`, `logout` and `answer`.

use super::{cost, solve::Work, to_hex};
use crate::{chain::refusal, login_key::LoginKeys, Block, Call, Context, Error, Kind, Result};
use clap::Args;
use pallet_login_gate::{LoginKey, Purpose, Refusal};
use serde_json::json;
use sp_runtime::AccountId32;

/// The account's login, if it is live in `block`.
pub async fn live_login(
	block: &Block,
	who: &AccountId32,
) -> Result<Option<pallet_login_gate::Login<u32>>> {
	block.api("LoginGateApi_live_login", who).await
}

async fn live_key(block: &Block, who: &AccountId32) -> Result<LoginKey> {
	let login = live_login(block, who).await?;
	login.map(|login| login.key).ok_or_else(|| refusal::of_login_gate(Refusal::NotLoggedIn))
}

/// Fails, and says until when, if the account has a live login.
async fn ensure_logged_out(block: &Block, who: &AccountId32) -> Result<()> {
	let Some(login) = live_login(block, who).await? else { return Ok(()) };
	let message = format!(
		"This account is already logged in until {}; run `tollfree logout` to end that login now.",
		block.moment(login.expires_at)?
	);
	Err(Error { message, ..refusal::of_login_gate(Refusal::LoginLive) })
}

#[derive(Args)]
pub struct Login {
	#[command(flatten)]
	work: Work,
}

impl Login {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (output, key) = (context.output(), context.key()?);
		let (who, chain) = (key.account(), context.connect().await?);
		ensure_logged_out(&chain.best().await?, &who).await?;

		let keys = LoginKeys::new(context.data()?, chain.genesis(), who.clone());
		let login_key = keys.create()?;
		let login = |solution| Call::new("LoginGate", "login", (login_key, solution));
		let included = match self.work.submit(output, &chain, &key, Purpose::Login, login).await {
			Ok(included) => included,
			Err(error) => {
				// Unless the chain has said no, the login may yet land, and its key is needed.
				if error.cause.is_some() {
					keys.forget(&login_key);
				}
				if error.kind == Kind::LoginLive {
					ensure_logged_out(&chain.best().await?, &who).await?;
				}
				return Err(error);
			},
		};
		keys.forget_all_but(&login_key);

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
	let login_key = live_key(&chain.best().await?, &who).await?;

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
		let login_key = live_key(&chain.best().await?, &who).await?;
		let keys = LoginKeys::new(context.data()?, chain.genesis(), who.clone());
		let signature = to_hex(keys.answer(&login_key, &self.service, &self.challenge)?);
		let result = json!({ "address": who.to_string(), "signature": signature });
		context.output().result(&result, signature);
		Ok(())
	}
}
