//! The bounded work of every block: closed rounds, lapsed listings, scores and bonds.

use super::rounds::LIVE_ROUNDS;
use crate::{
	Commitments, Config, Counts, Crowded, Entries, Event, FormerExits, NextReview, OnAudits,
	Pallet, Params, Places, Role, Rounds, Sampled, Unswept, WeightInfo, MAX_AUDITS,
};
use frame_support::{
	dispatch::DispatchClass,
	traits::{Defensive, Get},
	weights::Weight,
};
use sp_runtime::SaturatedConversion;

/// Steps of sweeping that every block takes, however full it is.
const SWEEPS_PER_BLOCK: u32 = 2;

/// Further steps that a block with weight to spare takes.
const SWEEPS_PER_IDLE_BLOCK: u32 = 64;

/// More bytes than a signed report has.
const REPORT_LENGTH: u32 = 1024;

impl<T: Config> Pallet<T> {
	/// The most that `on_initialize` can weigh.
	pub fn max_hook_weight() -> Weight {
		Self::hook_weight(true, true, SWEEPS_PER_BLOCK)
	}

	pub(crate) fn start_block() -> Weight {
		Self::advance_rounds();
		Self::hook_weight(Self::review_next(), Self::release_next(), Self::sweep(SWEEPS_PER_BLOCK))
	}

	fn hook_weight(reviewed: bool, released: bool, swept: u32) -> Weight {
		let review = T::WeightInfo::review_score().max(T::WeightInfo::review_lapsed());
		T::WeightInfo::advance_rounds()
			.saturating_add(T::WeightInfo::find_no_work())
			.saturating_add(T::WeightInfo::note_crowding())
			.saturating_add(review.saturating_mul(reviewed.into()))
			.saturating_add(T::WeightInfo::release_bond().saturating_mul(released.into()))
			.saturating_add(T::WeightInfo::sweep().saturating_mul(swept.into()))
	}

	pub(crate) fn sweep_within(limit: Weight) -> Weight {
		let (look, step) = (T::WeightInfo::find_no_work(), T::WeightInfo::sweep());
		let Some(spare) = limit.checked_sub(&look) else { return Weight::zero() };
		let fitting = spare.checked_div_per_component(&step).unwrap_or(u64::MAX);
		let swept = Self::sweep(SWEEPS_PER_IDLE_BLOCK.min(fitting.saturated_into()));
		look.saturating_add(step.saturating_mul(swept.into()))
	}

	/// Takes up to `most` steps, and says how many.
	pub(crate) fn sweep(most: u32) -> u32 {
		(0..most).take_while(|_| Self::sweep_once()).count().saturated_into()
	}

	/// Removes one thing that the oldest closed round left, if there is such a round.
	fn sweep_once() -> bool {
		let index = Unswept::<T>::get();
		let round = Rounds::<T>::get(index);
		if index >= Self::upcoming().index || round.is_some_and(|it| Self::now() < it.closes_at) {
			return false;
		}
		if let Some((voter, _)) = Commitments::<T>::drain_prefix(index).next() {
			// Nothing was owed for a round that was never drawn.
			if let Some(round) = round {
				let half = round.closes_at.saturating_sub(round.ends_at) / 2;
				let excused = Crowded::<T>::get(index) > half;
				if !excused {
					T::OnAudits::on_withheld(&voter);
					// It made these before it failed. One outage is to cost one strike.
					for later in 1..=LIVE_ROUNDS {
						Commitments::<T>::remove(index.saturating_add(later), &voter);
					}
				}
				Self::deposit_event(Event::ReportWithheld { round: index, voter, excused });
			}
		} else if FormerExits::<T>::drain_prefix(index).next().is_none() {
			Rounds::<T>::remove(index);
			Crowded::<T>::remove(index);
			Unswept::<T>::put(index.saturating_add(1));
		}
		true
	}

	/// Looks at the next agent in turn, and says whether there was one. It is delisted if it has
	/// lapsed, and otherwise the runtime hears of a change in its samples.
	pub(crate) fn review_next() -> bool {
		let exits = Counts::<T>::get(Role::Exit);
		let all = exits.saturating_add(Counts::<T>::get(Role::Relay));
		let Some(turn) = NextReview::<T>::get().checked_rem(all) else { return false };
		let place = turn.checked_sub(exits).map_or((Role::Exit, turn), |it| (Role::Relay, it));
		let Some(agent) = Places::<T>::get(place).defensive() else { return true };
		let Some(entry) = Entries::<T>::get(&agent).defensive() else { return true };
		if let Some(reason) = Self::lapse(&agent, &entry) {
			// Another agent moves into this place, and has the next turn.
			Self::delist(&agent, &entry, reason);
			NextReview::<T>::put(turn);
			return true;
		}
		NextReview::<T>::put(turn.saturating_add(1));

		let mut samples = Self::samples(&agent);
		if core::mem::take(&mut samples.changed) {
			let standing = samples.standing(&Params::<T>::get());
			Sampled::<T>::insert(&agent, samples);
			T::OnAudits::on_score(&agent, standing.score);
			Self::deposit_event(Event::Scored { exit: agent, standing });
		}
		true
	}

	/// Counts a block that could not have taken one more report. Paid transactions go first, so
	/// whoever buys a round's blocks could otherwise have every auditor struck.
	pub(crate) fn note_crowding() {
		let (limits, used) = (T::BlockWeights::get(), frame_system::Pallet::<T>::block_weight());
		let normal = limits.get(DispatchClass::Normal);
		// Twice, for the transaction's extensions.
		let report = T::WeightInfo::report(MAX_AUDITS).saturating_add(normal.base_extrinsic);
		let needed = report.saturating_mul(2);
		let fits = |used: Weight, limit: Weight| used.saturating_add(needed).all_lte(limit);
		let bytes = frame_system::Pallet::<T>::block_size().saturating_add(REPORT_LENGTH);
		let has_room = bytes <= *T::BlockLength::get().max.get(DispatchClass::Normal)
			&& fits(used.total(), limits.max_block)
			&& normal.max_total.is_none_or(|most| fits(*used.get(DispatchClass::Normal), most));
		if has_room {
			return;
		}
		if let Some(round) = Self::live_rounds().find(|round| round.ends_at <= Self::now()) {
			Crowded::<T>::mutate(round.index, |blocks| *blocks = blocks.saturating_add(1));
		}
	}
}
