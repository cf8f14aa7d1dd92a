//! Taking the port that an option names.

use std::net::SocketAddr;
use tokio::net::TcpListener;
use tollfree_client::{error::io_cause, Error, Kind, Result};

/// Listens on the `address` that was given with `flag`. Also gives the URL, whose port is never 0.
pub async fn listen(address: SocketAddr, flag: &str) -> Result<(TcpListener, String)> {
	let cannot_listen = |error| {
		let cause = io_cause(&error);
		Error::new(
			Kind::Usage,
			format!("Cannot listen on {address} ({cause}); give another {flag}."),
		)
	};
	let listener = TcpListener::bind(address).await.map_err(cannot_listen)?;
	let url = format!("http://{}", listener.local_addr().map_err(cannot_listen)?);
	Ok((listener, url))
}
