//! The fee waiver's groups, policies and accounts in storage, and the calls that change who is in.

use crate::output::printable;
use codec::{Decode, Encode};
use pallet_fee_waiver::{GroupName, Membership};
use serde::{Serialize, Serializer};
use sp_runtime::{AccountId32, MultiAddress};
use std::{borrow::Cow, fmt, str::FromStr};
use tollfree_client::{Block, Call, Error, Kind, Result};

/// The fee waiver's name in the runtime.
pub const PALLET: &str = "FeeWaiver";

/// A policy. A kind of call is kept as its index, so a runtime may add kinds.
pub type Policy = pallet_fee_waiver::Policy<u8, AccountId32>;
/// A group's settings, and how full it is.
pub type Group = pallet_fee_waiver::Group<u8, AccountId32>;
/// What the fee waiver knows about an account.
pub type Record = pallet_fee_waiver::Record<u32>;

/// A group's name. It displays in quotes, and safe for a terminal.
#[derive(Clone, Debug, Decode, Encode, Eq, Ord, PartialEq, PartialOrd)]
pub struct Name(pub GroupName);

impl Name {
	/// The name as it is, control characters included.
	pub fn text(&self) -> Cow<'_, str> {
		String::from_utf8_lossy(&self.0)
	}
}

impl FromStr for Name {
	type Err = String;

	fn from_str(text: &str) -> Result<Self, String> {
		let name = GroupName::try_from(text.as_bytes().to_vec()).ok();
		name.filter(|name| !name.is_empty()).map(Self).ok_or_else(|| {
			format!("a group's name has 1 to {} bytes, not {}", GroupName::bound(), text.len())
		})
	}
}

impl fmt::Display for Name {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "\"{}\"", printable(&self.text()))
	}
}

impl Serialize for Name {
	fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
		serializer.serialize_str(&self.text())
	}
}

/// The first block in which a transaction that is sent at `block` can run. Memberships and
/// suspensions are told as of then, as `tollfree quota` tells them.
pub fn next(block: &Block) -> u32 {
	block.number().saturating_add(1)
}

/// The group, if there is one of this name.
pub async fn find_group(block: &Block, name: &Name) -> Result<Option<Group>> {
	block.entry(PALLET, "Groups", name).await
}

/// The group, which must exist.
pub async fn group(block: &Block, name: &Name) -> Result<Group> {
	find_group(block, name).await?.ok_or_else(|| unknown_group(name))
}

/// There is no group of this name.
pub fn unknown_group(name: &Name) -> Error {
	let message = format!("There is no group {name}; `tollfree group list` shows the groups.");
	Error::new(Kind::Refused, message).with_cause("FeeWaiver.UnknownGroup")
}

/// The chain-wide policy, if it is set.
pub async fn default_policy(block: &Block) -> Result<Option<Policy>> {
	block.storage(PALLET, "DefaultPolicy", &[]).await
}

/// The group's own policy, else the default.
pub async fn effective_policy(block: &Block, group: &Group) -> Result<Option<Policy>> {
	match &group.policy {
		Some(policy) => Ok(Some(policy.clone())),
		None => default_policy(block).await,
	}
}

/// The account's record, which is empty if it has none.
pub async fn record(block: &Block, who: &AccountId32) -> Result<Record> {
	Ok(block.entry(PALLET, "Accounts", who).await?.unwrap_or_default())
}

/// The account's membership, unless it has none or it has expired.
pub async fn membership(block: &Block, who: &AccountId32) -> Result<Option<Membership>> {
	Ok(record(block, who).await?.membership_at(next(block)).cloned())
}

/// The records for which `wanted` holds, in the order of their accounts' public keys.
pub async fn records(
	block: &Block,
	wanted: impl Fn(&Record) -> bool,
) -> Result<Vec<(AccountId32, Record)>> {
	let mut records: Vec<(AccountId32, _)> = block.entries(PALLET, "Accounts", wanted).await?;
	records.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
	Ok(records)
}

/// The members of `group`, or all members. The chain keeps no index by group, so both read every
/// record.
pub async fn members(block: &Block, group: Option<&Name>) -> Result<Vec<(AccountId32, Record)>> {
	let is_in = |held: &Membership| group.is_none_or(|name| held.group.as_ref() == Some(&name.0));
	records(block, |record| record.membership_at(next(block)).is_some_and(is_in)).await
}

/// An account as the fee waiver's calls name it.
pub fn lookup(who: &AccountId32) -> MultiAddress<AccountId32, ()> {
	MultiAddress::Id(who.clone())
}

/// The call that admits `who` to `group`, or to no group.
pub fn admit(who: &AccountId32, group: Option<&Name>) -> Call {
	Call::new(PALLET, "admit", (lookup(who), group))
}

/// The call that takes `who` off the allow list.
pub fn remove(who: &AccountId32) -> Call {
	Call::new(PALLET, "remove", lookup(who))
}
