//! What an import has to do: the roster, compared with the chain.

use super::faults::{refuse, Fault};
use crate::{
	operator::registry::{self, Group, Name, PALLET},
	output::{plural, Output},
};
use codec::Encode;
use futures::{stream, StreamExt, TryStreamExt};
use serde::Serialize;
use sp_runtime::AccountId32;
use tollfree_client::{Block, Error, Kind, Result};
use tollfree_roster::Entry;

/// Accounts that are looked up at once. A node serves only so many requests of one connection.
const LOOKUPS: usize = 32;

/// What the import does with an account.
#[derive(Clone, Copy, Eq, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
	/// It is not a member.
	Admit,
	/// It is a member, outside the group.
	Move,
	/// It is in the group, and is left as it is.
	Keep,
}

/// An account on the roster, and where it stands.
#[derive(Serialize)]
pub struct Step {
	pub row: usize,
	pub address: AccountId32,
	pub action: Action,
	/// The group that it would be moved from.
	#[serde(skip)]
	from: Option<Name>,
	#[serde(skip)]
	needs_place: bool,
}

/// Looks every entry up as of `block`.
pub async fn steps(
	block: &Block,
	name: &Name,
	group: &Group,
	entries: &[Entry],
) -> Result<Vec<Step>> {
	let lookups = entries.iter().map(|entry| step(block, name, group, entry));
	stream::iter(lookups).buffered(LOOKUPS).try_collect().await
}

async fn step(block: &Block, name: &Name, group: &Group, entry: &Entry) -> Result<Step> {
	let record = registry::record(block, &entry.account).await?;
	let from = record.membership.as_ref().and_then(|held| held.group.clone()).map(Name);
	let is_listed = from.as_ref() == Some(name);
	let action = match record.membership_at(registry::next(block)) {
		None => Action::Admit,
		Some(_) if is_listed => Action::Keep,
		Some(_) => Action::Move,
	};
	// An account whose membership has expired, or that has left, gets its own place back.
	let has_place =
		is_listed || (group.vacated > 0 && has_vacated(block, name, &entry.account).await?);
	let address = entry.account.clone();
	Ok(Step { row: entry.row, address, action, from, needs_place: !has_place })
}

async fn has_vacated(block: &Block, name: &Name, who: &AccountId32) -> Result<bool> {
	let key = [name.encode(), who.encode()]
		.map(|part| [&sp_crypto_hashing::blake2_128(&part)[..], &part].concat());
	Ok(block.storage::<u32>(PALLET, "Vacancies", &key.concat()).await?.is_some())
}

/// Refuses a roster that names members outside the group. `cure` says how they could be moved.
pub fn ensure_no_moves(steps: &[Step], cure: &str, output: Output) -> Result<()> {
	let fault = |step: &Step| {
		let place = step.from.as_ref().map_or("without a group".into(), |it| format!("of {it}"));
		let message = format!("{} is a member {place}; delete the row, or {cure}", step.address);
		Fault { row: step.row, code: "other_group", message }
	};
	let faults: Vec<_> = steps.iter().filter(|it| it.action == Action::Move).map(fault).collect();
	refuse(&faults, Kind::Refused, output).map_err(|it| it.with_cause("FeeWaiver.AlreadyMember"))
}

/// Refuses a roster for which the group has too few places.
pub fn ensure_room(steps: &[Step], name: &Name, group: &Group) -> Result<()> {
	let needed = steps.iter().filter(|step| step.needs_place).count() as u64;
	let taken = u64::from(group.places().taken);
	let free = u64::from(group.capacity).saturating_sub(taken);
	if needed <= free {
		return Ok(());
	}
	let vacated = match group.vacated {
		0 => String::new(),
		count => format!(" ({count} vacated less than a window ago)"),
	};
	let message = format!(
		"The roster needs {} and the group {name} has {free} free{vacated}, so nothing was sent; \
		 raise its capacity to {} or shorten the roster.",
		plural(needed, "new place"),
		taken + needed,
	);
	Err(Error::new(Kind::Refused, message).with_cause("FeeWaiver.GroupFull"))
}
