//! The client's end of a path, and of the connections in it.

use crate::{
	cause::{Cause, Error, Stage},
	count::ConnectionId,
	event::Event,
	hop::{Destination, Hop},
	io::Io,
	limits::{in_time, Limits, CLIENT_PATIENCE, DIAL_TIME, PING_INTERVAL, STEP_TIME},
	lock::lock,
	net::{Pulse, Watched},
	pipe::{Inlet, Meters, Parcel, Pipe, Pool, Queue, Window},
	session,
	tls::{self, Binding},
};
use h2::{client::SendRequest, Ping, PingPong};
use hyper::{Request, StatusCode};
use prometheus::IntCounterVec;
use std::{
	future::Future,
	sync::{
		atomic::{AtomicBool, Ordering::Relaxed},
		Arc, Mutex,
	},
	time::Duration,
};
use tokio::{
	sync::Notify,
	task::JoinHandle,
	time::{sleep, timeout},
};
use tokio_rustls::client::TlsStream;
use tollfree_bandwidth::metrics::Metrics;

/// When a connection has taken this long to open, a ping asks whether the path is the cause.
const DOUBT_TIME: Duration = Duration::from_secs(1);

/// A path is silent if nothing at all comes for this long after that ping.
const PONG_TIME: Duration = Duration::from_secs(3);

/// What all paths of one client share.
pub struct Common {
	pub limits: Limits,
	pub report: Box<dyn Fn(Event) + Send + Sync>,
	pool: Pool,
	meters: Meters,
	counts: IntCounterVec,
}

impl Common {
	pub fn new(
		limits: Limits,
		metrics: &Metrics,
		report: Box<dyn Fn(Event) + Send + Sync>,
	) -> Self {
		let bytes = metrics.counters("bytes_total", "Bytes carried.", "direction", ["up", "down"]);
		let meters = Meters {
			sent: bytes.with_label_values(&["up"]),
			delivered: bytes.with_label_values(&["down"]),
		};
		let counts = metrics.counters(
			"counts_total",
			"Connections that have ended, by what became of the exit's byte count.",
			"outcome",
			["verified", "missing", "overstated", "bad_signature"],
		);
		Self { limits, report, pool: Pool::default(), meters, counts }
	}
}

/// An open path over one relay to one exit. It closes when its last clone and its last connection
/// are gone.
#[derive(Clone)]
pub struct Path(Arc<Inner>);

struct Inner {
	relay: Hop,
	exit: Hop,
	session: Binding,
	requests: SendRequest<Parcel>,
	queue: Queue,
	pulse: Pulse,
	/// Asks for a ping now.
	doubt: Arc<Notify>,
	driver: JoinHandle<()>,
	common: Arc<Common>,
	/// Whether a lie of the exit's has been reported.
	lied: AtomicBool,
	last_refusal: Mutex<Option<Error>>,
}

impl Drop for Inner {
	fn drop(&mut self) {
		self.driver.abort();
	}
}

impl Path {
	pub(crate) async fn start(
		inner: TlsStream<impl Io + 'static>,
		relay: Hop,
		exit: Hop,
		common: Arc<Common>,
	) -> Result<Self, Cause> {
		let binding = tls::binding(inner.get_ref().1)?;
		// The pulse is taken inside the inner session, where the relay cannot fake it.
		let (pulse, doubt) = (Pulse::default(), Arc::new(Notify::new()));
		let handshake = session::client().handshake(Watched(inner, pulse.clone())).await;
		let (requests, mut connection) = handshake.map_err(|_| Cause::Broken)?;
		let pings = connection.ping_pong().ok_or(Cause::Broken)?;
		let driver = tokio::spawn(drive(connection, pings, pulse.clone(), doubt.clone()));
		Ok(Self(Arc::new(Inner {
			relay,
			exit,
			session: binding,
			requests,
			queue: Queue::default(),
			pulse,
			doubt,
			driver,
			common,
			lied: AtomicBool::new(false),
			last_refusal: Mutex::new(None),
		})))
	}

	/// The first hop.
	pub fn relay(&self) -> &Hop {
		&self.0.relay
	}

	/// The second hop.
	pub fn exit(&self) -> &Hop {
		&self.0.exit
	}

	/// Whether the path has broken, or been silent for so long that it was closed.
	pub fn is_closed(&self) -> bool {
		self.0.driver.is_finished()
	}

	/// Why the latest connection that [`serve`](Self::serve) refused was refused.
	pub fn last_refusal(&self) -> Option<Error> {
		*lock(&self.0.last_refusal)
	}

	pub(crate) fn note_refusal(&self, error: Error) {
		*lock(&self.0.last_refusal) = Some(error);
	}

	pub(crate) fn is(&self, other: &Self) -> bool {
		Arc::ptr_eq(&self.0, &other.0)
	}

	/// Whether anything holds the path besides this handle.
	pub(crate) fn is_shared(&self) -> bool {
		Arc::strong_count(&self.0) > 1
	}

	/// Asks the exit for a connection. [`Cause::Broken`] and [`Cause::TimedOut`] at the exit are
	/// failures of the path, for which either hop can be to blame.
	pub(crate) async fn connect(
		&self,
		destination: &Destination,
		early: &[u8],
	) -> Result<Connection, Error> {
		let outcome = tokio::select! {
			biased;
			outcome = in_time(DIAL_TIME + STEP_TIME, self.request(destination, early)) => outcome,
			() = self.silent() => Err(Cause::TimedOut),
		};
		outcome.map_err(|cause| cause.at(Stage::Exit))?.map_err(|cause| match cause {
			Cause::PrivateAddress
			| Cause::Unresolved
			| Cause::ConnectionRefused
			| Cause::Unreachable
			| Cause::TimedOut => cause.at(Stage::Destination),
			Cause::Busy | Cause::PortNotServed | Cause::BadRequest => cause.at(Stage::Exit),
			_ => Cause::Broken.at(Stage::Exit),
		})
	}

	/// The outer error is the path's, and the inner one the exit's answer.
	async fn request(
		&self,
		destination: &Destination,
		early: &[u8],
	) -> Result<Result<Connection, Cause>, Cause> {
		let Ok(mut request) = Request::connect(destination.to_string()).body(()) else {
			return Ok(Err(Cause::BadRequest));
		};
		let window = self.0.common.pool.window();
		session::put_window(request.headers_mut(), window.size());
		let mut requests = self.0.requests.clone().ready().await.map_err(|_| Cause::Broken)?;
		let (response, mut stream) =
			requests.send_request(request, false).map_err(|_| Cause::Broken)?;
		if !early.is_empty() {
			stream.send_data(Parcel::early(early), false).map_err(|_| Cause::Broken)?;
		}
		let (head, body) = response.await.map_err(|_| Cause::Broken)?.into_parts();
		if head.status != StatusCode::OK {
			return Ok(Err(session::cause(&head.headers)));
		}
		let credit = session::window(&head.headers).ok_or(Cause::Broken)?;
		let id = ConnectionId { session: self.0.session, stream: stream.stream_id().as_u32() };
		let pipe = Pipe::new(stream, Inlet::new(body), self.0.queue.clone(), credit);
		pipe.note_early(early.len(), &self.0.common.meters);
		Ok(Ok(Connection { path: self.clone(), id, pipe, window }))
	}

	/// Ends if the exit answers no ping, which tells a dead path from a slow destination.
	async fn silent(&self) {
		sleep(DOUBT_TIME).await;
		loop {
			let before = self.0.pulse.latest();
			self.0.doubt.notify_one();
			sleep(PONG_TIME).await;
			if self.0.pulse.latest() == before {
				return;
			}
		}
	}
}

/// Runs a path's session until it breaks or stays silent.
async fn drive(session: impl Future, mut pings: PingPong, pulse: Pulse, doubt: Arc<Notify>) {
	let keep_alive = async {
		loop {
			let _ = timeout(PING_INTERVAL, doubt.notified()).await;
			if pings.ping(Ping::opaque()).await.is_err() {
				return;
			}
		}
	};
	tokio::select! {
		biased;
		_ = session => {},
		() = keep_alive => {},
		() = pulse.stopped(CLIENT_PATIENCE) => {},
	}
}

/// A connection that the exit has made.
pub struct Connection {
	path: Path,
	id: ConnectionId,
	pipe: Pipe,
	window: Window,
}

impl Connection {
	/// Joins the connection to `socket` until it ends, and then checks the exit's count.
	pub async fn carry(mut self, socket: impl Io) {
		let Inner { common, exit, lied, .. } = &*self.path.0;
		let pulse = Pulse::default();
		self.pipe.carry(socket, self.window, &pulse, common.limits.idle, &common.meters).await;
		let (seen, count) = self.pipe.close().await;
		let outcome = match count.map(|count| count.verify(&exit.key, self.id, seen)) {
			Some(Ok(())) => "verified",
			// The relay can cut the path before the count, so this is not held against the exit.
			None => "missing",
			Some(Err(why)) => {
				if !lied.swap(true, Relaxed) {
					(common.report)(Event::ExitDropped { exit: exit.account.clone(), why });
				}
				why.code()
			},
		};
		common.counts.with_label_values(&[outcome]).inc();
	}
}
