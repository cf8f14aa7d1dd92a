//! What governance sets.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::ensure;
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::{traits::Zero, Percent};

/// The most audits that a round can give one voter.
pub const MAX_AUDITS: u32 = 16;

/// The most samples that count for one exit.
pub const MAX_SAMPLES: u32 = 64;

/// The governed parameters. Periods are in blocks.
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
pub struct Parameters<Balance> {
	/// The length of a round. Its reports are due during the next one.
	pub round_length: u32,
	/// How many blocks' randomness a draw mixes. As many more pass before the round starts, so that
	/// the draw can be finalised.
	pub entropy_blocks: u32,
	/// How many exits a voter audits in a round, if there are that many.
	pub audits: u32,
	/// The most void outcomes in a report.
	pub max_voids: u32,
	/// The fewest samples that rank an exit. Each is another voter's, so that many must audit.
	pub min_samples: u32,
	/// For how long after its audit a sample counts.
	pub sample_lifetime: u32,
	/// The largest share of failures with which an exit is still drawn: what colluders could cause.
	pub max_failures: Percent,
	/// The speed, in bytes a second, above which an exit scores no more.
	pub speed_cap: u32,
	/// For how long an announcement holds.
	pub lease: u32,
	/// What a relay that is not approved puts on hold.
	pub relay_bond: Balance,
	/// How long a bond stays held after it is given up.
	pub unbond_period: u32,
}

/// What is wrong with a set of [`Parameters`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum BadParameter {
	/// `entropy_blocks` is below 2, or `round_length` below four times that.
	RoundLength,
	/// `audits` is above [`MAX_AUDITS`], or not above `max_voids`.
	AuditCount,
	/// `min_samples` is 0 or above [`MAX_SAMPLES`].
	SampleCount,
	/// `max_failures` is a half or more, so that an exit could be drawn against a majority's word.
	FailureShare,
	/// `sample_lifetime` or `lease` is below three rounds. A sample can be two old when it counts.
	Lifetime,
	/// `speed_cap`, `relay_bond` or `unbond_period` is 0.
	Zero,
}

impl<Balance: Zero> Parameters<Balance> {
	/// A starting point for a public chain with two-second blocks. Only the chain knows what its
	/// token is worth, and so what a relay should bond.
	pub const fn public(relay_bond: Balance) -> Self {
		const HOUR: u32 = 1_800;
		const DAY: u32 = 24 * HOUR;
		Self {
			round_length: HOUR,
			entropy_blocks: 8,
			audits: 8,
			max_voids: 2,
			min_samples: 16,
			sample_lifetime: 7 * DAY,
			max_failures: Percent::from_percent(40),
			speed_cap: 12_500_000,
			lease: DAY,
			relay_bond,
			unbond_period: 7 * DAY,
		}
	}

	/// Names the first thing that is wrong.
	pub fn validate(&self) -> Result<(), BadParameter> {
		let fits_draw = self.entropy_blocks <= self.round_length / 4;
		ensure!(self.entropy_blocks >= 2 && fits_draw, BadParameter::RoundLength);
		ensure!(
			self.max_voids < self.audits && self.audits <= MAX_AUDITS,
			BadParameter::AuditCount
		);
		ensure!((1..=MAX_SAMPLES).contains(&self.min_samples), BadParameter::SampleCount);
		ensure!(self.max_failures < Percent::from_percent(50), BadParameter::FailureShare);
		let shortest = self.sample_lifetime.min(self.lease);
		ensure!(shortest / 3 >= self.round_length, BadParameter::Lifetime);
		let has_zero = self.speed_cap == 0 || self.unbond_period == 0 || self.relay_bond.is_zero();
		ensure!(!has_zero, BadParameter::Zero);
		Ok(())
	}
}
