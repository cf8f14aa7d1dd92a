//! The allow list and its groups.

use crate::{
	Accounts, Blocks, Chore, Config, DefaultPolicy, Departure, Error, Event, Group, GroupName,
	Groups, Membership, Overrides, Pallet, Places, PolicyFault, PolicyOf, RecordOf, Vacancies,
};
use frame_support::pallet_prelude::*;
use frame_system::{ensure_signed, pallet_prelude::OriginFor};
use sp_runtime::Saturating;

impl<T> From<PolicyFault> for Error<T> {
	fn from(fault: PolicyFault) -> Self {
		match fault {
			PolicyFault::ZeroWindow => Self::ZeroWindow,
			PolicyFault::ZeroQuota => Self::ZeroQuota,
			PolicyFault::ZeroTransactionLimit => Self::ZeroTransactionLimit,
			PolicyFault::NoCalls => Self::NoCalls,
			PolicyFault::ZeroSuspension => Self::ZeroSuspension,
			PolicyFault::CapBelowBase => Self::CapBelowBase,
			PolicyFault::ZeroCleanPeriod => Self::ZeroCleanPeriod,
		}
	}
}

impl<T: Config> Pallet<T> {
	/// The account's membership, unless it has none or it has expired. One read.
	pub fn membership(who: &T::AccountId) -> Option<Membership> {
		Self::membership_at(who, Self::now())
	}

	/// How full a group is, if it exists. One read.
	pub fn places(group: &GroupName) -> Option<Places> {
		Groups::<T>::get(group).map(|group| group.places())
	}

	/// Whether [`Self::set_membership`] would succeed. Writes nothing.
	pub fn can_set_membership(who: &T::AccountId, membership: &Membership) -> DispatchResult {
		Ok(Self::check_membership(who, membership)?)
	}

	/// Admits the account, moves it to another group or changes its expiry. Its usage and offences
	/// stay. It costs [`crate::WeightInfo::set_membership`], and changes nothing if it fails.
	pub fn set_membership(who: &T::AccountId, membership: Membership) -> DispatchResult {
		Ok(Self::put_membership(who, membership)?)
	}

	pub(crate) fn membership_at(who: &T::AccountId, now: Blocks) -> Option<Membership> {
		Accounts::<T>::get(who)?.membership_at(now).cloned()
	}

	pub(crate) fn member(who: &T::AccountId) -> Result<(RecordOf<T>, Membership), Error<T>> {
		let record = Accounts::<T>::get(who).ok_or(Error::NotMember)?;
		let membership = record.membership_at(Self::now()).cloned().ok_or(Error::NotMember)?;
		Ok((record, membership))
	}

	/// The account's override, else its group's policy, else the default.
	pub(crate) fn policy_for(who: &T::AccountId, record: &RecordOf<T>) -> Option<PolicyOf<T>> {
		let own = record.has_override.then(|| Overrides::<T>::get(who)).flatten();
		own.or_else(|| Groups::<T>::get(record.membership.as_ref()?.group.as_ref()?)?.policy)
			.or_else(DefaultPolicy::<T>::get)
	}

	/// `None` for the administrator, or else the signer, who may turn out to manage a group.
	pub(crate) fn admin_or_signer(
		origin: OriginFor<T>,
	) -> Result<Option<T::AccountId>, DispatchError> {
		match T::AdminOrigin::try_origin(origin) {
			Ok(_) => Ok(None),
			Err(origin) => Ok(Some(ensure_signed(origin)?)),
		}
	}

	pub(crate) fn ensure_manages(
		signer: &T::AccountId,
		group: Option<&GroupName>,
	) -> Result<(), Error<T>> {
		let name = group.ok_or(Error::NotManager)?;
		let group = Groups::<T>::get(name).ok_or(Error::UnknownGroup)?;
		ensure!(group.manager.as_ref() == Some(signer), Error::NotManager);
		Ok(())
	}

	/// Creates a group or replaces its settings. Its members stay.
	pub(crate) fn put_group(
		name: &GroupName,
		policy: Option<PolicyOf<T>>,
		capacity: u32,
		manager: Option<T::AccountId>,
	) -> Result<(), Error<T>> {
		ensure!(core::str::from_utf8(name).is_ok_and(|name| !name.is_empty()), Error::BadGroupName);
		ensure!(capacity > 0, Error::ZeroCapacity);
		match &policy {
			Some(policy) => policy.validate()?,
			None => ensure!(DefaultPolicy::<T>::exists(), Error::NoDefaultPolicy),
		}
		let (members, vacated) =
			Groups::<T>::get(name).map_or((0, 0), |group| (group.members, group.vacated));
		Groups::<T>::insert(name, Group { policy, manager, capacity, members, vacated });
		Ok(())
	}

	/// Sets or clears an override.
	pub(crate) fn put_override(
		who: &T::AccountId,
		policy: Option<PolicyOf<T>>,
	) -> Result<(), Error<T>> {
		let mut record = Accounts::<T>::get(who).ok_or(Error::NotMember)?;
		if let Some(policy) = &policy {
			ensure!(record.membership_at(Self::now()).is_some(), Error::NotMember);
			policy.validate()?;
		}
		record.has_override = policy.is_some();
		Overrides::<T>::set(who, policy);
		Accounts::<T>::insert(who, record);
		Ok(())
	}

	fn check_membership(who: &T::AccountId, membership: &Membership) -> Result<(), Error<T>> {
		ensure!(membership.expires_at.is_none_or(|end| Self::now() < end), Error::ExpiryInPast);
		let Some(name) = &membership.group else {
			ensure!(DefaultPolicy::<T>::exists(), Error::NoDefaultPolicy);
			return Ok(());
		};
		let places = Self::places(name).ok_or(Error::UnknownGroup)?;
		let holds_place = || {
			let held = Accounts::<T>::get(who).and_then(|record| record.membership?.group);
			held.as_ref() == Some(name) || Vacancies::<T>::contains_key(name, who)
		};
		ensure!(places.taken < places.capacity || holds_place(), Error::GroupFull);
		Ok(())
	}

	pub(crate) fn put_membership(
		who: &T::AccountId,
		membership: Membership,
	) -> Result<(), Error<T>> {
		Self::check_membership(who, &membership)?;
		let mut record = Self::record_or_new(who);
		if record.membership.as_ref() == Some(&membership) {
			return Ok(());
		}
		if record.membership.as_ref().map(|held| &held.group) != Some(&membership.group) {
			let was_member = record.membership_at(Self::now()).is_some();
			Self::vacate_place(who, &mut record);
			let is_back = membership.group.as_ref().is_some_and(|name| Self::take_place(who, name));
			// A former member's override goes with its place. Leaving for a moment then sheds no
			// strict one, and coming in by another door revives no generous one.
			if record.has_override && !was_member && !is_back {
				record.has_override = false;
				Overrides::<T>::remove(who);
				Self::deposit_event(Event::OverrideCleared { who: who.clone() });
			}
		}
		record.membership = Some(membership.clone());
		Self::save(who, record);
		let Membership { group, expires_at } = membership;
		Self::deposit_event(Event::MembershipSet { who: who.clone(), group, expires_at });
		Ok(())
	}

	/// Takes the account off the allow list. Its record stays until it is pruned.
	pub(crate) fn depart(who: &T::AccountId, mut record: RecordOf<T>, cause: Departure) {
		Self::vacate_place(who, &mut record);
		record.membership = None;
		record.replayable_until = Self::replay_horizon();
		Self::save(who, record);
		Self::deposit_event(Event::Departed { who: who.clone(), cause });
	}

	/// An account that comes back takes its own vacated place: it brings its usage with it.
	/// Returns whether it did.
	fn take_place(who: &T::AccountId, name: &GroupName) -> bool {
		let own_place = Vacancies::<T>::get(name, who);
		if let Some(due) = own_place {
			Self::unschedule(due, &Chore::FreePlace(name.clone(), who.clone()));
			Self::free_place(name, who);
		}
		Self::count_places(name, |members, _| members.saturating_inc());
		own_place.is_some()
	}

	/// Keeps the place taken for one window, or rotating keys would be unlimited quota.
	fn vacate_place(who: &T::AccountId, record: &mut RecordOf<T>) {
		let Some(membership) = &record.membership else { return };
		let window = Self::policy_for(who, record).map_or(0, |policy| policy.window.length());
		let due = Self::now().saturating_add(window);
		if let Some(name) = &membership.group {
			Vacancies::<T>::insert(name, who, due);
			Self::schedule(due, Chore::FreePlace(name.clone(), who.clone()));
			Self::count_places(name, |members, vacated| {
				members.saturating_dec();
				vacated.saturating_inc();
			});
		}
		record.usage_until = record.usage_until.max(due);
	}

	pub(crate) fn free_place(name: &GroupName, who: &T::AccountId) {
		Vacancies::<T>::remove(name, who);
		Self::count_places(name, |_, vacated| vacated.saturating_dec());
	}

	fn count_places(name: &GroupName, change: impl FnOnce(&mut u32, &mut u32)) {
		Groups::<T>::mutate(name, |group| match group {
			Some(group) => change(&mut group.members, &mut group.vacated),
			None => {
				defensive!("a group with taken places cannot be removed");
			},
		});
	}
}
