//! `tollfree sponsor`.

mod lookup;
mod view;

pub use lookup::{require_intact, require_open};

use super::{
	dispatch::Sending,
	order::{Desk, Order},
	plan,
	policy::Edit,
	registry::{self, Name, Policy},
};
use crate::{context::Context, output::plural};
use clap::{value_parser, Args, Subcommand};
use lookup::sponsorship;
use sp_runtime::AccountId32;
use tollfree_client::{
	key::parse_address,
	sponsors::{is_plain_name, Sponsorship, PALLET},
	Call, Error, Kind, Result,
};

/// The names that the runtime gives to no sponsor, in any letter case.
const RESERVED_NAMES: [&str; 2] = ["newcomers", "graduates"];

#[derive(Subcommand)]
pub enum Command {
	/// Put stake on hold, and get a group whose members send for free
	#[command(after_help = "Example: tollfree sponsor create chess --plan basic --places 30")]
	Create(Create),
	/// Show a sponsored group: its places, its stake and what its members have used
	#[command(after_help = "Example: tollfree sponsor show chess")]
	Show {
		/// The group
		name: Name,
	},
	/// List the sponsored groups
	#[command(after_help = "Example: tollfree sponsor list --json")]
	List,
	/// Change the number of places; stake for those given up comes back after one window
	#[command(after_help = "Example: tollfree sponsor resize chess --places 40")]
	Resize {
		#[command(flatten)]
		own: Own,
		/// The number of places
		#[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
		places: u32,
	},
	/// Choose which of the plan's calls and recipients are free; what is not named is the plan's
	#[command(after_help = "Example: tollfree sponsor narrow chess --recipients own-group")]
	Narrow {
		#[command(flatten)]
		own: Own,
		#[command(flatten)]
		scope: Scope,
	},
	/// End a membership; its place stays taken for one window
	#[command(after_help = "Example: tollfree sponsor dismiss chess ADDRESS")]
	Dismiss {
		#[command(flatten)]
		own: Own,
		/// The member, as an SS58 address or a 0x public key
		address: String,
	},
	/// End a group's invitations and memberships; the stake comes back one window later
	///
	/// The sudo key can close any sponsored group.
	#[command(after_help = "Example: tollfree sponsor close chess")]
	Close(Own),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Create(command) => command.run(context).await,
			Self::Show { name } => view::show(context, name).await,
			Self::List => view::list(context).await,
			Self::Resize { own, places } => own.resize(context, places).await,
			Self::Narrow { own, scope } => own.narrow(context, scope).await,
			Self::Dismiss { own, address } => own.dismiss(context, parse_address(&address)?).await,
			Self::Close(own) => own.close(context).await,
		}
	}
}

/// The part of a policy that a sponsor can narrow.
#[derive(Args)]
pub struct Scope {
	/// Make only these of the plan's kinds of call free, such as remark,transfer
	#[arg(long, value_name = "KINDS", value_delimiter = ',')]
	calls: Vec<String>,
	/// Let free calls send only to these of the plan's recipients: members, own-group, or addresses
	/// with commas between them
	#[arg(long, value_name = "WHO", value_delimiter = ',')]
	recipients: Vec<String>,
}

impl Scope {
	async fn narrow(self, desk: &Desk, plan: &Policy) -> Result<Policy> {
		let edit = Edit::of_scope(self.calls, self.recipients);
		let policy = edit.apply(desk, Some(plan.clone())).await?;
		desk.require(
			policy.narrows(plan),
			"Sponsors.NotNarrower",
			"The plan does not cover all of these calls and recipients; `tollfree plan list` shows \
			 what it does.",
		)?;
		Ok(policy)
	}
}

#[derive(Args)]
pub struct Create {
	/// The group's name: up to 32 ASCII letters and digits, and spaces, -, _ or . between them; it cannot be changed
	name: Name,
	/// The plan, from `tollfree plan list`
	#[arg(long)]
	plan: Name,
	/// The number of places
	#[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
	places: u32,
	#[command(flatten)]
	scope: Scope,
	#[command(flatten)]
	sending: Sending,
}

impl Create {
	async fn run(self, context: &Context) -> Result<()> {
		let Self { name, plan, places, scope, sending } = self;
		if !is_plain_name(&name.0) {
			let message =
				"A sponsor's group is named with ASCII letters and digits, and spaces, -, _ or \
			               . between them; choose another name.";
			return Err(Error::new(Kind::Usage, message).with_cause("Sponsors.BadGroupName"));
		}
		let desk = Desk::open(context, &sending).await?;
		let offer = plan::find(&desk.block, &plan).await?.ok_or_else(|| plan::unknown(&plan))?;
		desk.require(
			registry::find_group(&desk.block, &name).await?.is_none(),
			"Sponsors.NameTaken",
			format!("The group {name} exists already; choose another name."),
		)?;
		desk.require(
			!RESERVED_NAMES.iter().any(|it| name.0.eq_ignore_ascii_case(it.as_bytes())),
			"Sponsors.NameTaken",
			format!("The chain keeps the name {name} for itself; choose another."),
		)?;
		require_room(&desk, places, offer.places_left)?;

		let mut calls = vec![Call::new(PALLET, "create", (&name, &plan, places))];
		let policy = scope.narrow(&desk, &offer.plan.policy).await?;
		if policy != offer.plan.policy {
			calls.push(Call::new(PALLET, "narrow", (&name, policy)));
		}
		let done = format!("Created the group {name} with {}", plural(places, "place"));
		let stake = offer.plan.stake.saturating_mul(places.into());
		let detail =
			format!("\n{stake} units are on hold. `tollfree invite create` makes its codes.");
		desk.enact_as_signer(Order::new(calls, done).with_detail(detail)).await
	}
}

fn require_room(desk: &Desk, wanted: u32, left: u32) -> Result<()> {
	let left_over = plural(left, "more place");
	let message = format!("The chain has room for {left_over} of this plan; ask for fewer.");
	desk.require(wanted <= left, "Sponsors.SoldOut", message)
}

/// The arguments of a command about the signer's own group.
#[derive(Args)]
pub struct Own {
	/// The group
	name: Name,
	#[command(flatten)]
	sending: Sending,
}

impl Own {
	/// A call that fails still pays its fee, so what can be known is checked first.
	async fn open(&self, context: &Context) -> Result<(Desk, Sponsorship)> {
		let desk = Desk::open(context, &self.sending).await?;
		let sponsorship = sponsorship(&desk.block, &self.name).await?;
		desk.require(
			desk.account().is_none_or(|who| who == sponsorship.sponsor),
			"Sponsors.NotSponsor",
			format!("The sponsor of {} is {}; use its key.", self.name, sponsorship.sponsor),
		)?;
		require_open(&desk, &self.name, &sponsorship)?;
		Ok((desk, sponsorship))
	}

	async fn resize(self, context: &Context, places: u32) -> Result<()> {
		let ((desk, sponsorship), name) = (self.open(context).await?, &self.name);
		require_intact(&desk, name, &sponsorship).await?;
		let taken = registry::group(&desk.block, name).await?.places().taken;
		desk.require(
			taken <= places,
			"Sponsors.PlacesInUse",
			format!(
				"Members, invitations and those who left lately take {} of {name}; revoke \
				 invitations, or dismiss members and wait one window.",
				plural(taken, "place")
			),
		)?;
		if places > sponsorship.staked {
			let offer = plan::find(&desk.block, &Name(sponsorship.plan.clone())).await?;
			let offer = offer.filter(|offer| offer.plan == sponsorship.terms);
			desk.require(
				offer.is_some(),
				"Sponsors.PlanChanged",
				format!("The plan of {name} was changed or withdrawn; create another group."),
			)?;
			let left = offer.map_or(u32::MAX, |offer| offer.places_left);
			require_room(&desk, places - sponsorship.staked, left)?;
		}
		let call = Call::new(PALLET, "resize", (name, places));
		let done = format!("Gave the group {name} {}", plural(places, "place"));
		desk.enact_as_signer(Order::new([call], done)).await
	}

	async fn narrow(self, context: &Context, scope: Scope) -> Result<()> {
		let (desk, sponsorship) = self.open(context).await?;
		require_intact(&desk, &self.name, &sponsorship).await?;
		let policy = scope.narrow(&desk, &sponsorship.terms.policy).await?;
		let view = super::policy::View::new(&desk.block, &policy)?;
		let call = Call::new(PALLET, "narrow", (&self.name, policy));
		let done = format!("Set what is free in the group {}", self.name);
		desk.enact_as_signer(Order::new([call], done).with_detail(view)).await
	}

	async fn dismiss(self, context: &Context, who: AccountId32) -> Result<()> {
		let ((desk, _), name) = (self.open(context).await?, &self.name);
		let group = registry::membership(&desk.block, &who).await?.and_then(|held| held.group);
		desk.require(
			group.as_ref() == Some(&name.0),
			"Sponsors.NotInvited",
			format!("{who} is not a member of {name}; check the address."),
		)?;
		let call = Call::new(PALLET, "dismiss", (name, &who));
		desk.enact_as_signer(Order::new([call], format!("Dismissed {who}"))).await
	}

	async fn close(self, context: &Context) -> Result<()> {
		let (desk, name) = (Desk::open(context, &self.sending).await?, &self.name);
		let sponsorship = sponsorship(&desk.block, name).await?;
		require_open(&desk, name, &sponsorship)?;
		let order =
			Order::new([Call::new(PALLET, "close", name)], format!("Began to close {name}"))
				.with_detail("\nIts stake comes back one window after its last member is out.");
		if desk.account().is_none_or(|who| who == sponsorship.sponsor) {
			return desk.enact_as_signer(order).await;
		}
		desk.enact(order).await.map_err(|error| {
			if !error.is("Sudo.RequireSudo") {
				return error;
			}
			let message = format!("The sponsor of {name} is {}; use its key.", sponsorship.sponsor);
			Error::new(Kind::Refused, message).with_cause("Sponsors.NotSponsor")
		})
	}
}
