//! What local programs speak to: SOCKS5 and HTTP, on one port.

mod bridge;
mod desk;
mod early;
mod forward;
mod http;
mod socks;

pub use desk::{Desk, Router};

use crate::{
	limits::GREETING_TIME,
	net::{accept_all, Edge},
};
use desk::Front;
use std::{convert::Infallible, sync::Arc};
use tokio::{net::TcpListener, time::timeout};

/// The first byte of SOCKS4 and of SOCKS5. No HTTP request starts with either.
const SOCKS_VERSIONS: [u8; 2] = [4, 5];

impl Desk {
	/// Serves until the future is dropped.
	pub async fn serve(self, listener: TcpListener, router: impl Router) -> Infallible {
		let sockets = self.sockets;
		let front = Arc::new(Front { router, desk: self, reached: Default::default() });
		accept_all(listener, sockets, |socket, _| converse(front.clone(), Edge::new(socket))).await
	}
}

async fn converse<R: Router>(front: Arc<Front<R>>, socket: Edge) {
	match timeout(GREETING_TIME, socket.peek()).await {
		Ok(Some(byte)) if SOCKS_VERSIONS.contains(&byte) => socks::serve(&front, socket).await,
		Ok(Some(_)) => http::serve(front, socket).await,
		Ok(None) | Err(_) => {},
	}
}
