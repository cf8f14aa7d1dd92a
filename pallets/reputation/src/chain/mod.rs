//! What the calls and hooks do to storage.

mod admin;
mod agents;
mod answers;
mod expiry;
#[cfg(any(feature = "std", feature = "try-runtime"))]
mod invariants;
mod neighbours;
mod opening;
mod phases;
mod pool;
mod queries;
mod queue;
mod room;
mod scores;
mod settlement;
mod witnesses;

#[cfg(feature = "runtime-benchmarks")]
pub(crate) use phases::Sweep;

use crate::{Config, Pallet};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{SaturatedConversion, Saturating};

impl<T: Config> Pallet<T> {
	pub(crate) fn now() -> BlockNumberFor<T> {
		frame_system::Pallet::<T>::block_number()
	}

	/// The block number, for the rules, which do not know the runtime's type.
	fn now_u64() -> u64 {
		Self::now().saturated_into()
	}

	/// The block that comes `blocks` after this one.
	pub(crate) fn after(blocks: u32) -> BlockNumberFor<T> {
		Self::now().saturating_add(blocks.into())
	}
}
