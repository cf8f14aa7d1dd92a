//! Granting and refusing connections, whatever the protocol.

use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
	io::Io,
	limits::Limits,
	path::Connection,
};
use prometheus::{IntCounter, IntCounterVec};
use std::{future::Future, sync::Arc};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tollfree_bandwidth::metrics::Metrics;

/// Where the front gets its connections. It has no other way out.
pub trait Router: Send + Sync + 'static {
	fn open(
		&self,
		destination: &Destination,
	) -> impl Future<Output = Result<Connection, Error>> + Send;

	/// Hears of each refusal.
	fn refused(&self, destination: Option<&Destination>, error: Error);
}

/// A desk at work.
pub struct Front<R> {
	pub router: R,
	pub desk: Desk,
}

/// A front's limits and metrics. Clones share them.
#[derive(Clone)]
pub struct Desk {
	pub sockets: usize,
	places: Arc<Semaphore>,
	opened: IntCounter,
	refusals: IntCounterVec,
}

/// A connection and its place in the front.
pub struct Granted(Connection, OwnedSemaphorePermit);

impl Granted {
	pub async fn carry(self, socket: impl Io) {
		let Self(connection, _place) = self;
		connection.carry(socket).await;
	}
}

impl<R: Router> Front<R> {
	/// Opens a connection. No `destination` stands for a request that cannot be served.
	pub async fn open(&self, destination: Option<&Destination>) -> Result<Granted, Error> {
		let attempt = async {
			let destination = destination.ok_or(Cause::BadRequest.at(Stage::Proxy))?;
			let place = self.desk.places.clone().try_acquire_owned();
			let place = place.map_err(|_| Cause::Busy.at(Stage::Proxy))?;
			Ok(Granted(Box::pin(self.router.open(destination)).await?, place))
		};
		let outcome = attempt.await.inspect(|_| self.desk.opened.inc());
		outcome.inspect_err(|error| self.refuse(destination, *error))
	}

	pub fn refuse(&self, destination: Option<&Destination>, error: Error) {
		self.desk.refusals.with_label_values(&[error.cause.code()]).inc();
		self.router.refused(destination, error);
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
}
