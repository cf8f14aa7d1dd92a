//! What the pallet stores, and what it learns of a group.

use crate::Rate;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// The most invitations that one call issues or revokes.
pub const MAX_KEYS: u32 = 100;

/// The name of a plan or a group: 1 to 32 bytes of UTF-8.
pub type Name = BoundedVec<u8, ConstU32<32>>;

/// Whether a sponsor may give its group this name. Strangers choose these and everybody's programs
/// show them, so none may hide a character, steer a terminal or be impossible to type.
pub fn is_plain_name(name: &[u8]) -> bool {
	[name.first(), name.last()].iter().all(|end| end.is_some_and(u8::is_ascii_alphanumeric))
		&& name.iter().all(|byte| byte.is_ascii_alphanumeric() || b" -_.".contains(byte))
}

/// The public half of an invitation: an ed25519 key.
pub type InvitationKey = [u8; 32];

/// The invitations of one call.
pub type Keys = BoundedVec<InvitationKey, ConstU32<MAX_KEYS>>;

/// The terms on which places are sold.
#[derive(Clone, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Plan<Policy, Balance> {
	/// What each member may send for free.
	pub policy: Policy,
	/// What a sponsor puts on hold for each place.
	pub stake: Balance,
}

/// What one place under a policy can take.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Appraisal {
	/// The length of the policy's window, in blocks.
	pub window: u32,
	/// The most that a place can take in any one window, spread over its blocks. Besides the quota,
	/// it counts all that is free without it: an acceptance, a departure and unpaid offences.
	pub rate: Rate,
}

/// A group, as the waiver has it.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Group<Policy, AccountId> {
	/// Its own policy, if it has one.
	pub policy: Option<Policy>,
	/// Who may admit to it, besides the administrator.
	pub manager: Option<AccountId>,
	/// The number of places.
	pub capacity: u32,
	/// The places that members hold.
	pub members: u32,
	/// Those, the places that invitations hold, and those that were left less than a window ago.
	pub taken: u32,
}

/// How far a sponsored group is from its end.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Stage {
	/// It takes members.
	#[codec(index = 0)]
	Open,
	/// Its invitations and memberships are being ended.
	#[codec(index = 1)]
	Closing,
	/// They are ended, and its stake waits for one window.
	#[codec(index = 2)]
	Closed,
}

/// A group that a sponsor holds stake for.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Sponsorship<AccountId, Policy, Balance> {
	/// Who holds the stake.
	pub sponsor: AccountId,
	/// The plan's name.
	pub plan: Name,
	/// The plan as it was when the group was created. Later changes do not reach the group.
	pub terms: Plan<Policy, Balance>,
	/// What each of its places counts for in the sponsors' share.
	pub appraisal: Appraisal,
	/// The plan's policy, as the sponsor has narrowed it.
	pub policy: Policy,
	/// The number of places.
	pub places: u32,
	/// The places that stake is held for. Above `places` for a window after the group shrank.
	pub staked: u32,
	/// How far it is from its end.
	pub stage: Stage,
	/// The block from which stake comes back, or at which closing began.
	pub due: Option<u32>,
}

/// An invitation that was neither accepted nor revoked.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Invitation<AccountId> {
	/// The manager that issued it, or none if the group's sponsor did.
	pub manager: Option<AccountId>,
	/// The first block in which it cannot be accepted.
	pub expires_at: u32,
}

/// Work that falls due at some block.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Chore<AccountId> {
	/// Remove an invitation that has expired.
	#[codec(index = 0)]
	Expire(Name, InvitationKey),
	/// Take the account off the group's roll, if it has left.
	#[codec(index = 1)]
	Review(Name, AccountId),
	/// Take the next step of closing the group, or give stake back.
	#[codec(index = 2)]
	Tend(Name),
}
