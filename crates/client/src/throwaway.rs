//! A login that belongs to nobody, for an auditor whom the relays must not recognise.

use crate::{
	chain::{Call, Chain},
	error::Result,
	gate,
	key::Key,
	login_key::Login,
	work,
};
use pallet_login_gate::{LoginKey, Purpose};
use sp_runtime::AccountId32;

/// A new account and its login. Neither key is ever on disk.
pub struct Throwaway {
	key: Key,
	login: Login,
	expires_at: u32,
}

impl Throwaway {
	/// Makes a key, joins and logs in, as any newcomer does. That takes two puzzles.
	pub async fn start(chain: &Chain) -> Result<Self> {
		let key = Key::generate();
		gate::join(chain, &key, 1, drop).await?;
		let login = Login::generate(chain.genesis(), key.account());
		let call = |solution| Call::new("LoginGate", "login", (login.key(), solution));
		let included = work::submit(chain, &key, Purpose::Login, 1, drop, call).await?;
		let (_, _, expires_at): (AccountId32, LoginKey, u32) =
			included.event("LoginGate", "LoggedIn")?.decode()?;
		Ok(Self { key, login, expires_at })
	}

	/// The account.
	pub fn account(&self) -> AccountId32 {
		self.key.account()
	}

	/// Its login.
	pub fn login(&self) -> Login {
		self.login.clone()
	}

	/// The first block in which the login is no longer live.
	pub fn expires_at(&self) -> u32 {
		self.expires_at
	}

	/// Logs out, and gives the newcomer's place back. Both are free, and both are tried, since the
	/// login may have expired or the place been taken.
	pub async fn retire(self, chain: &Chain) -> Result<()> {
		let logged_out = chain.submit(&self.key, &Call::new("LoginGate", "logout", ())).await;
		chain.submit(&self.key, &Call::new("FeeWaiver", "leave", ())).await?;
		match logged_out {
			Err(error) if !error.is("LoginGate.NotLoggedIn") => Err(error),
			_ => Ok(()),
		}
	}
}
