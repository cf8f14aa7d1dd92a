//! The runtime API. Each method is served by the pallet's function of the same name.

use crate::{Invitation, InvitationKey, Name, Plan, Sponsorship};
use alloc::vec::Vec;
use codec::{Codec, Decode, Encode};
use scale_info::TypeInfo;

/// The most invitations in one answer.
pub const PAGE: usize = 256;

/// A plan that is on sale.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Offer<Policy, Balance> {
	/// Its name.
	pub name: Name,
	/// Its terms.
	pub plan: Plan<Policy, Balance>,
	/// How many more of its places the sponsors' share holds. All plans draw on that one share.
	pub places_left: u32,
}

sp_api::decl_runtime_apis! {
	/// What sponsors and managers ask.
	pub trait SponsorsApi<AccountId, Policy, Balance>
	where
		AccountId: Codec,
		Policy: Codec,
		Balance: Codec,
	{
		/// The plans, in no useful order.
		fn offers() -> Vec<Offer<Policy, Balance>>;

		/// The group's sponsor, terms and places, until its stake has come back.
		fn sponsorship(group: Name) -> Option<Sponsorship<AccountId, Policy, Balance>>;

		/// A page of the group's invitations, some of which may have expired. Ask again at the same
		/// block, `after` the last key, until the answer is empty.
		fn invitations(
			group: Name,
			after: Option<InvitationKey>,
		) -> Vec<(InvitationKey, Invitation<AccountId>)>;
	}
}
