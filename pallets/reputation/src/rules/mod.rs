//! The pallet's arithmetic. Nothing here touches storage.

pub mod graduation;
pub mod quorum;
pub mod score;

pub use crate::format::shuffle;

/// The first block of the epoch after the one that holds `now`.
pub fn epoch_end(now: u64, epoch_length: u32) -> u64 {
	let length = u64::from(epoch_length);
	now.saturating_sub(now.checked_rem(length).unwrap_or(0)).saturating_add(length)
}

/// How much of a capped amount an account has had in its latest epoch.
///
/// It holds the epoch's end, not its number, so a new epoch length cannot start an epoch twice.
#[derive(
	Clone,
	Copy,
	Debug,
	Default,
	Eq,
	PartialEq,
	codec::Decode,
	codec::Encode,
	codec::MaxEncodedLen,
	scale_info::TypeInfo
)]
pub struct EpochTally {
	/// The first block after that epoch.
	pub ends_at: u64,
	/// The amount granted in it.
	pub granted: u64,
}

impl EpochTally {
	/// Whether `now` is past the tally's epoch.
	pub fn is_over(&self, now: u64) -> bool {
		now >= self.ends_at
	}

	/// Grants as much of `amount` as the epoch's `cap` leaves, and returns that.
	pub fn grant(&mut self, amount: u64, cap: u64, now: u64, epoch_length: u32) -> u64 {
		if self.is_over(now) {
			*self = Self { ends_at: epoch_end(now, epoch_length), granted: 0 };
		}
		let granted = amount.min(cap.saturating_sub(self.granted));
		self.granted = self.granted.saturating_add(granted);
		granted
	}
}
