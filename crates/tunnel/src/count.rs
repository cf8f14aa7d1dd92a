//! The byte count that an exit signs for each connection.

use crate::{
	hop::Key,
	tls::{Binding, Identity},
};
use codec::{Decode, Encode};
use ring::signature::{UnparsedPublicKey, ED25519};
use std::fmt;

/// Keeps these signatures apart from the transport key's others.
const DOMAIN: &[u8; 16] = b"tollfree/count/1";

/// The bytes that one connection carried.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, PartialEq)]
pub struct Count {
	/// Towards the destination.
	pub up: u64,
	/// Towards the client.
	pub down: u64,
}

/// What is wrong with an exit's count. It displays as the end of a sentence about the exit.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Dishonesty {
	/// It is higher than what passed the client.
	Overstated {
		/// What the exit signed.
		claimed: Count,
		/// What the client sent and received.
		seen: Count,
	},
	/// The exit's key has not signed it for this connection.
	BadSignature,
}

impl Dishonesty {
	/// The stable name, in JSON and metrics.
	pub fn code(&self) -> &'static str {
		match self {
			Self::Overstated { .. } => "overstated",
			Self::BadSignature => "bad_signature",
		}
	}
}

impl fmt::Display for Dishonesty {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		match self {
			Self::Overstated { claimed, seen } => write!(
				f,
				"signed for {} bytes up and {} down, where {} and {} passed",
				claimed.up, claimed.down, seen.up, seen.down
			),
			Self::BadSignature => f.write_str("sent a byte count that it had not signed"),
		}
	}
}

/// One connection among all: the session of client and exit, and the stream in it.
#[derive(Clone, Copy, Encode)]
pub struct ConnectionId {
	pub session: Binding,
	pub stream: u32,
}

#[derive(Clone, Copy, Decode, Encode)]
pub struct SignedCount {
	count: Count,
	signature: [u8; 64],
}

impl SignedCount {
	/// The length in SCALE.
	pub const LENGTH: usize = 80;

	pub fn new(identity: &Identity, id: ConnectionId, count: Count) -> Self {
		Self { count, signature: identity.sign(&(DOMAIN, id, count).encode()) }
	}

	/// The count travels behind the data, so the client has `seen` all that an honest exit counts,
	/// even if its program has long hung up.
	pub fn verify(&self, exit: &Key, id: ConnectionId, seen: Count) -> Result<(), Dishonesty> {
		UnparsedPublicKey::new(&ED25519, exit)
			.verify(&(DOMAIN, id, self.count).encode(), &self.signature)
			.map_err(|_| Dishonesty::BadSignature)?;
		match self.count.up > seen.up || self.count.down > seen.down {
			true => Err(Dishonesty::Overstated { claimed: self.count, seen }),
			false => Ok(()),
		}
	}
}
