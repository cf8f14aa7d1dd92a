//! What must hold of the pallet's state.

use crate::{
	Agenda, BalanceOf, Chore, Config, HoldReason, Invitations, Name, Pallet, PlanOf, Plans, Rate,
	Rolls, Sold, Sponsorships, Stage, Waiver,
};
use alloc::{collections::BTreeMap, vec::Vec};
use frame_support::{ensure, traits::fungible::InspectHold};
use sp_runtime::{DispatchResult, Saturating};

impl<T: Config> Pallet<T> {
	/// Checks the whole state. It reads every key, so it is for tests and `try-runtime` only.
	///
	/// It does not compare what is sold with the share: an upgrade may make the room smaller, which
	/// stops sales and harms nothing else.
	pub fn do_try_state() -> DispatchResult {
		let is_sound = |plan: PlanOf<T>| T::Waiver::appraise(&plan.policy).is_ok();
		ensure!(Plans::<T>::iter_values().all(is_sound), "a plan's policy is invalid");

		let (mut sold, mut chores) = (Rate::default(), Vec::new());
		let mut stakes = BTreeMap::<T::AccountId, BalanceOf<T>>::new();
		for (group, it) in Sponsorships::<T>::iter() {
			ensure!(0 < it.places && it.places <= it.staked, "a place has no stake");
			ensure!(T::Waiver::narrows(&it.policy, &it.terms.policy), "a group exceeds its plan");
			let has_work = it.stage != Stage::Open || it.places < it.staked;
			ensure!(it.due.is_some() == has_work, "stake would never come back");
			chores.extend(it.due.map(|due| (due, Chore::Tend(group))));
			sold = sold.with(it.staked, it.appraisal.rate);
			let stake = it.terms.stake.saturating_mul(it.staked.into());
			stakes.entry(it.sponsor).or_default().saturating_accrue(stake);
		}
		ensure!(sold == Sold::<T>::get(), "the places sold are miscounted");
		for (sponsor, stake) in stakes {
			let held = T::Currency::balance_on_hold(&HoldReason::Stake.into(), &sponsor);
			ensure!(held == stake, "a sponsor's stake is not what is on hold");
		}

		let is_running = |group: &Name| {
			Sponsorships::<T>::get(group).is_some_and(|it| it.stage != Stage::Closed)
		};
		for (group, key, invitation) in Invitations::<T>::iter() {
			chores.push((invitation.expires_at, Chore::Expire(group, key)));
		}
		for (group, who, due) in Rolls::<T>::iter() {
			ensure!(is_running(&group), "a roll has outlived its group");
			chores.push((due, Chore::Review(group, who)));
		}
		ensure!(Agenda::<T>::iter_keys().count() == chores.len(), "the agenda has a stray chore");
		for (due, chore) in chores {
			let is_there = Agenda::<T>::contains_key(due.to_be_bytes(), chore);
			ensure!(is_there, "a chore is not on the agenda");
		}
		Ok(())
	}
}
