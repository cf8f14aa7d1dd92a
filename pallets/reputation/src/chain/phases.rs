//! Moves each open check through its phases, at the start of every block.

use super::expiry;
use crate::{
	format::{hash, CheckId},
	types::{Answer, Entropy, OpenCheck, Phase},
	Bench, Cases, CheckOf, Checks, Config, Event, OpenChecks, Pallet, Params, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::Randomness};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::Saturating;

/// How many blocks without randomness a draw puts up with.
const ENTROPY_GRACE: u32 = 64;

/// What one block did to a check.
pub(super) enum Step<BlockNumber> {
	Unchanged,
	Changed,
	SeatsDrawn { deadline: BlockNumber },
	ChunksSampled { deadline: BlockNumber },
	Finished,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn advance_checks(now: BlockNumberFor<T>) -> Weight {
		let weights = OpenChecks::<T>::get().into_iter().map(|open| Self::advance(&open, now));
		weights.fold(T::WeightInfo::list_checks(), Weight::saturating_add)
	}

	/// Takes one check through block `now`, and returns the weight of the step that it took.
	pub(crate) fn advance(open: &OpenCheck<T::AccountId>, now: BlockNumberFor<T>) -> Weight {
		let (check, mut weight) = (open.id, T::WeightInfo::advance_check());
		let Some(mut state) = Checks::<T>::get(check) else {
			defensive!("an open check has a state");
			return weight;
		};
		match Self::step(check, &mut state, now) {
			Step::Unchanged => return weight,
			Step::Changed => {},
			Step::SeatsDrawn { deadline } => {
				weight = T::WeightInfo::draw_seats(open.seats);
				let drawn: Vec<_> = state.seats.iter().map(|seat| seat.witness.clone()).collect();
				let witnesses = BoundedVec::truncate_from(drawn);
				Self::deposit_event(Event::SeatsDrawn { check, witnesses, deadline });
			},
			Step::ChunksSampled { deadline } => {
				Self::deposit_event(Event::ChunksSampled { check, deadline });
			},
			Step::Finished => {
				Self::settle(open, state);
				return Self::settlement_weight(open.seats);
			},
		}
		Checks::<T>::insert(check, state);
		weight
	}

	/// The most that `on_initialize` can weigh: every check and seat that the limits allow is drawn
	/// or settled in one block.
	pub fn max_hook_weight() -> Weight {
		let dearest_step = |seats| {
			T::WeightInfo::advance_check()
				.max(T::WeightInfo::draw_seats(seats))
				.max(Self::settlement_weight(seats))
		};
		// That is convex, so no split of the seats weighs more than one check with them all.
		let further_checks = T::MaxOpenChecks::get().saturating_sub(1);
		T::WeightInfo::list_checks()
			.saturating_add(dearest_step(T::MaxOpenSeats::get()))
			.saturating_add(dearest_step(0).saturating_mul(further_checks.into()))
			.saturating_add(T::WeightInfo::peek_expiry())
			.saturating_add(Self::expiry_weight().saturating_mul(expiry::PER_BLOCK.into()))
	}

	/// Any mix of credits and penalties lies between these.
	fn settlement_weight(seats: u32) -> Weight {
		T::WeightInfo::settle_credited(seats)
			.max(T::WeightInfo::settle_penalised(seats))
			.max(T::WeightInfo::settle_inconclusive(seats))
	}

	/// Takes `state` to where it stands at the start of block `now`. This writes no storage.
	pub(super) fn step(
		check: CheckId,
		state: &mut CheckOf<T>,
		now: BlockNumberFor<T>,
	) -> Step<BlockNumberFor<T>> {
		let awaits_commitment = state.seats.iter().any(|seat| seat.answer == Answer::Awaited);
		let awaits_proof =
			state.seats.iter().any(|seat| matches!(seat.answer, Answer::Committed(_)));
		match state.phase {
			Phase::Drawing(entropy) => match Self::gather(entropy) {
				Entropy { missing: 0, seed, .. } => {
					let Some(case) = Cases::<T>::get(check) else { return Step::Finished };
					let mut seats = Self::draw(check, &case, Bench::Voters, state.voters, &seed);
					seats.extend(Self::draw(
						check,
						&case,
						Bench::Newcomers,
						state.newcomers,
						&seed,
					));
					let deadline = now.saturating_add(Params::<T>::get().commit_period.into());
					state.seats = BoundedVec::truncate_from(seats);
					state.phase = Phase::Committing { deadline };
					Step::SeatsDrawn { deadline }
				},
				entropy if now > entropy.deadline => Step::Finished,
				entropy => {
					state.phase = Phase::Drawing(entropy);
					Step::Changed
				},
			},
			Phase::Committing { deadline } if awaits_commitment && now <= deadline => {
				Step::Unchanged
			},
			Phase::Committing { .. } if awaits_proof => {
				let closed_at = now.saturating_sub(One::one());
				state.phase = Phase::Sampling(Self::start_entropy(check, closed_at));
				Step::Changed
			},
			Phase::Sampling(entropy) => match Self::gather(entropy) {
				Entropy { missing: 0, seed, .. } => {
					let deadline = now.saturating_add(Params::<T>::get().prove_period.into());
					state.phase = Phase::Proving { seed, deadline };
					Step::ChunksSampled { deadline }
				},
				entropy if now > entropy.deadline => Step::Finished,
				entropy => {
					state.phase = Phase::Sampling(entropy);
					Step::Changed
				},
			},
			Phase::Proving { deadline, .. } if awaits_proof && now <= deadline => Step::Unchanged,
			Phase::Committing { .. } | Phase::Proving { .. } => Step::Finished,
		}
	}

	/// Starts to gather the randomness of the blocks strictly after `after`.
	pub(crate) fn start_entropy(
		check: CheckId,
		after: BlockNumberFor<T>,
	) -> Entropy<BlockNumberFor<T>> {
		let missing = Params::<T>::get().entropy_blocks;
		let deadline = after.saturating_add(missing.saturating_add(ENTROPY_GRACE).into());
		Entropy { seed: check.using_encoded(hash), after, missing, deadline }
	}

	/// Mixes in the newest block's randomness, unless that is absent, too old or mixed in already.
	fn gather(entropy: Entropy<BlockNumberFor<T>>) -> Entropy<BlockNumberFor<T>> {
		match T::Randomness::random(b"tollfree/reputation") {
			(Some(random), block) if block > entropy.after => Entropy {
				seed: (entropy.seed, random).using_encoded(hash),
				after: block,
				missing: entropy.missing.saturating_sub(1),
				deadline: entropy.deadline,
			},
			_ => entropy,
		}
	}
}
