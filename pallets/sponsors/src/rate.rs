//! Block space per block. No storage.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::weights::Weight;
use scale_info::TypeInfo;
use sp_runtime::{Perbill, SaturatedConversion};

/// The space that traffic takes in an average block.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
pub struct Rate {
	/// Time and proof size.
	pub weight: Weight,
	/// Encoded length in bytes.
	pub length: u32,
}

impl Rate {
	/// So much space, spread over `blocks`. Rounds up, so that no place is sold for nothing.
	pub fn spread(weight: Weight, length: u32, blocks: u32) -> Self {
		let blocks = blocks.max(1);
		let part = |whole: u64| whole.div_ceil(blocks.into());
		let weight = Weight::from_parts(part(weight.ref_time()), part(weight.proof_size()));
		Self { weight, length: length.div_ceil(blocks) }
	}

	/// Whether no dimension is above that of `limit`.
	pub fn fits(self, limit: Self) -> bool {
		self.weight.all_lte(limit.weight) && self.length <= limit.length
	}

	/// A share of this, rounded down.
	pub fn share(self, share: Perbill) -> Self {
		let weight = Weight::from_parts(
			share.mul_floor(self.weight.ref_time()),
			share.mul_floor(self.weight.proof_size()),
		);
		Self { weight, length: share.mul_floor(self.length) }
	}

	/// How many places of the rate `place` this holds.
	pub fn places_of(self, place: Self) -> u32 {
		let by_weight = self.weight.checked_div_per_component(&place.weight).unwrap_or(u64::MAX);
		let by_length = self.length.checked_div(place.length).unwrap_or(u32::MAX);
		by_length.min(by_weight.saturated_into())
	}

	/// This and `count` places of the rate `place`.
	pub fn with(self, count: u32, place: Self) -> Self {
		Self {
			weight: self.weight.saturating_add(place.weight.saturating_mul(count.into())),
			length: self.length.saturating_add(place.length.saturating_mul(count)),
		}
	}

	/// This without `count` places of the rate `place`.
	pub fn without(self, count: u32, place: Self) -> Self {
		Self {
			weight: self.weight.saturating_sub(place.weight.saturating_mul(count.into())),
			length: self.length.saturating_sub(place.length.saturating_mul(count)),
		}
	}
}
