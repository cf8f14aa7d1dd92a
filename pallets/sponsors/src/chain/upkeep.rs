//! The agenda: expired invitations, the rolls, closing groups and the return of stake.
//!
//! Nothing here decides whether an invitation holds. A late chore only leaves state, a membership
//! or stake in place for longer.

use crate::{
	Agenda, Chore, Config, Event, Invitations, Name, Pallet, Rolls, SponsorshipOf, Sponsorships,
	Stage, Waiver, WeightInfo,
};
use frame_support::{
	traits::Defensive,
	weights::{Weight, WeightMeter},
};

/// The most chores in a block. Closing takes one for each invitation and each member.
pub const STEPS_PER_BLOCK: u32 = 128;

/// After how many windows a roll's entry is looked at again. The waiver does not say when a member
/// leaves, and a place changes hands once in a window at most, so this bounds a roll.
pub const REVIEW_WINDOWS: u32 = 4;

/// How often in a window a closed group asks again whether its places are free.
const RETRIES_PER_WINDOW: u32 = 10;

impl<T: Config> Pallet<T> {
	pub(super) fn schedule(due: u32, chore: Chore<T::AccountId>) {
		Agenda::<T>::insert(due.to_be_bytes(), chore, ());
	}

	pub(super) fn unschedule(due: u32, chore: Chore<T::AccountId>) {
		Agenda::<T>::remove(due.to_be_bytes(), chore);
	}

	/// Does the chores that are due, oldest first, as far as `limit` allows.
	pub(crate) fn do_chores(limit: Weight) -> Weight {
		let mut meter = WeightMeter::with_limit(limit);
		if meter.try_consume(T::WeightInfo::find_no_work()).is_err() {
			return Weight::zero();
		}
		let step = T::WeightInfo::cancel_invitation()
			.max(T::WeightInfo::review_member())
			.max(T::WeightInfo::end_membership())
			.max(T::WeightInfo::release_stake());
		for _ in 0..STEPS_PER_BLOCK {
			if !meter.can_consume(step) || !Self::do_next_chore() {
				break;
			}
			meter.consume(step);
		}
		meter.consumed()
	}

	/// Takes one step, and says whether there was one to take.
	pub(crate) fn do_next_chore() -> bool {
		let first = Agenda::<T>::iter_keys().next().map(|(at, it)| (u32::from_be_bytes(at), it));
		let Some((due, chore)) = first.filter(|(due, _)| *due <= T::Waiver::now()) else {
			return false;
		};
		Self::unschedule(due, chore.clone());
		match chore {
			Chore::Expire(group, key) => {
				Self::cancel(&group, &key);
				Self::deposit_event(Event::Expired { group, key });
			},
			Chore::Review(group, who) if Self::is_in(&group, &who) => Self::enrol(&group, &who),
			Chore::Review(group, who) => Rolls::<T>::remove(group, who),
			Chore::Tend(group) => Self::tend(group, due),
		}
		true
	}

	fn is_in(group: &Name, who: &T::AccountId) -> bool {
		T::Waiver::membership(who).flatten().as_ref() == Some(group)
	}

	/// Puts an account on the roll, until its next review.
	pub(super) fn enrol(group: &Name, who: &T::AccountId) {
		let Some(sponsorship) = Sponsorships::<T>::get(group).defensive() else { return };
		let period = sponsorship.appraisal.window.saturating_mul(REVIEW_WINDOWS);
		let due = T::Waiver::now().saturating_add(period);
		Rolls::<T>::insert(group, who, due);
		Self::schedule(due, Chore::Review(group.clone(), who.clone()));
	}

	/// Takes an account off the roll, and says whether that ended a membership. One that has gone to
	/// another group stays there.
	pub(crate) fn strike_off(group: &Name, who: &T::AccountId) -> bool {
		let Some(due) = Rolls::<T>::take(group, who) else { return false };
		Self::unschedule(due, Chore::Review(group.clone(), who.clone()));
		Self::is_in(group, who) && T::Waiver::dismiss(who).defensive().is_ok()
	}

	fn tend(group: Name, due: u32) {
		let Some(mut sponsorship) = Sponsorships::<T>::get(&group).defensive() else { return };
		let next = match sponsorship.stage {
			Stage::Open => {
				let kept = sponsorship.places;
				Self::take_back(&group, &mut sponsorship, kept);
				None
			},
			Stage::Closing if Self::end_one(&group) => Some(due),
			Stage::Closing => {
				let released_at = Self::window_from_now(&sponsorship);
				sponsorship.stage = Stage::Closed;
				Self::deposit_event(Event::Closed { group: group.clone(), released_at });
				Some(released_at)
			},
			Stage::Closed if Self::dissolve(&group, &sponsorship) => {
				Self::take_back(&group, &mut sponsorship, 0);
				return Sponsorships::<T>::remove(group);
			},
			Stage::Closed => {
				let pause = sponsorship.appraisal.window / RETRIES_PER_WINDOW;
				Some(T::Waiver::now().saturating_add(pause.max(1)))
			},
		};
		Self::tend_at(&group, &mut sponsorship, next);
		Sponsorships::<T>::insert(group, sponsorship);
	}

	/// Ends one invitation or membership of a closing group, and says whether there was one.
	fn end_one(group: &Name) -> bool {
		// A manager's invitations are not the sponsor's to end. Among them its own are void, and expire.
		let is_managed = T::Waiver::group(group).is_some_and(|it| it.manager.is_some());
		if let Some(key) = Invitations::<T>::iter_key_prefix(group).next().filter(|_| !is_managed) {
			Self::cancel(group, &key);
			Self::deposit_event(Event::Revoked { group: group.clone(), key });
			return true;
		}
		let Some(who) = Rolls::<T>::iter_key_prefix(group).next() else { return false };
		Self::strike_off(group, &who);
		true
	}

	/// Removes a closed group from the waiver, and says whether the sponsor is done with it. One that
	/// the administrator has changed, or admitted members to, is left to the administrator.
	fn dissolve(name: &Name, sponsorship: &SponsorshipOf<T>) -> bool {
		Self::intact_group(name, sponsorship)
			.is_none_or(|group| group.members > 0 || T::Waiver::remove_group(name).is_ok())
	}
}
