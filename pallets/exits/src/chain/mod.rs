//! What the calls and the hooks do to storage.

mod audits;
mod directory;
#[cfg(any(feature = "std", feature = "try-runtime"))]
mod invariants;
mod passes;
mod queries;
mod relays;
mod rounds;
mod upkeep;

use crate::{Config, Pallet};
use sp_runtime::SaturatedConversion;

impl<T: Config> Pallet<T> {
	pub(crate) fn now() -> u32 {
		frame_system::Pallet::<T>::block_number().saturated_into()
	}
}
