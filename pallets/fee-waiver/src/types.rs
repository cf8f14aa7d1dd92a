//! What the pallet stores about accounts and groups.

use crate::{Conduct, Config, Policy, UsageLog, Window};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec};
use frame_system::pallet_prelude::BlockNumberFor;
use pallet_transaction_payment as payment;
use scale_info::TypeInfo;
use sp_runtime::traits::StaticLookup;

/// A block number or a number of blocks, on the clock of [`Config::BlockNumberProvider`].
pub type Blocks = u32;

/// A group's name, which is also its key: 1 to 32 bytes of UTF-8.
pub type GroupName = BoundedVec<u8, ConstU32<32>>;

/// How a call names an account.
pub type AccountIdLookupOf<T> = <<T as frame_system::Config>::Lookup as StaticLookup>::Source;
/// A runtime's call type.
pub type CallOf<T> = <T as frame_system::Config>::RuntimeCall;
/// The type in which a runtime pays fees.
pub type BalanceOf<T> =
	<<T as payment::Config>::OnChargeTransaction as payment::OnChargeTransaction<T>>::Balance;
/// A runtime's policy type.
pub type PolicyOf<T> = Policy<<T as Config>::CallKind, <T as frame_system::Config>::AccountId>;
/// A runtime's group type.
pub type GroupOf<T> = Group<<T as Config>::CallKind, <T as frame_system::Config>::AccountId>;
/// A runtime's record type.
pub type RecordOf<T> = Record<BlockNumberFor<T>>;

/// An account's place on the allow list.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Membership {
	/// The member's group, if it has one.
	pub group: Option<GroupName>,
	/// The first block in which the account is no longer a member, if there is one.
	pub expires_at: Option<Blocks>,
}

/// Why an account is no longer a member.
#[derive(Clone, Copy, Debug, Decode, DecodeWithMemTracking, Encode, Eq, PartialEq, TypeInfo)]
pub enum Departure {
	/// It left.
	#[codec(index = 0)]
	Left,
	/// The administrator, its group's manager or the runtime removed it.
	#[codec(index = 1)]
	Removed,
	/// Its membership expired.
	#[codec(index = 2)]
	Expired,
}

/// Members who share a policy, a capacity and perhaps a manager.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Group<Kind, AccountId> {
	/// The members' policy. Without one, the chain's default applies.
	pub policy: Option<Policy<Kind, AccountId>>,
	/// Who may admit and remove members, besides the administrator.
	pub manager: Option<AccountId>,
	/// The number of places.
	pub capacity: u32,
	/// Places that members hold.
	pub members: u32,
	/// Places that former members left less than a window ago, or that invitations hold.
	pub vacated: u32,
}

impl<Kind, AccountId> Group<Kind, AccountId> {
	/// How full the group is.
	pub fn places(&self) -> Places {
		Places { taken: self.members.saturating_add(self.vacated), capacity: self.capacity }
	}
}

/// How full a group is.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Places {
	/// Places that are held or were vacated less than a window ago. Above `capacity` only after
	/// that was lowered.
	pub taken: u32,
	/// The number of places.
	pub capacity: u32,
}

/// What the pallet knows about a member, a former member, or an account whose nonce it keeps.
///
/// Each record holds one `sufficients` reference, which keeps the account's nonce alive.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Record<SystemBlock> {
	/// The account's place on the allow list. It may have expired.
	pub membership: Option<Membership>,
	/// Whether `Overrides` has a policy for the account. This saves other members a read.
	pub has_override: bool,
	/// The quota in use.
	pub log: UsageLog,
	/// Offences and suspension.
	pub conduct: Conduct,
	/// Until this block, the log holds usage that counts under an earlier policy or membership.
	pub usage_until: Blocks,
	/// The block of this chain from which no earlier mortal transaction of the account is valid.
	pub replayable_until: SystemBlock,
	/// When the agenda next looks at this record.
	pub review_at: Option<Blocks>,
}

impl<SystemBlock> Record<SystemBlock> {
	/// The membership, unless it has expired.
	pub fn membership_at(&self, now: Blocks) -> Option<&Membership> {
		self.membership.as_ref().filter(|held| held.expires_at.is_none_or(|end| now < end))
	}

	/// Before the account's window changes from `old`: keeps what counts in that one from being
	/// forgotten under a shorter one.
	pub(crate) fn keep_usage(&mut self, old: Window, now: Blocks) {
		self.usage_until = self.log.refills(old, now).fold(self.usage_until, Blocks::max);
	}
}

/// What must outlast a membership, or a manager could undo it by removing and admitting. It is kept
/// for as long as the account's record.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct History {
	/// The expiry that the administrator set. A manager's admission gets it too.
	pub expires_at: Option<Blocks>,
	/// The block at which a window has passed since the account last left of its own accord.
	pub left_until: Blocks,
	/// A former member's last window, unless its log also holds usage under an earlier one.
	pub window: Option<Window>,
}

/// Work that falls due at some block.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub enum Chore<AccountId> {
	/// End the account's expired membership, or prune its record.
	#[codec(index = 0)]
	Review(AccountId),
	/// Free the place that the account left in the group.
	#[codec(index = 1)]
	FreePlace(GroupName, AccountId),
}
