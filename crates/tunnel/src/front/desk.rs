//! Granting and refusing connections, whatever the protocol.

use super::early::{first_bytes, is_repeatable, Reached};
use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
	io::Io,
	limits::Limits,
	lock::lock,
	path::Connection,
};
use prometheus::{IntCounter, IntCounterVec};
use std::{
	future::Future,
	io::Cursor,
	sync::{Arc, Mutex},
};
use tokio::{
	io::AsyncReadExt,
	sync::{OwnedSemaphorePermit, Semaphore},
};
use tollfree_bandwidth::metrics::Metrics;

/// Where the front gets its connections. It has no other way out.
pub trait Router: Send + Sync + 'static {
	/// Connects, and sends the `early` bytes without waiting for that.
	fn open(
		&self,
		destination: &Destination,
		early: &[u8],
	) -> impl Future<Output = Result<Connection, Error>> + Send;

	/// Whether a path to an exit that serves `port` is open.
	fn is_warm(&self, port: u16) -> bool;

	/// Hears of each refusal.
	fn refused(&self, destination: Option<&Destination>, error: Error);
}

/// A desk at work.
pub struct Front<R> {
	pub router: R,
	pub desk: Desk,
	pub reached: Mutex<Reached>,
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

/// A connection that a program has been told it has.
pub enum Promise {
	Kept(Box<Granted>),
	/// It is opened with the program's first bytes.
	Owed(Destination, OwnedSemaphorePermit),
}

impl<R: Router> Front<R> {
	/// Opens a connection. No `destination` stands for a request that cannot be served.
	pub async fn open(&self, destination: Option<&Destination>) -> Result<Granted, Error> {
		let (destination, place) = self.admit(destination)?;
		self.connect(destination, &[], place).await
	}

	/// The same, but it does not wait for a destination that has just been reached.
	pub async fn promise(&self, destination: Option<&Destination>) -> Result<Promise, Error> {
		let (destination, place) = self.admit(destination)?;
		if lock(&self.reached).has(destination) && self.router.is_warm(destination.port) {
			return Ok(Promise::Owed(destination.clone(), place));
		}
		Ok(Promise::Kept(Box::new(self.connect(destination, &[], place).await?)))
	}

	/// Joins `socket` to its connection. If that cannot be opened after all, the socket is cut.
	pub async fn keep(&self, promise: Promise, mut socket: impl Io) {
		let (granted, unsent) = match promise {
			Promise::Kept(granted) => (*granted, Vec::new()),
			Promise::Owed(destination, place) => {
				let Ok(mut first) = first_bytes(&mut socket).await else { return };
				let early =
					if is_repeatable(&first) { std::mem::take(&mut first) } else { Vec::new() };
				let Ok(granted) = self.connect(&destination, &early, place).await else { return };
				(granted, first)
			},
		};
		if unsent.is_empty() {
			return granted.carry(socket).await;
		}
		let (reader, writer) = tokio::io::split(socket);
		granted.carry(tokio::io::join(Cursor::new(unsent).chain(reader), writer)).await;
	}

	fn admit<'a>(
		&self,
		destination: Option<&'a Destination>,
	) -> Result<(&'a Destination, OwnedSemaphorePermit), Error> {
		let admitted = destination.ok_or(Cause::BadRequest).and_then(|destination| {
			Ok((
				destination,
				self.desk.places.clone().try_acquire_owned().map_err(|_| Cause::Busy)?,
			))
		});
		admitted
			.map_err(|cause| cause.at(Stage::Proxy))
			.inspect_err(|it| self.refuse(destination, *it))
	}

	async fn connect(
		&self,
		destination: &Destination,
		early: &[u8],
		place: OwnedSemaphorePermit,
	) -> Result<Granted, Error> {
		match Box::pin(self.router.open(destination, early)).await {
			Ok(connection) => {
				self.desk.opened.inc();
				lock(&self.reached).add(destination);
				Ok(Granted(connection, place))
			},
			Err(error) => {
				// So the program's next try, to wherever, is told the cause.
				lock(&self.reached).clear();
				self.refuse(Some(destination), error);
				Err(error)
			},
		}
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
