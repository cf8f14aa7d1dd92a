//! The second hop.

use crate::{
	cause::Cause,
	chain::{Directory, NoChain},
	count::{ConnectionId, SignedCount},
	greeting::{reply, Greeting},
	hop::{Account, Destination, Key, Ports},
	io::Io,
	limits::{in_time, Limits, DIAL_TIME, GREETING_TIME, HOP_PATIENCE},
	net::{accept_all, wire, Guard, Lobby, Pulse, Watched, Wire},
	outbound::{Direct, Outbound},
	pipe::{Inlet, Meters, Parcel, Pipe, Pool, Queue},
	quota::Quota,
	session,
	tls::{self, Acceptor, Binding, Door, Identity},
};
use h2::{server::SendResponse, RecvStream};
use hyper::{http::request::Parts, Method, Request, Response, StatusCode};
use prometheus::{IntCounter, IntCounterVec};
use std::{convert::Infallible, net::IpAddr, pin::pin, sync::Arc};
use tokio::{
	net::{TcpListener, TcpStream},
	task::JoinSet,
	time::{sleep, timeout},
};
use tokio_rustls::server::TlsStream;
use tollfree_bandwidth::metrics::Metrics;

/// An exit. It connects to destinations for clients that listed relays bring, and keeps no record
/// of either.
pub struct Exit {
	account: Account,
	identity: Identity,
	door: Door,
	inner: Acceptor,
	ports: Ports,
	guard: Guard,
	directory: Arc<dyn Directory>,
	outbound: Arc<dyn Outbound>,
	limits: Limits,
	lobby: Lobby,
	paths: Quota<Account>,
	connections: Quota<Binding>,
	pool: Pool,
	meters: Meters,
	opened: IntCounter,
	refusals: IntCounterVec,
}

/// A relay that has been admitted, for one path.
struct Guest {
	account: Account,
	key: Key,
}

/// What the connections of one path share.
struct Shared {
	session: Binding,
	queue: Queue,
	guard: Guard,
	/// Its connections beat this, and its pings do not.
	used: Pulse,
}

impl Exit {
	/// An exit that `account` has announced with the key of `identity`. It adds to `metrics`.
	pub fn new(
		account: Account,
		identity: Identity,
		ports: Ports,
		guard: Guard,
		directory: Arc<dyn Directory>,
		limits: Limits,
		metrics: &Metrics,
	) -> Self {
		let paths = Quota::new(limits.paths, limits.paths.div_ceil(2));
		let connections = Quota::new(limits.connections, limits.connections_per_client());
		metrics.gauge("exit_paths", "The paths that are open.", paths.gauge());
		metrics.gauge("exit_connections", "The connections that are open.", connections.gauge());
		let bytes =
			metrics.counters("exit_bytes_total", "Bytes carried.", "direction", ["up", "down"]);
		let refused =
			"Paths and connections that were refused, failed to open, or lost their place.";
		Self {
			account,
			door: Door::new(&identity),
			inner: Acceptor::anonymous(&identity),
			identity,
			ports,
			guard,
			directory,
			outbound: Arc::new(Direct),
			limits,
			lobby: Lobby::new(limits.handshakes),
			paths,
			connections,
			pool: Pool::default(),
			meters: Meters {
				sent: bytes.with_label_values(&["down"]),
				delivered: bytes.with_label_values(&["up"]),
			},
			opened: metrics.counter("exit_connections_total", "Connections opened."),
			refusals: metrics.counters("exit_refusals_total", refused, "cause", Cause::codes()),
		}
	}

	/// The same exit with another way out than [`Direct`].
	pub fn with_outbound(self, outbound: Arc<dyn Outbound>) -> Self {
		Self { outbound, ..self }
	}

	/// Serves until the future is dropped, which also cuts every connection.
	pub async fn serve(self, listener: TcpListener) -> Infallible {
		// The one more is the newcomer that makes room for itself in a full lobby.
		let most = self.limits.handshakes + self.limits.paths + 1;
		let exit = Arc::new(self);
		accept_all(listener, most, |socket, peer| {
			let exit = exit.clone();
			async move {
				if let Err(cause) = exit.converse(socket, peer).await {
					exit.refused(cause);
				}
			}
		})
		.await
	}

	fn refused(&self, cause: Cause) {
		self.refusals.with_label_values(&[cause.code()]).inc();
	}

	async fn converse(self: &Arc<Self>, socket: TcpStream, peer: IpAddr) -> Result<(), Cause> {
		let admission = async {
			let mut relay = self.door.accept(wire(socket)).await?;
			let guest = self.admit(&mut relay).await;
			reply(&mut relay, guest).await.map(|guest| (relay, guest))
		};
		let (relay, guest) = self.lobby.receive(peer, Box::pin(admission)).await?;
		let used = Pulse::default();
		let mut place = self.paths.claim(guest.account.clone(), &used);
		tokio::select! {
			outcome = self.serve_path(relay, used) => outcome,
			() = place.lost() => Err(Cause::Busy),
			() = self.delisted(&guest) => Err(Cause::NotARelay),
		}
	}

	async fn serve_path(
		self: &Arc<Self>,
		relay: TlsStream<Wire>,
		used: Pulse,
	) -> Result<(), Cause> {
		let pulse = Pulse::default();
		let handshake = async {
			let client = self.inner.accept(relay).await?;
			let binding = tls::binding(client.get_ref().1)?;
			let server = session::server(self.limits.connections_per_client());
			let streams = server.handshake(Watched(client, pulse.clone())).await;
			Ok((streams.map_err(|_| Cause::Broken)?, binding))
		};
		let (mut streams, session) = in_time(GREETING_TIME, Box::pin(handshake)).await?;
		let guard = self.guard.for_one_path();
		let shared = Arc::new(Shared { session, queue: Queue::default(), guard, used });

		let mut connections = JoinSet::new();
		let mut silent = pin!(pulse.stopped(HOP_PATIENCE));
		loop {
			tokio::select! {
				accepted = streams.accept() => {
					let Some(Ok((request, respond))) = accepted else { return Ok(()) };
					connections.spawn(self.clone().connect(shared.clone(), request, respond));
				},
				Some(_) = connections.join_next() => {},
				() = &mut silent => return Ok(()),
			}
		}
	}

	async fn admit(&self, relay: &mut TlsStream<Wire>) -> Result<Guest, Cause> {
		let greeting = Greeting::receive(relay).await?;
		let key = tls::peer_key(relay.get_ref().1);
		let (Greeting::Relay { account }, Some(key)) = (greeting, key) else {
			return Err(Cause::NotARelay);
		};
		// One agent in both places would know the client and the destination.
		if account == self.account
			|| !self.directory.is_relay(&account, &key).await.map_err(|NoChain| Cause::NoChain)?
		{
			return Err(Cause::NotARelay);
		}
		Ok(Guest { account, key })
	}

	/// Ends when the chain says that `guest` is a relay no more. A node that is away ends nothing.
	async fn delisted(&self, guest: &Guest) {
		loop {
			sleep(self.limits.recheck).await;
			let is_relay = self.directory.is_relay(&guest.account, &guest.key);
			if timeout(HOP_PATIENCE, is_relay).await == Ok(Ok(false)) {
				return;
			}
		}
	}

	/// Serves one stream, from its request to its count.
	async fn connect(
		self: Arc<Self>,
		path: Arc<Shared>,
		request: Request<RecvStream>,
		mut respond: SendResponse<Parcel>,
	) {
		let id = ConnectionId { session: path.session, stream: respond.stream_id().as_u32() };
		let (head, body) = request.into_parts();
		let (mut inlet, used) = (Inlet::new(body), path.used.part());
		let open = async {
			let (destination, credit) = self.check(head)?;
			let mut place = self.connections.take(path.session, &used).ok_or(Cause::Busy)?;
			let socket = tokio::select! {
				socket = in_time(DIAL_TIME, self.dial(&path.guard, &destination)) => socket?,
				() = place.lost() => return Err(Cause::Busy),
			};
			Ok((socket, credit, place))
		};
		let dialled = tokio::select! {
			dialled = Box::pin(open) => dialled,
			() = inlet.keep_early() => return,
		};
		let mut response = Response::new(());
		let (socket, credit, mut place) = match dialled {
			Ok(dialled) => dialled,
			Err(cause) => {
				self.refused(cause);
				*response.status_mut() = StatusCode::BAD_GATEWAY;
				session::put_cause(response.headers_mut(), cause);
				return drop(respond.send_response(response, true));
			},
		};
		let window = self.pool.window();
		session::put_window(response.headers_mut(), window.size());
		let Ok(stream) = respond.send_response(response, false) else { return };
		self.opened.inc();

		let mut pipe = Pipe::new(stream, inlet, path.queue.clone(), credit);
		// The place is kept through the wait for the client's last word, or those could pile up.
		let serve = async {
			pipe.carry(socket, window, &used, self.limits.idle, &self.meters).await;
			let count = SignedCount::new(&self.identity, id, self.outbound.count(pipe.carried()));
			pipe.close_with(&count).await;
		};
		tokio::select! {
			() = serve => {},
			() = place.lost() => self.refused(Cause::Busy),
		}
	}

	/// Gives the destination that `request` asks for, and the client's window.
	fn check(&self, request: Parts) -> Result<(Destination, u32), Cause> {
		let destination = Destination::of(&request.uri).zip(session::window(&request.headers));
		match destination.filter(|_| request.method == Method::CONNECT) {
			Some((to, _)) if !self.ports.serves(to.port) => Err(Cause::PortNotServed),
			wanted => wanted.ok_or(Cause::BadRequest),
		}
	}

	async fn dial(&self, guard: &Guard, destination: &Destination) -> Result<Box<dyn Io>, Cause> {
		let addresses = guard.addresses(&destination.host, destination.port).await?;
		self.outbound.connect(destination, &addresses).await.map_err(|error| Cause::of_dial(&error))
	}
}
