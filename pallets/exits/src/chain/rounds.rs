//! The calendar of rounds, and their randomness.
//!
//! Rounds follow each other without a gap, so there is no time at which an exit is safe from
//! audits. While one runs, the one before it takes reports and the one after it commitments.

use crate::{
	rules::draw::hash, types::Upcoming, Commitments, Config, Counts, Event, NextRound, Pallet,
	Params, Role, Round, RoundIndex, Rounds,
};
use frame_support::traits::Randomness;
use sp_runtime::SaturatedConversion;

/// The rounds that can be drawn and not closed: one that takes reports, one that runs, and one
/// that is about to start.
pub(super) const LIVE_ROUNDS: u32 = 3;

impl<T: Config> Pallet<T> {
	/// The round that takes commitments in block `at`, and a block up to which it does.
	pub(super) fn open_round(at: u32) -> (RoundIndex, u32) {
		let next = Self::upcoming();
		if at < next.closes_at {
			(next.index, next.closes_at)
		} else {
			(next.index.saturating_add(1), Self::following(&next).closes_at)
		}
	}

	/// The rounds that are drawn and not closed, oldest first.
	pub(super) fn live_rounds() -> impl Iterator<Item = Round> {
		let next = Self::upcoming().index;
		(next.saturating_sub(LIVE_ROUNDS)..next).filter_map(Self::live_round)
	}

	pub(super) fn live_round(index: RoundIndex) -> Option<Round> {
		Rounds::<T>::get(index).filter(|round| Self::now() < round.closes_at)
	}

	pub(super) fn has_commitments(index: RoundIndex) -> bool {
		Commitments::<T>::iter_key_prefix(index).next().is_some()
	}

	pub(crate) fn upcoming() -> Upcoming {
		NextRound::<T>::get().unwrap_or_else(|| {
			Self::schedule(0, Self::now().saturating_add(Params::<T>::get().round_length))
		})
	}

	/// Mixes the last block's randomness into the next round, and draws that once it has enough.
	pub(crate) fn advance_rounds() {
		let Some(mut next) = NextRound::<T>::get() else {
			return NextRound::<T>::put(Self::upcoming());
		};
		if Self::now() <= next.closes_at {
			return;
		}
		if let (Some(random), block) = T::Randomness::random(b"tollfree/exits") {
			let block: u32 = block.saturated_into();
			if block >= next.mix_from {
				next.seed = hash((next.seed, random));
				next.mix_from = block.saturating_add(1);
				next.missing = next.missing.saturating_sub(1);
			}
		}
		if next.missing > 0 && Self::now() < next.starts_at {
			return NextRound::<T>::put(next);
		}
		// A round whose randomness has not come by its start is passed over, at no cost to voters.
		let following = Self::following(&next);
		if next.missing == 0 {
			Self::draw(&next, following.ends_at);
		}
		NextRound::<T>::put(following);
	}

	fn draw(next: &Upcoming, closes_at: u32) {
		let Upcoming { index, seed, starts_at, ends_at, .. } = *next;
		let (exits, params) = (Counts::<T>::get(Role::Exit), Params::<T>::get());
		if exits == 0 || !Self::has_commitments(index) {
			return;
		}
		let (audits, max_voids) = (params.audits.min(exits), params.max_voids);
		let round = Round { index, seed, starts_at, ends_at, closes_at, exits, audits, max_voids };
		Rounds::<T>::insert(index, round);
		Self::deposit_event(Event::RoundDrawn { round: index, starts_at, ends_at });
	}

	fn following(round: &Upcoming) -> Upcoming {
		let following = Self::schedule(round.index.saturating_add(1), round.ends_at);
		// New parameters may ask for a draw that is longer than the round before it. That would
		// close the commitments after the fact, so the draw is cut to the half of that round.
		let earliest = round.starts_at.midpoint(round.ends_at);
		let closes_at = following.closes_at.max(earliest);
		let missing = round.ends_at.saturating_sub(closes_at) / 2;
		Upcoming { closes_at, mix_from: closes_at, missing, ..following }
	}

	fn schedule(index: RoundIndex, starts_at: u32) -> Upcoming {
		let params = Params::<T>::get();
		let closes_at = starts_at.saturating_sub(params.entropy_blocks.saturating_mul(2));
		Upcoming {
			index,
			closes_at,
			starts_at,
			ends_at: starts_at.saturating_add(params.round_length),
			seed: hash(index),
			mix_from: closes_at,
			missing: params.entropy_blocks,
		}
	}
}
