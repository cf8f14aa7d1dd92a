//! Getting a login for the proxy, and another when it ends.

use crate::{
	member::show_steps,
	output::Output,
	roles::{hops::CurrentLogin, link::Link},
};
use serde_json::json;
use std::convert::Infallible;
use tollfree_client::{
	gate,
	login_key::{Login, LoginKeys},
	member, Chain, Error, Key, Kind, Result,
};

/// The blocks between two attempts to log in.
const RETRY_INTERVAL: u32 = 5;

/// The causes for which the pool refuses a login that is neither free nor paid.
const CANNOT_PAY: [&str; 2] = ["Payment", "FeeWaiver.NotMember"];

/// Keeps one account logged in.
pub struct Doorman {
	pub key: Key,
	pub keys: LoginKeys,
	pub output: Output,
}

impl Doorman {
	/// The account's live login. If there is none, this logs in.
	pub async fn login(&self, chain: &Chain) -> Result<Login> {
		let (block, who) = (chain.best().await?, self.key.account());
		if let Some(live) = gate::live_login(&block, &who).await? {
			if !self.keys.path(&live.key).exists() {
				let message = format!(
					"This account is logged in elsewhere until {}, and has one login at a time; run \
					 `tollfree logout` to end that one, or use another key.",
					block.moment(live.expires_at)?
				);
				return Err(Error::new(Kind::LoginLive, message).with_cause("LoginGate.LoginLive"));
			}
			return self.keys.load(&live.key);
		}

		// A login is free for members. Others pay for it if they can, and else they join first.
		let is_member = member::status(&block, &who).await?.membership.is_some();
		let account: Option<frame_system::AccountInfo<u32, [u128; 4]>> =
			block.entry("System", "Account", &who).await?;
		let has_tokens = account.is_some_and(|account| account.data[0] > 0);
		if is_member || has_tokens {
			match self.log_in(chain).await {
				Err(error) if !is_member && CANNOT_PAY.iter().any(|it| error.is(it)) => {},
				outcome => return outcome,
			}
		}
		gate::join(chain, &self.key, 1, show_steps(self.output)).await?;
		self.log_in(chain).await
	}

	/// Logs in again whenever the login has ended, until the future is dropped.
	pub async fn keep(&self, current: &CurrentLogin, mut link: Link) -> Infallible {
		let mut last_failure = None;
		loop {
			let head = link.next().await;
			let Ok(block) = head.chain.best().await else { continue };
			let Ok(live) = gate::live_login(&block, &self.key.account()).await else { continue };
			if live.is_some_and(|live| live.key == current.get().key()) {
				continue;
			}
			match self.login(&head.chain).await {
				Ok(login) => {
					current.set(login);
					last_failure = None;
				},
				Err(error) => {
					let failure = Some((error.kind, error.cause.clone()));
					if failure != last_failure {
						let event = json!({ "event": "login_failed", "message": error.message });
						self.output.result(&event, format_args!("Cannot log in again. {error}"));
					}
					last_failure = failure;
					link.reach(head.number.saturating_add(RETRY_INTERVAL)).await;
				},
			}
		}
	}

	async fn log_in(&self, chain: &Chain) -> Result<Login> {
		let steps = show_steps(self.output);
		let (key, included) = gate::login(chain, &self.key, &self.keys, 1, steps).await?;
		let (_, _, expires_at): ([u8; 32], [u8; 32], u32) =
			included.event("LoginGate", "LoggedIn")?.decode()?;
		let login = self.keys.load(&key)?;
		self.output.result(
			&json!({ "event": "logged_in", "expires_at": expires_at }),
			format_args!("Logged in until {}.", included.block.moment(expires_at)?),
		);
		Ok(login)
	}
}
