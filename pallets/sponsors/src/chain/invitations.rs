//! Issuing, revoking and accepting invitations.

use crate::{
	api::PAGE, proof_payload, Call, Chore, Config, Error, Event, Invitation, InvitationKey,
	Invitations, Name, Pallet, Pass, Refusal, Rolls, Sponsorships, Waiver, WeightInfo,
};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use frame_support::{
	ensure,
	traits::{Contains, Defensive, Get},
	weights::Weight,
};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{
	traits::{TrailingZeroInput, Zero},
	DispatchResult, SaturatedConversion,
};

impl<T: Config> Pallet<T> {
	/// Whether `call` has a pass, is to be paid for (`None`), or would fail. This writes nothing.
	pub fn check_pass(who: &T::AccountId, call: &Call<T>) -> Result<Option<Pass>, Refusal> {
		let Call::accept { group, key, proof } = call else { return Ok(None) };
		let invitation = Self::check_acceptance(who, group, key, proof)?;
		Ok(Some(Pass {
			tag: (b"Sponsors", group, key).encode(),
			longevity: invitation.expires_at.saturating_sub(T::Waiver::now()).into(),
		}))
	}

	/// The most that [`Self::check_pass`] can cost for `call`. This reads no storage.
	pub fn pass_weight(call: &Call<T>) -> Weight {
		match call {
			Call::accept { .. } => T::WeightInfo::check_accept(),
			_ => Weight::zero(),
		}
	}

	/// Answers [`crate::api::SponsorsApi::invitations`].
	pub fn invitations(
		group: Name,
		after: Option<InvitationKey>,
	) -> Vec<(InvitationKey, Invitation<T::AccountId>)> {
		let rest = match after.map(|key| Invitations::<T>::hashed_key_for(&group, key)) {
			Some(last) => Invitations::<T>::iter_prefix_from(&group, last),
			None => Invitations::<T>::iter_prefix(&group),
		};
		rest.take(PAGE).collect()
	}

	/// The account in whose name an invitation holds its place. It is a hash, so nobody has its key.
	pub fn holder(key: &InvitationKey) -> Option<T::AccountId> {
		let hash = (b"tollfree/place/1", key).using_encoded(sp_io::hashing::blake2_256);
		Decode::decode(&mut TrailingZeroInput::new(&hash)).ok()
	}

	fn manages(who: &T::AccountId, group: &Name) -> bool {
		T::Waiver::group(group).is_some_and(|group| group.manager.as_ref() == Some(who))
	}

	pub(crate) fn issue(
		signer: T::AccountId,
		group: Name,
		keys: &[InvitationKey],
		lifetime: u32,
	) -> DispatchResult {
		let manager = if Self::manages(&signer, &group) {
			Some(signer)
		} else {
			let sponsorship =
				Self::sponsored_by(&signer, &group).map_err(|_| Error::<T>::NotIssuer)?;
			Self::check_open(&group, &sponsorship)?;
			None
		};
		ensure!((1..=T::MaxLifetime::get()).contains(&lifetime), Error::<T>::BadLifetime);
		let expires_at = T::Waiver::now().saturating_add(lifetime);
		let invitation = Invitation { manager, expires_at };
		for key in keys {
			ensure!(!Invitations::<T>::contains_key(&group, key), Error::<T>::KeyInUse);
			let holder = Self::holder(key).ok_or(Error::<T>::KeyInUse)?;
			T::Waiver::hold_place(&group, &holder)?;
			Invitations::<T>::insert(&group, key, &invitation);
			Self::schedule(expires_at, Chore::Expire(group.clone(), *key));
		}
		let count = keys.len().saturated_into();
		Self::deposit_event(Event::Invited { group, count, expires_at });
		Ok(())
	}

	/// Without a `signer`, the administrator revokes them.
	///
	/// A key that is gone is no error, or one quick invitee could save all the others' codes.
	pub(crate) fn revoke_keys(
		signer: Option<&T::AccountId>,
		group: &Name,
		keys: &[InvitationKey],
	) -> DispatchResult {
		let sponsor = signer.filter(|signer| !Self::manages(signer, group));
		let may_revoke = sponsor.is_none_or(|sponsor| Self::sponsored_by(sponsor, group).is_ok());
		ensure!(may_revoke, Error::<T>::NotIssuer);
		for key in keys {
			let is_theirs =
				|it: Invitation<T::AccountId>| sponsor.is_none() || it.manager.is_none();
			if Invitations::<T>::get(group, key).is_some_and(is_theirs) {
				Self::cancel(group, key);
				Self::deposit_event(Event::Revoked { group: group.clone(), key: *key });
			}
		}
		Ok(())
	}

	/// Removes an invitation that nobody accepted, and frees its place.
	pub(super) fn cancel(group: &Name, key: &InvitationKey) {
		Self::forget(group, key);
		if let Some(holder) = Self::holder(key) {
			T::Waiver::release_place(group, &holder);
		}
	}

	fn forget(group: &Name, key: &InvitationKey) {
		if let Some(invitation) = Invitations::<T>::take(group, key).defensive() {
			Self::unschedule(invitation.expires_at, Chore::Expire(group.clone(), *key));
		}
	}

	pub(crate) fn check_acceptance(
		who: &T::AccountId,
		group: &Name,
		key: &InvitationKey,
		proof: &[u8; 64],
	) -> Result<Invitation<T::AccountId>, Refusal> {
		// Junk costs one read. The signature comes last, since it takes the most time.
		let invitation = Invitations::<T>::get(group, key).ok_or(Refusal::UnknownInvitation)?;
		ensure!(T::Waiver::now() < invitation.expires_at, Refusal::InvitationExpired);
		let has_say = match &invitation.manager {
			Some(manager) => Self::manages(manager, group),
			None => {
				Sponsorships::<T>::get(group).is_some_and(|it| Self::check_open(group, &it).is_ok())
			},
		};
		let has_place = Self::holder(key).is_some_and(|it| T::Waiver::keeps_place(group, &it));
		ensure!(has_say && has_place, Refusal::InvitationVoid);

		let may_move = |from: Option<Name>| {
			from.is_some_and(|from| from != *group && T::Newcomers::contains(&from))
		};
		ensure!(T::Waiver::membership(who).is_none_or(may_move), Refusal::AlreadyMember);
		// It would take its old place and free the invitation's, for free acceptances without end.
		ensure!(!T::Waiver::keeps_place(group, who), Refusal::TooSoon);
		ensure!(invitation.manager.is_none() || !T::Waiver::is_barred(who), Refusal::Barred);

		let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
		let payload = proof_payload(&genesis, group, who);
		let is_signed = sp_io::crypto::ed25519_verify(&(*proof).into(), &payload, &(*key).into());
		ensure!(is_signed, Refusal::BadProof);
		Ok(invitation)
	}

	pub(crate) fn admit(
		who: T::AccountId,
		group: Name,
		key: InvitationKey,
		invitation: &Invitation<T::AccountId>,
	) -> DispatchResult {
		let holder = Self::holder(&key).ok_or(Error::<T>::InvitationVoid)?;
		let by_manager = invitation.manager.is_some();
		T::Waiver::admit(&who, &group, &holder, by_manager)?;
		Self::forget(&group, &key);
		if !by_manager && !Rolls::<T>::contains_key(&group, &who) {
			Self::enrol(&group, &who);
		}
		Self::deposit_event(Event::Accepted { group, key, who });
		Ok(())
	}
}
