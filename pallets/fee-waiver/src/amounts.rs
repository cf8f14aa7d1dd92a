//! Amounts of block space and of quota. All arithmetic saturates.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::weights::Weight;
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::{PerThing, Perbill, Rounding};

/// An amount of block space.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Load {
	/// Time and proof size.
	pub weight: Weight,
	/// Encoded length in bytes.
	pub length: u32,
}

impl Load {
	/// Whether no dimension is above that of `limit`.
	pub fn fits(self, limit: Self) -> bool {
		self.weight.all_lte(limit.weight) && self.length <= limit.length
	}

	/// The sum in each dimension.
	pub fn saturating_add(self, other: Self) -> Self {
		Self {
			weight: self.weight.saturating_add(other.weight),
			length: self.length.saturating_add(other.length),
		}
	}

	/// The difference in each dimension.
	pub fn saturating_sub(self, other: Self) -> Self {
		Self {
			weight: self.weight.saturating_sub(other.weight),
			length: self.length.saturating_sub(other.length),
		}
	}

	/// The space that `times` such loads take.
	pub fn saturating_mul(self, times: u32) -> Self {
		Self {
			weight: self.weight.saturating_mul(times.into()),
			length: self.length.saturating_mul(times),
		}
	}
}

/// An amount of quota: granted, used or left.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Quota {
	/// Number of transactions.
	#[codec(compact)]
	pub transactions: u32,
	/// Time and proof size, base and extension weight included.
	pub weight: Weight,
	/// Encoded length of the transactions.
	#[codec(compact)]
	pub bytes: u32,
}

impl From<Load> for Quota {
	/// What one transaction with this load uses.
	fn from(load: Load) -> Self {
		Self { transactions: 1, weight: load.weight, bytes: load.length }
	}
}

impl Quota {
	/// Whether no dimension is above that of `limit`.
	pub fn fits(self, limit: Self) -> bool {
		self.transactions <= limit.transactions
			&& self.weight.all_lte(limit.weight)
			&& self.bytes <= limit.bytes
	}

	/// Whether some dimension is zero, so that no transaction fits.
	pub fn is_empty(self) -> bool {
		!Self::from(Load { weight: Weight::from_all(1), length: 1 }).fits(self)
	}

	/// The sum in each dimension.
	pub fn saturating_add(self, other: Self) -> Self {
		Self {
			transactions: self.transactions.saturating_add(other.transactions),
			weight: self.weight.saturating_add(other.weight),
			bytes: self.bytes.saturating_add(other.bytes),
		}
	}

	/// The difference in each dimension.
	pub fn saturating_sub(self, other: Self) -> Self {
		Self {
			transactions: self.transactions.saturating_sub(other.transactions),
			weight: self.weight.saturating_sub(other.weight),
			bytes: self.bytes.saturating_sub(other.bytes),
		}
	}

	/// The share of `whole` in the scarcest dimension. Rounds up, so any use is more than none.
	pub fn share_of(self, whole: Self) -> Perbill {
		let share = |part: u64, whole: u64| {
			Perbill::from_rational_with_rounding(part, whole, Rounding::Up)
				.unwrap_or(Perbill::one())
		};
		share(self.transactions.into(), whole.transactions.into())
			.max(share(self.weight.ref_time(), whole.weight.ref_time()))
			.max(share(self.weight.proof_size(), whole.weight.proof_size()))
			.max(share(self.bytes.into(), whole.bytes.into()))
	}
}
