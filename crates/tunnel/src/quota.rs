//! Sharing a fixed number of places, so that whoever comes first cannot keep them.

use crate::{lock::lock, net::Pulse};
use std::{
	collections::HashMap,
	hash::Hash,
	sync::{Arc, Mutex},
};
use tokio::sync::oneshot;

/// Places that go to whoever asks.
///
/// When none is free, the holder of the most loses the one that has been unused for longest.
/// Turning newcomers away instead would let anyone close a hop with places that it does not use,
/// and an honest exit would then fail its audits.
pub struct Quota<K>(Arc<Mutex<Book<K>>>);

struct Book<K> {
	total: usize,
	each: usize,
	taken: usize,
	serial: u64,
	/// Each holder's places, by serial number. No holder is here without one.
	held: HashMap<K, HashMap<u64, Entry>>,
}

struct Entry {
	used: Pulse,
	/// Dropping it takes the place away.
	_keeper: oneshot::Sender<()>,
}

/// A place, until it is dropped or lost.
pub struct Place<K: Eq + Hash> {
	book: Arc<Mutex<Book<K>>>,
	holder: K,
	serial: u64,
	lost: oneshot::Receiver<()>,
}

impl<K: Clone + Eq + Hash> Quota<K> {
	/// `total` places, and at most `each` for one holder.
	pub fn new(total: usize, each: usize) -> Self {
		Self(Arc::new(Mutex::new(Book { total, each, taken: 0, serial: 0, held: HashMap::new() })))
	}

	/// A place whose use beats `used`. A holder that has its share loses one of its own for it, so
	/// this is for a holder that stands for many, such as a relay.
	pub fn claim(&self, holder: K, used: &Pulse) -> Place<K> {
		self.grant(&mut lock(&self.0), holder, used)
	}

	/// Like [`claim`](Self::claim), but a holder that has its share gets none.
	pub fn take(&self, holder: K, used: &Pulse) -> Option<Place<K>> {
		let mut book = lock(&self.0);
		(!book.has_share(&holder)).then(|| self.grant(&mut book, holder, used))
	}

	/// Reads the number of places taken, for a metric.
	pub fn gauge(&self) -> impl Fn() -> f64 {
		let book = self.0.clone();
		move || lock(&book).taken as f64
	}

	fn grant(&self, book: &mut Book<K>, holder: K, used: &Pulse) -> Place<K> {
		if book.has_share(&holder) {
			book.evict(|candidate, _| *candidate == holder);
		} else if book.taken >= book.total {
			let most = book.held.values().map(HashMap::len).max();
			book.evict(|_, held| Some(held) == most);
		}
		used.beat();
		book.taken += 1;
		book.serial += 1;
		let (serial, (keeper, lost)) = (book.serial, oneshot::channel());
		let entry = Entry { used: used.clone(), _keeper: keeper };
		book.held.entry(holder.clone()).or_default().insert(serial, entry);
		Place { book: self.0.clone(), holder, serial, lost }
	}
}

impl<K: Eq + Hash> Book<K> {
	fn has_share(&self, holder: &K) -> bool {
		self.held.get(holder).map_or(0, HashMap::len) >= self.each
	}

	/// Takes the longest unused place of the holders that `may_lose` one, given how many they hold.
	fn evict(&mut self, may_lose: impl Fn(&K, usize) -> bool)
	where
		K: Clone,
	{
		let idlest = (self.held.iter())
			.filter(|(holder, places)| may_lose(holder, places.len()))
			.flat_map(|(holder, places)| places.iter().map(move |place| (holder, place)))
			.min_by_key(|(_, (_, entry))| entry.used.latest())
			.map(|(holder, (serial, _))| (holder.clone(), *serial));
		if let Some((holder, serial)) = idlest {
			self.remove(&holder, serial);
		}
	}

	fn remove(&mut self, holder: &K, serial: u64) {
		let Some(places) = self.held.get_mut(holder) else { return };
		if places.remove(&serial).is_some() {
			self.taken -= 1;
		}
		if places.is_empty() {
			self.held.remove(holder);
		}
	}
}

impl<K: Eq + Hash> Place<K> {
	/// Ends when the place has gone to a newcomer. Do not call it again after that.
	pub async fn lost(&mut self) {
		let _ = (&mut self.lost).await;
	}
}

impl<K: Eq + Hash> Drop for Place<K> {
	fn drop(&mut self) {
		lock(&self.book).remove(&self.holder, self.serial);
	}
}
