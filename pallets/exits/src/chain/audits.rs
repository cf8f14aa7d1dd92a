//! Commitments and reports, and the samples that they leave.

use crate::{
	rules::{
		draw::commitment,
		samples::{Sample, Samples},
	},
	Commitments, Config, Digest, Entries, Event, Outcome, Pallet, Params, Refusal, Role, Round,
	RoundIndex, Rounds, Sampled,
};
use frame_support::{
	ensure,
	traits::{Contains, Defensive},
};

impl<T: Config> Pallet<T> {
	/// Gives the first block that takes no commitment for `round`.
	pub(crate) fn check_commitment(
		voter: &T::AccountId,
		round: RoundIndex,
	) -> Result<u32, Refusal> {
		ensure!(T::Voters::contains(voter), Refusal::NotVoter);
		let (open, closes_at) = Self::open_round(Self::now());
		ensure!(round == open, Refusal::RoundNotOpen);
		ensure!(!Commitments::<T>::contains_key(round, voter), Refusal::AlreadyCommitted);
		Ok(closes_at)
	}

	pub(crate) fn check_report(
		voter: &T::AccountId,
		index: RoundIndex,
		secret: &Digest,
		outcomes: &[Outcome],
	) -> Result<Round, Refusal> {
		let committed = Commitments::<T>::get(index, voter).ok_or(Refusal::NothingOwed)?;
		ensure!(index < Self::upcoming().index, Refusal::TooEarly);
		let round = Rounds::<T>::get(index).ok_or(Refusal::NothingOwed)?;
		ensure!(round.ends_at <= Self::now(), Refusal::TooEarly);
		ensure!(Self::now() < round.closes_at, Refusal::TooLate);
		ensure!(committed == commitment(index, voter, secret), Refusal::WrongSecret);
		ensure!(outcomes.len() == round.audits as usize, Refusal::WrongCount);
		let voids = outcomes.iter().filter(|outcome| **outcome == Outcome::Void).count();
		ensure!(voids <= round.max_voids as usize, Refusal::TooManyVoids);
		Ok(round)
	}

	pub(crate) fn take_report(
		voter: T::AccountId,
		round: Round,
		secret: &Digest,
		outcomes: &[Outcome],
	) {
		let index = round.index;
		// One that has lost its vote since it committed may still clear its debt, but has no say.
		if T::Voters::contains(&voter) {
			for (audit, &outcome) in round.audits_of(&voter, secret).zip(outcomes) {
				let Some(exit) = Self::exit_at(index, audit.exit).defensive() else { continue };
				Self::record(&exit, index, &voter, audit.starts_at, outcome);
				let voter = voter.clone();
				Self::deposit_event(Event::Audited { round: index, voter, exit, outcome });
			}
		}
		Commitments::<T>::remove(index, &voter);
		if !Self::has_commitments(index) {
			Rounds::<T>::insert(index, Round { closes_at: Self::now(), ..round });
		}
		Self::deposit_event(Event::Reported { round: index, voter });
	}

	/// The exit's samples as they stand in this block.
	pub(super) fn samples(exit: &T::AccountId) -> Samples<T::AccountId> {
		let mut samples = Sampled::<T>::get(exit);
		if !samples.waiting.is_empty() && Self::live_round(samples.round).is_none() {
			samples.count_waiting();
		}
		samples.age(Self::now(), Params::<T>::get().sample_lifetime);
		samples
	}

	fn record(
		exit: &T::AccountId,
		round: RoundIndex,
		voter: &T::AccountId,
		at: u32,
		outcome: Outcome,
	) {
		let speed = match outcome {
			Outcome::Void => return,
			Outcome::Failure => None,
			Outcome::Success { speed } => Some(speed),
		};
		// Samples are freed with their exit's entry, so none is kept without one.
		let role = Entries::<T>::get(exit).map(|entry| entry.announcement.service.role());
		if role == Some(Role::Exit) {
			let sample = Sample { voter: voter.clone(), at, speed };
			Sampled::<T>::mutate(exit, |samples| samples.add(round, sample));
		}
	}
}
