//! Why a connection was refused, and by whom.

use std::{fmt, io};

/// A refusal's cause. The number is its byte on the wire.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Cause {
	/// The client did not prove a live login.
	NoLogin = 1,
	/// The login has as many paths over this relay as it may.
	LoginLimit = 2,
	/// There is no room for more.
	Busy = 3,
	/// The hop cannot ask its node.
	NoChain = 4,
	/// An exit was dialled by something other than a listed relay.
	NotARelay = 5,
	/// The account is no listed exit.
	NotAnExit = 6,
	/// The hop has another key than the chain lists.
	WrongKey = 7,
	/// The destination's port is not served.
	PortNotServed = 8,
	/// The host is, or resolves to, an address that is not public.
	PrivateAddress = 9,
	/// The host's name has no address.
	Unresolved = 10,
	/// Nothing listens on the port.
	ConnectionRefused = 11,
	/// The host cannot be reached.
	Unreachable = 12,
	/// No answer came in time.
	TimedOut = 13,
	/// The connection broke, or the other end does not keep to the protocol.
	Broken = 14,
	/// The request is malformed, or of a kind that is not served.
	BadRequest = 15,
	/// The chain lists no relay.
	NoRelay = 16,
	/// The chain lists no exit that may be drawn.
	NoExit = 17,
}

impl Cause {
	/// Every cause.
	pub const ALL: &'static [Self] = &[
		Self::NoLogin,
		Self::LoginLimit,
		Self::Busy,
		Self::NoChain,
		Self::NotARelay,
		Self::NotAnExit,
		Self::WrongKey,
		Self::PortNotServed,
		Self::PrivateAddress,
		Self::Unresolved,
		Self::ConnectionRefused,
		Self::Unreachable,
		Self::TimedOut,
		Self::Broken,
		Self::BadRequest,
		Self::NoRelay,
		Self::NoExit,
	];

	/// The stable name, in JSON, metrics and the proxy's replies.
	pub fn code(self) -> &'static str {
		match self {
			Self::NoLogin => "no_login",
			Self::LoginLimit => "login_limit",
			Self::Busy => "busy",
			Self::NoChain => "no_chain",
			Self::NotARelay => "not_a_relay",
			Self::NotAnExit => "not_an_exit",
			Self::WrongKey => "wrong_key",
			Self::PortNotServed => "port_not_served",
			Self::PrivateAddress => "private_address",
			Self::Unresolved => "unresolved",
			Self::ConnectionRefused => "connection_refused",
			Self::Unreachable => "unreachable",
			Self::TimedOut => "timed_out",
			Self::Broken => "broken",
			Self::BadRequest => "bad_request",
			Self::NoRelay => "no_relay",
			Self::NoExit => "no_exit",
		}
	}

	pub(crate) fn codes() -> impl Iterator<Item = &'static str> {
		Self::ALL.iter().map(|cause| cause.code())
	}

	/// A hop sends a number and never a text, so nothing that it chose reaches a terminal.
	pub(crate) fn from_byte(byte: u8) -> Self {
		Self::ALL.iter().copied().find(|cause| *cause as u8 == byte).unwrap_or(Self::Broken)
	}

	pub(crate) fn of_dial(error: &io::Error) -> Self {
		match error.kind() {
			io::ErrorKind::ConnectionRefused => Self::ConnectionRefused,
			io::ErrorKind::TimedOut => Self::TimedOut,
			_ => Self::Unreachable,
		}
	}

	pub(crate) fn at(self, at: Stage) -> Error {
		Error { at, cause: self }
	}
}

/// How far a connection came.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Stage {
	/// No hop was tried.
	Proxy,
	/// The relay could not be reached, or refused the client.
	Relay,
	/// The relay admitted the client, and then the exit failed. The relay can fake or cause that.
	Exit,
	/// The exit says that it may not or cannot reach the destination.
	Destination,
}

impl Stage {
	/// The stable name, in JSON, metrics and the proxy's replies.
	pub fn code(self) -> &'static str {
		match self {
			Self::Proxy => "proxy",
			Self::Relay => "relay",
			Self::Exit => "exit",
			Self::Destination => "destination",
		}
	}
}

/// Why there is no path or no connection. It displays as a sentence for the proxy's user.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Error {
	/// Where it failed.
	pub at: Stage,
	/// Why.
	pub cause: Cause,
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let what = match (self.at, self.cause) {
			(Stage::Proxy, Cause::PortNotServed) => {
				"has no exit that serves this port; `tollfree exits` shows the ports"
			},
			(Stage::Proxy, Cause::NoLogin) => "is not logged in; wait until it has logged in again",
			(Stage::Proxy, Cause::TimedOut) => "found no working path in time; try again",
			(Stage::Proxy, Cause::BadRequest) => {
				"serves SOCKS5 CONNECT, HTTP CONNECT and requests for a whole http:// URL, to a \
				 valid host and port; check the program's proxy settings"
			},
			(Stage::Relay, Cause::PrivateAddress) => {
				"has announced an address that is not public, which needs --allow-private"
			},
			(Stage::Exit, Cause::PrivateAddress) => {
				"has announced an address that is not public, which the relay does not dial"
			},
			(_, Cause::PrivateAddress) => {
				"has an address that is not public, which the exit does not connect to"
			},
			(_, Cause::NoLogin) => "found no live login for this client; log in again",
			(_, Cause::LoginLimit) => "allows this login no more paths; close some or wait",
			(_, Cause::Busy) => "has no room for another connection; try again",
			(_, Cause::NoChain) => "has lost its node, and cannot check who is who; try again",
			(_, Cause::NotARelay) => "admits listed relays only, and was dialled by something else",
			(_, Cause::NotAnExit) => "is not listed as an exit on the relay's chain",
			(_, Cause::WrongKey) => "has another key than the one on the chain",
			(_, Cause::PortNotServed) => "does not serve this port",
			(_, Cause::Unresolved) => "has a name that does not resolve",
			(_, Cause::ConnectionRefused) => "refused the connection",
			(_, Cause::Unreachable) => "cannot be reached",
			(_, Cause::TimedOut) => "did not answer in time",
			(_, Cause::Broken) => "broke off, or does not keep to the protocol",
			(_, Cause::BadRequest) => "did not understand the request",
			(_, Cause::NoRelay) => "knows no relay; wait until one has announced itself",
			(_, Cause::NoExit) => "has no exit that it may use; see `tollfree exits`",
		};
		write!(f, "The {} {what}.", self.at.code())
	}
}
