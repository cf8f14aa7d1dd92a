//! Draws without replacement, at a cost that does not depend on how many there are to draw from.

use super::{hash, Digest};
use alloc::collections::BTreeMap;
use codec::Encode;

/// Yields `0..count` in an order that a seed fixes: a Fisher-Yates shuffle that stores only the
/// places it has disturbed.
///
/// Step i takes the first 16 bytes of `hash(seed ‖ i (u64 LE))` as a little-endian number, modulo
/// the places left. The modulo's bias is below 2⁻⁶⁴.
#[derive(Clone, Debug)]
pub struct Shuffle {
	seed: Digest,
	count: u64,
	step: u64,
	moved: BTreeMap<u64, u64>,
}

impl Shuffle {
	/// A shuffle of `0..count`.
	pub fn new(seed: Digest, count: u64) -> Self {
		Self { seed, count, step: 0, moved: BTreeMap::new() }
	}
}

impl Iterator for Shuffle {
	type Item = u64;

	fn next(&mut self) -> Option<u64> {
		let digest = (self.seed, self.step).using_encoded(hash);
		let left = self.count.saturating_sub(self.step);
		let offset = u128::from_le_bytes(*digest.first_chunk()?).checked_rem(left.into())?;
		let place = self.step.saturating_add(offset.try_into().ok()?);
		let front = self.moved.get(&self.step).copied().unwrap_or(self.step);
		self.step = self.step.saturating_add(1);
		Some(self.moved.insert(place, front).unwrap_or(place))
	}
}
