//! The plans, and the sale of their places.

use crate::{
	api::Offer, BalanceOf, Config, Error, Event, HoldReason, Name, Pallet, PlanOf, Plans, PolicyOf,
	Rate, Share, Sold, SponsorshipOf, Waiver,
};
use alloc::vec::Vec;
use frame_support::{
	ensure,
	traits::{fungible::MutateHold, tokens::Precision, Defensive},
};
use sp_runtime::{
	traits::{CheckedMul, Zero},
	ArithmeticError, DispatchResult, Saturating,
};

impl<T: Config> Pallet<T> {
	/// Answers [`crate::api::SponsorsApi::offers`].
	pub fn offers() -> Vec<Offer<PolicyOf<T>, BalanceOf<T>>> {
		let unsold = Self::unsold();
		let offer = |(name, plan): (Name, PlanOf<T>)| {
			let appraisal = T::Waiver::appraise(&plan.policy);
			Offer { name, plan, places_left: appraisal.map_or(0, |it| unsold.places_of(it.rate)) }
		};
		Plans::<T>::iter().map(offer).collect()
	}

	fn unsold() -> Rate {
		T::Waiver::room().share(Share::<T>::get()).without(1, Sold::<T>::get())
	}

	pub(crate) fn put_plan(plan: Name, terms: PlanOf<T>) -> DispatchResult {
		ensure!(core::str::from_utf8(&plan).is_ok_and(|it| !it.is_empty()), Error::<T>::BadName);
		ensure!(!terms.stake.is_zero(), Error::<T>::ZeroStake);
		T::Waiver::appraise(&terms.policy)?;
		Plans::<T>::insert(&plan, terms);
		Self::deposit_event(Event::PlanSet { plan });
		Ok(())
	}

	pub(crate) fn withdraw_plan(plan: Name) -> DispatchResult {
		Plans::<T>::take(&plan).ok_or(Error::<T>::UnknownPlan)?;
		Self::deposit_event(Event::PlanWithdrawn { plan });
		Ok(())
	}

	/// Takes stake and share for `count` more places. The caller saves the sponsorship.
	pub(super) fn sell(sponsorship: &mut SponsorshipOf<T>, count: u32) -> DispatchResult {
		let rate = sponsorship.appraisal.rate;
		// By division, so that no count can overflow its way in.
		ensure!(count <= Self::unsold().places_of(rate), Error::<T>::SoldOut);
		let stake =
			sponsorship.terms.stake.checked_mul(&count.into()).ok_or(ArithmeticError::Overflow)?;
		T::Currency::hold(&HoldReason::Stake.into(), &sponsorship.sponsor, stake)?;
		Sold::<T>::mutate(|sold| *sold = sold.with(count, rate));
		sponsorship.staked.saturating_accrue(count);
		Ok(())
	}

	/// Gives back the stake and the share of all places but `kept`.
	pub(super) fn take_back(group: &Name, sponsorship: &mut SponsorshipOf<T>, kept: u32) {
		let count = core::mem::replace(&mut sponsorship.staked, kept).saturating_sub(kept);
		match Sold::<T>::get().without(count, sponsorship.appraisal.rate) {
			nothing if nothing == Rate::default() => Sold::<T>::kill(),
			rest => Sold::<T>::put(rest),
		}
		let sponsor = sponsorship.sponsor.clone();
		let amount = sponsorship.terms.stake.saturating_mul(count.into());
		let _ = T::Currency::release(
			&HoldReason::Stake.into(),
			&sponsor,
			amount,
			Precision::BestEffort,
		)
		.defensive_proof("an account with funds on hold exists and can take them back");
		Self::deposit_event(Event::StakeReleased { group: group.clone(), sponsor, amount });
	}
}
