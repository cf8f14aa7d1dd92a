//! A proxy's paths: one to each exit in use, opened when it is first needed.

use super::choice::Choice;
use crate::{
	cause::{Cause, Error, Stage},
	client::Client,
	event::Event,
	hop::{Account, Hop},
	lock::lock,
	net::race,
	path::{Common, Path},
};
use futures::{
	future::{BoxFuture, Shared},
	FutureExt,
};
use prometheus::IntCounterVec;
use rand::{seq::IteratorRandom, thread_rng};
use std::{
	collections::HashMap,
	sync::{Arc, Mutex},
	time::Duration,
};

/// The relays that are tried for one path.
const RELAYS_TRIED: usize = 6;

/// An exit is set aside when so many relays have failed to reach it, or all that could be asked.
const WITNESSES: usize = 3;

/// The head start of one relay over the next. A silent one costs no more than this.
const HEAD_START: Duration = Duration::from_secs(2);

/// A path that is being opened. All who want it wait for the one attempt.
type Opening = Shared<BoxFuture<'static, Result<Path, Error>>>;

#[derive(Default)]
pub struct State {
	pub choice: Choice,
	/// By exit.
	pub open: HashMap<Account, Path>,
	opening: HashMap<Account, Opening>,
}

impl State {
	/// Forgets the paths over hops that are no longer listed. Their connections run to their end.
	pub fn prune(&mut self) {
		self.open.retain(|_, path| self.choice.allows(path.relay(), path.exit()));
	}
}

pub struct Paths {
	pub state: Arc<Mutex<State>>,
	pub client: Client,
	pub common: Arc<Common>,
	pub failures: IntCounterVec,
}

impl Paths {
	/// The path to `exit`, which is opened if there is none.
	pub async fn to(self: &Arc<Self>, exit: &Hop) -> Result<Path, Error> {
		let known = lock(&self.state).open.get(&exit.account).cloned();
		match known {
			Some(path) if !path.is_closed() => return Ok(path),
			Some(path) => self.lose(&path),
			None => {},
		}
		self.begin(exit).await
	}

	/// Any open path to an exit that serves `port`.
	pub fn any(&self, port: u16) -> Option<Path> {
		let state = lock(&self.state);
		let serves = |path: &Path| {
			state.choice.offer(path.exit()).is_some_and(|offer| offer.ports.serves(port))
		};
		let usable = state.open.values().filter(|path| !path.is_closed() && serves(path));
		usable.choose(&mut thread_rng()).cloned()
	}

	/// Gives `path` no more connections.
	pub fn lose(&self, path: &Path) {
		let (relay, exit) = (path.relay().account.clone(), path.exit().account.clone());
		let mut state = lock(&self.state);
		if state.open.get(&exit).is_some_and(|open| open.is(path)) {
			state.open.remove(&exit);
			state.choice.lost(&relay, &exit);
			drop(state);
			(self.common.report)(Event::PathLost { relay, exit });
		}
	}

	/// Clears away the paths that are dead or no longer needed, and tries again the exits that are
	/// set aside. That happens here so that no connection has to wait for a dead one.
	pub fn tidy(self: &Arc<Self>) {
		let (due, dead): (_, Vec<_>) = {
			let State { choice, open, .. } = &mut *lock(&self.state);
			let due = choice.tick();
			open.retain(|exit, path| choice.is_in_use(exit) || path.is_shared());
			(due, open.values().filter(|path| path.is_closed()).cloned().collect())
		};
		dead.iter().for_each(|path| self.lose(path));
		due.iter().for_each(|exit| drop(self.begin(exit)));
	}

	/// The attempt is a task, so it ends and is learnt from even if all who waited have left.
	fn begin(self: &Arc<Self>, exit: &Hop) -> Opening {
		let mut state = lock(&self.state);
		if let Some(path) = state.open.get(&exit.account).filter(|path| !path.is_closed()) {
			return std::future::ready(Ok(path.clone())).boxed().shared();
		}
		let start = || {
			let task = tokio::spawn(self.clone().open(exit.clone()));
			task.map(|outcome| outcome.unwrap_or(Err(Cause::Broken.at(Stage::Proxy))))
				.boxed()
				.shared()
		};
		state.opening.entry(exit.account.clone()).or_insert_with(start).clone()
	}

	async fn open(self: Arc<Self>, exit: Hop) -> Result<Path, Error> {
		let relays = lock(&self.state).choice.relays_for(&exit.account);
		let attempts = relays.iter().take(RELAYS_TRIED).map(|it| self.attempt(it, &exit)).collect();
		let blames_exit = |error: &&Error| error.at == Stage::Exit;
		let go_on = |errors: &[Error]| errors.iter().filter(blames_exit).count() < WITNESSES;
		let outcome = race(attempts, HEAD_START, go_on).await.map_err(|errors| {
			let telling = errors.iter().find(blames_exit).or(errors.first());
			telling.copied().unwrap_or(Cause::NoRelay.at(Stage::Proxy))
		});

		let mut state = lock(&self.state);
		state.opening.remove(&exit.account);
		match &outcome {
			Ok(path) => {
				let relay = path.relay().account.clone();
				state.choice.opened(&relay, &exit.account);
				state.open.insert(exit.account.clone(), path.clone());
				state.prune();
				drop(state);
				(self.common.report)(Event::PathOpened { relay, exit: exit.account });
			},
			Err(error) if error.at == Stage::Exit => state.choice.set_aside(&exit.account),
			Err(_) => {},
		}
		outcome
	}

	async fn attempt(&self, relay: &Hop, exit: &Hop) -> Result<Path, Error> {
		self.client.open(relay, exit).await.inspect_err(|error| {
			if error.at == Stage::Relay {
				lock(&self.state).choice.relay_failed(&relay.account);
			}
			self.failures.with_label_values(&[error.at.code()]).inc();
			let (relay, exit) = (relay.account.clone(), exit.account.clone());
			(self.common.report)(Event::PathFailed { relay, exit, error: *error });
		})
	}
}
