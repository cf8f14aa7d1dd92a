//! An exit's samples, and the score that they make.
//!
//! A sample's age is that of its audit, which the draw fixed, and a round's samples wait until the
//! round has closed. So colluders who report first, or last, hold no more of an exit's samples
//! than their share of the voters.

use crate::{Parameters, RoundIndex, MAX_SAMPLES};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec, DefaultNoBound};
use scale_info::TypeInfo;

/// The score of an exit that passes every audit at the capped speed.
pub const MAX_SCORE: u32 = 10_000;

/// How an audit went.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Outcome {
	/// The voter had nothing to compare with, or no relay. This says nothing of the exit.
	#[codec(index = 0)]
	Void,
	/// The exit altered bytes through a relay, or delivered through neither.
	#[codec(index = 1)]
	Failure,
	/// The exit delivered the right bytes.
	#[codec(index = 2)]
	Success {
		/// In bytes a second, through the better relay.
		speed: u32,
	},
}

/// One voter's word on one exit.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Sample<AccountId> {
	/// The voter.
	pub voter: AccountId,
	/// The block at which the audit was to start.
	pub at: u32,
	/// The speed of a success, or nothing for a failure.
	pub speed: Option<u32>,
}

/// What an exit's samples say.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Default,
	Encode,
	Eq,
	PartialEq,
	TypeInfo
)]
pub struct Standing {
	/// How many count.
	pub samples: u32,
	/// How many of them are successes.
	pub successes: u32,
	/// Their median speed in bytes a second. A failure counts as 0, so a minority's successes
	/// cannot set it.
	pub speed: u32,
	/// The share of successes times the share of the capped speed, of 10,000. It is at least 1 for
	/// an exit that may be drawn, and 0 for one that is unranked or fails too often.
	pub score: u32,
	/// Whether there are enough samples to judge by.
	pub ranked: bool,
}

impl Standing {
	/// Whether a proxy may draw the exit.
	pub fn drawable(&self) -> bool {
		self.score > 0
	}
}

type Latest<AccountId> = BoundedVec<Sample<AccountId>, ConstU32<MAX_SAMPLES>>;

/// An exit's latest samples. Each list is newest first, and has one sample of a voter at most.
#[derive(Clone, Debug, Decode, DefaultNoBound, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Samples<AccountId> {
	/// Those that count.
	pub counted: Latest<AccountId>,
	/// Those that wait for their round to close.
	pub waiting: Latest<AccountId>,
	/// That round.
	pub round: RoundIndex,
	/// Whether those that count have changed since the runtime was told the score.
	pub changed: bool,
}

impl<AccountId: PartialEq> Samples<AccountId> {
	/// Adds a sample of `round`. One round takes reports at a time, so any earlier one has closed.
	pub fn add(&mut self, round: RoundIndex, sample: Sample<AccountId>) {
		if self.round != round {
			self.count_waiting();
			self.round = round;
		}
		keep_latest(&mut self.waiting, sample);
	}

	/// Lets the waiting samples count, because their round has closed.
	pub fn count_waiting(&mut self) {
		for sample in core::mem::take(&mut self.waiting) {
			keep_latest(&mut self.counted, sample);
			self.changed = true;
		}
	}

	/// Drops the counted samples that are `lifetime` blocks old or more.
	pub fn age(&mut self, now: u32, lifetime: u32) {
		let before = self.counted.len();
		self.counted.retain(|sample| now.saturating_sub(sample.at) < lifetime);
		self.changed |= self.counted.len() != before;
	}

	/// What the counted samples say.
	pub fn standing<Balance>(&self, parameters: &Parameters<Balance>) -> Standing {
		let mut speeds: Vec<_> = self.counted.iter().map(|sample| sample.speed).collect();
		speeds.sort_unstable();
		// Both are at most `MAX_SAMPLES`.
		let (samples, successes) = (speeds.len() as u32, speeds.iter().flatten().count() as u32);
		// The lower of two middle values, so that half of the voters cannot raise it.
		let speed = speeds.get(speeds.len().saturating_sub(1) / 2).copied().flatten().unwrap_or(0);

		let ranked = samples >= parameters.min_samples;
		let is_borne =
			samples.saturating_sub(successes) <= parameters.max_failures.mul_floor(samples);
		// Below 2¹⁴ × 2⁷ × 2³², and the quotient is at most `MAX_SCORE`.
		let cap = parameters.speed_cap;
		let earned =
			u64::from(MAX_SCORE.saturating_mul(successes)).saturating_mul(speed.min(cap).into());
		let points = earned.checked_div(u64::from(samples).saturating_mul(cap.into())).unwrap_or(0);
		let score = if ranked && is_borne { (points as u32).max(1) } else { 0 };
		Standing { samples, successes, speed, score, ranked }
	}
}

/// Puts `sample` in place of its voter's earlier one, and lets the oldest go if the list is full.
fn keep_latest<AccountId: PartialEq>(list: &mut Latest<AccountId>, sample: Sample<AccountId>) {
	list.retain(|other| other.voter != sample.voter);
	let position = list.partition_point(|other| other.at >= sample.at);
	// This fails only for a sample that is older than all of a full list.
	let _ = list.force_insert_keep_left(position, sample);
}
