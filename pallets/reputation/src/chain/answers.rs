//! What a seat can send: a commitment, an abstention or a proof.
//!
//! The pass and the call share one test, and nothing after that test can fail. So an answer that
//! the pool let in for free always uses its seat up.

use crate::{
	format::{
		content::{self, Commitment},
		proof::{self, Opening},
		CheckId, Digest,
	},
	parameters::NEWCOMER_GRACE,
	types::{Answer, Phase},
	Call, CheckOf, Checks, Config, Error, Event, Notes, Pallet, SeatPass, SeatRefusal, WeightInfo,
};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;

/// A seat that may answer now, and its check.
struct Turn<T: Config> {
	state: CheckOf<T>,
	deadline: BlockNumberFor<T>,
}

impl<T: Config> Turn<T> {
	/// Stores the answer, and returns the position of its seat.
	fn record(mut self, check: CheckId, who: &T::AccountId, answer: Answer) -> usize {
		let position = self.state.seats.iter().take_while(|seat| seat.witness != *who).count();
		if let Some(seat) = self.state.seats.get_mut(position) {
			seat.answer = answer;
		}
		let phase = self.state.phase;
		if !self.state.seats.iter().any(|seat| seat.voting && phase.awaits(seat)) {
			if let Phase::Committing { deadline } | Phase::Proving { deadline, .. } =
				&mut self.state.phase
			{
				*deadline = Pallet::<T>::after(NEWCOMER_GRACE).min(*deadline);
			}
		}
		Checks::<T>::insert(check, self.state);
		position
	}
}

impl<T: Config> Pallet<T> {
	/// The seat's right that lets `who` send `call` for free, or `None` if `call` is not a seat's
	/// answer. It writes nothing, and gives the same result before and after the block's hooks.
	pub fn seat_pass(
		who: &T::AccountId,
		call: &Call<T>,
	) -> Result<Option<SeatPass<BlockNumberFor<T>>>, SeatRefusal> {
		let (check, proving, turn) = match call {
			Call::commit { check, commitment } | Call::commit_unstable { check, commitment } => {
				(*check, false, Self::turn_to_commit(who, *check, Some(commitment))?)
			},
			Call::abstain { check } | Call::dispute { check } => {
				(*check, false, Self::turn_to_commit(who, *check, None)?)
			},
			Call::prove { check, .. } => (*check, true, Self::turn_to_prove(who, *check)?.0),
			_ => return Ok(None),
		};
		Ok(Some(SeatPass { check, proving, deadline: turn.deadline }))
	}

	/// The most that [`Self::seat_pass`] costs in a block.
	pub fn seat_pass_weight(call: &Call<T>) -> Weight {
		match call {
			Call::commit { .. }
			| Call::commit_unstable { .. }
			| Call::abstain { .. }
			| Call::dispute { .. }
			| Call::prove { .. } => T::WeightInfo::seat_pass(),
			_ => Weight::zero(),
		}
	}

	/// Commits, or abstains if there is no commitment. Returns the position of the seat.
	pub(crate) fn answer(
		witness: T::AccountId,
		check: CheckId,
		commitment: Option<Commitment>,
	) -> Result<usize, Error<T>> {
		let turn = Self::turn_to_commit(&witness, check, commitment.as_ref())?;
		let answer = commitment.map_or(Answer::Abstained, Answer::Committed);
		let position = turn.record(check, &witness, answer);
		Self::deposit_event(match commitment {
			Some(_) => Event::Committed { check, witness },
			None => Event::Abstained { check, witness },
		});
		Ok(position)
	}

	/// Answers likewise, and notes that the answer can convict nobody.
	pub(crate) fn doubt(
		witness: T::AccountId,
		check: CheckId,
		commitment: Option<Commitment>,
	) -> DispatchResult {
		let position = Self::answer(witness.clone(), check, commitment)?;
		Notes::<T>::mutate(check, |notes| notes.doubting.insert(position));
		Self::deposit_event(Event::Doubted { check, witness });
		Ok(())
	}

	pub(crate) fn check_proof(
		witness: T::AccountId,
		check: CheckId,
		openings: &[Opening],
	) -> DispatchResult {
		let (turn, commitment, seed) =
			Self::turn_to_prove(&witness, check).map_err(Error::<T>::from)?;
		let salt = content::seat_salt(check, &witness);
		let chunks = proof::sampled_chunks(&seed, &salt, commitment.content.length);
		let valid = proof::verify(openings, &commitment, &salt, &chunks);
		let answer = if valid { Answer::Proven(commitment.content) } else { Answer::Disproven };
		turn.record(check, &witness, answer);
		Self::deposit_event(Event::ProofChecked { check, witness, valid });
		Ok(())
	}

	fn turn_to_commit(
		who: &T::AccountId,
		check: CheckId,
		commitment: Option<&Commitment>,
	) -> Result<Turn<T>, SeatRefusal> {
		let (state, answer) = Self::seat_of(who, check)?;
		ensure!(answer == Answer::Awaited, SeatRefusal::AlreadyAnswered);
		let Phase::Committing { deadline } = state.phase else { return Err(SeatRefusal::TooLate) };
		ensure!(Self::now() <= deadline, SeatRefusal::TooLate);
		let length = commitment.map_or(0, |commitment| commitment.content.length);
		ensure!(length <= content::MAX_LENGTH, SeatRefusal::BodyTooLong);
		Ok(Turn { state, deadline })
	}

	fn turn_to_prove(
		who: &T::AccountId,
		check: CheckId,
	) -> Result<(Turn<T>, Commitment, Digest), SeatRefusal> {
		let (state, answer) = Self::seat_of(who, check)?;
		let commitment = match answer {
			Answer::Committed(commitment) => commitment,
			Answer::Awaited | Answer::Abstained => return Err(SeatRefusal::NothingCommitted),
			Answer::Proven(_) | Answer::Disproven => return Err(SeatRefusal::AlreadyAnswered),
		};
		let Phase::Proving { seed, deadline } = state.phase else {
			return Err(SeatRefusal::TooEarly);
		};
		ensure!(Self::now() <= deadline, SeatRefusal::TooLate);
		Ok((Turn { state, deadline }, commitment, seed))
	}

	/// The check as this block's hook leaves it, and what `who` has answered in it.
	///
	/// The pool runs no hooks, and its view can lag a block behind the one that a witness has seen.
	/// Taking the hook's step here keeps it from refusing, and banning, a prompt answer.
	fn seat_of(who: &T::AccountId, check: CheckId) -> Result<(CheckOf<T>, Answer), SeatRefusal> {
		let mut state = Checks::<T>::get(check).ok_or(SeatRefusal::UnknownCheck)?;
		Self::step(check, &mut state, Self::now());
		ensure!(!matches!(state.phase, Phase::Drawing(_)), SeatRefusal::TooEarly);
		let seat = state.seats.iter().find(|seat| seat.witness == *who);
		let answer = seat.ok_or(SeatRefusal::NotSeated)?.answer;
		Ok((state, answer))
	}
}
