//! The answers of the runtime API.

use crate::{
	api::{Auditor, Listing, Page, PAGE},
	BalanceOf, Commitments, Config, Counts, Entries, Pallet, Parameters, Params, Places,
	RelayRight, RelayRights, Role, RoundIndex,
};
use frame_support::traits::Contains;

impl<T: Config> Pallet<T> {
	/// The governed parameters.
	pub fn parameters() -> Parameters<BalanceOf<T>> {
		Params::<T>::get()
	}

	/// The agent's listing, unless it has none or that has lapsed.
	pub fn listing(who: T::AccountId) -> Option<Listing<T::AccountId>> {
		let entry = Entries::<T>::get(&who).filter(|entry| Self::lapse(&who, entry).is_none())?;
		Some(Listing {
			announcement: entry.announcement,
			expires_at: entry.expires_at,
			standing: Self::samples(&who).standing(&Params::<T>::get()),
			account: who,
		})
	}

	/// The live listings of `role`, from the place `from`.
	pub fn listings(role: Role, from: u32) -> Page<Listing<T::AccountId>> {
		page(from, Counts::<T>::get(role), |place| Self::listing(Places::<T>::get((role, place))?))
	}

	/// The account's approval and bond as a relay.
	pub fn relay_right(who: T::AccountId) -> RelayRight<BalanceOf<T>> {
		RelayRights::<T>::get(who)
	}

	/// The block from which the agent's next announcement is free, if it is not in the next one.
	pub fn announces_free_at(who: T::AccountId) -> Option<u32> {
		Self::paid_until(&who, Self::now().saturating_add(1))
	}

	/// What the account has committed to, and what it owes.
	pub fn auditor(who: T::AccountId) -> Auditor {
		let next_block = Self::now().saturating_add(1);
		let (open_round, _) = Self::open_round(next_block);
		let has_committed = |round: RoundIndex| Commitments::<T>::contains_key(round, &who);
		let undrawn = Self::upcoming().index..=open_round;
		let reportable = Self::live_rounds().filter(|round| next_block < round.closes_at);
		Auditor {
			is_voter: T::Voters::contains(&who),
			open_round,
			committed: undrawn.filter(|round| has_committed(*round)).collect(),
			owed: reportable.filter(|round| has_committed(round.index)).collect(),
		}
	}

	/// The exits that `round` draws from, by place, from the place `from`.
	pub fn candidates(round: RoundIndex, from: u32) -> Page<T::AccountId> {
		let count = Self::live_round(round).map_or(0, |round| round.exits);
		page(from, count, |place| Self::exit_at(round, place))
	}
}

fn page<Item>(from: u32, count: u32, item: impl FnMut(u32) -> Option<Item>) -> Page<Item> {
	let end = from.saturating_add(PAGE).min(count);
	Page { items: (from..end).filter_map(item).collect(), next: (end < count).then_some(end) }
}
