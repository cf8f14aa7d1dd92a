//! Answers of the chain that a hop remembers, and the pace at which it asks for more.

use crate::roles::link::Link;
use sp_runtime::AccountId32;
use std::{
	collections::HashMap,
	future::Future,
	sync::{Mutex, MutexGuard, PoisonError},
	time::Duration,
};
use tokio::time::{interval, timeout, Instant, Interval, MissedTickBehavior};
use tollfree_client::{Block, Result};
use tollfree_tunnel::NoChain;

/// An answer this young is not asked for again.
const FRESH: Duration = Duration::from_secs(2);

/// While the node is away, an answer is used until it is this old.
const STALE: Duration = Duration::from_secs(60 * 60);

/// The answers that are kept.
const CAPACITY: usize = 8192;

/// The time between two questions of one queue: 200 a second.
const PACE: Duration = Duration::from_millis(5);

/// A node that takes longer counts as away. A client waits five seconds for its admission.
const ANSWER_TIME: Duration = Duration::from_secs(3);

/// What the chain last said of some accounts.
///
/// A miss is never remembered, so whoever has just logged in or announced is found at once.
/// Strangers can cause misses at will, so those have a queue of their own, apart from the accounts
/// that were found before.
pub struct Memory<V> {
	link: Link,
	known: Mutex<HashMap<AccountId32, (Instant, V)>>,
	regulars: Queue,
	strangers: Queue,
}

impl<V: Clone> Memory<V> {
	pub fn new(link: Link) -> Self {
		Self { link, known: Mutex::default(), regulars: Queue::new(), strangers: Queue::new() }
	}

	/// What `read` finds for `who` in the best block, if it `fits`.
	pub async fn find<Reading: Future<Output = Result<Option<V>>>>(
		&self,
		who: &AccountId32,
		fits: impl Fn(&V) -> bool,
		read: impl FnOnce(Block) -> Reading,
	) -> Result<Option<V>, NoChain> {
		let recall = |age| {
			let known = self.known().get(who).cloned();
			known.filter(|(at, value)| at.elapsed() < age && fits(value)).map(|(_, value)| value)
		};
		if let Some(value) = recall(FRESH) {
			return Ok(Some(value));
		}
		let queue = if recall(STALE).is_some() { &self.regulars } else { &self.strangers };
		queue.turn().await;
		// Another task may have asked while this one waited.
		if let Some(value) = recall(FRESH) {
			return Ok(Some(value));
		}
		let ask = async { read(self.link.head()?.chain.best().await.ok()?).await.ok() };
		match timeout(ANSWER_TIME, ask).await {
			Ok(Some(found)) => {
				self.remember(who, found.clone());
				Ok(found.filter(&fits))
			},
			Ok(None) | Err(_) => recall(STALE).map(Some).ok_or(NoChain),
		}
	}

	fn remember(&self, who: &AccountId32, found: Option<V>) {
		let mut known = self.known();
		known.remove(who);
		let Some(value) = found else { return };
		if known.len() >= CAPACITY {
			let oldest = known.iter().min_by_key(|(_, (at, _))| *at).map(|(who, _)| who.clone());
			if let Some(oldest) = oldest {
				known.remove(&oldest);
			}
		}
		known.insert(who.clone(), (Instant::now(), value));
	}

	fn known(&self) -> MutexGuard<'_, HashMap<AccountId32, (Instant, V)>> {
		self.known.lock().unwrap_or_else(PoisonError::into_inner)
	}
}

/// Lets its callers go in the order of their coming, at [`PACE`].
struct Queue(tokio::sync::Mutex<Interval>);

impl Queue {
	fn new() -> Self {
		let mut ticks = interval(PACE);
		ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
		Self(ticks.into())
	}

	async fn turn(&self) {
		self.0.lock().await.tick().await;
	}
}
