//! How difficulty follows demand. Nothing here touches storage.
//!
//! Each accepted solution adds one to a backlog, and each block takes `target` off it. The
//! difficulty doubles for every `doubling` solutions in the backlog. Since the backlog only counts,
//! bursts cost as much as a steady stream, and it needs no hook to drain.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// By what factor the difficulty may rise before a solution at the old one is refused.
pub const TOLERANCE: u64 = 2;

/// The pool priority of a solution whose effort equals the difficulty.
pub const PAR_PRIORITY: u32 = 1 << 10;

/// What an administrator can tune.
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
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Parameters {
	/// The difficulty at rest, in hashes per solution on average.
	pub floor: u64,
	/// The highest difficulty.
	pub ceiling: u64,
	/// The solutions per block, for each purpose, that do not raise the difficulty.
	pub target: u32,
	/// The solutions beyond the target that double the difficulty. Keep it several times what a
	/// block can hold, or honest solutions will be overtaken while they wait.
	pub doubling: u32,
	/// For how many blocks a login lives.
	pub login_lifetime: u32,
}

impl Default for Parameters {
	fn default() -> Self {
		Self {
			floor: 24_000_000,
			ceiling: 64 * 24_000_000,
			target: 2,
			doubling: 128,
			login_lifetime: 43_200,
		}
	}
}

/// Why [`Parameters`] cannot be used.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum BadParameter {
	/// The floor is zero.
	ZeroFloor,
	/// The ceiling is below the floor.
	CeilingBelowFloor,
	/// The target is zero, so the difficulty would never fall.
	ZeroTarget,
	/// `doubling` is zero.
	ZeroDoubling,
	/// The login lifetime is zero.
	ZeroLoginLifetime,
}

/// How full the newcomers' group is.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Places {
	/// The places in use.
	pub taken: u32,
	/// The places in all.
	pub capacity: u32,
}

impl Parameters {
	/// Names the first parameter that is unusable.
	pub fn validate(&self) -> Result<(), BadParameter> {
		match self {
			Self { floor: 0, .. } => Err(BadParameter::ZeroFloor),
			Self { floor, ceiling, .. } if ceiling < floor => Err(BadParameter::CeilingBelowFloor),
			Self { target: 0, .. } => Err(BadParameter::ZeroTarget),
			Self { doubling: 0, .. } => Err(BadParameter::ZeroDoubling),
			Self { login_lifetime: 0, .. } => Err(BadParameter::ZeroLoginLifetime),
			_ => Ok(()),
		}
	}

	/// The difficulty for a backlog: `floor × 2^(backlog / doubling)`, in a straight line between
	/// whole powers, rounded down, and at most the ceiling.
	pub fn difficulty(&self, backlog: u32) -> u64 {
		let doublings = backlog.checked_div(self.doubling).unwrap_or(0);
		let rest = backlog.checked_rem(self.doubling).unwrap_or(0);
		let base = self.floor.saturating_mul(2u64.saturating_pow(doublings));
		base.saturating_add(scale(base, rest.into(), self.doubling.into())).min(self.ceiling)
	}

	/// `difficulty` while half of the places are free, and twice as much each time that the free
	/// places halve from there. Rounded down, and at most the ceiling. A full group counts as
	/// having one place.
	pub fn with_scarcity(&self, difficulty: u64, places: Places) -> u64 {
		let free = places.capacity.saturating_sub(places.taken).max(1);
		let scarce = scale(difficulty, places.capacity.into(), u64::from(free).saturating_mul(2));
		scarce.max(difficulty).min(self.ceiling)
	}

	/// The least effort that is accepted while solvers are asked for `difficulty`.
	///
	/// The margin lets a solution outlast a rise on its way to a block. It hangs on the current
	/// difficulty and not on the anchor's, so an old anchor is no cheaper than a new one.
	pub fn least_effort(&self, difficulty: u64) -> u64 {
		difficulty.div_ceil(TOLERANCE).max(self.floor)
	}

	/// The backlog after `blocks` more blocks.
	pub fn drain(&self, backlog: u32, blocks: u32) -> u32 {
		backlog.saturating_sub(self.target.saturating_mul(blocks))
	}

	/// The backlog after one more solution. It stops growing at the ceiling, so that the
	/// difficulty starts to fall as soon as a flood ends, however long that lasted.
	pub fn add_solution(&self, backlog: u32) -> u32 {
		if self.difficulty(backlog) < self.ceiling {
			backlog.saturating_add(1)
		} else {
			backlog
		}
	}
}

/// The pool priority of a solution: its effort as a multiple of the difficulty. Being relative, it
/// keeps a flood of dear enrolments from outranking every login.
pub fn priority(effort: u64, difficulty: u64) -> u32 {
	let priority = scale(effort, PAR_PRIORITY.into(), difficulty);
	u32::try_from(priority).unwrap_or(u32::MAX)
}

/// `value × numerator / denominator`, rounded down and saturating. The product fits in 128 bits.
fn scale(value: u64, numerator: u64, denominator: u64) -> u64 {
	let product = u128::from(value).saturating_mul(numerator.into());
	product.checked_div(denominator.into()).map_or(0, |it| it.try_into().unwrap_or(u64::MAX))
}
