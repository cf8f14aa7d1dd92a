//! How much a sender may have on its way.
//!
//! Speed over a distance needs windows of megabytes, and a thousand stalled readers must not hold
//! a thousand of those. HTTP/2 gives all streams the same. Here each has a small window of its
//! own, and borrows more from one pool as its reader keeps up. A sender that has nothing to
//! say gives the loan back.

use crate::lock::lock;
use std::sync::{Arc, Mutex};

/// The window that every connection has, however empty the pool is.
pub const BASE: u32 = 16 * 1024;

/// The most that a new connection starts with.
const FIRST: u32 = 128 * 1024;

/// The widest window.
pub const MAX_WINDOW: u32 = 2 * 1024 * 1024;

/// What all of a role's connections may borrow together.
const POOL: u32 = 24 * 1024 * 1024;

/// A connection borrows at most one such part of what the others have left.
const PARTS: u32 = 8;

/// The bytes that are not lent. Clones share them.
#[derive(Clone)]
pub struct Pool(Arc<Mutex<u32>>);

impl Default for Pool {
	fn default() -> Self {
		Self(Arc::new(Mutex::new(POOL)))
	}
}

impl Pool {
	/// The window of a new connection. Most stay idle, so they borrow only from the upper half.
	pub fn window(&self) -> Window {
		let mut free = lock(&self.0);
		let loan = (FIRST - BASE).min(free.saturating_sub(POOL / 2) / (PARTS * PARTS));
		*free -= loan;
		Window { pool: self.clone(), size: BASE + loan, granted: BASE + loan, delivered: 0 }
	}
}

/// The receiver's account of one direction of one connection.
pub struct Window {
	pool: Pool,
	/// The two below, and the bytes that wait for the reader.
	size: u32,
	/// What the sender may still send.
	granted: u32,
	/// What the reader has taken since the last grant.
	delivered: u32,
}

impl Window {
	pub fn size(&self) -> u32 {
		self.size
	}

	/// Books bytes that have arrived. False if the sender had no right to send them.
	pub fn admit(&mut self, bytes: usize) -> bool {
		let left = u32::try_from(bytes).ok().and_then(|bytes| self.granted.checked_sub(bytes));
		left.inspect(|left| self.granted = *left).is_some()
	}

	/// Books admitted bytes that the reader has taken.
	pub fn deliver(&mut self, bytes: usize) {
		self.delivered += bytes as u32;
	}

	/// Books credit that the sender has given back. False unless that leaves it the least window.
	pub fn take_back(&mut self, bytes: u32) -> bool {
		let is_spare = self.granted.saturating_sub(BASE) >= bytes;
		if is_spare {
			self.granted -= bytes;
			self.size -= bytes;
			*lock(&self.pool.0) += bytes;
		}
		is_spare
	}

	/// Takes back what a sender that has ended can no longer use.
	pub fn close(&mut self) {
		self.take_back(self.granted.saturating_sub(BASE));
	}

	/// Whether a grant is worth a message.
	pub fn is_due(&self) -> bool {
		self.delivered >= self.size / 4
	}

	/// The bytes that the sender may send besides, which can be none.
	///
	/// The window grows by what was delivered, so it doubles in a round trip. When the pool runs
	/// low it shrinks, but never by what has been granted already.
	pub fn grant(&mut self) -> u32 {
		let mut free = lock(&self.pool.0);
		let available = *free + (self.size - BASE);
		let committed = self.size - self.delivered;
		let grown = (self.size + self.delivered).clamp(FIRST, MAX_WINDOW);
		let wanted = grown.min(BASE + available / PARTS);
		self.size = wanted.max(committed);
		*free = available - (self.size - BASE);
		let credit = self.size - committed;
		self.granted += credit;
		self.delivered = 0;
		credit
	}
}

impl Drop for Window {
	fn drop(&mut self) {
		*lock(&self.pool.0) += self.size - BASE;
	}
}
