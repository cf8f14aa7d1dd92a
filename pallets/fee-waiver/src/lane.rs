//! The free lane: the share of a block that unpaid transactions may take.

use crate::{Config, LaneUsed, Lent, Load, MembersRoom, Pallet, Passes, Room};
use codec::{Decode, Encode, MaxEncodedLen};
use core::marker::PhantomData;
use frame_support::{dispatch::DispatchClass, ensure, traits::Get, weights::Weight};
use pallet_transaction_payment::{Multiplier, MultiplierUpdate};
use scale_info::TypeInfo;
use sp_runtime::{traits::Convert, transaction_validity::InvalidTransaction, Perquintill};

/// An amount of space for each room of the lane.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Lane {
	/// For quota transactions and unpaid offences.
	pub members: Load,
	/// For passes that anyone can earn with work.
	pub puzzles: Load,
	/// For passes that the chain handed out with a deadline.
	pub seats: Load,
}

impl Lane {
	/// All rooms together.
	pub fn total(&self) -> Load {
		self.members.saturating_add(self.puzzles).saturating_add(self.seats)
	}

	fn room_mut(&mut self, room: Room) -> &mut Load {
		match room {
			Room::Members => &mut self.members,
			Room::Puzzles => &mut self.puzzles,
			Room::Seats => &mut self.seats,
		}
	}
}

/// The space that one transaction asks of a room.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
	pub room: Room,
	pub load: Load,
	/// The room's size in any block.
	pub limit: Load,
}

impl<T: Config> Pallet<T> {
	/// The size of the whole lane.
	pub fn lane_limit() -> Load {
		let weights = T::BlockWeights::get();
		let normal = weights.get(DispatchClass::Normal).max_total.unwrap_or(weights.max_block);
		let length = *T::BlockLength::get().max.get(DispatchClass::Normal);
		let share = T::LaneShare::get();
		Load { weight: share * normal, length: share.mul_floor(length) }
	}

	/// The size of one room in this block. The members' includes what the seats have lent it.
	pub fn room_limit(room: Room) -> Load {
		Self::own_room(room).saturating_add(Self::borrowed_by(room))
	}

	fn borrowed_by(room: Room) -> Load {
		match room {
			Room::Members => Lent::<T>::get(),
			Room::Puzzles | Room::Seats => Load::default(),
		}
	}

	/// Empties the lane, and lends the members what no seat can use in this block.
	pub(crate) fn open_lane() {
		LaneUsed::<T>::kill();
		MembersRoom::<T>::put(Self::own_room(Room::Members));
		Lent::<T>::put(T::Passes::idle_seat_room());
	}

	/// [`Self::own_room`], as the start of the block has worked it out.
	pub(crate) fn known_room(room: Room) -> Load {
		let known = (room == Room::Members).then(MembersRoom::<T>::get).flatten();
		known.unwrap_or_else(|| Self::own_room(room))
	}

	/// The size that one room has in every block. Members get what the others leave.
	pub(crate) fn own_room(room: Room) -> Load {
		match room {
			Room::Seats => T::SeatRoom::get(),
			Room::Puzzles => T::PuzzleRoom::get(),
			Room::Members => Self::lane_limit()
				.saturating_sub(T::SeatRoom::get())
				.saturating_sub(T::PuzzleRoom::get()),
		}
	}

	/// Takes space in this block's lane.
	///
	/// Only for block execution. There `ExhaustsResources` keeps a transaction for a later block;
	/// the pool would ban it, and would be judging by the previous block's usage.
	pub(crate) fn enter_lane(claim: Claim) -> Result<(), InvalidTransaction> {
		LaneUsed::<T>::try_mutate(|lane| {
			let used = lane.room_mut(claim.room);
			*used = used.saturating_add(claim.load);
			let fits = used.fits(claim.limit)
				|| used.fits(claim.limit.saturating_add(Self::borrowed_by(claim.room)));
			ensure!(fits, InvalidTransaction::ExhaustsResources);
			Ok(())
		})
	}

	/// Gives back weight that a transaction did not need.
	pub(crate) fn refund_lane(room: Room, unused: Weight) {
		LaneUsed::<T>::mutate(|lane| lane.room_mut(room).weight.saturating_reduce(unused));
	}
}

/// Makes the fee multiplier rule `Inner` see a block without its free traffic, so that members
/// cannot raise the fees of those who pay.
pub struct IgnoreFreeLane<T, Inner>(PhantomData<(T, Inner)>);

impl<T: Config, Inner: MultiplierUpdate> Convert<Multiplier, Multiplier>
	for IgnoreFreeLane<T, Inner>
{
	fn convert(previous: Multiplier) -> Multiplier {
		// `Inner` reads the block's weight from storage, so that is where it has to be hidden.
		let actual = frame_system::BlockWeight::<T>::get();
		let mut paid = actual.clone();
		paid.reduce(LaneUsed::<T>::get().total().weight, DispatchClass::Normal);
		frame_system::BlockWeight::<T>::put(paid);
		let next = Inner::convert(previous);
		frame_system::BlockWeight::<T>::put(actual);
		next
	}
}

impl<T: Config, Inner: MultiplierUpdate> MultiplierUpdate for IgnoreFreeLane<T, Inner> {
	fn min() -> Multiplier {
		Inner::min()
	}

	fn max() -> Multiplier {
		Inner::max()
	}

	fn target() -> Perquintill {
		Inner::target()
	}

	fn variability() -> Multiplier {
		Inner::variability()
	}
}
