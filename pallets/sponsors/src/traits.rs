//! What the pallet asks of the runtime.

use crate::{Appraisal, Group, Name, Rate};
use codec::MaxEncodedLen;
use frame_support::Parameter;
use sp_runtime::{
	traits::{MaybeSerializeDeserialize, Member},
	DispatchError, DispatchResult,
};

/// The pallet that makes members' transactions free, as this one sees it.
///
/// A place that a member leaves must stay taken for one window, and an account must keep its usage
/// from group to group. The benchmarks call this trait, so measured weights include its work.
pub trait Waiver<AccountId> {
	/// What a group's members may send for free.
	type Policy: Parameter + Member + MaxEncodedLen + MaybeSerializeDeserialize;

	/// The current block, on the clock that windows are counted by.
	fn now() -> u32;

	/// What all members together may send in a block.
	fn room() -> Rate;

	/// What one place under `policy` can take at its worst. Fails if the policy makes no sense.
	fn appraise(policy: &Self::Policy) -> Result<Appraisal, DispatchError>;

	/// Whether `policy` is `plan` with the same or fewer calls and recipients.
	fn narrows(policy: &Self::Policy, plan: &Self::Policy) -> bool;

	/// The group, if there is one of this name.
	fn group(name: &Name) -> Option<Group<Self::Policy, AccountId>>;

	/// Creates a group that has no manager, or changes it.
	fn set_group(name: &Name, policy: Self::Policy, capacity: u32) -> DispatchResult;

	/// Removes a group. Fails while a place in it is taken.
	fn remove_group(name: &Name) -> DispatchResult;

	/// Takes a free place in the name of `holder`, until it is released. Only this pallet frees it,
	/// so however late its chores are, a group has no more invitations than places.
	fn hold_place(name: &Name, holder: &AccountId) -> DispatchResult;

	/// Frees that place, if it is still held.
	fn release_place(name: &Name, holder: &AccountId);

	/// Whether a place is kept for `who`: one that was held for it, or one that it left.
	fn keeps_place(name: &Name, who: &AccountId) -> bool;

	/// `None` unless the account is a member, and then its group, if it has one.
	fn membership(who: &AccountId) -> Option<Option<Name>>;

	/// Whether the administrator has barred managers from admitting the account.
	fn is_barred(who: &AccountId) -> bool;

	/// Gives `who` the place of `holder`. This must succeed if that place is kept, unless the account
	/// is barred and comes `by_manager`.
	fn admit(who: &AccountId, name: &Name, holder: &AccountId, by_manager: bool) -> DispatchResult;

	/// Ends a membership.
	fn dismiss(who: &AccountId) -> DispatchResult;
}

/// What the benchmarks need of a runtime.
#[cfg(feature = "runtime-benchmarks")]
pub trait BenchmarkHelper<AccountId, Policy> {
	/// The policy that takes the most storage, and of which the room has 200 places. Without one,
	/// the benchmarks are skipped.
	fn policy() -> Option<Policy>;

	/// Makes `who` the account that is dearest to admit and to dismiss.
	fn prepare_invitee(who: &AccountId);
}

#[cfg(feature = "runtime-benchmarks")]
impl<AccountId, Policy> BenchmarkHelper<AccountId, Policy> for () {
	fn policy() -> Option<Policy> {
		None
	}

	fn prepare_invitee(_: &AccountId) {}
}
