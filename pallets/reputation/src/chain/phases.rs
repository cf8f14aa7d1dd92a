//! Moves each open check through its phases, at the start of every block.

use super::expiry;
use crate::{
	format::{hash, CheckId},
	types::{Answer, Entropy, OpenCheck, Phase},
	Bench, Cases, CheckOf, Checks, Config, Crowded, Event, FirstUndrawn, NextCheckId, Notes,
	OpenChecks, Pallet, Params, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::Randomness};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::Saturating;

/// How many blocks without randomness a draw puts up with.
const ENTROPY_GRACE: u32 = 64;

/// The blocks after a full one in which answers may still be catching up. A pool holds only a few
/// of one witness's at a time.
const CATCHING_UP: u32 = 8;

/// What one block did to a check.
pub(super) enum Step<BlockNumber> {
	Unchanged,
	Changed,
	SeatsDrawn { deadline: BlockNumber },
	ChunksSampled { deadline: BlockNumber },
	Finished,
}

/// What the checks of one block share.
pub(crate) struct Sweep {
	/// Whether one of the last few blocks had no room left for an answer.
	pub crowded: bool,
	/// The seats that this block can still settle. A check with more waits for the next.
	pub unsettled: u32,
	/// The first check that is left waiting for its draw.
	pub undrawn: Option<CheckId>,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn advance_checks(now: BlockNumberFor<T>) -> Weight {
		let mut sweep = Self::start_sweep();
		let open = OpenChecks::<T>::get();
		let weights = open.iter().map(|open| Self::advance(open, now, &mut sweep));
		let weight = weights.fold(T::WeightInfo::list_checks(), Weight::saturating_add);
		Self::end_sweep(sweep);
		weight
	}

	pub(crate) fn start_sweep() -> Sweep {
		let is_recent =
			|at: &BlockNumberFor<T>| Self::now() <= at.saturating_add(CATCHING_UP.into());
		let crowded = Crowded::<T>::mutate(|last| {
			*last = last.filter(is_recent);
			last.is_some()
		});
		Sweep { crowded, unsettled: T::MaxOpenSeats::get(), undrawn: None }
	}

	pub(crate) fn end_sweep(sweep: Sweep) {
		if OpenChecks::<T>::decode_len().unwrap_or(0) == 0 {
			FirstUndrawn::<T>::kill();
		} else {
			FirstUndrawn::<T>::put(sweep.undrawn.unwrap_or_else(NextCheckId::<T>::get));
		}
	}

	/// Takes one check through block `now`, and returns the weight of the step that it took.
	pub(crate) fn advance(
		open: &OpenCheck<T::AccountId>,
		now: BlockNumberFor<T>,
		sweep: &mut Sweep,
	) -> Weight {
		let (check, mut weight) = (open.id, T::WeightInfo::advance_check());
		let Some(mut state) = Checks::<T>::get(check) else {
			defensive!("an open check has a state");
			return weight;
		};
		if sweep.crowded {
			Self::excuse(check, &state, now);
		}
		let step = Self::step(check, &mut state, now);
		if matches!(state.phase, Phase::Drawing(_)) {
			sweep.undrawn.get_or_insert(check);
		}
		match step {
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
				// The first always settles, even if the limit was lowered below its seats.
				if open.seats > sweep.unsettled && sweep.unsettled < T::MaxOpenSeats::get() {
					return weight;
				}
				sweep.unsettled.saturating_reduce(open.seats);
				Self::settle(open, state);
				return Self::settlement_weight(open.seats);
			},
		}
		Checks::<T>::insert(check, state);
		weight
	}

	/// If the block before `now` was a phase's last, excuses the seats that still owe. With room in
	/// its last few blocks, every answer that was ready would have been taken.
	fn excuse(check: CheckId, state: &CheckOf<T>, now: BlockNumberFor<T>) {
		let (Phase::Committing { deadline } | Phase::Proving { deadline, .. }) = state.phase else {
			return;
		};
		if deadline.saturating_add(One::one()) == now {
			let owing = state.seats.iter().enumerate().filter(|(_, seat)| state.phase.awaits(seat));
			Notes::<T>::mutate(check, |notes| {
				owing.for_each(|(position, _)| notes.excused.insert(position))
			});
		}
	}

	/// The most that `on_initialize` can weigh: every check takes its dearest step, and as many
	/// seats as the limit allows are drawn, and as many settled.
	pub fn max_hook_weight() -> Weight {
		let (checks, seats) = (T::MaxOpenChecks::get(), T::MaxOpenSeats::get());
		let dearest_step = T::WeightInfo::advance_check()
			.max(T::WeightInfo::draw_seats(0))
			.max(Self::settlement_weight(0));
		// Both are convex, so no split of the seats weighs more than one check with them all.
		let of_seats = |step: fn(u32) -> Weight| step(seats).saturating_sub(step(0));
		T::WeightInfo::list_checks()
			.saturating_add(dearest_step.saturating_mul(checks.into()))
			.saturating_add(of_seats(T::WeightInfo::draw_seats))
			.saturating_add(of_seats(Self::settlement_weight))
			.saturating_add(T::WeightInfo::serve_queue())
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
		let is_awaited = state.seats.iter().any(|seat| state.phase.awaits(seat));
		let has_vote = state
			.seats
			.iter()
			.any(|seat| seat.voting && matches!(seat.answer, Answer::Committed(_)));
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
			Phase::Committing { deadline } | Phase::Proving { deadline, .. }
				if is_awaited && now <= deadline =>
			{
				Step::Unchanged
			},
			Phase::Committing { .. } if has_vote => {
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
