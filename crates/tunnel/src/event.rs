//! What a proxy tells its owner.

use crate::{
	cause::Error,
	count::Dishonesty,
	hop::{Account, Destination},
};

/// Something that happened in a [`Proxy`](crate::Proxy).
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Event {
	/// A path is ready for connections.
	PathOpened {
		/// Its first hop.
		relay: Account,
		/// Its second hop.
		exit: Account,
	},
	/// A path could not be opened.
	PathFailed {
		/// Its first hop.
		relay: Account,
		/// Its second hop.
		exit: Account,
		/// Why not.
		error: Error,
	},
	/// A path broke or fell silent, and gets no more connections.
	PathLost {
		/// Its first hop.
		relay: Account,
		/// Its second hop.
		exit: Account,
	},
	/// A program did not get its connection.
	Refused {
		/// Where it wanted to go, if that could be read.
		destination: Option<Destination>,
		/// Why not.
		error: Error,
	},
	/// An exit lied about a connection's bytes. This proxy will not use it again.
	ExitDropped {
		/// The exit.
		exit: Account,
		/// The lie.
		why: Dishonesty,
	},
}
