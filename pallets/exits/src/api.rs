//! The runtime API. Each method is served by the pallet's function of the same name.

use crate::{Announcement, Parameters, RelayRight, Role, Round, RoundIndex, Standing};
use alloc::vec::Vec;
use codec::{Codec, Decode, Encode};
use scale_info::TypeInfo;

/// How many places one page covers.
pub const PAGE: u32 = 256;

/// An agent that can be used now.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Listing<AccountId> {
	/// The agent.
	pub account: AccountId,
	/// How to reach it, and what for.
	pub announcement: Announcement,
	/// The first block in which it is no longer listed, unless it announces again.
	pub expires_at: u32,
	/// What the audits say of it. A relay has no samples.
	pub standing: Standing,
}

/// A part of a list. Read all pages at one block.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Page<Item> {
	/// Its items. A page can be empty without being the last.
	pub items: Vec<Item>,
	/// The place at which the next page starts.
	pub next: Option<u32>,
}

/// Where an account stands as an auditor, for the next block.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Auditor {
	/// Whether it may commit.
	pub is_voter: bool,
	/// The round that takes commitments.
	pub open_round: RoundIndex,
	/// The rounds that it has committed to and that are not drawn yet.
	pub committed: Vec<RoundIndex>,
	/// The drawn rounds that it can still report, oldest first.
	pub owed: Vec<Round>,
}

sp_api::decl_runtime_apis! {
	/// What proxies, hops and auditors ask of the directory.
	pub trait ExitsApi<AccountId, Balance>
	where
		AccountId: Codec,
		Balance: Codec,
	{
		/// The governed parameters.
		fn parameters() -> Parameters<Balance>;

		/// The agent's listing, unless it has none or that has lapsed.
		fn listing(who: AccountId) -> Option<Listing<AccountId>>;

		/// The live listings of `role`, from the place `from`. Start at 0. Their order is no rank.
		fn listings(role: Role, from: u32) -> Page<Listing<AccountId>>;

		/// The account's approval and bond as a relay.
		fn relay_right(who: AccountId) -> RelayRight<Balance>;

		/// The block from which the agent's next announcement is free, if it is not in the next one.
		fn announces_free_at(who: AccountId) -> Option<u32>;

		/// What the account has committed to, and what it owes.
		fn auditor(who: AccountId) -> Auditor;

		/// The exits that `round` draws from, by place, from the place `from`. A voter reads them
		/// all, so that its node does not learn which it audits. Empty once the round has closed.
		fn candidates(round: RoundIndex, from: u32) -> Page<AccountId>;
	}
}
