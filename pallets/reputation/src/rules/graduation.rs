//! When proven bandwidth makes a newcomer a graduate: S = c × q × t.

use super::EpochTally;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What graduation takes.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Deserialize,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	Serialize,
	TypeInfo
)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Graduation {
	/// c: the cost of a byte, in the threshold's unit.
	pub byte_cost: u64,
	/// The least S.
	pub threshold: u128,
	/// The least q.
	pub min_bytes: u64,
	/// The least t.
	pub min_epochs: u32,
	/// The least m.
	pub min_checks: u32,
	/// The most that q grows in one epoch.
	pub epoch_byte_cap: u64,
}

/// A witness's proven work.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Work {
	/// q: proven bytes, capped per epoch.
	pub bytes: u64,
	/// t: distinct epochs with proven bytes.
	pub epochs: u32,
	/// m: checks with proven bytes.
	pub checks: u32,
	/// The bytes credited in the latest of those epochs.
	pub epoch: EpochTally,
}

impl Work {
	/// Credits one check and returns the bytes that counted. An empty body is no work.
	pub fn credit(&mut self, bytes: u64, rule: &Graduation, now: u64, epoch_length: u32) -> u64 {
		if bytes == 0 {
			return 0;
		}
		self.epochs = self.epochs.saturating_add(self.epoch.is_over(now).into());
		self.checks = self.checks.saturating_add(1);
		let credited = self.epoch.grant(bytes, rule.epoch_byte_cap, now, epoch_length);
		self.bytes = self.bytes.saturating_add(credited);
		credited
	}

	/// S = c × q × t. It saturates, which cannot change a comparison with a threshold.
	pub fn value(&self, rule: &Graduation) -> u128 {
		u128::from(rule.byte_cost)
			.saturating_mul(self.bytes.into())
			.saturating_mul(self.epochs.into())
	}

	/// Whether the threshold and every minimum are met.
	pub fn graduates(&self, rule: &Graduation) -> bool {
		self.value(rule) >= rule.threshold
			&& self.bytes >= rule.min_bytes
			&& self.epochs >= rule.min_epochs
			&& self.checks >= rule.min_checks
	}
}
