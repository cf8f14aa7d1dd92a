//! Agents: their registration, their deposit and their status.

use crate::{
	types::{Agent, Expiry},
	AgentStatus, Agents, BalanceOf, Config, Error, Event, HoldReason, Pallet, Params,
	ReopenableUntil, Role, Verdict,
};
use frame_support::{
	pallet_prelude::*,
	traits::{fungible::MutateHold, tokens::Precision, Defensive},
};

impl<T: Config> Pallet<T> {
	pub(crate) fn register(agent: T::AccountId) -> DispatchResult {
		let deposit = Params::<T>::get().agent_deposit;
		Self::insert_agent(agent.clone(), deposit)?;
		T::Currency::hold(&HoldReason::AgentDeposit.into(), &agent, deposit)
	}

	pub(crate) fn insert_agent(agent: T::AccountId, deposit: BalanceOf<T>) -> Result<(), Error<T>> {
		ensure!(!Agents::<T>::contains_key(&agent), Error::<T>::AlreadyRegistered);
		let record = Agent { status: AgentStatus::Unvetted, deposit, retires_at: None };
		Agents::<T>::insert(&agent, record);
		Self::deposit_event(Event::AgentRegistered { agent, deposit });
		Ok(())
	}

	/// The agent stays for one receipt lifetime, so it cannot cheat and leave before the check.
	pub(crate) fn deregister(agent: T::AccountId) -> DispatchResult {
		let mut record = Agents::<T>::get(&agent).ok_or(Error::<T>::UnknownAgent)?;
		ensure!(record.retires_at.is_none(), Error::<T>::AlreadyDeregistered);
		let retires_at = Self::after(T::ReceiptLifetime::get().saturating_add(1));
		record.retires_at = Some(retires_at);
		Agents::<T>::insert(&agent, record);
		Self::schedule(retires_at, Expiry::Agent(agent.clone()));
		Self::deposit_event(Event::AgentDeregistered { agent, retires_at });
		Ok(())
	}

	pub(crate) fn clear(agent: T::AccountId) -> DispatchResult {
		let mut record = Agents::<T>::get(&agent).ok_or(Error::<T>::UnknownAgent)?;
		ensure!(record.status == AgentStatus::Caught, Error::<T>::NotCaught);
		record.status = AgentStatus::Unvetted;
		if let Some(retires_at) = record.retires_at {
			Self::schedule(retires_at, Expiry::Agent(agent.clone()));
		}
		Agents::<T>::insert(&agent, record);
		Self::deposit_event(Event::AgentCleared { agent });
		Ok(())
	}

	/// Ends the registration of an agent that deregistered, if nothing keeps it.
	pub(super) fn retire(agent: T::AccountId) {
		let Some(record) = Agents::<T>::get(&agent) else { return };
		let is_due = record.retires_at.is_some_and(|at| at <= Self::now());
		// The deposit of a caught agent pays for the record that says so. `clear` schedules this
		// again.
		if !is_due || record.status == AgentStatus::Caught {
			return;
		}
		if Self::is_under_check(&agent) {
			return Self::schedule_retry(Expiry::Agent(agent));
		}
		if let Some(until) = ReopenableUntil::<T>::get(&agent).filter(|until| Self::now() < *until)
		{
			return Self::schedule(until, Expiry::Agent(agent));
		}
		if Self::score(Role::Agent, &agent) > 0 {
			Self::lose(Role::Agent, &agent, u64::MAX);
		}
		ReopenableUntil::<T>::remove(&agent);
		Self::release(HoldReason::AgentDeposit, &agent, record.deposit);
		Agents::<T>::remove(&agent);
		Self::deposit_event(Event::AgentRetired { agent });
	}

	pub(super) fn release(reason: HoldReason, who: &T::AccountId, amount: BalanceOf<T>) {
		if !amount.is_zero() {
			let _ = T::Currency::release(&reason.into(), who, amount, Precision::BestEffort)
				.defensive_proof("an account with funds on hold exists and can take them back");
		}
	}

	pub(super) fn ensure_answerable(agent: &T::AccountId) -> Result<(), Error<T>> {
		let record = Agents::<T>::get(agent).ok_or(Error::<T>::UnknownAgent)?;
		ensure!(record.retires_at.is_none_or(|at| Self::now() < at), Error::<T>::UnknownAgent);
		Ok(())
	}

	pub(super) fn credit_agreement(agent: &T::AccountId) {
		if Agents::<T>::get(agent).is_some_and(|record| record.status != AgentStatus::Caught) {
			Self::gain_by_agreement(agent);
		}
	}

	pub(super) fn judge_agent(agent: &T::AccountId, verdict: Verdict) {
		let Some(mut record) = Agents::<T>::get(agent) else { return };
		record.status = match (verdict, record.status) {
			(Verdict::Inconclusive, _) | (_, AgentStatus::Caught) => return,
			(Verdict::Passed, _) => {
				Self::gain(Role::Agent, agent, Params::<T>::get().points.agent);
				AgentStatus::Vetted
			},
			(Verdict::Tampered, _) => {
				Self::lose(Role::Agent, agent, u64::MAX);
				AgentStatus::Caught
			},
		};
		Agents::<T>::insert(agent, record);
	}
}
