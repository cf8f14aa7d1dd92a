//! The loop behind every listener.

use socket2::SockRef;
use std::{convert::Infallible, future::Future, net::IpAddr, time::Duration};
use tokio::{
	net::{TcpListener, TcpStream},
	task::JoinSet,
	time::sleep,
};

/// The pause after `accept` fails, which it does when the process is out of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// The connections that may wait in the kernel. Beyond them, a caller loses a second.
const BACKLOG: i32 = 1024;

/// Serves at most `most` sockets at once, until the future is dropped. That closes them all.
pub async fn accept_all<F: Future<Output = ()> + Send + 'static>(
	listener: TcpListener,
	most: usize,
	serve: impl Fn(TcpStream, IpAddr) -> F,
) -> Infallible {
	let _ = SockRef::from(&listener).listen(BACKLOG);
	let mut sockets = JoinSet::new();
	loop {
		tokio::select! {
			Some(_) = sockets.join_next() => {},
			accepted = listener.accept(), if sockets.len() < most => match accepted {
				Ok((socket, peer)) => drop(sockets.spawn(serve(socket, peer.ip()))),
				Err(_) => sleep(ACCEPT_PAUSE).await,
			},
		}
	}
}
