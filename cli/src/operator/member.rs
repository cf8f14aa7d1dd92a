//! `tollfree member`.

use super::{
	dispatch::Authority,
	order::{name_accounts, Desk, Order, Targets},
	registry::{self, lookup, Name, PALLET},
	roll,
	units::Period,
};
use crate::context::Context;
use clap::{Args, Subcommand};
use pallet_fee_waiver::Membership;
use sp_runtime::AccountId32;
use tollfree_client::{Call, Error, Kind, Result};

#[derive(Subcommand)]
pub enum Command {
	/// Put accounts on the allow list; for the sudo key or the group's manager
	///
	/// Only the sudo key can move a member from another group, which also lifts its expiry. For a
	/// long list, use `tollfree roster import`.
	#[command(after_help = "Example: tollfree member admit ADDRESS --group year-9")]
	Admit {
		#[command(flatten)]
		targets: Targets,
		/// The group
		#[arg(long, value_name = "NAME", required_unless_present = "no_group")]
		group: Option<Name>,
		/// Admit to no group, under the default policy
		#[arg(long, conflicts_with = "group")]
		no_group: bool,
	},
	/// Take accounts off the allow list; for the sudo key or their group's manager
	#[command(after_help = "Example: tollfree member remove ADDRESS")]
	Remove(Targets),
	/// Say when memberships end
	#[command(after_help = "Example: tollfree member set-expiry ADDRESS --in 12weeks --key-file \
		sudo.key")]
	SetExpiry {
		#[command(flatten)]
		targets: Targets,
		#[command(flatten)]
		expiry: Expiry,
	},
	/// End accounts' suspensions and forget their offences; this refills no quota
	#[command(after_help = "Example: tollfree member pardon ADDRESS --key-file sudo.key")]
	Pardon(Targets),
	/// List the members
	#[command(after_help = "Example: tollfree member list --group students")]
	List {
		/// Only the members of this group
		#[arg(long, value_name = "NAME")]
		group: Option<Name>,
	},
	/// List the suspended accounts, the first to be reinstated first
	#[command(after_help = "Example: tollfree member suspensions --group students")]
	Suspensions {
		/// Only the members of this group
		#[arg(long, value_name = "NAME")]
		group: Option<Name>,
	},
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Expiry {
	/// After this long from now: blocks, or a time such as 90m
	#[arg(id = "in", long, value_name = "DURATION")]
	after: Option<Period>,
	/// At this block, the first in which they are not members
	#[arg(long, value_name = "BLOCK")]
	at: Option<u32>,
	/// Never
	#[arg(long)]
	never: bool,
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Admit { targets, group, .. } => admit(context, &targets, group).await,
			Self::Remove(targets) => remove(context, &targets).await,
			Self::SetExpiry { targets, expiry } => set_expiry(context, &targets, &expiry).await,
			Self::Pardon(targets) => pardon(context, &targets).await,
			Self::List { group } => roll::members(context, group).await,
			Self::Suspensions { group } => roll::suspensions(context, group).await,
		}
	}
}

/// The account's membership. Objects if it has none.
pub async fn require_member(desk: &Desk, who: &AccountId32) -> Result<Option<Membership>> {
	let membership = registry::membership(&desk.block, who).await?;
	desk.require(
		membership.is_some(),
		"FeeWaiver.NotMember",
		format!("{who} is not a member; `tollfree member list` shows who is."),
	)?;
	Ok(membership)
}

async fn admit(context: &Context, targets: &Targets, group: Option<Name>) -> Result<()> {
	let (accounts, desk) = targets.open(context).await?;
	if let Some(name) = &group {
		if registry::find_group(&desk.block, name).await?.is_none() {
			desk.object(registry::unknown_group(name))?;
		}
	}
	let place = |group: &Option<Name>| match group {
		Some(name) => format!("the group {name}"),
		None => "no group".into(),
	};
	let calls = accounts.iter().map(|who| registry::admit(who, group.as_ref()));
	let done = format!("Admitted {} to {}", name_accounts(&accounts), place(&group));
	let order = Order::new(calls, done).for_manager_of(group.clone());

	let authority = desk.signer(&order).await?.map(|signer| signer.authority());
	let mut moves = String::new();
	for who in &accounts {
		let held = registry::membership(&desk.block, who).await?.map(|it| it.group.map(Name));
		let Some(from) = held.filter(|held| *held != group) else { continue };
		desk.require(
			authority != Some(Authority::Manager),
			"FeeWaiver.AlreadyMember",
			format!(
				"{who} is a member already, in {}; have it leave or be removed, or have the sudo \
				 key move it.",
				place(&from)
			),
		)?;
		moves += &format!("\n{who} moved there from {}.", place(&from));
	}
	desk.enact(order.with_detail(moves)).await
}

async fn remove(context: &Context, targets: &Targets) -> Result<()> {
	let (accounts, desk) = targets.open(context).await?;
	let mut groups = Vec::new();
	for who in &accounts {
		groups.push(require_member(&desk, who).await?.and_then(|held| held.group).map(Name));
	}
	// A member of no group has no manager.
	let groups = groups.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default();
	let done = format!("Removed {}", name_accounts(&accounts));
	desk.enact(Order::new(accounts.iter().map(registry::remove), done).for_manager_of(groups)).await
}

async fn set_expiry(context: &Context, targets: &Targets, expiry: &Expiry) -> Result<()> {
	let (accounts, desk) = targets.open(context).await?;
	let next = registry::next(&desk.block);
	let end = match expiry.after {
		Some(period) => Some(next.saturating_add(period.blocks(desk.block.block_time()?)?)),
		None => expiry.at,
	};
	// No later state cures this, so it stops a printed call too.
	if let Some(end) = end.filter(|end| *end <= next) {
		let message = format!(
			"Block {end} is not after the next block, {next}; give a later one, or use `tollfree \
			 member remove`."
		);
		return Err(Error::new(Kind::Usage, message).with_cause("FeeWaiver.ExpiryInPast"));
	}
	for who in &accounts {
		require_member(&desk, who).await?;
	}

	let calls = accounts.iter().map(|who| Call::new(PALLET, "set_expiry", (lookup(who), end)));
	let order = Order::new(calls, format!("Set the expiry of {}", name_accounts(&accounts)));
	let detail = match end {
		Some(end) => format!("\nMembership ends at {}.", desk.block.moment(end)?),
		None => "\nMembership does not end.".into(),
	};
	desk.enact(order.with_detail(detail)).await
}

async fn pardon(context: &Context, targets: &Targets) -> Result<()> {
	let (accounts, desk) = targets.open(context).await?;
	for who in &accounts {
		let conduct = registry::record(&desk.block, who).await?.conduct;
		desk.require(
			conduct.offences(registry::next(&desk.block)) > 0,
			"FeeWaiver.NoOffence",
			format!("{who} has no offence to pardon; `tollfree member list` shows who has."),
		)?;
	}
	let calls = accounts.iter().map(|who| Call::new(PALLET, "pardon", lookup(who)));
	desk.enact(Order::new(calls, format!("Pardoned {}", name_accounts(&accounts)))).await
}
