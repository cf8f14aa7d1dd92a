//! Scores that decay without being rewritten.
//!
//! Rather than shrink every score as time passes, a new score is scaled up by 2^(time / half-life)
//! and stored as a [`Level`]. Levels never change and compare as the scores do, at any time, so an
//! index ordered by level is always the ranking.

use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// Scores fall in this many equal steps per half-life, of about 4.2 % each.
pub const STEPS_PER_HALF_LIFE: u64 = 16;

/// 2^(1/16), with 32 bits after the point.
const STEP_FACTOR: u128 = 4_485_121_744;

/// A time, in steps of decay since genesis.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Step(pub u64);

impl Step {
	/// The step that holds block `now`.
	pub fn at(now: u64, half_life: u32) -> Self {
		Self(now.saturating_mul(STEPS_PER_HALF_LIFE).checked_div(half_life.into()).unwrap_or(0))
	}

	fn halvings(self) -> u64 {
		self.0 / STEPS_PER_HALF_LIFE
	}

	/// The growth since the last whole halving, with 32 bits after the point: from 2³² to under 2³³.
	fn factor(self) -> u128 {
		(0..self.0 % STEPS_PER_HALF_LIFE)
			.fold(1 << 32, |factor: u128, _| factor.saturating_mul(STEP_FACTOR) >> 32)
	}
}

/// The number mantissa × 2^(exponent − 128), with the mantissa's top bit set; or zero, with both
/// fields zero. The derived order is therefore the order of the numbers.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	Default,
	Encode,
	Eq,
	MaxEncodedLen,
	Ord,
	PartialEq,
	PartialOrd,
	TypeInfo
)]
pub struct Level {
	exponent: u64,
	mantissa: u128,
}

impl Level {
	/// The level of a score of `points` at `step`. It is exact: the product has at most 97 bits.
	pub fn new(points: u64, step: Step) -> Self {
		let scaled = u128::from(points).saturating_mul(step.factor());
		let Some(mantissa) = scaled.checked_shl(scaled.leading_zeros()) else {
			return Self::default();
		};
		let bits = u128::BITS.saturating_sub(scaled.leading_zeros());
		Self { exponent: step.halvings().saturating_add(bits.into()), mantissa }
	}

	/// The score at `step`, rounded down. `step` must not be before the one that made the level.
	pub fn points(&self, step: Step) -> u64 {
		let bits = self.exponent.saturating_sub(step.halvings());
		let shift = u128::BITS.saturating_sub(bits.try_into().unwrap_or(u32::MAX));
		let scaled = self.mantissa.checked_shr(shift).unwrap_or(0);
		scaled.checked_div(step.factor()).unwrap_or(0).try_into().unwrap_or(u64::MAX)
	}

	/// Bytes that sort the highest level first.
	pub fn rank_key(&self) -> [u8; 24] {
		let mut key = [0; 24];
		let (head, tail) = key.split_at_mut(8);
		head.copy_from_slice(&(!self.exponent).to_be_bytes());
		tail.copy_from_slice(&(!self.mantissa).to_be_bytes());
		key
	}
}

/// How many half-lives bring `points` below one.
pub fn half_lives_to_zero(points: u64) -> u32 {
	u64::BITS.saturating_sub(points.leading_zeros())
}
