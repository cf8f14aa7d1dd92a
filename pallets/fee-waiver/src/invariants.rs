//! What must hold of the pallet's configuration and state.

use crate::{
	Accounts, Agenda, Chore, Config, DefaultPolicy, Groups, Histories, LaneUsed, Lent, Overrides,
	Pallet, Quota, Room, Vacancies,
};
use alloc::collections::BTreeMap;
use frame_support::{ensure, traits::Get};
use sp_runtime::{DispatchError, Saturating};

impl<T: Config> Pallet<T> {
	/// Checks the runtime's constants.
	pub fn check_config() -> Result<(), &'static str> {
		ensure!(T::MaxPending::get() > 0, "MaxPending is zero, so nothing could be free");
		ensure!(
			!Quota::from(Self::own_room(Room::Members)).is_empty(),
			"SeatRoom and PuzzleRoom leave members nothing of LaneShare"
		);
		Ok(())
	}

	/// Checks the whole state. It reads every key, so it is for tests and `try-runtime` only.
	pub fn do_try_state() -> Result<(), DispatchError> {
		let mut counted = BTreeMap::<_, (u32, u32)>::new();
		let mut chores = 0usize;
		let mut expect_chore = |due: u32, chore| {
			chores.saturating_inc();
			Agenda::<T>::contains_key(due.to_be_bytes(), chore)
		};

		for (who, record) in Accounts::<T>::iter() {
			let references = frame_system::Pallet::<T>::sufficients(&who);
			ensure!(references > 0, "a record holds no reference");
			ensure!(record.log.is_ordered(), "a usage log is out of order");
			let has_override = Overrides::<T>::contains_key(&who);
			ensure!(record.has_override == has_override, "an override flag is wrong");
			match &record.membership {
				Some(membership) => {
					ensure!(Self::policy_for(&who, &record).is_some(), "a member has no policy");
					ensure!(record.review_at == membership.expires_at, "an expiry has no review");
					if let Some(group) = &membership.group {
						counted.entry(group.clone()).or_default().0.saturating_inc();
					}
				},
				None => ensure!(record.review_at.is_some(), "a record would never be pruned"),
			}
			if let Some(due) = record.review_at {
				ensure!(expect_chore(due, Chore::Review(who)), "a review is not on the agenda");
			}
		}
		for (group, who, due) in Vacancies::<T>::iter() {
			counted.entry(group.clone()).or_default().1.saturating_inc();
			ensure!(expect_chore(due, Chore::FreePlace(group, who)), "a place is never freed");
		}
		ensure!(Agenda::<T>::iter_keys().count() == chores, "the agenda has a stray chore");

		for (name, group) in Groups::<T>::iter() {
			let places = counted.remove(&name).unwrap_or_default();
			ensure!(places == (group.members, group.vacated), "a group's places are miscounted");
		}
		ensure!(counted.is_empty(), "a place is taken in a group that does not exist");

		ensure!(
			Overrides::<T>::iter_keys().all(Accounts::<T>::contains_key),
			"an override has no record"
		);
		ensure!(
			Histories::<T>::iter_keys().all(Accounts::<T>::contains_key),
			"a history has no record"
		);
		let mut policies = (DefaultPolicy::<T>::get().into_iter())
			.chain(Groups::<T>::iter_values().filter_map(|group| group.policy))
			.chain(Overrides::<T>::iter_values());
		ensure!(policies.all(|policy| policy.validate().is_ok()), "a policy is invalid");
		ensure!(LaneUsed::<T>::get().total().fits(Self::lane_limit()), "the lane is overfull");
		ensure!(Lent::<T>::get().fits(T::SeatRoom::get()), "the seats lend more than they have");
		Ok(())
	}
}
