//! A node's RPC methods, and the ways in which a node can let a client down.

use crate::error::{Error, Kind};
use std::{fmt::Display, sync::Arc, time::Duration};
use subxt::{config::RpcConfigFor, rpcs::LegacyRpcMethods, SubstrateConfig};

pub type Rpc = LegacyRpcMethods<RpcConfigFor<SubstrateConfig>>;

/// A chain that makes no block for this long counts as unreachable.
pub const STALL_TIMEOUT: Duration = Duration::from_secs(120);

/// What a connection and its blocks share.
#[derive(Clone)]
pub struct Node {
	/// The scheme, host and port alone, so it is safe to show.
	pub url: Arc<str>,
	pub rpc: Rpc,
}

impl Node {
	pub fn lost(&self) -> Error {
		Error::new(
			Kind::Unreachable,
			format!(
				"The node at {} stopped answering; check that it is running and try again.",
				self.url
			),
		)
	}

	pub fn stalled(&self) -> Error {
		Error::new(
			Kind::Unreachable,
			format!(
				"The node at {} has had no new block for two minutes; check that it is in sync, or \
				 give another with --url.",
				self.url
			),
		)
	}
}

/// The runtime lacks `what`, or has it in another form.
pub fn mismatch(what: impl Display) -> Error {
	Error::new(
		Kind::WrongChain,
		format!(
			"This chain does not offer {what} in the form that this version expects; check --url \
			 or update tollfree."
		),
	)
}
