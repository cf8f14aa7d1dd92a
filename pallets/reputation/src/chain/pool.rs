//! The pool's two benches, and draws from them.
//!
//! A bench is an array without gaps, so a draw reads one entry per seat. When a witness leaves,
//! the last one takes its place. That would let someone who has seen the randomness shift a draw,
//! so each overwritten entry is kept in [`FormerHolders`] while an earlier check is open, and every
//! check draws from the array as it was when the check opened.

use crate::{
	format::{hash, shuffle::Shuffle, CheckId, Digest},
	types::{Answer, Case, Draw, Expiry, Place, Seat, Witness},
	Bench, Config, FormerHolders, NextCheckId, OpenChecks, Pallet, Pool, PoolSize, Witnesses,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

impl<T: Config> Pallet<T> {
	pub(super) fn take_place(who: &T::AccountId, bench: Bench) -> Place {
		let place = Place { bench, index: PoolSize::<T>::get(bench) };
		Pool::<T>::insert(place, who);
		PoolSize::<T>::insert(bench, place.index.saturating_add(1));
		place
	}

	/// Empties the place of `who`. This can change another witness's record, never that of `who`.
	pub(super) fn vacate(who: &T::AccountId, place: Place) {
		let last = Place { index: PoolSize::<T>::get(place.bench).saturating_sub(1), ..place };
		PoolSize::<T>::insert(place.bench, last.index);
		Self::remember_holder(place, who);
		let Some(mover) = Pool::<T>::take(last).filter(|_| last != place) else { return };
		Self::remember_holder(last, &mover);
		Pool::<T>::insert(place, &mover);
		if let Some(record) = Witnesses::<T>::get(&mover) {
			Witnesses::<T>::insert(&mover, Witness { place: Some(place), ..record });
		}
	}

	pub(super) fn draw(
		check: CheckId,
		case: &Case<T::AccountId>,
		bench: Bench,
		draw: Draw,
		seed: &Digest,
	) -> Vec<Seat<T::AccountId>> {
		let voting = bench == Bench::Voters;
		Shuffle::new((b"tollfree/draw", seed, bench).using_encoded(hash), draw.among.into())
			.take((draw.seats as usize).saturating_add(case.parties().count()))
			.filter_map(|index| Self::holder(Place { bench, index: index.try_into().ok()? }, check))
			.filter(|witness| case.parties().all(|party| party != witness))
			.take(draw.seats as usize)
			.map(|witness| Seat { witness, voting, answer: Answer::Awaited })
			.collect()
	}

	/// Who held `place` when `check` opened: the first to lose it since, or else its holder now.
	fn holder(place: Place, check: CheckId) -> Option<T::AccountId> {
		let opened = FormerHolders::<T>::hashed_key_for(place, check.to_be_bytes());
		let former = FormerHolders::<T>::iter_prefix_from(place, opened).next();
		former.map(|(_, who)| who).or_else(|| Pool::<T>::get(place))
	}

	fn remember_holder(place: Place, who: &T::AccountId) {
		let before = NextCheckId::<T>::get();
		// Only the first change since the latest check opened replaces what a check has seen.
		let is_first = !FormerHolders::<T>::contains_key(place, before.to_be_bytes());
		if is_first && OpenChecks::<T>::decode_len().unwrap_or(0) > 0 {
			FormerHolders::<T>::insert(place, before.to_be_bytes(), who);
			Self::schedule_retry(Expiry::FormerHolder(place, before));
		}
	}

	pub(super) fn forget_holder(place: Place, before: CheckId) {
		if OpenChecks::<T>::get().first().is_some_and(|oldest| oldest.id < before) {
			Self::schedule_retry(Expiry::FormerHolder(place, before));
		} else {
			FormerHolders::<T>::remove(place, before.to_be_bytes());
		}
	}
}
