//! Every write: spending solutions, starting and ending logins, and pruning what has run out.

use crate::{
	checks::Accepted, Backlog, Backlogs, Config, CurrentParameters, Due, Event, Expiries, Login,
	LoginKey, Logins, Pallet, Parameters, Purpose, Spent, WeightInfo,
};
use frame_support::{ensure, traits::Get, weights::WeightMeter};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{traits::Saturating, DispatchResult};

type System<T> = frame_system::Pallet<T>;

impl<T: Config> Pallet<T> {
	/// Uses a solution up, and counts it as demand.
	pub(crate) fn spend(accepted: Accepted<T>) {
		Spent::<T>::insert(Due::at(accepted.expires_at), accepted.seed, ());
		let at = System::<T>::block_number();
		let parameters = CurrentParameters::<T>::get();
		let solutions = parameters.add_solution(Self::backlog(&parameters, accepted.purpose, at));
		Backlogs::<T>::insert(accepted.purpose, Backlog { solutions, at });
	}

	/// Starts a login for an account that has no live one.
	pub(crate) fn start_login(who: T::AccountId, key: LoginKey) {
		if Self::remove_login(&who) {
			Self::deposit_event(Event::LoginExpired { who: who.clone() });
		}
		let since = System::<T>::block_number();
		let expires_at = since.saturating_add(CurrentParameters::<T>::get().login_lifetime.into());
		Logins::<T>::insert(&who, Login { key, since, expires_at });
		Expiries::<T>::insert(Due::at(expires_at), &who, ());
		Self::deposit_event(Event::LoggedIn { who, key, expires_at });
	}

	/// Removes the account's login, live or not. Returns whether there was one.
	pub(crate) fn remove_login(who: &T::AccountId) -> bool {
		let Some(login) = Logins::<T>::take(who) else { return false };
		Expiries::<T>::remove(Due::at(login.expires_at), who);
		true
	}

	/// Replaces the parameters and clears the backlogs, which mean nothing on another curve.
	pub(crate) fn replace_parameters(parameters: Parameters) {
		CurrentParameters::<T>::put(parameters);
		Backlogs::<T>::remove(Purpose::Enrol);
		Backlogs::<T>::remove(Purpose::Login);
		Self::deposit_event(Event::ParametersSet { parameters });
	}

	/// Displaces, and frees storage, oldest first, as far as `meter` and `MaxPruned` allow. A record
	/// that has run out is ignored whether or not it is still there.
	pub(crate) fn prune(now: BlockNumberFor<T>, meter: &mut WeightMeter) {
		// The base weight pays for the look at each queue that finds nothing due.
		if meter.try_consume(T::WeightInfo::prune_base()).is_err() {
			return;
		}
		Self::turn_over(now, meter);
		Self::sweep(meter);
		let now = Due::at(now);
		let limit = T::MaxPruned::get() as usize;

		for (due, seed) in Spent::<T>::iter_keys().take(limit) {
			if due > now || meter.try_consume(T::WeightInfo::prune_solution()).is_err() {
				break;
			}
			Spent::<T>::remove(due, seed);
		}
		for (due, who) in Expiries::<T>::iter_keys().take(limit) {
			if due > now || meter.try_consume(T::WeightInfo::prune_login()).is_err() {
				break;
			}
			Self::remove_login(&who);
			Self::deposit_event(Event::LoginExpired { who });
		}
	}

	/// Checks the pallet's invariants. It reads all of the pallet's storage, so it is for tests
	/// and `try-runtime`, never for a block.
	pub fn do_try_state() -> DispatchResult {
		let now = System::<T>::block_number();
		ensure!(CurrentParameters::<T>::get().validate().is_ok(), "the parameters are unusable");
		for (who, login) in Logins::<T>::iter() {
			ensure!(login.since <= now, "a login starts in the future");
			ensure!(login.since < login.expires_at, "a login was never live");
			ensure!(
				Expiries::<T>::contains_key(Due::at(login.expires_at), &who),
				"a login would never be pruned"
			);
		}
		ensure!(
			Expiries::<T>::iter_keys().count() == Logins::<T>::iter_keys().count(),
			"an expiry has no login"
		);
		let horizon = Due::at(now.saturating_add(T::SolutionLifetime::get()));
		ensure!(
			Spent::<T>::iter_keys().all(|(due, _)| due < horizon),
			"a spent solution has an anchor in the future"
		);
		ensure!(Backlogs::<T>::iter_values().all(|it| it.at <= now), "a backlog is in the future");
		Self::check_queue()
	}
}
