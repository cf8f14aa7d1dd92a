//! The life of a record, and the agenda that ends memberships, frees places and prunes.
//!
//! Nothing here decides whether a transaction is free: expiry and reinstatement are read from the
//! clock. A late chore only leaves state or a place taken for longer.

use crate::{
	Accounts, Agenda, Blocks, Chore, Config, Departure, Event, Histories, Overrides, Pallet,
	RecordOf, WeightInfo,
};
use frame_support::{pallet_prelude::*, weights::WeightMeter};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{traits::BlockNumberProvider, SaturatedConversion, Saturating};

impl<T: Config> Pallet<T> {
	/// The current block on the pallet's clock.
	pub fn now() -> Blocks {
		T::BlockNumberProvider::current_block_number().saturated_into()
	}

	/// The first block in which no mortal transaction that is valid now still is: by then the
	/// hash of its birth block is gone.
	pub(crate) fn replay_horizon() -> BlockNumberFor<T> {
		frame_system::Pallet::<T>::block_number()
			.saturating_add(T::BlockHashCount::get())
			.saturating_add(2u32.into())
	}

	/// The account's record. A new one takes its reference here, so the caller must save it.
	pub(crate) fn record_or_new(who: &T::AccountId) -> RecordOf<T> {
		Accounts::<T>::get(who).unwrap_or_else(|| {
			frame_system::Pallet::<T>::inc_sufficients(who);
			RecordOf::<T>::default()
		})
	}

	/// Stores a record, and puts its next review on the agenda.
	pub(crate) fn save(who: &T::AccountId, mut record: RecordOf<T>) {
		let review_at = match &record.membership {
			Some(membership) => membership.expires_at,
			None => Some(Self::prunable_at(&record)),
		};
		if review_at != record.review_at {
			let chore = Chore::Review(who.clone());
			if let Some(due) = record.review_at {
				Self::unschedule(due, &chore);
			}
			if let Some(due) = review_at {
				Self::schedule(due, chore);
			}
			record.review_at = review_at;
		}
		Accounts::<T>::insert(who, record);
	}

	/// When forgetting a former member neither lets a transaction run again nor resets usage or
	/// offences. Eras count this chain's blocks, and the pallet's clock may run faster, so a time
	/// in the future is an estimate that the review checks again.
	fn prunable_at(record: &RecordOf<T>) -> Blocks {
		let now = Self::now();
		let replayable_for =
			record.replayable_until.saturating_sub(frame_system::Pallet::<T>::block_number());
		now.saturating_add(replayable_for.saturated_into())
			.max(record.usage_until)
			.max(record.conduct.forgiven_at(now).unwrap_or(now))
	}

	pub(crate) fn schedule(due: Blocks, chore: Chore<T::AccountId>) {
		Agenda::<T>::insert(due.to_be_bytes(), chore, ());
	}

	pub(crate) fn unschedule(due: Blocks, chore: &Chore<T::AccountId>) {
		Agenda::<T>::remove(due.to_be_bytes(), chore);
	}

	/// Does the chores that are due, oldest first, as far as `meter` allows.
	pub(crate) fn do_chores(meter: &mut WeightMeter) {
		if meter.try_consume(<T as Config>::WeightInfo::check_agenda()).is_err() {
			return;
		}
		let per_chore = <T as Config>::WeightInfo::expire_membership()
			.max(<T as Config>::WeightInfo::prune_record())
			.max(<T as Config>::WeightInfo::free_place());
		let now = Self::now();
		for (key, chore) in Agenda::<T>::iter_keys() {
			let due = Blocks::from_be_bytes(key);
			if due > now || meter.try_consume(per_chore).is_err() {
				break;
			}
			Self::unschedule(due, &chore);
			match chore {
				Chore::Review(who) => Self::review(&who),
				Chore::FreePlace(group, who) => Self::free_place(&group, &who),
			}
		}
	}

	fn review(who: &T::AccountId) {
		let Some(mut record) = Accounts::<T>::get(who) else {
			defensive!("only pruning removes a record, and it leaves no review behind");
			return;
		};
		record.review_at = None;
		if record.membership.is_some() {
			// A member is reviewed only at its expiry.
			Self::depart(who, record, Departure::Expired);
		} else if Self::prunable_at(&record) > Self::now() {
			Self::save(who, record);
		} else if let Some(due) = Histories::<T>::get(who).expires_at.filter(|at| *at > Self::now())
		{
			// The administrator's expiry binds managers until it has come.
			Self::schedule(due, Chore::Review(who.clone()));
			Accounts::<T>::insert(who, RecordOf::<T> { review_at: Some(due), ..record });
		} else {
			Accounts::<T>::remove(who);
			Histories::<T>::remove(who);
			Overrides::<T>::remove(who);
			frame_system::Pallet::<T>::dec_sufficients(who);
			Self::deposit_event(Event::Pruned { who: who.clone() });
		}
	}
}
