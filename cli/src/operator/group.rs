//! `tollfree group`.

use super::{
	dispatch::Sending,
	order::{Desk, Order},
	policy::{self, Edit, View},
	registry::{self, lookup, Group, Name, PALLET},
};
use crate::{context::Context, output::plural};
use clap::{value_parser, Args, Subcommand};
use serde::Serialize;
use serde_json::json;
use std::fmt;
use tollfree_client::{key::parse_address, Block, Call, Result};

#[derive(Subcommand)]
pub enum Command {
	/// Create a group
	///
	/// Without an option of the policy, the group follows the default policy. With any, it gets its
	/// own, which starts as a copy of the default; the totals then follow --transactions and the
	/// --max options unless they are given.
	#[command(
		after_help = "Example: tollfree group create year-9 --capacity 30 --transactions 20 \
		--window 90m --key-file sudo.key"
	)]
	Create(Create),
	/// Change the settings named; the others, the members and their usage stay
	#[command(
		after_help = "Example: tollfree group change year-9 --window 1d --key-file sudo.key"
	)]
	Change(Change),
	/// Show a group's places, manager and policy
	#[command(after_help = "Example: tollfree group show students")]
	Show {
		/// The group
		name: Name,
	},
	/// List the groups
	#[command(after_help = "Example: tollfree group list --json")]
	List,
	/// Remove a group that has had no member for one window
	#[command(after_help = "Example: tollfree group remove year-9 --key-file sudo.key")]
	Remove {
		/// The group
		name: Name,
		#[command(flatten)]
		sending: Sending,
	},
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Create(command) => command.run(context).await,
			Self::Change(command) => command.run(context).await,
			Self::Show { name } => show(context, name).await,
			Self::List => list(context).await,
			Self::Remove { name, sending } => {
				remove(&Desk::open(context, &sending).await?, &name).await
			},
		}
	}
}

#[derive(Args)]
pub struct Create {
	/// The group's name, of 1 to 32 bytes; it cannot be changed
	name: Name,
	/// The number of places
	#[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
	capacity: u32,
	/// Who may admit and remove the group's members
	#[arg(long, value_name = "ADDRESS")]
	manager: Option<String>,
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	edit: Edit,
}

impl Create {
	async fn run(self, context: &Context) -> Result<()> {
		let Self { name, capacity, manager, sending, edit } = self;
		let manager = manager.as_deref().map(parse_address).transpose()?;
		let desk = Desk::open(context, &sending).await?;
		desk.require(
			registry::find_group(&desk.block, &name).await?.is_none(),
			"FeeWaiver.GroupExists",
			format!("The group {name} exists already; use `tollfree group change`."),
		)?;

		let mut group = Group { policy: None, manager, capacity, members: 0, vacated: 0 };
		if !edit.is_empty() {
			let default = registry::default_policy(&desk.block).await?;
			group.policy = Some(edit.for_new_group().apply(&desk, default).await?);
		}
		store(&desk, "create_group", "Created", name, group).await
	}
}

#[derive(Args)]
pub struct Change {
	/// The group
	name: Name,
	/// The number of places; lowering it removes nobody
	#[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
	capacity: Option<u32>,
	/// Who may admit and remove the group's members
	#[arg(long, value_name = "ADDRESS")]
	manager: Option<String>,
	/// Leave the group without a manager
	#[arg(long, conflicts_with = "manager")]
	no_manager: bool,
	/// Drop the group's own policy, and follow the default
	#[arg(long, conflicts_with = "policy")]
	default_policy: bool,
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	edit: Edit,
}

impl Change {
	async fn run(self, context: &Context) -> Result<()> {
		let manager = self.manager.as_deref().map(parse_address).transpose()?;
		let sets_manager = manager.is_some() || self.no_manager;
		if !sets_manager && self.capacity.is_none() && !self.default_policy && self.edit.is_empty()
		{
			return Err(policy::nothing_to_change());
		}
		let desk = Desk::open(context, &self.sending).await?;

		let mut group = registry::group(&desk.block, &self.name).await?;
		group.capacity = self.capacity.unwrap_or(group.capacity);
		if sets_manager {
			group.manager = manager;
		}
		if self.default_policy {
			group.policy = None;
		} else if !self.edit.is_empty() {
			let current = registry::effective_policy(&desk.block, &group).await?;
			group.policy = Some(self.edit.apply(&desk, current).await?);
		}
		store(&desk, "update_group", "Changed", self.name, group).await
	}
}

/// Makes `call`, which takes all of a group's settings.
async fn store(
	desk: &Desk,
	call: &'static str,
	verb: &str,
	name: Name,
	group: Group,
) -> Result<()> {
	let manager = group.manager.as_ref().map(lookup);
	let call = Call::new(PALLET, call, (&name, &group.policy, group.capacity, manager));
	let done = format!("{verb} the group {name}");
	let report = Report::read(&desk.block, name, &group).await?;
	desk.require(
		report.policy.is_some(),
		"FeeWaiver.NoDefaultPolicy",
		"The chain has no default policy for the group to follow; give the group its own, or set \
		 one with `tollfree policy set`.",
	)?;
	desk.enact(Order::new([call], done).with_detail(report)).await
}

async fn remove(desk: &Desk, name: &Name) -> Result<()> {
	match registry::find_group(&desk.block, name).await? {
		Some(group) => desk.require(
			group.places().taken == 0,
			"FeeWaiver.GroupInUse",
			format!(
				"The group {name} has {} and {}; remove the members, and wait one window for their \
				 places to come free.",
				plural(group.members, "member"),
				plural(group.vacated, "vacated place"),
			),
		)?,
		None => desk.object(registry::unknown_group(name))?,
	}
	let call = Call::new(PALLET, "remove_group", name);
	desk.enact(Order::new([call], format!("Removed the group {name}"))).await
}

async fn show(context: &Context, name: Name) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let group = registry::group(&block, &name).await?;
	let report = Report::read(&block, name, &group).await?;
	let mut result = json!(report);
	result["block"] = block.number().into();
	let text = format!("The group {} at block {}{report}", report.name, block.number());
	context.output().result(&result, text);
	Ok(())
}

async fn list(context: &Context) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let mut groups: Vec<(Name, Group)> = block.entries(PALLET, "Groups", |_| true).await?;
	groups.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));

	let mut text = format!("{} at block {}", plural(groups.len() as u64, "group"), block.number());
	let width = groups.iter().map(|(name, _)| name.to_string().chars().count()).max().unwrap_or(0);
	let mut entries = Vec::new();
	for (name, group) in groups {
		let report = Report::read(&block, name, &group).await?;
		let (name, quota) = (report.name.to_string(), report.policy.as_ref().map(View::summary));
		let (members, capacity, quota) = (group.members, group.capacity, quota.unwrap_or_default());
		text += &format!("\n  {name:<width$}  {members:>6} of {capacity:<6}  {quota}");
		entries.push(report);
	}
	context.output().result(&json!({ "block": block.number(), "entries": entries }), text);
	Ok(())
}

/// A group. It displays as rows, each after a line break.
#[derive(Serialize)]
struct Report {
	name: Name,
	capacity: u32,
	members: u32,
	vacated: u32,
	manager: Option<String>,
	own_policy: bool,
	policy: Option<View>,
}

impl Report {
	async fn read(block: &Block, name: Name, group: &Group) -> Result<Self> {
		let policy = registry::effective_policy(block, group).await?;
		Ok(Self {
			name,
			capacity: group.capacity,
			members: group.members,
			vacated: group.vacated,
			manager: group.manager.as_ref().map(|who| who.to_string()),
			own_policy: group.policy.is_some(),
			policy: policy.map(|policy| View::new(block, &policy)).transpose()?,
		})
	}
}

impl fmt::Display for Report {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let Self { capacity, members, vacated, .. } = *self;
		let free = capacity.saturating_sub(members).saturating_sub(vacated);
		let mut row = |name: &str, text: &str| write!(f, "\n  {name:<12}{text}");
		row("Places", &format!("{capacity}: {members} held, {vacated} vacated, {free} free"))?;
		row("Manager", self.manager.as_deref().unwrap_or("none"))?;
		row("Policy", if self.own_policy { "its own" } else { "the default" })?;
		self.policy.as_ref().map_or(Ok(()), |policy| policy.fmt(f))
	}
}
