//! What a sponsor does with its group.

use crate::{
	is_plain_name, Chore, Config, Error, Event, Group, Name, Pallet, Plans, PolicyOf, Sponsorship,
	SponsorshipOf, Sponsorships, Stage, Waiver,
};
use frame_support::{ensure, traits::Contains};
use sp_runtime::DispatchResult;

impl<T: Config> Pallet<T> {
	/// Answers [`crate::api::SponsorsApi::sponsorship`].
	pub fn sponsorship(group: Name) -> Option<SponsorshipOf<T>> {
		Sponsorships::<T>::get(group)
	}

	pub(crate) fn sponsored_by(
		signer: &T::AccountId,
		group: &Name,
	) -> Result<SponsorshipOf<T>, Error<T>> {
		let sponsorship = Sponsorships::<T>::get(group).ok_or(Error::NotSponsored)?;
		ensure!(sponsorship.sponsor == *signer, Error::NotSponsor);
		Ok(sponsorship)
	}

	/// The waiver's group, if it is as this pallet left it. If not, the administrator has changed or
	/// replaced it, and a sponsor that wrote to it would undo that.
	pub(super) fn intact_group(
		name: &Name,
		sponsorship: &SponsorshipOf<T>,
	) -> Option<Group<PolicyOf<T>, T::AccountId>> {
		T::Waiver::group(name).filter(|group| {
			group.manager.is_none()
				&& group.capacity == sponsorship.places
				&& group.policy.as_ref() == Some(&sponsorship.policy)
		})
	}

	/// The places that are taken, in a group that its sponsor may still change and invite to.
	pub(super) fn check_open(name: &Name, sponsorship: &SponsorshipOf<T>) -> Result<u32, Error<T>> {
		ensure!(sponsorship.stage == Stage::Open, Error::NotOpen);
		Ok(Self::intact_group(name, sponsorship).ok_or(Error::Overruled)?.taken)
	}

	pub(crate) fn open_group(
		sponsor: T::AccountId,
		group: Name,
		plan: Name,
		places: u32,
	) -> DispatchResult {
		ensure!(is_plain_name(&group), Error::<T>::BadGroupName);
		ensure!(places > 0, Error::<T>::ZeroPlaces);
		let is_taken = T::ReservedNames::contains(&group)
			|| Sponsorships::<T>::contains_key(&group)
			|| T::Waiver::group(&group).is_some();
		ensure!(!is_taken, Error::<T>::NameTaken);
		let terms = Plans::<T>::get(&plan).ok_or(Error::<T>::UnknownPlan)?;

		let mut sponsorship = Sponsorship {
			sponsor: sponsor.clone(),
			plan: plan.clone(),
			appraisal: T::Waiver::appraise(&terms.policy)?,
			policy: terms.policy.clone(),
			terms,
			places,
			staked: 0,
			stage: Stage::Open,
			due: None,
		};
		Self::sell(&mut sponsorship, places)?;
		Self::save_with_group(&group, sponsorship)?;
		Self::deposit_event(Event::Created { group, sponsor, plan, places });
		Ok(())
	}

	pub(crate) fn resize_group(signer: &T::AccountId, group: Name, places: u32) -> DispatchResult {
		let mut sponsorship = Self::sponsored_by(signer, &group)?;
		ensure!(places > 0, Error::<T>::ZeroPlaces);
		// Vacated places count, so the places that are given up have been idle for a window.
		ensure!(places >= Self::check_open(&group, &sponsorship)?, Error::<T>::PlacesInUse);

		let more = places.saturating_sub(sponsorship.staked);
		if more > 0 {
			let is_on_sale =
				Plans::<T>::get(&sponsorship.plan).as_ref() == Some(&sponsorship.terms);
			ensure!(is_on_sale, Error::<T>::PlanChanged);
			Self::sell(&mut sponsorship, more)?;
		}
		sponsorship.places = places;
		let due = (places < sponsorship.staked).then(|| Self::window_from_now(&sponsorship));
		Self::tend_at(&group, &mut sponsorship, due);
		Self::save_with_group(&group, sponsorship)?;
		Self::deposit_event(Event::Resized { group, places });
		Ok(())
	}

	pub(crate) fn narrow_group(
		signer: &T::AccountId,
		group: Name,
		policy: PolicyOf<T>,
	) -> DispatchResult {
		let sponsorship = Self::sponsored_by(signer, &group)?;
		Self::check_open(&group, &sponsorship)?;
		ensure!(T::Waiver::narrows(&policy, &sponsorship.terms.policy), Error::<T>::NotNarrower);
		Self::save_with_group(&group, Sponsorship { policy, ..sponsorship })?;
		Self::deposit_event(Event::Narrowed { group });
		Ok(())
	}

	/// Without a `signer`, the administrator closes it.
	pub(crate) fn close_group(signer: Option<&T::AccountId>, group: Name) -> DispatchResult {
		let mut sponsorship = match signer {
			Some(signer) => Self::sponsored_by(signer, &group)?,
			None => Sponsorships::<T>::get(&group).ok_or(Error::<T>::NotSponsored)?,
		};
		ensure!(sponsorship.stage == Stage::Open, Error::<T>::NotOpen);
		sponsorship.stage = Stage::Closing;
		Self::tend_at(&group, &mut sponsorship, Some(T::Waiver::now()));
		Sponsorships::<T>::insert(&group, sponsorship);
		Self::deposit_event(Event::Closing { group });
		Ok(())
	}

	fn save_with_group(group: &Name, sponsorship: SponsorshipOf<T>) -> DispatchResult {
		T::Waiver::set_group(group, sponsorship.policy.clone(), sponsorship.places)?;
		Sponsorships::<T>::insert(group, sponsorship);
		Ok(())
	}

	pub(super) fn window_from_now(sponsorship: &SponsorshipOf<T>) -> u32 {
		T::Waiver::now().saturating_add(sponsorship.appraisal.window)
	}

	/// Moves the group's one chore. The caller saves the sponsorship.
	pub(super) fn tend_at(group: &Name, sponsorship: &mut SponsorshipOf<T>, due: Option<u32>) {
		if let Some(old) = core::mem::replace(&mut sponsorship.due, due) {
			Self::unschedule(old, Chore::Tend(group.clone()));
		}
		if let Some(due) = due {
			Self::schedule(due, Chore::Tend(group.clone()));
		}
	}
}
