//! The first hop.

use crate::{
	cause::Cause,
	chain::{Answer, Directory, NoChain},
	greeting::{challenge, granted, reply, Greeting},
	hop::{Account, Hop},
	limits::{in_time, Limits, HOP_PATIENCE, STEP_TIME},
	net::{accept_all, network, wire, Guard, Lobby, Pulse, Wire},
	quota::{Place, Quota},
	tls::{self, Acceptor, Identity},
};
use prometheus::{IntCounter, IntCounterVec};
use std::{convert::Infallible, io, net::IpAddr, pin::pin, sync::Arc, task::Poll};
use tokio::{
	io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
	net::{TcpListener, TcpStream},
	time::{sleep, timeout},
};
use tokio_rustls::{client, server};
use tollfree_bandwidth::metrics::Metrics;

/// The most that is gathered for one write.
const BATCH: usize = 128 * 1024;

/// The paths of one login to one exit. A proxy has one, and a second while it replaces that.
const PATHS_PER_EXIT: usize = 2;

/// A relay. It joins clients that are logged in to listed exits, and passes on what they say to
/// each other, which it cannot read.
pub struct Relay {
	account: Account,
	identity: Identity,
	acceptor: Acceptor,
	guard: Guard,
	directory: Arc<dyn Directory>,
	limits: Limits,
	lobby: Lobby,
	by_login: Quota<Account>,
	/// An exit cannot tell logins apart, so here one is kept from filling it.
	by_login_and_exit: Quota<(Account, Account)>,
	/// A login costs one puzzle, so logins alone would not keep one client from taking all.
	by_network: Quota<IpAddr>,
	paths: IntCounter,
	bytes: IntCounter,
	refusals: IntCounterVec,
}

/// A client that has been admitted.
struct Guest {
	answer: Answer,
	exit: Option<Hop>,
	pulse: Pulse,
}

/// What a path holds of each quota.
type Places = (Place<Account>, Place<(Account, Account)>, Place<IpAddr>);

impl Relay {
	/// A relay that `account` has announced with the key of `identity`. It adds to `metrics`.
	pub fn new(
		account: Account,
		identity: Identity,
		guard: Guard,
		directory: Arc<dyn Directory>,
		limits: Limits,
		metrics: &Metrics,
	) -> Self {
		let by_network = Quota::new(limits.paths, limits.paths.div_ceil(2));
		metrics.gauge("relay_paths", "The paths that are open.", by_network.gauge());
		let refused = "Clients that got no path, or lost it with their login or their place.";
		Self {
			account,
			acceptor: Acceptor::anonymous(&identity),
			identity,
			guard,
			directory,
			limits,
			lobby: Lobby::new(limits.handshakes),
			by_login: Quota::new(usize::MAX, limits.paths_per_login),
			by_login_and_exit: Quota::new(usize::MAX, PATHS_PER_EXIT),
			by_network,
			paths: metrics.counter("relay_paths_total", "Paths opened."),
			bytes: metrics.counter("relay_bytes_total", "Bytes passed on, in both directions."),
			refusals: metrics.counters("relay_refusals_total", refused, "cause", Cause::codes()),
		}
	}

	/// Serves until the future is dropped, which also closes every path.
	pub async fn serve(self, listener: TcpListener) -> Infallible {
		// The one more is the newcomer that makes room for itself in a full lobby.
		let most = self.limits.handshakes + self.limits.paths + 1;
		let relay = Arc::new(self);
		accept_all(listener, most, |socket, peer| {
			let relay = relay.clone();
			async move {
				if let Err(cause) = relay.converse(socket, peer).await {
					relay.refusals.with_label_values(&[cause.code()]).inc();
				}
			}
		})
		.await
	}

	async fn converse(&self, socket: TcpStream, peer: IpAddr) -> Result<(), Cause> {
		let admission = async {
			let mut client = self.acceptor.accept(wire(socket)).await?;
			let guest = self.admit(&mut client, peer).await;
			reply(&mut client, guest).await.map(|guest| (client, guest))
		};
		let (client, (guest, places)) = self.lobby.receive(peer, Box::pin(admission)).await?;
		let (_of_login, mut at_exit, mut of_network) = places;
		tokio::select! {
			outcome = self.join(client, &guest) => outcome,
			() = at_exit.lost() => Err(Cause::LoginLimit),
			() = of_network.lost() => Err(Cause::Busy),
			() = self.login_ended(&guest.answer) => Err(Cause::NoLogin),
		}
	}

	async fn join(&self, mut client: server::TlsStream<Wire>, guest: &Guest) -> Result<(), Cause> {
		let exit = in_time(STEP_TIME, Box::pin(self.reach(guest.exit.as_ref()))).await;
		let exit = in_time(STEP_TIME, reply(&mut client, exit)).await?;
		self.paths.inc();

		let pulse = &guest.pulse;
		let (from_client, to_client) = tokio::io::split(client);
		let (from_exit, to_exit) = tokio::io::split(exit);
		// A half-close is a message inside the path, so the path itself ends as a whole.
		tokio::select! {
			_ = self.pass_on(from_client, to_exit, pulse) => Ok(()),
			_ = self.pass_on(from_exit, to_client, pulse) => Ok(()),
			() = pulse.stopped(HOP_PATIENCE) => Ok(()),
		}
	}

	async fn admit(
		&self,
		client: &mut server::TlsStream<Wire>,
		peer: IpAddr,
	) -> Result<(Guest, Places), Cause> {
		let Greeting::Client { answer, exit } = Greeting::receive(client).await? else {
			return Err(Cause::NotAnExit);
		};
		let session = tls::binding(client.get_ref().1)?;
		let (service, challenge) = challenge(&self.identity.key(), &session);
		let no_chain = |NoChain| Cause::NoChain;
		if !self.directory.verifies(&answer, &service, &challenge)
			|| !self.directory.is_live(&answer.account, &answer.key).await.map_err(no_chain)?
		{
			return Err(Cause::NoLogin);
		}
		let (who, pulse) = (&answer.account, Pulse::default());
		let of_login = self.by_login.take(who.clone(), &pulse).ok_or(Cause::LoginLimit)?;
		// The client names an account and never an address, so only announced ones are dialled.
		let listed = self.directory.exit(&exit).await.map_err(no_chain)?;
		let at_exit = self.by_login_and_exit.claim((who.clone(), exit), &pulse);
		let of_network = self.by_network.claim(network(peer), &pulse);
		Ok((Guest { answer, exit: listed, pulse }, (of_login, at_exit, of_network)))
	}

	async fn reach(&self, exit: Option<&Hop>) -> Result<client::TlsStream<Wire>, Cause> {
		let exit = exit.ok_or(Cause::NotAnExit)?;
		let socket = self.guard.reach(exit).await?;
		let mut session = tls::connect(socket, exit.key, Some(&self.identity)).await?;
		Greeting::Relay { account: self.account.clone() }.send(&mut session).await?;
		granted(&mut session).await.map(|()| session)
	}

	/// Copies one direction. It reads only when all has been written, which is the back-pressure.
	async fn pass_on(
		&self,
		mut from: impl AsyncRead + Unpin,
		mut to: impl AsyncWrite + Unpin,
		pulse: &Pulse,
	) -> io::Result<()> {
		loop {
			// An idle path holds no buffer but for this byte.
			let first = from.read_u8().await?;
			let mut batch = Vec::with_capacity(BATCH);
			batch.push(first);
			// An end or a failure is met again by the next read, after this much is passed on.
			while batch.len() < BATCH
				&& matches!(futures::poll!(pin!(from.read_buf(&mut batch))), Poll::Ready(Ok(1..)))
			{}
			to.write_all(&batch).await?;
			self.bytes.inc_by(batch.len() as u64);
			drop(batch);
			to.flush().await?;
			pulse.beat();
		}
	}

	/// Ends when the chain says that the login has. A node that is away ends nothing.
	async fn login_ended(&self, answer: &Answer) {
		loop {
			sleep(self.limits.recheck).await;
			let is_live = self.directory.is_live(&answer.account, &answer.key);
			if timeout(HOP_PATIENCE, is_live).await == Ok(Ok(false)) {
				return;
			}
		}
	}
}
