//! A proxy that has one path and no choice, as an auditor needs it.

use crate::{
	cause::Error,
	front::{Desk, Router},
	hop::Destination,
	limits::Limits,
	path::{Connection, Path},
};
use std::convert::Infallible;
use tokio::net::TcpListener;
use tollfree_bandwidth::metrics::Metrics;

impl Path {
	/// Serves SOCKS5 and HTTP as a proxy does, over this path alone, until the future is dropped.
	pub async fn serve(&self, listener: TcpListener) -> Infallible {
		Desk::new(Limits::default(), &Metrics::new("path")).serve(listener, self.clone()).await
	}
}

impl Router for Path {
	async fn open(&self, destination: &Destination, early: &[u8]) -> Result<Connection, Error> {
		self.connect(destination, early).await
	}

	fn is_warm(&self, _: u16) -> bool {
		!self.is_closed()
	}

	fn refused(&self, _: Option<&Destination>, error: Error) {
		self.note_refusal(error);
	}
}
