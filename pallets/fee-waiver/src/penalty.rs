//! Offences, suspensions and forgiveness. No storage.

use crate::{Blocks, Window};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What follows the first eligible transaction that does not fit the quota.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub enum Penalty {
	/// Nothing: excess is paid or refused, and is no offence.
	#[codec(index = 0)]
	None,
	/// Suspension until the next multiple of the window's length. That is when a fixed window
	/// gives everyone a full quota; a sliding one gives back only what has left it.
	#[codec(index = 1)]
	SharedReset,
	/// Suspension for this many blocks.
	#[codec(index = 2)]
	Fixed(Blocks),
	/// Suspension for `base` × n² blocks for the nth offence.
	#[codec(index = 3)]
	Escalating {
		/// The first suspension, in blocks.
		base: Blocks,
		/// The longest suspension, in blocks.
		cap: Blocks,
	},
}

impl Penalty {
	/// The first block after the suspension for an account's `nth` offence, committed at `now`.
	pub fn reinstatement(self, window: Window, nth: u32, now: Blocks) -> Blocks {
		match self {
			Self::None => now,
			Self::SharedReset => window.boundary_after(now),
			Self::Fixed(duration) => now.saturating_add(duration),
			Self::Escalating { base, cap } => {
				now.saturating_add(base.saturating_mul(nth.saturating_pow(2)).min(cap))
			},
		}
	}
}

/// An account's offences. Time alone ends a suspension and forgives, so nothing sweeps these.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Conduct {
	offences: u32,
	/// The first block after the latest suspension.
	reinstated_at: Blocks,
	/// The block from which `offences` counts as zero.
	forgiven_at: Blocks,
	/// Never set. It keeps its place because programs read this layout.
	refill_due: bool,
	/// No transaction has fitted the quota since the latest offence.
	punished: bool,
}

impl Conduct {
	/// The block that ends the suspension, if one is running.
	pub fn suspended_until(&self, now: Blocks) -> Option<Blocks> {
		(now < self.reinstated_at).then_some(self.reinstated_at)
	}

	/// The block at which the offences are forgiven, if any still count.
	pub fn forgiven_at(&self, now: Blocks) -> Option<Blocks> {
		(now < self.forgiven_at).then_some(self.forgiven_at)
	}

	/// The offences that still count.
	pub fn offences(&self, now: Blocks) -> u32 {
		self.forgiven_at(now).map_or(0, |_| self.offences)
	}

	/// The block at which a record from the first release was promised a full quota. The pallet
	/// hands out none: only a window gives quota back.
	pub fn refill_at(&self) -> Option<Blocks> {
		self.refill_due.then_some(self.reinstated_at)
	}

	/// Whether [`Self::refill_at`] has come. True once.
	pub fn take_refill(&mut self, now: Blocks) -> bool {
		let due = self.refill_at().is_some_and(|at| at <= now);
		self.refill_due &= !due;
		due
	}

	/// Whether excess would be a new offence.
	pub fn can_offend(&self) -> bool {
		!self.punished
	}

	/// Notes a transaction that fitted the quota.
	pub fn note_fit(&mut self) {
		self.punished = false;
	}

	/// Records an offence, and returns the first block after its suspension. The clean period of
	/// `forgive_after` blocks starts there, or a long suspension would forgive itself.
	pub fn offend(
		&mut self,
		penalty: Penalty,
		window: Window,
		forgive_after: Blocks,
		now: Blocks,
	) -> Blocks {
		let offences = self.offences(now).saturating_add(1);
		let reinstated_at = penalty.reinstatement(window, offences, now);
		*self = Self {
			offences,
			reinstated_at,
			forgiven_at: reinstated_at.saturating_add(forgive_after),
			refill_due: false,
			punished: true,
		};
		reinstated_at
	}

	/// Ends the suspension and forgets the offences. It refills no quota.
	pub fn pardon(&mut self) {
		*self = Self { punished: self.punished, ..Self::default() };
	}
}
