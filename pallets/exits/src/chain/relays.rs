//! The right to be a relay: approvals and bonds.

use crate::{
	BalanceOf, Bond, Config, Error, Event, HoldReason, Pallet, Params, RelayRight, RelayRights,
	Releases,
};
use frame_support::{
	ensure,
	traits::{fungible::MutateHold, tokens::Precision, Defensive},
};
use sp_runtime::DispatchResult;

impl<T: Config> Pallet<T> {
	pub(crate) fn approve(relay: T::AccountId, approved: bool) {
		Self::save_right(&relay, RelayRight { approved, ..RelayRights::<T>::get(&relay) });
		Self::deposit_event(Event::RelayApprovalSet { relay, approved });
	}

	pub(crate) fn hold_bond(relay: T::AccountId) -> DispatchResult {
		let right = RelayRights::<T>::get(&relay);
		ensure!(right.bond.is_none(), Error::<T>::AlreadyBonded);
		let amount = Params::<T>::get().relay_bond;
		T::Currency::hold(&HoldReason::RelayBond.into(), &relay, amount)?;
		let bond = Some(Bond { amount, released_at: None });
		Self::save_right(&relay, RelayRight { bond, ..right });
		Self::deposit_event(Event::RelayBonded { relay, amount });
		Ok(())
	}

	/// The bond stays held for a while, or one sum could be a new relay in every block.
	pub(crate) fn give_up_bond(relay: T::AccountId) -> DispatchResult {
		let mut right = RelayRights::<T>::get(&relay);
		let bond = right.bond.as_mut().filter(|bond| bond.released_at.is_none());
		let released_at = Self::now().saturating_add(Params::<T>::get().unbond_period);
		bond.ok_or(Error::<T>::NotBonded)?.released_at = Some(released_at);
		Self::save_right(&relay, right);
		Releases::<T>::insert(released_at.to_be_bytes(), &relay, ());
		Self::deposit_event(Event::RelayUnbonded { relay, released_at });
		Ok(())
	}

	/// Releases the first bond that is due, and says whether there was one.
	pub(crate) fn release_next() -> bool {
		let first = Releases::<T>::iter_keys().next();
		let Some((at, relay)) = first.filter(|(at, _)| u32::from_be_bytes(*at) <= Self::now())
		else {
			return false;
		};
		Releases::<T>::remove(at, &relay);
		let mut right = RelayRights::<T>::get(&relay);
		let Some(Bond { amount, .. }) = right.bond.take().defensive() else { return true };
		Self::save_right(&relay, right);
		let _ = T::Currency::release(
			&HoldReason::RelayBond.into(),
			&relay,
			amount,
			Precision::BestEffort,
		)
		.defensive_proof("an account with funds on hold exists and can take them back");
		Self::deposit_event(Event::BondReleased { relay, amount });
		true
	}

	fn save_right(relay: &T::AccountId, right: RelayRight<BalanceOf<T>>) {
		if right.is_empty() {
			RelayRights::<T>::remove(relay);
		} else {
			RelayRights::<T>::insert(relay, right);
		}
	}
}
