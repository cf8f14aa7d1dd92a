//! Windows, and the log that says how much of a quota is in use. No storage.

use crate::{Blocks, Quota};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, weights::Weight, BoundedVec};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// How many blocks' usage a log keeps apart. This bounds the state of a member.
pub const LOG_ENTRIES: u32 = 10;

/// For how long a transaction counts against the quota.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Window {
	/// Until the next multiple of this many blocks, when everyone's usage resets.
	#[codec(index = 0)]
	Fixed(Blocks),
	/// For this many blocks.
	#[codec(index = 1)]
	Sliding(Blocks),
}

impl Window {
	/// The window's length in blocks.
	pub fn length(self) -> Blocks {
		let (Self::Fixed(length) | Self::Sliding(length)) = self;
		length
	}

	/// The first multiple of the length after `block`. All accounts share these boundaries.
	pub fn boundary_after(self, block: Blocks) -> Blocks {
		let into_window = block.checked_rem(self.length()).unwrap_or(0);
		block.saturating_sub(into_window).saturating_add(self.length())
	}

	/// The first block in which a transaction from `block` no longer counts.
	pub fn expiry(self, block: Blocks) -> Blocks {
		match self {
			Self::Fixed(_) => self.boundary_after(block),
			Self::Sliding(length) => block.saturating_add(length),
		}
	}
}

#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
struct Entry {
	block: Blocks,
	used: Quota,
}

/// What an account used and when, oldest first.
///
/// Both kinds of window read the same log, so a change of policy resets nothing. A full log moves
/// an entry's usage into the next later one. That only makes usage count for longer, so no
/// interval of a sliding window's length ever holds more than the quota.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct UsageLog(BoundedVec<Entry, ConstU32<LOG_ENTRIES>>);

impl UsageLog {
	fn live(&self, window: Window, now: Blocks) -> impl Iterator<Item = &Entry> {
		self.0.iter().filter(move |entry| now < window.expiry(entry.block))
	}

	/// What counts against the quota at `now`.
	pub fn used(&self, window: Window, now: Blocks) -> Quota {
		self.live(window, now).fold(Quota::default(), |sum, entry| sum.saturating_add(entry.used))
	}

	/// The blocks at which usage comes back, earliest first.
	pub fn refills(&self, window: Window, now: Blocks) -> impl Iterator<Item = Blocks> + '_ {
		self.live(window, now).map(move |entry| window.expiry(entry.block))
	}

	/// Adds usage at `now`, and forgets what no longer counts.
	pub fn charge(&mut self, window: Window, now: Blocks, used: Quota) {
		// In place, since each allocation in Wasm is a call to the host.
		let mut entries = core::mem::take(&mut self.0).into_inner();
		entries.retain(|entry| now < window.expiry(entry.block));
		match entries.last_mut() {
			Some(last) if last.block >= now => last.used = last.used.saturating_add(used),
			_ => entries.push(Entry { block: now, used }),
		}
		if entries.len() > LOG_ENTRIES as usize {
			merge_cheapest_pair(&mut entries);
		}
		self.0 = BoundedVec::truncate_from(entries);
	}

	/// Gives back weight that the latest charge did not need.
	pub fn refund(&mut self, unused: Weight) {
		if let Some(last) = self.0.iter_mut().last() {
			last.used.weight.saturating_reduce(unused);
		}
	}

	/// Whether the entries are in order of time, with one per block at most.
	pub fn is_ordered(&self) -> bool {
		self.0.is_sorted_by(|earlier, later| earlier.block < later.block)
	}
}

/// Merges the neighbours for which the fewest transactions wait the least longer. Always merging
/// the oldest two would keep a steady sender's usage alive for ever.
fn merge_cheapest_pair(entries: &mut alloc::vec::Vec<Entry>) {
	let delay = |earlier: &Entry, later: &Entry| {
		u64::from(later.block.saturating_sub(earlier.block))
			.saturating_mul(earlier.used.transactions.into())
	};
	let pairs = entries.iter().zip(entries.iter().skip(1)).enumerate();
	let Some((index, _)) = pairs.min_by_key(|(_, (earlier, later))| delay(earlier, later)) else {
		return;
	};
	let earlier = entries.remove(index);
	if let Some(later) = entries.get_mut(index) {
		later.used = later.used.saturating_add(earlier.used);
	}
}
