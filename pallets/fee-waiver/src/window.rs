//! Windows, and the log that says how much of a quota is in use. No storage.

use crate::{Blocks, Quota};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, weights::Weight, BoundedVec};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// The most entries in a usage log. This bounds the state of a member.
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

	/// The first block of the slice that holds `block`. A slice is a ninth of the window, rounded
	/// up, so what counts at any one time lies in at most [`LOG_ENTRIES`] slices.
	fn slice_start(self, block: Blocks) -> Blocks {
		let offset = match self {
			Self::Fixed(length) => block.checked_rem(length).unwrap_or(0),
			Self::Sliding(_) => block,
		};
		let slice = self.length().div_ceil(LOG_ENTRIES - 1);
		block.saturating_sub(offset.checked_rem(slice).unwrap_or(0))
	}
}

/// Usage from after the previous entry's block, up to and including `block`.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
struct Entry {
	block: Blocks,
	used: Quota,
}

/// What an account used and when, oldest first.
///
/// Both kinds of window read the same log, so a change of policy resets nothing. A full log moves
/// an entry's usage into the next later one of its slice. That only makes usage count for longer,
/// so no interval of a sliding window's length ever holds more than the quota.
///
/// The layout has no place for where a merged entry starts. Instead a log stays full for as long
/// as such an entry counts, so every entry of a shorter log is the usage of one block.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct UsageLog(BoundedVec<Entry, ConstU32<LOG_ENTRIES>>);

/// Until which blocks a log's entries may have been merged otherwise than by the current window's
/// slices.
#[derive(Clone, Copy)]
pub(crate) struct Unsliced {
	/// For a full log.
	pub full: Blocks,
	/// For a shorter one. The first release merged without keeping its logs full.
	pub short: Blocks,
}

impl UsageLog {
	fn live(&self, window: Window, now: Blocks) -> impl Iterator<Item = &Entry> {
		self.0.iter().filter(move |entry| now < window.expiry(entry.block))
	}

	/// What counts against the quota at `now`. It is never less than what was really used.
	pub fn used(&self, window: Window, now: Blocks) -> Quota {
		self.live(window, now).fold(Quota::default(), |sum, entry| sum.saturating_add(entry.used))
	}

	/// What was certainly used in the window at `now`. It is never more than what really was.
	///
	/// Only the oldest entry that counts is in doubt, since each later one starts after it.
	pub(crate) fn surely_used(&self, window: Window, now: Blocks, unsliced: Unsliced) -> Quota {
		let used = self.used(window, now);
		let expired = count_expired(&self.0, window, now);
		let Some(oldest) = self.0.get(expired).filter(|entry| entry.used.transactions > 1) else {
			return used;
		};
		let previous = expired.checked_sub(1).and_then(|index| self.0.get(index));
		let after_previous = previous.map_or(0, |entry| entry.block.saturating_add(1));
		let (start, unsliced_until) = match self.0.is_full() {
			true => (window.slice_start(oldest.block), unsliced.full),
			false => (oldest.block, unsliced.short),
		};
		let earliest =
			if start < unsliced_until { after_previous } else { start.max(after_previous) };
		if now < window.expiry(earliest) {
			return used;
		}
		// One transaction is from the entry's own block. Its size is unknown.
		used.saturating_sub(oldest.used)
			.saturating_add(Quota { transactions: 1, ..Quota::default() })
	}

	/// The blocks at which usage comes back, earliest first.
	pub fn refills(&self, window: Window, now: Blocks) -> impl Iterator<Item = Blocks> + '_ {
		self.live(window, now).map(move |entry| window.expiry(entry.block))
	}

	/// Adds usage at `now`, and may forget what no longer counts.
	pub fn charge(&mut self, window: Window, now: Blocks, used: Quota) {
		self.charge_keeping(window, now, used, false);
	}

	/// Adds usage at `now`. With `keep`, what no longer counts in `window` is not forgotten,
	/// because it does in another that the account may return to.
	pub(crate) fn charge_keeping(&mut self, window: Window, now: Blocks, used: Quota, keep: bool) {
		let is_full = self.0.is_full();
		// In place, since each allocation in Wasm is a call to the host.
		let mut entries = core::mem::take(&mut self.0).into_inner();
		let mut expired = count_expired(&entries, window, now);
		let may_be_merged = |entry: &Entry| entry.used.transactions > 1;
		let stays_full = is_full && entries.iter().skip(expired).any(may_be_merged);
		if !keep && !stays_full {
			entries.drain(..core::mem::take(&mut expired));
		}
		match entries.last_mut() {
			Some(last) if last.block >= now => last.used = last.used.saturating_add(used),
			_ => entries.push(Entry { block: now, used }),
		}

		if entries.len() > LOG_ENTRIES as usize {
			if expired > 0 && !keep {
				entries.remove(0);
			} else {
				// Two of eleven entries that count share a slice. Two that are only kept can merge
				// freely. That leaves one kept and ten in ten slices, where the oldest takes it in.
				let index = cheapest_pair(&entries, |index, earlier, later| match expired {
					0 | 1 => index >= expired && window.slice_start(later.block) <= earlier.block,
					_ => index.saturating_add(1) < expired,
				});
				merge_into_next(&mut entries, index.unwrap_or(0));
			}
		}
		self.0 = BoundedVec::truncate_from(entries);
	}

	/// Gives back weight that the latest charge did not need.
	pub fn refund(&mut self, unused: Weight) {
		if let Some(last) = self.0.iter_mut().last() {
			last.used.weight.saturating_reduce(unused);
		}
	}

	/// Adds bytes to the latest charge.
	pub(crate) fn add_bytes(&mut self, bytes: u32) {
		if let Some(last) = self.0.iter_mut().last() {
			last.used.bytes = last.used.bytes.saturating_add(bytes);
		}
	}

	/// Whether the entries are in order of time, with one per block at most.
	pub fn is_ordered(&self) -> bool {
		self.0.is_sorted_by(|earlier, later| earlier.block < later.block)
	}
}

/// How many entries no longer count. They are the first ones.
fn count_expired(entries: &[Entry], window: Window, now: Blocks) -> usize {
	entries.partition_point(|entry| window.expiry(entry.block) <= now)
}

/// Of the neighbours that `may_merge`, the first of those for which the fewest transactions would
/// wait the least longer.
fn cheapest_pair(
	entries: &[Entry],
	may_merge: impl Fn(usize, &Entry, &Entry) -> bool,
) -> Option<usize> {
	let delay = |earlier: &Entry, later: &Entry| {
		u64::from(later.block.saturating_sub(earlier.block))
			.saturating_mul(earlier.used.transactions.into())
	};
	(entries.iter().zip(entries.iter().skip(1)).enumerate())
		.filter(|(index, (earlier, later))| may_merge(*index, earlier, later))
		.min_by_key(|(_, (earlier, later))| delay(earlier, later))
		.map(|(index, _)| index)
}

fn merge_into_next(entries: &mut Vec<Entry>, index: usize) {
	if let Some([earlier, later, ..]) = entries.get_mut(index..) {
		later.used = later.used.saturating_add(earlier.used);
		entries.remove(index);
	}
}
