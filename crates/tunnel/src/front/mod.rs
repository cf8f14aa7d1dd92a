//! What local programs speak to: SOCKS5 and HTTP, on one port.

mod bridge;
mod forward;
mod http;
mod socks;

use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
	io::Io,
	limits::{Limits, GREETING_TIME},
	net::{accept_all, Edge},
	path::Connection,
};
use prometheus::{IntCounter, IntCounterVec};
use std::{convert::Infallible, future::Future, sync::Arc};
use tokio::{
	net::TcpListener,
	sync::{OwnedSemaphorePermit, Semaphore},
	time::timeout,
};
use tollfree_bandwidth::metrics::Metrics;

/// The first byte of SOCKS4 and of SOCKS5. No HTTP request starts with either.
const SOCKS_VERSIONS: [u8; 2] = [4, 5];

/// Where the front gets its connections. It has no other way out.
pub trait Router: Send + Sync + 'static {
	fn open(
		&self,
		destination: &Destination,
	) -> impl Future<Output = Result<Connection, Error>> + Send;

	/// Hears of each refusal.
	fn refused(&self, destination: Option<&Destination>, error: Error);
}

struct Front<R> {
	router: R,
	desk: Desk,
}

/// A front's limits and metrics. Clones share them.
#[derive(Clone)]
pub struct Desk {
	sockets: usize,
	places: Arc<Semaphore>,
	opened: IntCounter,
	refusals: IntCounterVec,
}

/// A connection and its place in the front.
struct Granted(Connection, OwnedSemaphorePermit);

impl Granted {
	async fn carry(self, socket: impl Io) {
		let Self(connection, _place) = self;
		connection.carry(socket).await;
	}
}

impl<R: Router> Front<R> {
	/// Opens a connection. No `destination` stands for a request that cannot be served.
	async fn open(&self, destination: Option<&Destination>) -> Result<Granted, Error> {
		let attempt = async {
			let destination = destination.ok_or(Cause::BadRequest.at(Stage::Proxy))?;
			let place = self.desk.places.clone().try_acquire_owned();
			let place = place.map_err(|_| Cause::Busy.at(Stage::Proxy))?;
			Ok(Granted(Box::pin(self.router.open(destination)).await?, place))
		};
		let outcome = attempt.await.inspect(|_| self.desk.opened.inc());
		outcome.inspect_err(|error| self.refuse(destination, *error))
	}

	fn refuse(&self, destination: Option<&Destination>, error: Error) {
		self.desk.refusals.with_label_values(&[error.cause.code()]).inc();
		self.router.refused(destination, error);
	}

	async fn converse(self: Arc<Self>, socket: Edge) {
		match timeout(GREETING_TIME, socket.peek()).await {
			Ok(Some(byte)) if SOCKS_VERSIONS.contains(&byte) => socks::serve(&self, socket).await,
			Ok(Some(_)) => http::serve(self, socket).await,
			Ok(None) | Err(_) => {},
		}
	}
}

impl Desk {
	pub fn new(limits: Limits, metrics: &Metrics) -> Self {
		let most = limits.connections_per_client();
		let places = Arc::new(Semaphore::new(most));
		let free = places.clone();
		metrics.gauge("connections", "The connections that are open.", move || {
			(most - free.available_permits()) as f64
		});
		let refused = "Connections that were refused.";
		Self {
			// The spare sockets let a full proxy say that it is busy.
			sockets: most + limits.handshakes,
			places,
			opened: metrics.counter("connections_total", "Connections opened."),
			refusals: metrics.counters("refusals_total", refused, "cause", Cause::codes()),
		}
	}

	/// Serves until the future is dropped.
	pub async fn serve(self, listener: TcpListener, router: impl Router) -> Infallible {
		let sockets = self.sockets;
		let front = Arc::new(Front { router, desk: self });
		accept_all(listener, sockets, |socket, _| front.clone().converse(Edge::new(socket))).await
	}
}
