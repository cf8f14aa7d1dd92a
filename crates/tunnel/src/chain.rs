//! All that the tunnel needs from the chain.

use crate::hop::{Account, Hop, Key};
use codec::{Decode, Encode};
use futures::future::{ready, BoxFuture};

/// A login key's signature over a service's challenge.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq)]
pub struct Answer {
	/// Who is logged in.
	pub account: Account,
	/// The login key.
	pub key: Key,
	/// Its signature.
	pub signature: [u8; 64],
}

/// A client's login.
pub trait Credential: Send + Sync {
	/// Signs the `challenge` of `service`, unless there is no login just now.
	fn answer(&self, service: &str, challenge: &str) -> Option<Answer>;
}

/// The node is away, so the answer is not known.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct NoChain;

/// What a relay or an exit asks the chain. Each default knows nobody.
///
/// Strangers choose the arguments, so an implementation must bound the work that it gives its
/// node. Its futures are dropped when they take too long.
pub trait Directory: Send + Sync {
	/// For a relay: whether `answer` is signed by its own key, for this service and challenge.
	fn verifies(&self, _answer: &Answer, _service: &str, _challenge: &str) -> bool {
		false
	}

	/// For a relay: whether the account has a live login with this key.
	fn is_live<'a>(
		&'a self,
		_account: &'a Account,
		_key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		Box::pin(ready(Ok(false)))
	}

	/// For a relay: where the account serves as an exit, if it does.
	fn exit<'a>(&'a self, _account: &'a Account) -> BoxFuture<'a, Result<Option<Hop>, NoChain>> {
		Box::pin(ready(Ok(None)))
	}

	/// For an exit: whether the account is a listed relay with this transport key.
	fn is_relay<'a>(
		&'a self,
		_account: &'a Account,
		_key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		Box::pin(ready(Ok(false)))
	}
}
