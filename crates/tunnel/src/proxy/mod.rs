//! The proxy: it finds each connection a path.

mod choice;
mod paths;

use crate::{
	cause::{Cause, Error, Stage},
	chain::Credential,
	client::Client,
	event::Event,
	front::{Desk, Router},
	hop::{Account, Destination, Hop, Offer},
	limits::Limits,
	lock::lock,
	net::Guard,
	path::{Common, Connection},
};
use paths::{Paths, State};
use std::{
	convert::Infallible,
	sync::{Arc, Mutex},
	time::Duration,
};
use tokio::{
	net::TcpListener,
	time::{sleep, timeout},
};
use tollfree_bandwidth::metrics::Metrics;

/// The exits that are tried for one connection.
const EXITS_TRIED: usize = 4;

/// The paths to one exit that are tried for one connection.
const PATHS_TRIED: usize = 2;

/// The time for all of that.
const OPEN_TIME: Duration = Duration::from_secs(60);

const TIDY_INTERVAL: Duration = Duration::from_secs(1);

/// A local proxy for SOCKS5 and HTTP. Every connection goes over a relay and an exit, or is
/// refused. Clones share everything.
#[derive(Clone)]
pub struct Proxy {
	paths: Arc<Paths>,
	desk: Desk,
}

impl Proxy {
	/// A proxy that knows no hops yet. It adds to `metrics`, and tells `report` what happens.
	pub fn new(
		credential: Arc<dyn Credential>,
		guard: Guard,
		limits: Limits,
		metrics: &Metrics,
		report: impl Fn(Event) + Send + Sync + 'static,
	) -> Self {
		let state = Arc::new(Mutex::new(State::default()));
		// The state holds the paths, which hold what follows. So these references are weak.
		let gauge = |name, help, read: fn(&State) -> usize| {
			let state = Arc::downgrade(&state);
			metrics
				.gauge(name, help, move || state.upgrade().map_or(0, |it| read(&lock(&it))) as f64)
		};
		gauge("paths", "The paths that take connections.", |state| state.open.len());
		gauge("relays", "The relays that are listed.", |state| state.choice.relay_count());
		gauge("exits", "The exits that may be drawn.", |state| state.choice.exit_count());
		let weak = Arc::downgrade(&state);
		let report = move |event: Event| {
			if let (Event::ExitDropped { exit, .. }, Some(state)) = (&event, weak.upgrade()) {
				let mut state = lock(&state);
				state.choice.drop_exit(exit);
				state.prune();
			}
			report(event)
		};

		let common = Arc::new(Common::new(limits, metrics, Box::new(report)));
		let client = Client::with(credential, guard, common.clone());
		let failed = "Attempts to open a path that failed.";
		let failures = metrics.counters("path_failures_total", failed, "at", ["relay", "exit"]);
		Self {
			paths: Arc::new(Paths { state, client, common, failures }),
			desk: Desk::new(limits, metrics),
		}
	}

	/// Replaces the hops that new connections may take.
	pub fn set_hops(&self, relays: Vec<Hop>, exits: Vec<Offer>) {
		let mut state = lock(&self.paths.state);
		state.choice.set(relays, exits);
		state.prune();
	}

	/// The exits that connections are going to at present.
	pub fn exits_in_use(&self) -> Vec<Account> {
		lock(&self.paths.state).choice.in_use()
	}

	/// Serves until the future is dropped, which also cuts every connection.
	pub async fn serve(self, listener: TcpListener) -> Infallible {
		let tidy = async {
			loop {
				sleep(TIDY_INTERVAL).await;
				self.paths.tidy();
			}
		};
		tokio::select! {
			never = self.desk.clone().serve(listener, self.clone()) => never,
			never = tidy => never,
		}
	}

	async fn connect(&self, destination: &Destination, early: &[u8]) -> Result<Connection, Error> {
		let draw = |tried: &[_]| lock(&self.paths.state).choice.draw(destination.port, tried);
		let mut tried = Vec::new();
		let mut exit = draw(&tried)?;
		loop {
			let error = match self.connect_by(&exit, destination, early).await {
				Err(error) if error.at == Stage::Exit => error,
				// No relay takes a new path, so drawing again is of no use. An old one may work.
				Err(error) if error.at == Stage::Relay => {
					return self
						.paths
						.any(destination.port)
						.ok_or(error)?
						.connect(destination, early)
						.await
				},
				// What the destination answers is final, or every exit would get to see it.
				outcome => return outcome,
			};
			tried.push(exit.account);
			if tried.len() == EXITS_TRIED {
				return Err(error);
			}
			exit = draw(&tried).map_err(|_| error)?;
		}
	}

	/// A relay that cuts a path must not thereby choose the exit, so another relay is tried first.
	async fn connect_by(
		&self,
		exit: &Hop,
		destination: &Destination,
		early: &[u8],
	) -> Result<Connection, Error> {
		let mut lost = 0;
		loop {
			let path = self.paths.to(exit).await?;
			match path.connect(destination, early).await {
				Err(error @ Error { at: Stage::Exit, cause: Cause::Broken | Cause::TimedOut }) => {
					self.paths.lose(&path);
					lost += 1;
					if lost == PATHS_TRIED {
						lock(&self.paths.state).choice.set_aside(&exit.account);
						return Err(error);
					}
				},
				outcome => return outcome,
			}
		}
	}
}

impl Router for Proxy {
	async fn open(&self, destination: &Destination, early: &[u8]) -> Result<Connection, Error> {
		let outcome = timeout(OPEN_TIME, self.connect(destination, early)).await;
		outcome.unwrap_or(Err(Cause::TimedOut.at(Stage::Proxy)))
	}

	fn is_warm(&self, port: u16) -> bool {
		self.paths.any(port).is_some()
	}

	fn refused(&self, destination: Option<&Destination>, error: Error) {
		(self.paths.common.report)(Event::Refused { destination: destination.cloned(), error });
	}
}
