//! Which exit a connection takes, and over which relay.
//!
//! Neither hop may steer the choice of the other. So the exit is drawn first and kept whatever one
//! relay says of it, and a relay loses its turn only for what it has done itself.

use crate::{
	cause::{Cause, Error, Stage},
	hop::{Account, Hop, Offer},
};
use rand::{seq::SliceRandom, thread_rng};
use std::{
	collections::{HashMap, HashSet},
	time::Duration,
};
use tokio::time::Instant;

/// The exits in use at one time. With more, most connections would wait for a new path.
const IN_USE: usize = 8;

/// How long an exit that was drawn stays one of those.
const TERM: Duration = Duration::from_secs(10 * 60);

/// How long a relay that failed is tried after the others.
const REST: Duration = Duration::from_secs(30);

/// The pauses between attempts on an exit that is set aside double from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(64);

/// An exit that could not be reached.
struct Aside {
	since: Instant,
	next_attempt: Instant,
	pause: Duration,
}

#[derive(Default)]
pub struct Choice {
	relays: Vec<Hop>,
	exits: HashMap<Account, Offer>,
	/// The exits that have lied.
	dropped: HashSet<Account>,
	/// When each was drawn.
	in_use: HashMap<Account, Instant>,
	aside: HashMap<Account, Aside>,
	/// When each relay last failed.
	resting: HashMap<Account, Instant>,
	/// For each exit, the relay over which it was last lost.
	lost_over: HashMap<Account, Account>,
}

impl Choice {
	/// Replaces the directory. What was known of a hop goes when its announcement changes.
	pub fn set(&mut self, relays: Vec<Hop>, exits: Vec<Offer>) {
		let usable = exits.into_iter().filter(|it| it.score > 0);
		let exits: HashMap<_, _> = usable
			.filter(|offer| !self.dropped.contains(&offer.hop.account))
			.map(|offer| (offer.hop.account.clone(), offer))
			.collect();
		let is_same = |exit: &Account| {
			exits.get(exit).zip(self.exits.get(exit)).is_some_and(|(new, old)| new.hop == old.hop)
		};
		self.in_use.retain(|exit, _| exits.contains_key(exit));
		self.aside.retain(|exit, _| is_same(exit));
		self.lost_over.retain(|exit, _| is_same(exit));
		(self.relays, self.exits) = (relays, exits);
	}

	pub fn relay_count(&self) -> usize {
		self.relays.len()
	}

	pub fn exit_count(&self) -> usize {
		self.exits.len()
	}

	/// Whether both hops are still listed, as they are here.
	pub fn allows(&self, relay: &Hop, exit: &Hop) -> bool {
		self.relays.contains(relay) && self.offer(exit).is_some()
	}

	pub fn offer(&self, exit: &Hop) -> Option<&Offer> {
		self.exits.get(&exit.account).filter(|offer| offer.hop == *exit)
	}

	pub fn in_use(&self) -> Vec<Account> {
		self.in_use.keys().cloned().collect()
	}

	pub fn is_in_use(&self, exit: &Account) -> bool {
		self.in_use.contains_key(exit)
	}

	/// Draws an exit for `port`, other than those `tried`.
	pub fn draw(&mut self, port: u16, tried: &[Account]) -> Result<Hop, Error> {
		let serving = self.exits.values().filter(|offer| offer.ports.serves(port));
		let (aside, ready): (Vec<_>, Vec<_>) = serving
			.filter(|offer| !tried.contains(&offer.hop.account))
			.partition(|offer| self.aside.contains_key(&offer.hop.account));
		let candidates = if ready.is_empty() { aside } else { ready };
		let random = &mut thread_rng();
		let Ok(mut drawn) = candidates.choose_weighted(random, |it| u64::from(it.score)).copied()
		else {
			let cause = if self.exits.is_empty() { Cause::NoExit } else { Cause::PortNotServed };
			return Err(cause.at(Stage::Proxy));
		};
		if self.in_use.len() >= IN_USE && !self.is_in_use(&drawn.hop.account) {
			// Those in use were drawn by score already, so now they are equals.
			let in_use: Vec<_> =
				candidates.into_iter().filter(|it| self.is_in_use(&it.hop.account)).collect();
			drawn = in_use.choose(random).unwrap_or(&drawn);
		}
		self.in_use.entry(drawn.hop.account.clone()).or_insert_with(Instant::now);
		Ok(drawn.hop.clone())
	}

	/// The relays to try for `exit`, in a random order but for those that have failed.
	pub fn relays_for(&self, exit: &Account) -> Vec<Hop> {
		let mut relays: Vec<_> = self.relays.iter().filter(|it| it.account != *exit).collect();
		relays.shuffle(&mut thread_rng());
		relays.sort_by_key(|relay| {
			let lost_it = self.lost_over.get(exit) == Some(&relay.account);
			(self.resting.contains_key(&relay.account), lost_it)
		});
		relays.into_iter().cloned().collect()
	}

	pub fn opened(&mut self, relay: &Account, exit: &Account) {
		self.resting.remove(relay);
		self.aside.remove(exit);
	}

	pub fn relay_failed(&mut self, relay: &Account) {
		self.resting.insert(relay.clone(), Instant::now());
	}

	/// Either hop can be to blame, so only the pair is avoided.
	pub fn lost(&mut self, relay: &Account, exit: &Account) {
		self.lost_over.insert(exit.clone(), relay.clone());
	}

	/// Leaves `exit` out of the draw until a path to it opens.
	pub fn set_aside(&mut self, exit: &Account) {
		let now = Instant::now();
		self.in_use.remove(exit);
		let aside = Aside { since: now, next_attempt: now + FIRST_PAUSE, pause: FIRST_PAUSE };
		self.aside.entry(exit.clone()).or_insert(aside);
	}

	pub fn drop_exit(&mut self, exit: &Account) {
		self.exits.remove(exit);
		self.in_use.remove(exit);
		self.aside.remove(exit);
		self.dropped.insert(exit.clone());
	}

	/// Ends the terms and rests that are over. Gives the exits that are due another attempt.
	pub fn tick(&mut self) -> Vec<Hop> {
		let now = Instant::now();
		self.in_use.retain(|_, since| now - *since < TERM);
		self.aside.retain(|_, aside| now - aside.since < TERM);
		self.resting.retain(|_, since| now - *since < REST);
		let due = self.aside.iter_mut().filter(|(_, aside)| aside.next_attempt <= now);
		due.filter_map(|(exit, aside)| {
			aside.pause = LONGEST_PAUSE.min(2 * aside.pause);
			aside.next_attempt = now + aside.pause;
			self.exits.get(exit).map(|offer| offer.hop.clone())
		})
		.collect()
	}
}
