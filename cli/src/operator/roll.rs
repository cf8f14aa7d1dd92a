//! `tollfree member list` and `suspensions`.

use super::registry::{self, Name, Record};
use crate::{context::Context, output::plural};
use serde::Serialize;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{chain::Moment, Block, Result};

pub async fn members(context: &Context, group: Option<Name>) -> Result<()> {
	let block = open(context, group.as_ref()).await?;
	let records = registry::members(&block, group.as_ref()).await?;
	let roll = Roll::new(&block, "member", group, records)?;
	context.output().result(&roll, &roll);
	Ok(())
}

/// A suspension outlasts a membership, so without a group this lists former members too.
pub async fn suspensions(context: &Context, group: Option<Name>) -> Result<()> {
	let block = open(context, group.as_ref()).await?;
	let until = |record: &Record| record.conduct.suspended_until(registry::next(&block));
	let mut records = match &group {
		Some(name) => registry::members(&block, Some(name)).await?,
		None => registry::records(&block, |record| until(record).is_some()).await?,
	};
	records.retain(|(_, record)| until(record).is_some());
	records.sort_by_key(|(_, record)| until(record));
	let roll = Roll::new(&block, "suspension", group, records)?;
	context.output().result(&roll, &roll);
	Ok(())
}

/// The block that every page is read at. A mistyped group must not pass for an empty one.
async fn open(context: &Context, group: Option<&Name>) -> Result<Block> {
	let block = context.connect().await?.best().await?;
	if let Some(name) = group {
		registry::group(&block, name).await?;
	}
	Ok(block)
}

#[derive(Serialize)]
struct Roll {
	#[serde(skip)]
	noun: &'static str,
	block: u32,
	group: Option<Name>,
	entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
	address: String,
	member: bool,
	group: Option<Name>,
	expires: Option<Moment>,
	has_override: bool,
	offences: u32,
	suspended_until: Option<Moment>,
}

impl Roll {
	fn new(
		block: &Block,
		noun: &'static str,
		group: Option<Name>,
		records: Vec<(AccountId32, Record)>,
	) -> Result<Self> {
		let (next, block_time) = (registry::next(block), block.block_time()?);
		let moment = |number| Moment::new(number, block.number(), block_time);
		let entries = records.into_iter().map(|(who, record)| {
			let membership = record.membership_at(next);
			Entry {
				address: who.to_string(),
				member: membership.is_some(),
				group: membership.and_then(|held| held.group.clone()).map(Name),
				expires: membership.and_then(|held| held.expires_at).map(moment),
				has_override: record.has_override,
				offences: record.conduct.offences(next),
				suspended_until: record.conduct.suspended_until(next).map(moment),
			}
		});
		Ok(Self { noun, block: block.number(), group, entries: entries.collect() })
	}
}

impl fmt::Display for Roll {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "{}", plural(self.entries.len() as u64, self.noun))?;
		if let Some(name) = &self.group {
			write!(f, " in the group {name}")?;
		}
		write!(f, " at block {}", self.block)?;
		for entry in &self.entries {
			let place = match &entry.group {
				_ if self.group.is_some() => None,
				Some(name) => Some(name.to_string()),
				None => Some(if entry.member { "no group" } else { "not a member" }.into()),
			};
			let remarks = [
				place,
				entry.has_override.then(|| "override".into()),
				entry.expires.map(|moment| format!("expires at {moment}")),
				(entry.offences > 0).then(|| plural(entry.offences, "offence")),
				entry.suspended_until.map(|moment| format!("suspended until {moment}")),
			];
			write!(f, "\n  {}", entry.address)?;
			remarks.iter().flatten().try_for_each(|remark| write!(f, "  {remark}"))?;
		}
		Ok(())
	}
}
