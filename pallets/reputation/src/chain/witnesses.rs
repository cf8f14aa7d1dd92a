//! A witness's record: joining and leaving, the right to vote, credit and strikes.

use crate::{
	format::CheckId,
	types::{Bond, Expiry, Witness},
	Bench, Bonds, Config, Departure, Error, Event, Fault, HoldReason, Idleness, OnProvenWork,
	Pallet, Params, Role, WitnessOf, Witnesses,
};
use frame_support::{pallet_prelude::*, traits::fungible::MutateHold};
use sp_runtime::Saturating;

/// The idleness that earns a strike. A credited seat takes it back to none.
const MOST_IDLENESS: u32 = 16;

/// How a voter added nothing to a quorum that proved a body, and the idleness that this adds.
#[derive(Clone, Copy)]
pub(super) enum Idling {
	/// It proved another body. An honest minority can, so this weighs little, but were it free an
	/// idler would prove an empty body in place of abstaining.
	Dissent = 1,
	Abstention = 4,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn join(who: &T::AccountId) -> Result<(), Error<T>> {
		let mut record = Self::witness(who);
		ensure!(record.place.is_none(), Error::<T>::AlreadyInPool);
		ensure!(record.barred_until <= Self::now(), Error::<T>::Barred);
		Self::enter_pool(who, &mut record);
		Self::save_witness(who, record);
		Ok(())
	}

	pub(crate) fn leave(who: &T::AccountId) -> DispatchResult {
		let mut record = Self::witness(who);
		ensure!(record.place.is_some(), Error::<T>::NotInPool);
		Self::exit_pool(who, &mut record, Departure::Left);
		Self::save_witness(who, record);
		Ok(())
	}

	pub(crate) fn approve(who: &T::AccountId, approved: bool) {
		Self::deposit_event(Event::ApprovalSet { witness: who.clone(), approved });
		Self::save_on_own_bench(who, Witness { approved, ..Self::witness(who) });
	}

	pub(crate) fn bar(witness: T::AccountId, period: u32) {
		let until = Self::after(period);
		// A bar that is lifted leaves no trace, so it takes no vote in a check that is still open.
		let mut record = Witness { barred_until: Zero::zero(), ..Self::witness(&witness) };
		if period > 0 {
			record.barred_until = until;
			Self::exit_pool(&witness, &mut record, Departure::Expelled);
		}
		Self::save_witness(&witness, record);
		Self::deposit_event(Event::WitnessBarred { witness, until });
	}

	pub(crate) fn hold_bond(witness: T::AccountId) -> DispatchResult {
		let record = Self::witness(&witness);
		ensure!(record.graduated, Error::<T>::NotGraduated);
		ensure!(!Bonds::<T>::contains_key(&witness), Error::<T>::AlreadyBonded);
		let amount = Params::<T>::get().voter_bond;
		T::Currency::hold(&HoldReason::VoterBond.into(), &witness, amount)?;
		Bonds::<T>::insert(&witness, Bond { amount, released_at: None });
		Self::deposit_event(Event::Bonded { witness: witness.clone(), amount });
		Self::save_on_own_bench(&witness, Witness { bonded: true, ..record });
		Ok(())
	}

	/// The bond stays held for a while, or one sum could buy a vote for a moment at a time.
	pub(crate) fn give_up_bond(witness: T::AccountId) -> DispatchResult {
		let bond = Bonds::<T>::get(&witness).filter(|bond| bond.released_at.is_none());
		let bond = bond.ok_or(Error::<T>::NotBonded)?;
		let released_at = Self::after(Params::<T>::get().unbond_period);
		Bonds::<T>::insert(&witness, Bond { released_at: Some(released_at), ..bond });
		Self::schedule(released_at, Expiry::Bond(witness.clone()));
		Self::deposit_event(Event::Unbonded { witness: witness.clone(), released_at });
		Self::save_on_own_bench(&witness, Witness { bonded: false, ..Self::witness(&witness) });
		Ok(())
	}

	pub(super) fn release_bond(witness: T::AccountId) {
		let Some(Bond { amount, .. }) = Bonds::<T>::take(&witness) else { return };
		Self::release(HoldReason::VoterBond, &witness, amount);
		Self::deposit_event(Event::BondReleased { witness, amount });
	}

	/// Rewards a seat that proved the quorum's body of `length` bytes.
	pub(super) fn credit(check: CheckId, who: &T::AccountId, voting: bool, length: u64) {
		let params = Params::<T>::get();
		let rule = &params.graduation;
		let mut record = Self::witness(who);
		let bytes = record.work.credit(length, rule, Self::now_u64(), params.epoch_length);
		record.strikes.saturating_dec();
		Idleness::<T>::remove(who);
		Self::gain(Role::Witness, who, params.points.witness);
		Self::deposit_event(Event::WitnessCredited { check, witness: who.clone(), bytes });

		if length > 0 {
			record.active_at = Self::now();
			if !voting && !record.graduated && record.work.graduates(rule) {
				record.graduated = true;
				Self::deposit_event(Event::Graduated { witness: who.clone() });
			}
			T::OnProvenWork::on_proven_work(who, bytes, record.graduated);
		}
		Self::save_witness(who, record);
	}

	pub(super) fn penalise(check: CheckId, who: &T::AccountId, fault: Fault) {
		let params = Params::<T>::get();
		let mut record = Self::witness(who);
		if fault == Fault::FalseProof {
			record.strikes.saturating_inc();
		} else if record.excused_until <= Self::now() {
			Self::strike_for_outage(&mut record);
		}
		Self::lose(Role::Witness, who, params.points.penalty);
		Self::deposit_event(Event::WitnessPenalised { check, witness: who.clone(), fault });
		Self::save_struck(who, record);
	}

	pub(super) fn note_idling(check: CheckId, who: &T::AccountId, idling: Idling) {
		let mut record = Self::witness(who);
		if Self::now() < record.excused_until {
			return;
		}
		let idleness = Idleness::<T>::take(who).saturating_add(idling as u32);
		if idleness < MOST_IDLENESS {
			Idleness::<T>::insert(who, idleness);
		} else {
			Self::strike_for_outage(&mut record);
			Self::deposit_event(Event::WitnessIdled { check, witness: who.clone() });
		}
		Self::save_struck(who, record);
	}

	/// One outage makes a witness fail in all the seats it has, so the others cost no strike.
	pub(super) fn strike_for_outage(record: &mut WitnessOf<T>) {
		let params = Params::<T>::get();
		record.strikes.saturating_inc();
		record.excused_until =
			Self::after(params.commit_period.saturating_add(params.prove_period));
	}

	/// Saves a record, and removes its witness from the pool if it has too many strikes.
	pub(super) fn save_struck(who: &T::AccountId, mut record: WitnessOf<T>) {
		let params = Params::<T>::get();
		if record.strikes >= params.max_strikes {
			record.strikes = 0;
			record.barred_until = record.barred_until.max(Self::after(params.bar_period));
			Self::exit_pool(who, &mut record, Departure::Strikes);
		}
		Self::save_witness(who, record);
	}

	/// Ends an idle newcomer's term, or forgets a witness that has long been outside the pool.
	pub(super) fn expire_witness(who: &T::AccountId) {
		let Some(mut record) = Witnesses::<T>::take(who) else { return };
		if record.place.is_some() {
			record.expires_at = None;
			Self::exit_pool(who, &mut record, Departure::Idle);
			Self::save_witness(who, record);
		} else {
			Idleness::<T>::remove(who);
		}
	}

	fn witness(who: &T::AccountId) -> WitnessOf<T> {
		Witnesses::<T>::get(who)
			.unwrap_or_else(|| Witness { active_at: Self::now(), ..Default::default() })
	}

	fn enter_pool(who: &T::AccountId, record: &mut WitnessOf<T>) {
		let bench = record.bench();
		record.place = Some(Self::take_place(who, bench));
		record.active_at = Self::now();
		Self::deposit_event(Event::PoolJoined { witness: who.clone(), bench });
	}

	fn exit_pool(who: &T::AccountId, record: &mut WitnessOf<T>, reason: Departure) {
		let Some(place) = record.place.take() else { return };
		Self::vacate(who, place);
		record.active_at = Self::now();
		Self::deposit_event(Event::PoolLeft { witness: who.clone(), reason });
	}

	/// Saves a record whose right to vote may have changed.
	fn save_on_own_bench(who: &T::AccountId, mut record: WitnessOf<T>) {
		match record.place {
			Some(place) if place.bench != record.bench() => {
				Self::vacate(who, place);
				Self::enter_pool(who, &mut record);
			},
			Some(_) => {},
			None => record.active_at = Self::now(),
		}
		Self::save_witness(who, record);
	}

	/// Saves a record and moves its expiry. Only a bond or an approval keeps one for good.
	fn save_witness(who: &T::AccountId, mut record: WitnessOf<T>) {
		let params = Params::<T>::get();
		let idle_for = |blocks: u32| record.active_at.saturating_add(blocks.into());
		let expires_at = match (record.bench(), record.place) {
			(Bench::Voters, _) => None,
			(Bench::Newcomers, Some(_)) => Some(idle_for(params.newcomer_term)),
			(Bench::Newcomers, None) => {
				Some(idle_for(params.record_lifetime).max(record.barred_until))
			},
		};
		if expires_at != record.expires_at {
			if let Some(at) = record.expires_at {
				Self::unschedule(at, Expiry::Witness(who.clone()));
			}
			if let Some(at) = expires_at {
				Self::schedule(at, Expiry::Witness(who.clone()));
			}
			record.expires_at = expires_at;
		}
		Witnesses::<T>::insert(who, record);
	}
}
