//! Joining and logging in, which cost work instead of tokens.
//!
//! Both solve a puzzle on every core, and dropping the future stops the search. An `effort` of 1
//! does the work that is asked. A higher one does that many times as much, and goes first when
//! blocks are full. `report` is told each [`Step`].

pub use crate::work::Step;

use crate::{
	chain::{refusal, Block, Call, Chain, Included},
	error::{Error, Kind, Result},
	key::Key,
	login_key::LoginKeys,
	work,
};
use pallet_fee_waiver::Payment;
use pallet_login_gate::{Login, LoginKey, Purpose, Refusal, Solution};
use sp_runtime::AccountId32;

/// Makes the account a newcomer with a free quota.
pub async fn join(
	chain: &Chain,
	key: &Key,
	effort: u16,
	report: impl FnMut(Step),
) -> Result<Included> {
	// Solving takes a while, so a refusal that no solution would cure comes first.
	let enrol = |solution| Call::new("LoginGate", "enrol", solution);
	// Its anchor is no block, so its effort is never the cause.
	let blank = Solution { anchor: u32::MAX, counter: 0 };
	if let Payment::Refused(why) = chain.quote(key, &enrol(blank)).await? {
		let lasting = [Refusal::AlreadyMember, Refusal::TooSoon, Refusal::NoPlace];
		if let Some(refusal) = lasting.into_iter().find(|refusal| why == (*refusal).into()) {
			return Err(refusal::of_login_gate(refusal));
		}
	}
	work::submit(chain, key, Purpose::Enrol, effort, report, enrol).await
}

/// Logs the account in with a new login key. That replaces the earlier ones in `keys`, which must
/// be those of this account and this chain.
pub async fn login(
	chain: &Chain,
	key: &Key,
	keys: &LoginKeys,
	effort: u16,
	report: impl FnMut(Step),
) -> Result<(LoginKey, Included)> {
	let who = key.account();
	ensure_logged_out(&chain.best().await?, &who).await?;

	let login_key = keys.create()?;
	let login = |solution| Call::new("LoginGate", "login", (login_key, solution));
	match work::submit(chain, key, Purpose::Login, effort, report, login).await {
		Ok(included) => {
			keys.forget_all_but(&login_key);
			Ok((login_key, included))
		},
		Err(error) => {
			// Unless the chain has said no, the login may yet land, and its key is needed.
			if error.cause.is_some() {
				keys.forget(&login_key);
			}
			if error.kind == Kind::LoginLive {
				ensure_logged_out(&chain.best().await?, &who).await?;
			}
			Err(error)
		},
	}
}

/// The account's login, if it is live in `block`.
pub async fn live_login(block: &Block, who: &AccountId32) -> Result<Option<Login<u32>>> {
	block.api("LoginGateApi_live_login", who).await
}

/// The key of the account's login. Fails unless that is live in `block`.
pub async fn live_key(block: &Block, who: &AccountId32) -> Result<LoginKey> {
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
