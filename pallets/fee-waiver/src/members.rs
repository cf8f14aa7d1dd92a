//! The allow list and its groups.

use crate::{
	Accounts, Blocks, Chore, Config, DefaultPolicy, Departure, Error, Event, Group, GroupName,
	Groups, Histories, History, Membership, Overrides, Pallet, Places, PolicyFault, PolicyOf,
	RecordOf, RulesChangedAt, Vacancies, Window,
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

/// On whose authority a membership is set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entrance {
	/// The administrator's or the runtime's.
	Ordinary,
	/// A manager's, who may not shed the account's override.
	ByManager,
	/// The runtime's, also where the group is full.
	BeyondCapacity,
	/// An invitation's, for which a place is held.
	HeldPlace { by_manager: bool },
}

impl Entrance {
	fn is_managers(self) -> bool {
		matches!(self, Self::ByManager | Self::HeldPlace { by_manager: true })
	}

	fn needs_free_place(self) -> bool {
		matches!(self, Self::Ordinary | Self::ByManager)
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
		Ok(Self::check_membership(who, membership, Entrance::Ordinary)?)
	}

	/// Admits the account, moves it to another group or changes its expiry. Its usage and offences
	/// stay. It costs [`crate::WeightInfo::set_membership`], and changes nothing if it fails.
	pub fn set_membership(who: &T::AccountId, membership: Membership) -> DispatchResult {
		Ok(Self::put_membership(who, membership, Entrance::Ordinary)?)
	}

	/// As [`Self::set_membership`], but a full group takes the account too. The caller must bound
	/// how many it lets in that way.
	pub fn set_membership_beyond_capacity(
		who: &T::AccountId,
		membership: Membership,
	) -> DispatchResult {
		Ok(Self::put_membership(who, membership, Entrance::BeyondCapacity)?)
	}

	/// Removes a member, as its group's manager would. It costs [`crate::WeightInfo::remove`].
	pub fn end_membership(who: &T::AccountId) -> DispatchResult {
		let (record, _) = Self::member(who)?;
		Self::depart(who, record, Departure::Removed);
		Ok(())
	}

	/// Whether the account has left of its own accord within the last window. One read.
	pub fn has_left_lately(who: &T::AccountId) -> bool {
		Self::now() < Histories::<T>::get(who).left_until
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
		Self::find_policy(who, record).map(|(policy, _)| policy)
	}

	/// The same, and whether it took a second read because the group falls back on the default.
	pub(crate) fn find_policy(
		who: &T::AccountId,
		record: &RecordOf<T>,
	) -> Option<(PolicyOf<T>, bool)> {
		let group = record.membership.as_ref().and_then(|held| held.group.as_ref());
		let own = record.has_override.then(|| Overrides::<T>::get(who)).flatten();
		match own.or_else(|| Groups::<T>::get(group?)?.policy) {
			Some(policy) => Some((policy, false)),
			None => Some((DefaultPolicy::<T>::get()?, group.is_some())),
		}
	}

	fn window_of(who: &T::AccountId, record: &RecordOf<T>) -> Option<Window> {
		record.membership.as_ref()?;
		Self::policy_for(who, record).map(|policy| policy.window)
	}

	/// Makes a change to the record that may give the account another window. Usage goes on
	/// counting in the old one, or a short stay under a short window would wipe it.
	fn keeping_usage(
		who: &T::AccountId,
		record: &mut RecordOf<T>,
		change: impl FnOnce(&mut RecordOf<T>),
	) {
		let old = Self::window_of(who, record);
		change(record);
		let new = Self::window_of(who, record);
		match old {
			Some(old) if Some(old) != new => record.keep_usage(old, Self::now()),
			// Its departure kept everything, since the next window was not known yet.
			None if new.is_some() => Self::edit_history(who, |history| {
				if history.window.take() == new {
					record.usage_until = 0;
				}
			}),
			_ => {},
		}
	}

	/// Notes that a policy is replaced, if that gives many accounts another window at once.
	pub(crate) fn note_replaced(old: Option<&PolicyOf<T>>, new: Option<&PolicyOf<T>>) {
		if old.map(|policy| policy.window) != new.map(|policy| policy.window) {
			RulesChangedAt::<T>::put(Self::now().saturating_plus_one());
		}
	}

	/// The expiry that the administrator gave the account, which a manager cannot lift. Nobody else
	/// sets one in a managed group, so there the membership's own says it too.
	pub(crate) fn binding_expiry(who: &T::AccountId, record: &RecordOf<T>) -> Option<Blocks> {
		let in_managed_group = || {
			let Membership { group, expires_at } = record.membership.as_ref()?;
			let expires_at = (*expires_at)?;
			Groups::<T>::get(group.as_ref()?)?.manager.map(|_| expires_at)
		};
		in_managed_group().or_else(|| Histories::<T>::get(who).expires_at)
	}

	/// Changes an account's history, and stores none that is empty. The account must have a record.
	pub(crate) fn edit_history(who: &T::AccountId, edit: impl FnOnce(&mut History)) {
		let old = Histories::<T>::get(who);
		let mut new = old;
		edit(&mut new);
		match new {
			_ if new == old => {},
			_ if new == History::default() => Histories::<T>::remove(who),
			_ => Histories::<T>::insert(who, new),
		}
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
		let (members, vacated) = Groups::<T>::get(name).map_or((0, 0), |old| {
			Self::note_replaced(old.policy.as_ref(), policy.as_ref());
			(old.members, old.vacated)
		});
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
		Self::keeping_usage(who, &mut record, |record| {
			record.has_override = policy.is_some();
			Overrides::<T>::set(who, policy);
		});
		Accounts::<T>::insert(who, record);
		Ok(())
	}

	/// Clears the override of an account that is no longer, or not yet again, a member.
	fn drop_override(who: &T::AccountId, record: &mut RecordOf<T>) {
		if core::mem::take(&mut record.has_override) {
			Overrides::<T>::remove(who);
			Self::deposit_event(Event::OverrideCleared { who: who.clone() });
		}
	}

	fn check_membership(
		who: &T::AccountId,
		membership: &Membership,
		entrance: Entrance,
	) -> Result<(), Error<T>> {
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
		let has_room = places.taken < places.capacity || !entrance.needs_free_place();
		ensure!(has_room || holds_place(), Error::GroupFull);
		Ok(())
	}

	pub(crate) fn put_membership(
		who: &T::AccountId,
		membership: Membership,
		entrance: Entrance,
	) -> Result<(), Error<T>> {
		Self::check_membership(who, &membership, entrance)?;
		let mut record = Self::record_or_new(who);
		if record.membership.as_ref() == Some(&membership) {
			return Ok(());
		}
		if record.membership.as_ref().map(|held| &held.group) == Some(&membership.group) {
			record.membership = Some(membership.clone());
		} else {
			Self::keeping_usage(who, &mut record, |record| {
				let was_member = record.membership_at(Self::now()).is_some();
				Self::vacate_place(who, record);
				let is_back =
					membership.group.as_ref().is_some_and(|name| Self::take_place(who, name));
				// Coming in by another door revives no generous override. A manager has no door
				// that sheds a strict one.
				if !was_member && !is_back && !entrance.is_managers() {
					Self::drop_override(who, record);
				}
				record.membership = Some(membership.clone());
			});
		}
		Self::save(who, record);
		let Membership { group, expires_at } = membership;
		Self::deposit_event(Event::MembershipSet { who: who.clone(), group, expires_at });
		Ok(())
	}

	/// Takes the account off the allow list. Its record stays until it is pruned.
	pub(crate) fn depart(who: &T::AccountId, mut record: RecordOf<T>, cause: Departure) {
		let expires_at = Self::binding_expiry(who, &record);
		let window = Self::window_of(who, &record).filter(|_| record.usage_until <= Self::now());
		let window_end = Self::vacate_place(who, &record);
		Self::edit_history(who, |history| {
			history.expires_at = expires_at;
			history.window = window;
			if cause == Departure::Left {
				history.left_until = window_end;
			}
		});
		record.membership = None;
		record.usage_until = record.usage_until.max(window_end);
		record.replayable_until = Self::replay_horizon();
		Self::save(who, record);
		Self::deposit_event(Event::Departed { who: who.clone(), cause });
	}

	/// After the administrator has removed an account: ends what it had set for it, so that no
	/// manager can bring that back.
	pub(crate) fn end_terms(who: &T::AccountId) {
		Self::edit_history(who, |history| history.expires_at = None);
		if let Some(mut record) = Accounts::<T>::get(who) {
			Self::drop_override(who, &mut record);
			Accounts::<T>::insert(who, record);
		}
	}

	/// An account that comes back takes its own vacated place: it brings its usage with it.
	/// Returns whether it did.
	fn take_place(who: &T::AccountId, name: &GroupName) -> bool {
		let is_back = Self::end_vacancy(name, who);
		Self::count_places(name, |members, _| members.saturating_inc());
		is_back
	}

	/// Keeps the place taken for one window, or rotating keys would be unlimited quota. Returns the
	/// block at which that ends.
	fn vacate_place(who: &T::AccountId, record: &RecordOf<T>) -> Blocks {
		let due =
			Self::now().saturating_add(Self::window_of(who, record).map_or(0, Window::length));
		if let Some(name) = record.membership.as_ref().and_then(|held| held.group.as_ref()) {
			Vacancies::<T>::insert(name, who, due);
			Self::schedule(due, Chore::FreePlace(name.clone(), who.clone()));
			Self::count_places(name, |members, vacated| {
				members.saturating_dec();
				vacated.saturating_inc();
			});
		}
		due
	}

	/// Frees the place that is kept for the account before its time. Returns whether there was one.
	pub(crate) fn end_vacancy(name: &GroupName, who: &T::AccountId) -> bool {
		let Some(due) = Vacancies::<T>::get(name, who) else { return false };
		Self::unschedule(due, &Chore::FreePlace(name.clone(), who.clone()));
		Self::free_place(name, who);
		true
	}

	pub(crate) fn free_place(name: &GroupName, who: &T::AccountId) {
		Vacancies::<T>::remove(name, who);
		Self::count_places(name, |_, vacated| vacated.saturating_dec());
	}

	pub(crate) fn count_places(name: &GroupName, change: impl FnOnce(&mut u32, &mut u32)) {
		Groups::<T>::mutate(name, |group| match group {
			Some(group) => change(&mut group.members, &mut group.vacated),
			None => {
				defensive!("a group with taken places cannot be removed");
			},
		});
	}
}
