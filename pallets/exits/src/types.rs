//! What the pallet stores, besides rounds and samples.

use crate::{Announcement, Digest, RoundIndex};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// An agent's entry in the directory.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Entry {
	/// What it announced last.
	pub announcement: Announcement,
	/// The first block in which that no longer holds.
	pub expires_at: u32,
	/// Its number among the agents of its role.
	pub place: u32,
	/// Its announcements since the count last started.
	pub announced: u32,
	/// The block from which that count starts again.
	pub recount_at: u32,
}

/// Why a listing was removed.
#[derive(Clone, Copy, Debug, Decode, DecodeWithMemTracking, Encode, Eq, PartialEq, TypeInfo)]
pub enum Departure {
	/// Its lease ran out.
	#[codec(index = 0)]
	Expired,
	/// The account is no longer an agent in good standing.
	#[codec(index = 1)]
	NotAgent,
	/// The relay is no longer bonded or approved.
	#[codec(index = 2)]
	NotRelay,
	/// The agent announced itself in the other role.
	#[codec(index = 3)]
	ChangedRole,
}

/// Funds that a relay has on hold.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Bond<Balance> {
	/// How much.
	pub amount: Balance,
	/// When it is released, once it has been given up.
	pub released_at: Option<u32>,
}

/// What may let an account be a relay. Cheap relays would let one owner stand in every path.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct RelayRight<Balance> {
	/// Whether the administrator has approved it.
	pub approved: bool,
	/// Its bond.
	pub bond: Option<Bond<Balance>>,
}

impl<Balance> RelayRight<Balance> {
	/// Whether the account may be a relay.
	pub fn holds(&self) -> bool {
		self.approved || self.bond.as_ref().is_some_and(|bond| bond.released_at.is_none())
	}

	pub(crate) fn is_empty(&self) -> bool {
		!self.approved && self.bond.is_none()
	}
}

/// A round that is not drawn yet.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Upcoming {
	/// Its number.
	pub index: RoundIndex,
	/// The first block that takes no commitment for it.
	pub closes_at: u32,
	/// Its first block.
	pub starts_at: u32,
	/// The first block after it.
	pub ends_at: u32,
	/// The randomness mixed so far.
	pub seed: Digest,
	/// The first block whose randomness may be mixed next.
	pub mix_from: u32,
	/// How many more blocks' randomness it needs.
	pub missing: u32,
}
