//! Whether another check may open, and whether a block had room for a seat's answer.

use crate::{
	format::{proof::Proof, Digest},
	types::OpenCheck,
	Config, Crowded, Error, FirstUndrawn, Notes, OpenChecks, Pallet, Params, WeightInfo,
};
use frame_support::{dispatch::DispatchClass, pallet_prelude::*};

/// More than a signed transaction has besides its call's arguments.
const ENVELOPE: usize = 1024;

/// The limits that hold for all clients together.
#[derive(Clone, Copy)]
struct Limits {
	checks: u32,
	on_origin: u32,
	undrawn_seats: u32,
}

impl Limits {
	fn of<T: Config>() -> Self {
		Self {
			checks: T::MaxOpenChecks::get(),
			on_origin: Params::<T>::get().max_checks_per_origin,
			undrawn_seats: T::MaxOpenSeats::get(),
		}
	}

	/// The part that checks from the queue may take: three quarters, and enough for one of `seats`.
	fn for_queue(self, seats: u32) -> Self {
		let part = |limit: u32| limit.saturating_sub(limit.div_ceil(4));
		Self {
			checks: part(self.checks).max(1),
			on_origin: part(self.on_origin).max(1),
			undrawn_seats: part(self.undrawn_seats).max(seats),
		}
	}

	fn admit<T: Config>(
		self,
		open: &[OpenCheck<T::AccountId>],
		origin: &Digest,
		seats: u32,
	) -> Result<(), Error<T>> {
		let on_origin = open.iter().filter(|other| other.origin == *origin).count();
		let undrawn = Pallet::<T>::undrawn_seats(open).saturating_add(seats);
		ensure!(on_origin < self.on_origin as usize, Error::<T>::TooManyChecksForOrigin);
		ensure!(open.len() < self.checks as usize, Error::<T>::TooManyChecks);
		ensure!(undrawn <= self.undrawn_seats, Error::<T>::TooManyChecks);
		Ok(())
	}
}

impl<T: Config> Pallet<T> {
	/// Fails unless there is room for `new`. Keys are cheap, so a limit per client would only let a
	/// cheat hold up its share of the queue, which is why that is exempt.
	pub(super) fn ensure_room(new: &OpenCheck<T::AccountId>, queued: bool) -> Result<(), Error<T>> {
		let (mut open, limits) = (OpenChecks::<T>::get().into_inner(), Limits::of::<T>());
		if !queued {
			let of_client = open.iter().filter(|other| other.client == new.client).count();
			let most = Params::<T>::get().max_checks_per_client;
			ensure!(of_client < most as usize, Error::<T>::TooManyChecksForClient);
			return limits.admit(&open, &new.origin, new.seats);
		}
		limits.admit(&open, &new.origin, new.seats)?;
		open.retain(|other| Notes::<T>::get(other.id).queued);
		limits.for_queue(new.seats).admit(&open, &new.origin, new.seats)
	}

	/// The seats of those `open` checks that wait for their draw. A draw takes a fixed number of
	/// blocks, so no witness and no origin can keep these taken.
	pub(super) fn undrawn_seats(open: &[OpenCheck<T::AccountId>]) -> u32 {
		let first = FirstUndrawn::<T>::get();
		let undrawn = open.iter().filter(|check| check.id >= first);
		undrawn.map(|check| check.seats).fold(0, u32::saturating_add)
	}

	/// Marks a block that could not have taken one more proof. Paid transactions go first, so they
	/// can keep out an answer that was sent in time.
	pub(crate) fn note_crowding() {
		if OpenChecks::<T>::decode_len().unwrap_or(0) == 0 {
			return;
		}
		let (limits, used) = (T::BlockWeights::get(), frame_system::Pallet::<T>::block_weight());
		let normal = limits.get(DispatchClass::Normal);
		let length = Proof::max_encoded_len().saturating_add(ENVELOPE);
		// Twice, for the transaction's extensions.
		let weight = (T::WeightInfo::prove().saturating_add(normal.base_extrinsic))
			.saturating_mul(2)
			.saturating_add_proof_size(length as u64);
		let fits = |used: Weight, limit: Weight| used.saturating_add(weight).all_lte(limit);

		let bytes = (frame_system::Pallet::<T>::block_size() as usize).saturating_add(length);
		let has_room = bytes <= *T::BlockLength::get().max.get(DispatchClass::Normal) as usize
			&& fits(used.total(), limits.max_block)
			&& normal.max_total.is_none_or(|most| fits(*used.get(DispatchClass::Normal), most));
		if !has_room {
			Crowded::<T>::put(Self::now());
		}
	}
}
