//! Sharing a fixed number of places, so that whoever comes first cannot keep them all.

use crate::{cause::Cause, lock::lock};
use std::{
	collections::{BTreeMap, HashMap},
	hash::Hash,
	sync::{Arc, Mutex},
};
use tokio::sync::oneshot;

/// Places that go to whoever asks while there are any, and are then shared out evenly.
///
/// When none is free, the largest holder loses its newest to a smaller one. Turning newcomers away
/// instead would let a few holders close the hop with places that they do not use.
pub struct Quota<K>(Arc<Mutex<Book<K>>>);

struct Book<K> {
	total: usize,
	each: usize,
	taken: usize,
	serial: u64,
	/// Each holder's places by age. Dropping a sender takes its place away.
	held: HashMap<K, BTreeMap<u64, oneshot::Sender<()>>>,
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

	/// Fails with [`Cause::Busy`] if `holder` has its share.
	pub fn take(&self, holder: K) -> Result<Place<K>, Cause> {
		let mut book = lock(&self.0);
		let held = book.held.get(&holder).map_or(0, BTreeMap::len);
		if held >= book.each {
			return Err(Cause::Busy);
		}
		if book.taken < book.total {
			book.taken += 1;
		} else {
			let largest = book.held.values_mut().max_by_key(|places| places.len());
			// Between two that differ by one, the place would only go back and forth.
			largest.filter(|places| places.len() > held + 1).ok_or(Cause::Busy)?.pop_last();
		}
		book.serial += 1;
		let (serial, (keeper, lost)) = (book.serial, oneshot::channel());
		book.held.entry(holder.clone()).or_default().insert(serial, keeper);
		Ok(Place { book: self.0.clone(), holder, serial, lost })
	}

	/// Reads the number of places taken, for a metric.
	pub fn gauge(&self) -> impl Fn() -> f64 {
		let book = self.0.clone();
		move || lock(&book).taken as f64
	}
}

impl<K: Eq + Hash> Place<K> {
	/// Ends when the place has gone to another holder. Do not call it again after that.
	pub async fn lost(&mut self) {
		let _ = (&mut self.lost).await;
	}
}

impl<K: Eq + Hash> Drop for Place<K> {
	fn drop(&mut self) {
		let Book { held, taken, .. } = &mut *lock(&self.book);
		let Some(places) = held.get_mut(&self.holder) else { return };
		if places.remove(&self.serial).is_some() {
			*taken -= 1;
		}
		if places.is_empty() {
			held.remove(&self.holder);
		}
	}
}
