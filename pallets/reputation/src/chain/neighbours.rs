//! What a runtime may ask and tell on behalf of another pallet, such as one that audits exits.

use crate::{AgentStatus, Agents, Bench, Config, Pallet, Witnesses};

impl<T: Config> Pallet<T> {
	/// Whether `who` is a registered agent that is neither caught nor leaving.
	pub fn is_agent(who: &T::AccountId) -> bool {
		Agents::<T>::get(who)
			.is_some_and(|agent| agent.status != AgentStatus::Caught && agent.retires_at.is_none())
	}

	/// Whether `who` is in the pool with a vote.
	pub fn is_voter(who: &T::AccountId) -> bool {
		let place = Witnesses::<T>::get(who).and_then(|record| record.place);
		place.is_some_and(|place| place.bench == Bench::Voters)
	}

	/// Gives a witness the strike for an absence, unless it has just had one.
	pub fn strike(who: &T::AccountId) {
		let record = Witnesses::<T>::get(who).filter(|it| it.excused_until <= Self::now());
		if let Some(mut record) = record {
			Self::strike_for_outage(&mut record);
			Self::save_struck(who, record);
		}
	}
}
