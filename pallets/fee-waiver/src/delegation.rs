//! What the runtime needs to let others than the administrator run groups and invite to them.
//!
//! None of this checks an origin, and none of it is on a transaction's path.

use crate::{
	members::Entrance, Accounts, Blocks, Chore, Config, Error, Event, GroupName, Groups, Load,
	Membership, Pallet, Penalty, Policy, PolicyOf, Recipients, Room, Vacancies, Window,
	SHORT_OFFENCE,
};
use frame_support::pallet_prelude::*;
use sp_runtime::Saturating;

/// The block at which a held place is free: never, by itself.
const UNTIL_RELEASED: Blocks = Blocks::MAX;

impl<Kind: Clone + PartialEq, AccountId: Clone + PartialEq> Policy<Kind, AccountId> {
	/// Whether this is `wider` with the same or fewer calls and recipients, and no other change.
	pub fn narrows(&self, wider: &Self) -> bool {
		use Recipients::*;
		let fewer_recipients = match (&self.recipients, &wider.recipients) {
			(_, Anyone) | (Members | OwnGroup, Members) | (OwnGroup, OwnGroup) => true,
			(Only(these), Only(those)) => these.iter().all(|it| those.contains(it)),
			// A listed account may stop being a member.
			(Only(these), _) => these.is_empty(),
			_ => false,
		};
		let (calls, recipients) = (wider.calls.clone(), wider.recipients.clone());
		fewer_recipients
			&& self.calls.iter().all(|kind| calls.contains(kind))
			&& Self { calls, recipients, ..self.clone() } == *wider
	}

	/// The most of the members' room that one place can take in any stretch as long as the window:
	/// its quota, and unpaid offences. Passes are not counted.
	pub fn worst_load(&self) -> Load {
		let quota = Load { weight: self.quota.weight, length: self.quota.bytes };
		// Such a stretch can hold the end of one fixed window and the start of the next.
		let quotas = if matches!(self.window, Window::Fixed(_)) { 2 } else { 1 };
		let by_suspensions = match self.penalty {
			Penalty::None => 0,
			Penalty::SharedReset => 2,
			Penalty::Fixed(shortest) | Penalty::Escalating { base: shortest, .. } => {
				self.window.length().div_ceil(shortest.max(1))
			},
		};
		// Between two offences there is a transaction that fits.
		let fitting = self.quota.transactions.saturating_mul(quotas);
		let offences = by_suspensions.min(fitting.saturating_plus_one());
		// The bytes of a longer one count against the quota.
		let weight = self.max_transaction.weight.min(quota.weight);
		let offence = Load { weight, length: SHORT_OFFENCE };
		quota.saturating_mul(quotas).saturating_add(offence.saturating_mul(offences))
	}
}

impl<T: Config> Pallet<T> {
	/// The size that the members' room has in every block, without what the seats lend it.
	pub fn members_room() -> Load {
		Self::known_room(Room::Members)
	}

	/// Creates a group that has no manager, or makes it one with this policy and capacity.
	pub fn set_group(group: &GroupName, policy: PolicyOf<T>, capacity: u32) -> DispatchResult {
		let exists = Groups::<T>::contains_key(group);
		Self::put_group(group, Some(policy), capacity, None)?;
		let group = group.clone();
		Self::deposit_event(match exists {
			true => Event::GroupUpdated { group },
			false => Event::GroupCreated { group },
		});
		Ok(())
	}

	/// Removes a group in which no place is taken.
	pub fn delete_group(group: &GroupName) -> DispatchResult {
		let places = Self::places(group).ok_or(Error::<T>::UnknownGroup)?;
		ensure!(places.taken == 0, Error::<T>::GroupInUse);
		Groups::<T>::remove(group);
		Self::deposit_event(Event::GroupRemoved { group: group.clone() });
		Ok(())
	}

	/// Takes a free place until it is released, as if `holder` had vacated it. Nobody should have the
	/// key of `holder`.
	pub fn hold_place(group: &GroupName, holder: &T::AccountId) -> DispatchResult {
		let places = Self::places(group).ok_or(Error::<T>::UnknownGroup)?;
		ensure!(places.taken < places.capacity, Error::<T>::GroupFull);
		// An account has one entry among a group's vacancies, which a member needs when it leaves.
		let own_group = Accounts::<T>::get(holder).and_then(|record| record.membership?.group);
		let has_place = own_group.as_ref() == Some(group) || Self::keeps_place(group, holder);
		ensure!(!has_place, Error::<T>::AlreadyMember);
		Vacancies::<T>::insert(group, holder, UNTIL_RELEASED);
		Self::schedule(UNTIL_RELEASED, Chore::FreePlace(group.clone(), holder.clone()));
		Self::count_places(group, |_, vacated| vacated.saturating_inc());
		Ok(())
	}

	/// Whether the group has a place that is held for `who`, or that `who` has vacated. One read.
	pub fn keeps_place(group: &GroupName, who: &T::AccountId) -> bool {
		Vacancies::<T>::contains_key(group, who)
	}

	/// Frees a place that is held. One that was vacated stays taken for its window.
	pub fn release_place(group: &GroupName, holder: &T::AccountId) {
		if Vacancies::<T>::get(group, holder) == Some(UNTIL_RELEASED) {
			Self::end_vacancy(group, holder);
		}
	}

	/// Whether the administrator's expiry for the account has passed, so no manager can admit it.
	pub fn is_barred(who: &T::AccountId) -> bool {
		Self::expiry_under_manager(who).is_some_and(|end| end <= Self::now())
	}

	fn expiry_under_manager(who: &T::AccountId) -> Option<Blocks> {
		Self::binding_expiry(who, &Accounts::<T>::get(who).unwrap_or_default())
	}

	/// Admits or moves `who` to the place that is held for `holder`, even if the capacity was lowered
	/// since. `by_manager`, it keeps the expiry and the override that the administrator gave it.
	pub fn admit_to_held_place(
		who: &T::AccountId,
		group: &GroupName,
		holder: &T::AccountId,
		by_manager: bool,
	) -> DispatchResult {
		ensure!(Self::keeps_place(group, holder), Error::<T>::GroupFull);
		let expires_at = by_manager.then(|| Self::expiry_under_manager(who)).flatten();
		let membership = Membership { group: Some(group.clone()), expires_at };
		Self::put_membership(who, membership, Entrance::HeldPlace { by_manager })?;
		Self::end_vacancy(group, holder);
		Ok(())
	}
}
