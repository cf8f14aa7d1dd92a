//! The end of a check: verdicts, scores, and the freeing of its storage.

use super::witnesses::Idling;
use crate::{
	format::CheckId,
	rules::quorum::Tally,
	types::{Answer, Case, Expiry, OpenCheck, Phase, Seat},
	Cases, Cause, CheckOf, Checks, Config, Event, Fault, Notes, NotesOf, OpenChecks, Origins,
	Pallet, Params, Reopenable, ReopenableUntil, Role, Verdict, Witnesses,
};
use alloc::vec::Vec;

impl<T: Config> Pallet<T> {
	pub(super) fn settle(open: &OpenCheck<T::AccountId>, state: CheckOf<T>) {
		let check = open.id;
		Checks::<T>::remove(check);
		OpenChecks::<T>::mutate(|all| all.retain(|other| other.id != check));
		let notes = Notes::<T>::take(check);
		let Some(case) = Cases::<T>::take(check) else { return };

		// Governance removes an origin that it no longer trusts, so what that served decides nothing.
		let mut tally = Tally { seats: state.voters.seats, ..Default::default() };
		if Origins::<T>::contains_key(open.origin) {
			Self::count_votes(&mut tally, &state, &notes);
		}
		let findings: Vec<_> = case.claims.iter().map(|it| tally.verdict(&it.content)).collect();
		Self::pronounce(check, &case, findings.iter().copied());
		for (claim, (verdict, _)) in case.claims.iter().zip(&findings) {
			if *verdict == Verdict::Inconclusive && tally.misses(&claim.content) {
				Self::deposit_event(Event::BodyNotFound { check, agent: claim.agent.clone() });
			}
		}
		Self::settle_seats(check, &state, &notes, &tally);

		let is_undecided = findings.iter().all(|(verdict, _)| *verdict == Verdict::Inconclusive);
		if is_undecided && case.reopens.is_none() {
			Notes::<T>::insert(check, notes);
			Self::allow_reopening(check, case);
		}
	}

	/// Gives each claim of `case` its verdict, with the length that a quorum proved.
	pub(super) fn pronounce(
		check: CheckId,
		case: &Case<T::AccountId>,
		findings: impl Iterator<Item = (Verdict, Option<u64>)>,
	) {
		let mut is_news = false;
		for (claim, (verdict, proven_bytes)) in case.claims.iter().zip(findings) {
			if verdict != Verdict::Inconclusive && !Self::is_caught(&claim.agent) {
				is_news = true;
				if verdict == Verdict::Tampered {
					Self::catch(&claim.agent);
				} else if case.cause != Cause::Decoy {
					// A decoy's client says that it was sent something else than what passed.
					Self::vet(&claim.agent);
				}
			}
			Self::deposit_event(Event::VerdictReached {
				check,
				agent: claim.agent.clone(),
				client: case.client.clone(),
				cause: case.cause,
				verdict,
				bytes: claim.content.length,
				proven_bytes,
			});
		}
		if is_news {
			Self::gain(Role::Client, &case.client, Params::<T>::get().points.client);
		}
	}

	fn count_votes(tally: &mut Tally, state: &CheckOf<T>, notes: &NotesOf<T>) {
		for (position, seat) in state.seats.iter().enumerate() {
			if !seat.voting || Self::was_barred(&seat.witness, notes) {
				continue;
			}
			match (seat.answer, notes.doubting.contains(position)) {
				(Answer::Proven(body), false) => tally.still.push(body),
				(Answer::Proven(body), true) => tally.unstable.push(body),
				(Answer::Committed(commitment), _) => tally.unproven.push(commitment.content),
				(Answer::Abstained, true) => tally.disputes = tally.disputes.saturating_add(1),
				(Answer::Abstained, false) | (Answer::Awaited | Answer::Disproven, _) => {},
			}
		}
	}

	/// Whether a bar has held at any time since the check opened, and was not lifted.
	fn was_barred(who: &T::AccountId, notes: &NotesOf<T>) -> bool {
		let since = notes.opened_at.unwrap_or_else(Self::now);
		Witnesses::<T>::get(who).is_some_and(|record| record.barred_until > since)
	}

	fn settle_seats(check: CheckId, state: &CheckOf<T>, notes: &NotesOf<T>, tally: &Tally) {
		let (proven, stood_still) = (tally.proven(), tally.proven_still().is_some());
		// A check whose randomness never came has asked nobody for a proof.
		let proofs_were_due = matches!(state.phase, Phase::Proving { .. });
		// A phase that no voter holds open ends early, so a newcomer that misses it may be honest.
		let votes = || state.seats.iter().filter(|seat| seat.voting).map(|seat| seat.answer);
		let commits_ran_out = votes().any(|answer| answer == Answer::Awaited);
		let proofs_ran_out = votes().any(|answer| matches!(answer, Answer::Committed(_)));

		for (position, Seat { witness, voting, answer }) in state.seats.iter().enumerate() {
			let is_absent = match *answer {
				Answer::Awaited => commits_ran_out,
				Answer::Committed(_) => proofs_were_due && proofs_ran_out,
				Answer::Abstained | Answer::Proven(_) | Answer::Disproven => false,
			};
			match *answer {
				_ if is_absent && !notes.excused.contains(position) => {
					Self::penalise(check, witness, Fault::Absence)
				},
				Answer::Disproven => Self::penalise(check, witness, Fault::FalseProof),
				_ if Self::was_barred(witness, notes) => {},
				Answer::Proven(body) if Some(body) == proven => {
					Self::credit(check, witness, *voting, body.length)
				},
				Answer::Proven(_) if *voting && stood_still => {
					Self::note_idling(check, witness, Idling::Dissent)
				},
				Answer::Abstained if *voting && proven.is_some() => {
					Self::note_idling(check, witness, Idling::Abstention)
				},
				_ => {},
			}
		}
	}

	fn allow_reopening(check: CheckId, case: Case<T::AccountId>) {
		let closes_at = Self::after(Params::<T>::get().reopen_period);
		for claim in &case.claims {
			ReopenableUntil::<T>::mutate(&claim.agent, |until| {
				*until = Some(closes_at).max(*until)
			});
		}
		Reopenable::<T>::insert(check, (case, closes_at));
		Self::schedule(closes_at, Expiry::Reopening(check));
	}
}
