//! Removes what has outlived its use, earliest first and a bounded amount per block.
//!
//! No rule relies on the timing: a backlog only keeps things a little longer.

use crate::{types::Expiry, Config, Expiries, Notes, Pallet, Reopenable, UsedReceipts, WeightInfo};
use frame_support::weights::Weight;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::SaturatedConversion;

/// Expiries that every block handles, however full it is.
pub(super) const PER_BLOCK: u32 = 8;

/// Further expiries that a block with weight to spare handles.
const PER_IDLE_BLOCK: u32 = 512;

/// When to look again at something that an open check still needs.
const RETRY_AFTER: u32 = 16;

impl<T: Config> Pallet<T> {
	pub(super) fn expiry_key(at: BlockNumberFor<T>) -> [u8; 8] {
		at.saturated_into::<u64>().to_be_bytes()
	}

	pub(crate) fn schedule(at: BlockNumberFor<T>, expiry: Expiry<T::AccountId>) {
		Expiries::<T>::insert(Self::expiry_key(at), expiry, ());
	}

	pub(super) fn schedule_retry(expiry: Expiry<T::AccountId>) {
		Self::schedule(Self::after(RETRY_AFTER), expiry);
	}

	pub(super) fn unschedule(at: BlockNumberFor<T>, expiry: Expiry<T::AccountId>) {
		Expiries::<T>::remove(Self::expiry_key(at), expiry);
	}

	pub(crate) fn expire_some(now: BlockNumberFor<T>) -> Weight {
		Self::expire(now, PER_BLOCK)
	}

	pub(crate) fn expire_within(now: BlockNumberFor<T>, limit: Weight) -> Weight {
		let Some(spare) = limit.checked_sub(&T::WeightInfo::peek_expiry()) else {
			return Weight::zero();
		};
		let fitting = spare.checked_div_per_component(&Self::expiry_weight()).unwrap_or(u64::MAX);
		Self::expire(now, PER_IDLE_BLOCK.min(fitting.saturated_into()))
	}

	/// The cost of the dearest kind of expiry.
	pub(super) fn expiry_weight() -> Weight {
		T::WeightInfo::expire_agent().max(T::WeightInfo::expire_witness())
	}

	pub(crate) fn expire(now: BlockNumberFor<T>, most: u32) -> Weight {
		let mut weight = T::WeightInfo::peek_expiry();
		// One pass: starting again from the front would walk over every key removed in this block.
		// The iterator reads live storage, so it skips an expiry that an earlier one cancelled.
		let due = Expiries::<T>::iter_keys().take_while(|(at, _)| *at <= Self::expiry_key(now));
		for (at, expiry) in due.take(most as usize) {
			Expiries::<T>::remove(at, &expiry);
			match expiry {
				Expiry::Receipt(id) => UsedReceipts::<T>::remove(id),
				Expiry::Reopening(check) => {
					Reopenable::<T>::remove(check);
					Notes::<T>::remove(check);
				},
				Expiry::Agent(agent) => Self::retire(agent),
				Expiry::Witness(witness) => Self::expire_witness(&witness),
				Expiry::Bond(witness) => Self::release_bond(witness),
				Expiry::Score(role, who) => Self::expire_score(role, who),
				Expiry::FormerHolder(place, before) => Self::forget_holder(place, before),
			}
			weight.saturating_accrue(Self::expiry_weight());
		}
		weight
	}
}
