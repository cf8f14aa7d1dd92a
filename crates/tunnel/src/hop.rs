//! Who and where: hops, their offers, and destinations.

use std::{fmt, net::IpAddr};

/// An account on the chain.
pub type Account = sp_core::crypto::AccountId32;

/// An ed25519 public key.
pub type Key = [u8; 32];

/// The longest name that the DNS allows.
const MAX_NAME: usize = 253;

/// A relay or an exit, as it has announced itself.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Hop {
	/// The agent.
	pub account: Account,
	/// A name, or an address without brackets. It is untrusted.
	pub host: String,
	/// The TCP port.
	pub port: u16,
	/// The transport key.
	pub key: Key,
}

/// The ports to which an exit connects.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Ports {
	/// Every port.
	Any,
	/// Only these.
	Listed(Vec<u16>),
}

impl Ports {
	/// Whether `port` is one of them.
	pub fn serves(&self, port: u16) -> bool {
		match self {
			Self::Any => true,
			Self::Listed(ports) => ports.contains(&port),
		}
	}
}

impl Default for Ports {
	/// The web's two ports.
	fn default() -> Self {
		Self::Listed(vec![80, 443])
	}
}

/// An exit that a proxy may draw.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Offer {
	/// The exit.
	pub hop: Hop,
	/// The ports that it serves.
	pub ports: Ports,
	/// Its weight in the draw. At 0 it is never drawn.
	pub score: u32,
}

/// Where a connection leads. It displays as `host:port`.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Destination {
	/// A name, or an address without brackets.
	pub host: String,
	/// The TCP port.
	pub port: u16,
}

impl Destination {
	/// Takes an address, with or without brackets, or an ASCII name, and a port other than 0.
	pub fn new(host: &str, port: u16) -> Option<Self> {
		let bare = host.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(host);
		let is_name = (1..=MAX_NAME).contains(&host.len())
			&& host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte));
		(port != 0 && (is_name || bare.parse::<IpAddr>().is_ok()))
			.then(|| Self { host: bare.to_ascii_lowercase(), port })
	}

	/// The destination of a CONNECT request.
	pub(crate) fn of(uri: &hyper::Uri) -> Option<Self> {
		Self::new(uri.host()?, uri.port_u16()?)
	}
}

impl fmt::Display for Destination {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		match self.host.contains(':') {
			true => write!(f, "[{}]:{}", self.host, self.port),
			false => write!(f, "{}:{}", self.host, self.port),
		}
	}
}
