//! The end of a check: verdicts, scores, and the freeing of its storage.

use crate::{
	rules::quorum,
	types::{Answer, Expiry, OpenCheck, Phase, Seat},
	Cases, CheckOf, Checks, Config, Event, Fault, OpenChecks, Origins, Pallet, Params, Reopenable,
	ReopenableUntil, Role,
};
use alloc::vec::Vec;

impl<T: Config> Pallet<T> {
	pub(super) fn settle(open: &OpenCheck<T::AccountId>, state: CheckOf<T>) {
		let check = open.id;
		Checks::<T>::remove(check);
		OpenChecks::<T>::mutate(|all| all.retain(|other| other.id != check));
		let Some(case) = Cases::<T>::take(check) else { return };
		let params = Params::<T>::get();

		let votes: Vec<_> = state
			.seats
			.iter()
			.filter_map(|seat| match seat.answer {
				Answer::Proven(content) if seat.voting => Some(content),
				_ => None,
			})
			.collect();
		// Governance removes an origin that it no longer trusts, so what that served decides nothing.
		let agreed = quorum::agreed(&votes, state.voters.seats)
			.filter(|_| Origins::<T>::contains_key(open.origin));

		for claim in &case.claims {
			let verdict = quorum::verdict(&claim.content, agreed.as_ref());
			Self::judge_agent(&claim.agent, verdict);
			Self::deposit_event(Event::VerdictReached {
				check,
				agent: claim.agent.clone(),
				client: case.client.clone(),
				cause: case.cause,
				verdict,
				bytes: claim.content.length,
				proven_bytes: agreed.map(|content| content.length),
			});
		}

		// A check whose randomness never came has asked nobody for a proof.
		let proofs_were_due = matches!(state.phase, Phase::Proving { .. });
		for Seat { witness, voting, answer } in &state.seats {
			match *answer {
				Answer::Proven(content) if Some(content) == agreed => {
					Self::credit(check, witness, *voting, content.length)
				},
				Answer::Proven(_) | Answer::Abstained => {},
				Answer::Committed(_) if !proofs_were_due => {},
				Answer::Awaited | Answer::Committed(_) => {
					Self::penalise(check, witness, Fault::Absence)
				},
				Answer::Disproven => Self::penalise(check, witness, Fault::FalseProof),
			}
		}

		if agreed.is_some() {
			Self::gain(Role::Client, &case.client, params.points.client);
		} else if case.reopens.is_none() {
			let closes_at = Self::after(params.reopen_period);
			for claim in &case.claims {
				ReopenableUntil::<T>::mutate(&claim.agent, |until| {
					*until = Some(closes_at).max(*until)
				});
			}
			Reopenable::<T>::insert(check, (case, closes_at));
			Self::schedule(closes_at, Expiry::Reopening(check));
		}
	}
}
