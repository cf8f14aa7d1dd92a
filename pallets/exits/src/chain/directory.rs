//! Listing and delisting agents, and the places by which rounds draw them.

use crate::{
	proof_payload, types::Entry, Announcement, Config, Counts, Departure, Entries, Event,
	FormerExits, OnAudits, Pallet, Params, Places, Refusal, RelayRights, Role, RoundIndex, Sampled,
	Service,
};
use frame_support::{defensive, ensure, traits::Contains};

impl<T: Config> Pallet<T> {
	pub(crate) fn check_announcement(
		agent: &T::AccountId,
		announcement: &Announcement,
		proof: &[u8; 64],
	) -> Result<(), Refusal> {
		ensure!(T::Agents::contains(agent), Refusal::NotAgent);
		ensure!(announcement.has_plain_address(), Refusal::BadAddress);
		match &announcement.service {
			Service::Exit(ports) => ensure!(ports.is_well_formed(), Refusal::BadPorts),
			Service::Relay => ensure!(RelayRights::<T>::get(agent).holds(), Refusal::NotRelay),
		}
		let (signature, key) = ((*proof).into(), announcement.key.into());
		let is_signed = sp_io::crypto::ed25519_verify(&signature, &proof_payload(agent), &key);
		ensure!(is_signed, Refusal::BadKeyProof);
		Ok(())
	}

	pub(crate) fn list(agent: T::AccountId, announcement: Announcement) {
		let (now, params, role) = (Self::now(), Params::<T>::get(), announcement.service.role());
		let before = Entries::<T>::get(&agent);
		let place = match &before {
			Some(entry) if entry.announcement.service.role() == role => entry.place,
			Some(entry) => {
				Self::delist(&agent, entry, Departure::ChangedRole);
				Self::take_place(&agent, role)
			},
			None => Self::take_place(&agent, role),
		};
		// The count outlives a change of role, or changing back and forth would always be free.
		let (announced, recount_at) = match before.filter(|entry| now < entry.recount_at) {
			Some(entry) => (entry.announced.saturating_add(1), entry.recount_at),
			None => (1, now.saturating_add(params.round_length)),
		};
		let expires_at = now.saturating_add(params.lease);
		Entries::<T>::insert(
			&agent,
			Entry { announcement, expires_at, place, announced, recount_at },
		);
		Self::deposit_event(Event::Announced { agent, role, expires_at });
	}

	/// Why the entry no longer holds, if it does not.
	pub(super) fn lapse(agent: &T::AccountId, entry: &Entry) -> Option<Departure> {
		let is_relay = entry.announcement.service == Service::Relay;
		if !T::Agents::contains(agent) {
			Some(Departure::NotAgent)
		} else if is_relay && !RelayRights::<T>::get(agent).holds() {
			Some(Departure::NotRelay)
		} else {
			(entry.expires_at <= Self::now()).then_some(Departure::Expired)
		}
	}

	pub(super) fn delist(agent: &T::AccountId, entry: &Entry, reason: Departure) {
		let role = entry.announcement.service.role();
		Entries::<T>::remove(agent);
		Self::vacate(role, entry.place);
		if role == Role::Exit {
			Sampled::<T>::remove(agent);
			T::OnAudits::on_score(agent, 0);
		}
		Self::deposit_event(Event::Delisted { agent: agent.clone(), reason });
	}

	/// Who held `place` among the exits when `round` was drawn.
	pub(super) fn exit_at(round: RoundIndex, place: u32) -> Option<T::AccountId> {
		FormerExits::<T>::get(round, place).or_else(|| Places::<T>::get((Role::Exit, place)))
	}

	fn take_place(agent: &T::AccountId, role: Role) -> u32 {
		let place = Counts::<T>::get(role);
		Places::<T>::insert((role, place), agent);
		Counts::<T>::insert(role, place.saturating_add(1));
		place
	}

	/// Moves the last agent of `role` into `place`.
	fn vacate(role: Role, place: u32) {
		let last = Counts::<T>::get(role).saturating_sub(1);
		if role == Role::Exit {
			Self::remember([place, last]);
		}
		Counts::<T>::insert(role, last);
		let Some(moved) = Places::<T>::take((role, last)).filter(|_| place != last) else { return };
		Entries::<T>::mutate(&moved, |entry| match entry {
			Some(entry) => entry.place = place,
			None => {
				defensive!("the holder of a place has an entry");
			},
		});
		Places::<T>::insert((role, place), moved);
	}

	/// Keeps the holders of two places for the rounds that draw from them. Only the first change
	/// after a draw is kept, which is the one that displaces what the round saw.
	fn remember(places: [u32; 2]) {
		for round in Self::live_rounds() {
			for place in places.into_iter().filter(|place| *place < round.exits) {
				if !FormerExits::<T>::contains_key(round.index, place) {
					FormerExits::<T>::set(
						round.index,
						place,
						Places::<T>::get((Role::Exit, place)),
					);
				}
			}
		}
	}
}
