//! Agents: their registration, their deposit and their status.

use crate::{
	types::{Agent, Expiry},
	AgentStatus, Agents, BalanceOf, Config, Error, Event, HoldReason, Pallet, Params,
	ReopenableUntil, Role, Shares,
};
use frame_support::{
	pallet_prelude::*,
	traits::{
		fungible::MutateHold,
		tokens::{Fortitude, Precision},
		Defensive,
	},
};
use sp_runtime::Saturating;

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
		if Shares::<T>::contains_key(&agent) || Self::is_under_check(&agent) {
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

	pub(super) fn is_caught(agent: &T::AccountId) -> bool {
		Agents::<T>::get(agent).is_some_and(|record| record.status == AgentStatus::Caught)
	}

	/// Whether the agent has nothing left to lose.
	pub(super) fn has_forfeited(agent: &T::AccountId) -> bool {
		Agents::<T>::get(agent)
			.is_some_and(|record| record.status == AgentStatus::Caught && record.deposit.is_zero())
	}

	/// Rewards an agent that is not caught for a passed check.
	pub(super) fn vet(agent: &T::AccountId) {
		let Some(record) = Agents::<T>::get(agent) else { return };
		Self::gain_by_check(agent);
		Agents::<T>::insert(agent, Agent { status: AgentStatus::Vetted, ..record });
	}

	pub(super) fn catch(agent: &T::AccountId) {
		let Some(record) = Agents::<T>::get(agent) else { return };
		Self::lose(Role::Agent, agent, u64::MAX);
		Agents::<T>::insert(agent, Agent { status: AgentStatus::Caught, ..record });
	}

	/// Burns the deposit. Were it paid to the client, an agent could take it back through one.
	pub(super) fn forfeit(agent: &T::AccountId) {
		let Some(record) = Agents::<T>::get(agent).filter(|it| !it.deposit.is_zero()) else {
			return;
		};
		let (reason, held) = (HoldReason::AgentDeposit.into(), record.deposit);
		let amount =
			T::Currency::burn_held(&reason, agent, held, Precision::BestEffort, Fortitude::Force)
				.defensive_unwrap_or_default();
		Agents::<T>::insert(agent, Agent { deposit: held.saturating_sub(amount), ..record });
		Self::deposit_event(Event::DepositForfeited { agent: agent.clone(), amount });
	}
}
