//! `tollfree plan`.

use super::{
	dispatch::Sending,
	order::{Desk, Order},
	policy::{Edit, View},
	registry::{self, Name},
};
use crate::{context::Context, output::plural};
use clap::{value_parser, Args, Subcommand};
use serde::Serialize;
use sp_runtime::Perbill;
use std::{fmt, num::NonZeroU128};
use tollfree_client::{
	sponsors::{self, Offer, Plan, PALLET},
	Block, Call, Error, Kind, Result,
};

#[derive(Subcommand)]
pub enum Command {
	/// List the plans, with their stake and the places that are left
	#[command(after_help = "Example: tollfree plan list")]
	List,
	/// Put a plan on sale, or change the settings named; its groups keep their terms
	///
	/// A new plan's policy starts as a copy of the default; the totals then follow --transactions
	/// and the --max options unless they are given.
	#[command(
		after_help = "Example: tollfree plan set basic --stake 10000000000000 --transactions 10 \
		--window 10m --key-file sudo.key"
	)]
	Set(Box<Set>),
	/// Stop selling a plan; its groups stay, and cannot grow
	#[command(after_help = "Example: tollfree plan withdraw basic --key-file sudo.key")]
	Withdraw {
		/// The plan
		name: Name,
		#[command(flatten)]
		sending: Sending,
	},
	/// Set the share of the members' room that all sponsors together can buy
	#[command(after_help = "Example: tollfree plan share 25 --key-file sudo.key")]
	Share {
		/// The share, from 0 to 100
		#[arg(value_parser = value_parser!(u32).range(..=100))]
		percent: u32,
		#[command(flatten)]
		sending: Sending,
	},
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::List => {
				let table = Table::read(&context.connect().await?.best().await?).await?;
				context.output().result(&table, &table);
				Ok(())
			},
			Self::Set(command) => command.run(context).await,
			Self::Withdraw { name, sending } => {
				let desk = Desk::open(context, &sending).await?;
				if find(&desk.block, &name).await?.is_none() {
					desk.object(unknown(&name))?;
				}
				let call = Call::new(PALLET, "set_plan", (&name, None::<Plan>));
				desk.enact(Order::new([call], format!("Withdrew the plan {name}"))).await
			},
			Self::Share { percent, sending } => {
				let desk = Desk::open(context, &sending).await?;
				sponsors::require_sponsors(&desk.block)?;
				let call = Call::new(PALLET, "set_share", Perbill::from_percent(percent));
				let done = format!("Set the sponsors' share to {percent} %");
				desk.enact(Order::new([call], done)).await
			},
		}
	}
}

/// The plan, if one of this name is on sale.
pub async fn find(block: &Block, name: &Name) -> Result<Option<Offer>> {
	Ok(sponsors::offers(block).await?.into_iter().find(|offer| offer.name == name.0))
}

/// No plan of this name is on sale.
pub fn unknown(name: &Name) -> Error {
	let message = format!("There is no plan {name}; `tollfree plan list` shows the plans.");
	Error::new(Kind::Refused, message).with_cause("Sponsors.UnknownPlan")
}

#[derive(Args)]
pub struct Set {
	/// The plan's name, of 1 to 32 bytes
	name: Name,
	/// What a sponsor puts on hold for each place, in the smallest unit; a new plan needs it
	#[arg(long, value_name = "AMOUNT")]
	stake: Option<NonZeroU128>,
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	edit: Edit,
}

impl Set {
	async fn run(self, context: &Context) -> Result<()> {
		let Self { name, stake, sending, edit } = self;
		let desk = Desk::open(context, &sending).await?;
		let old = find(&desk.block, &name).await?.map(|offer| offer.plan);
		let stake = stake.map(u128::from).or(old.as_ref().map(|plan| plan.stake));
		let stake = stake.ok_or_else(|| {
			Error::new(Kind::Usage, format!("The plan {name} is new; give its --stake."))
		})?;
		let policy = match old {
			Some(plan) => edit.apply(&desk, Some(plan.policy)).await?,
			None => {
				let default = registry::default_policy(&desk.block).await?;
				edit.for_new_group().apply(&desk, default).await?
			},
		};
		let view = View::new(&desk.block, &policy)?;
		let call = Call::new(PALLET, "set_plan", (&name, Some(Plan { policy, stake })));
		let done = format!("Set the plan {name} at {stake} units a place");
		desk.enact(Order::new([call], done).with_detail(view)).await
	}
}

#[derive(Serialize)]
struct Table {
	block: u32,
	entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
	name: Name,
	stake: String,
	places_left: u32,
	policy: View,
}

impl Table {
	async fn read(block: &Block) -> Result<Self> {
		let entry = |Offer { name, plan, places_left }| {
			let policy = View::new(block, &plan.policy)?;
			Ok(Entry { name: Name(name), stake: plan.stake.to_string(), places_left, policy })
		};
		let entries = sponsors::offers(block).await?.into_iter().map(entry);
		Ok(Self { block: block.number(), entries: entries.collect::<Result<_>>()? })
	}
}

impl fmt::Display for Table {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "{} at block {}", plural(self.entries.len() as u64, "plan"), self.block)?;
		self.entries.iter().try_for_each(|Entry { name, stake, places_left, policy }| {
			let left = plural(*places_left, "place");
			write!(f, "\n\n{name}: {stake} units a place, {left} left{policy}")
		})
	}
}
