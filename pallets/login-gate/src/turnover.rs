//! Turnover: how enrolment stays open when the newcomers' group is full.
//!
//! A full group still takes whoever does the ceiling's work, and then owes a place. That is paid by
//! the longest-standing newcomer, those who have proved nothing first, as soon as one has had its
//! tenure. Until then the group is over its capacity, by as much again at most. Taking a place at
//! once would let a rival who fills the group in minutes push everybody else out in minutes.

use crate::{
	Config, Displacements, Due, Event, Members, Pallet, Queue, Standings, Swept, Turnover,
	WeightInfo,
};
use frame_support::{ensure, traits::Get, weights::WeightMeter};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{traits::Saturating, DispatchResult};

/// How many standings each block checks for a newcomer that has gone. It is more than enrolments
/// can add for long.
const SWEPT_PER_BLOCK: usize = 2;

impl<T: Config> Pallet<T> {
	/// Moves a newcomer that has proved its worth to the queue of those who have. They are displaced
	/// only when no other has had its tenure. One read and three writes.
	///
	/// Its tenure does not start again, or proofs could hold a full group shut.
	pub fn note_proven(who: &T::AccountId) {
		if let Some(since) = Self::dequeue(who) {
			Self::enqueue(who, true, since);
		}
	}

	/// Whether a full group takes one more. Vacated places have a bound too, or leaving and enrolling
	/// a new key would be quota without end.
	pub(crate) fn can_displace() -> bool {
		T::Members::turnover().is_some_and(|Turnover { newcomers, capacity, .. }| {
			newcomers < capacity.saturating_mul(2)
				&& T::Members::places().taken < capacity.saturating_mul(3)
		})
	}

	/// Adds `who` to the newcomers, beyond their capacity if `displacing`.
	pub(crate) fn admit(who: &T::AccountId, displacing: bool) -> DispatchResult {
		if displacing {
			T::Members::admit_beyond_capacity(who)?;
			Displacements::<T>::mutate(|owed| owed.saturating_inc());
		} else {
			T::Members::admit(who)?;
		}
		if T::Members::turnover().is_some() {
			Self::dequeue(who);
			Self::enqueue(who, false, Due::at(frame_system::Pallet::<T>::block_number()));
		}
		Ok(())
	}

	pub(crate) fn enqueue(who: &T::AccountId, proven: bool, since: Due) {
		Queue::<T>::insert((proven, since, who), ());
		Standings::<T>::insert(who, (proven, since));
	}

	/// Returns when the account enrolled, if it was in the queue.
	fn dequeue(who: &T::AccountId) -> Option<Due> {
		let (proven, since) = Standings::<T>::take(who)?;
		Queue::<T>::remove((proven, since, who));
		Some(since)
	}

	/// Drops former newcomers from the queue, going round it. The list does not say when one goes.
	pub(crate) fn sweep(meter: &mut WeightMeter) {
		let last = Swept::<T>::get();
		let standings = match &last {
			Some(who) => Standings::<T>::iter_keys_from(Standings::<T>::hashed_key_for(who)),
			None => Standings::<T>::iter_keys(),
		};
		let mut reached = None;
		for who in standings.take(SWEPT_PER_BLOCK) {
			if meter.try_consume(T::WeightInfo::displace()).is_err() {
				reached = reached.or(last.clone());
				break;
			}
			if !T::Members::is_newcomer(&who) {
				Self::dequeue(&who);
			}
			reached = Some(who);
		}
		if reached != last {
			Swept::<T>::set(reached);
		}
	}

	/// Takes the places that are owed, as far as `meter` and `MaxPruned` allow.
	pub(crate) fn turn_over(now: BlockNumberFor<T>, meter: &mut WeightMeter) {
		let Some(Turnover { newcomers, capacity, tenure }) = T::Members::turnover() else { return };
		// Whoever left or expired has paid a place too.
		let recorded = Displacements::<T>::get();
		let mut owed = recorded.min(newcomers.saturating_sub(capacity));
		// Those who were queued before this have had their tenure.
		let safe_from = Due::at(now.saturating_add(1u32.into()).saturating_sub(tenure.into()));

		let mut steps = 0..T::MaxPruned::get();
		'queues: for proven in [false, true] {
			for (since, who) in Queue::<T>::iter_key_prefix((proven,)) {
				// Stopping here, and not at the next queue, keeps the proven behind all others.
				if owed == 0
					|| steps.next().is_none()
					|| meter.try_consume(T::WeightInfo::displace()).is_err()
				{
					break 'queues;
				}
				if T::Members::is_newcomer(&who) {
					if since >= safe_from {
						break;
					}
					owed.saturating_dec();
					T::Members::dismiss(&who);
					Self::deposit_event(Event::Displaced { who: who.clone() });
				}
				Self::dequeue(&who);
			}
		}
		if owed != recorded {
			Displacements::<T>::put(owed);
		}
	}

	pub(crate) fn check_queue() -> DispatchResult {
		for (who, (proven, since)) in Standings::<T>::iter() {
			ensure!(Queue::<T>::contains_key((proven, since, who)), "a standing is not queued");
		}
		let (queued, standings) = (Queue::<T>::iter_keys(), Standings::<T>::iter_keys());
		ensure!(queued.count() == standings.count(), "a place in the queue has no standing");
		Ok(())
	}
}
