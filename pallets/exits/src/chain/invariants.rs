//! What must hold of the storage between any two calls.

use crate::{
	rules::samples::Sample, Commitments, Config, Counts, Crowded, Entries, FormerExits, HoldReason,
	Pallet, Params, Places, RelayRights, Releases, Role, Rounds, Sampled, Unswept,
};
use alloc::collections::BTreeSet;
use frame_support::{ensure, traits::fungible::InspectHold};
use sp_runtime::DispatchResult;

impl<T: Config> Pallet<T> {
	/// Checks the whole storage. This is `try_state`, and tests can call it too.
	pub fn do_try_state() -> DispatchResult {
		ensure!(Params::<T>::get().validate().is_ok(), "the parameters are unusable");
		Self::check_directory()?;
		Self::check_rounds()?;
		Self::check_bonds()
	}

	fn check_directory() -> DispatchResult {
		for (agent, entry) in Entries::<T>::iter() {
			let role = entry.announcement.service.role();
			ensure!(entry.place < Counts::<T>::get(role), "a place is beyond the count");
			ensure!(Places::<T>::get((role, entry.place)) == Some(agent), "an entry has no place");
		}
		let counted = Counts::<T>::iter_values().map(|count| count as usize).sum::<usize>();
		ensure!(Entries::<T>::iter_keys().count() == counted, "the places have a gap");
		ensure!(Places::<T>::iter_keys().count() == counted, "a place has no entry");

		let is_tidy = |list: &[Sample<T::AccountId>]| {
			let voters: BTreeSet<_> = list.iter().map(|sample| &sample.voter).collect();
			voters.len() == list.len() && list.is_sorted_by(|one, next| one.at >= next.at)
		};
		for (exit, samples) in Sampled::<T>::iter() {
			let role = Entries::<T>::get(exit).map(|entry| entry.announcement.service.role());
			ensure!(role == Some(Role::Exit), "samples have no exit");
			ensure!(is_tidy(&samples.counted) && is_tidy(&samples.waiting), "samples are untidy");
		}
		Ok(())
	}

	fn check_rounds() -> DispatchResult {
		let (first, next) = (Unswept::<T>::get(), Self::upcoming().index);
		ensure!(first <= next, "a round was swept before its draw");
		for (index, _) in Commitments::<T>::iter_keys() {
			ensure!((first..=next.saturating_add(1)).contains(&index), "a commitment is stranded");
		}
		let mut kept =
			FormerExits::<T>::iter_keys().map(|it| it.0).chain(Crowded::<T>::iter_keys());
		ensure!(kept.all(Rounds::<T>::contains_key), "a round left something behind");

		let live: BTreeSet<_> = Self::live_rounds().map(|round| round.index).collect();
		for (index, round) in Rounds::<T>::iter() {
			ensure!(round.index == index && (first..next).contains(&index), "a round is stranded");
			if Self::now() < round.closes_at {
				ensure!(live.contains(&index), "too many rounds are live");
				let exits = (0..round.exits).filter_map(|place| Self::exit_at(index, place));
				let distinct = exits.collect::<BTreeSet<_>>().len();
				ensure!(distinct == round.exits as usize, "a round has lost one of its exits");
			}
		}
		Ok(())
	}

	fn check_bonds() -> DispatchResult {
		let mut releases = BTreeSet::new();
		for (relay, right) in RelayRights::<T>::iter() {
			ensure!(!right.is_empty(), "an empty right is stored");
			let held = T::Currency::balance_on_hold(&HoldReason::RelayBond.into(), &relay);
			let amount = right.bond.map(|bond| bond.amount).unwrap_or_default();
			ensure!(held == amount, "a bond is not what is on hold");
			let released_at = right.bond.and_then(|bond| bond.released_at);
			releases.extend(released_at.map(|at| (at.to_be_bytes(), relay)));
		}
		ensure!(releases == Releases::<T>::iter_keys().collect(), "a release is not scheduled");
		Ok(())
	}
}
