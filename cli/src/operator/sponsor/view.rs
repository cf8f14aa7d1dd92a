//! `tollfree sponsor show` and `list`.

use super::lookup::{is_overruled, sponsorship};
use crate::{
	amounts::Amounts,
	context::Context,
	operator::{
		policy::View,
		registry::{self, Name},
		units::describe_ref_time,
	},
	output::{plural, Moment},
};
use pallet_fee_waiver::Quota;
use serde::Serialize;
use serde_json::json;
use std::fmt;
use tollfree_client::{
	sponsors::{self, Sponsorship, Stage, PALLET},
	Block, Result,
};

/// What the sponsorship alone says.
#[derive(Serialize)]
struct Summary {
	name: Name,
	sponsor: String,
	plan: Name,
	stage: &'static str,
	places: u32,
	/// All that is on hold.
	stake: String,
	/// When some or all of it comes back, if that is known.
	released_at: Option<Moment>,
}

impl Summary {
	fn new(block: &Block, name: Name, sponsorship: &Sponsorship) -> Result<Self> {
		let due = sponsorship.due.filter(|_| sponsorship.stage != Stage::Closing);
		Ok(Self {
			name,
			sponsor: sponsorship.sponsor.to_string(),
			plan: Name(sponsorship.plan.clone()),
			stage: match sponsorship.stage {
				Stage::Open => "open",
				Stage::Closing => "closing",
				Stage::Closed => "closed",
			},
			places: sponsorship.places,
			stake: sponsorship.terms.stake.saturating_mul(sponsorship.staked.into()).to_string(),
			released_at: due.map(|number| block.moment(number)).transpose()?,
		})
	}
}

#[derive(Serialize)]
struct Details {
	block: u32,
	#[serde(flatten)]
	summary: Summary,
	/// Whether the administrator has changed the group. Then the places are as it has them.
	overruled: bool,
	members: u32,
	invitations: u32,
	vacated: u32,
	free: u32,
	/// What today's members have used of their windows.
	used: Amounts,
	/// The places times the quota.
	budget: Amounts,
	policy: View,
}

pub async fn show(context: &Context, name: Name) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let sponsorship = sponsorship(&block, &name).await?;
	let (group, members, invitations) = tokio::try_join!(
		registry::find_group(&block, &name),
		registry::members(&block, Some(&name)),
		sponsors::invitations(&block, &name.0),
	)?;
	// The administrator may have given the group another policy, or removed it.
	let policy = group.as_ref().and_then(|it| it.policy.as_ref()).unwrap_or(&sponsorship.policy);
	let (places, now) = (group.as_ref().map_or(0, |it| it.capacity), registry::next(&block));
	let used = members.iter().map(|(_, record)| record.log.used(policy.window, now));
	let budget = Quota {
		transactions: policy.quota.transactions.saturating_mul(places),
		weight: policy.quota.weight.saturating_mul(places.into()),
		bytes: policy.quota.bytes.saturating_mul(places),
	};
	let invitations = u32::try_from(invitations.len()).unwrap_or(u32::MAX);
	let details = Details {
		block: block.number(),
		summary: Summary { places, ..Summary::new(&block, name, &sponsorship)? },
		overruled: is_overruled(group.as_ref(), &sponsorship),
		members: group.as_ref().map_or(0, |it| it.members),
		invitations,
		// The fee waiver counts an invitation's place among the vacated ones.
		vacated: group.as_ref().map_or(0, |it| it.vacated.saturating_sub(invitations)),
		free: group.as_ref().map_or(0, |it| it.capacity.saturating_sub(it.places().taken)),
		used: used.fold(Quota::default(), Quota::saturating_add).into(),
		budget: budget.into(),
		policy: View::new(&block, policy)?,
	};
	context.output().result(&details, &details);
	Ok(())
}

impl fmt::Display for Details {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let Self { summary, used, budget, vacated, free, .. } = self;
		let Summary { name, sponsor, plan, stage, places, stake, released_at } = summary;
		write!(f, "Group {name}, {stage}, on the plan {plan}, at block {}", self.block)?;
		let mut row = |name: &str, text: String| write!(f, "\n  {name:<12}{text}");
		row("Sponsor", sponsor.clone())?;
		if self.overruled {
			let what = "by the operator's change; the sponsor can only revoke, dismiss and close";
			row("Overruled", what.into())?;
		}
		let what = if *stage == "open" { "that of the places given up" } else { "it" };
		let back = released_at.as_ref().map(|at| format!("; {what} comes back at {at}"));
		row("Stake", format!("{stake} units{}", back.unwrap_or_default()))?;
		let (members, invited) = (plural(self.members, "member"), self.invitations);
		row(
			"Places",
			format!("{places}: {members}, {invited} invited, {vacated} vacated, {free} free"),
		)?;
		let used = format!(
			"{} of {}, {} of {} bytes, ref time {} of {}",
			used.transactions,
			plural(budget.transactions, "transaction"),
			used.bytes,
			budget.bytes,
			in_microseconds(used.ref_time),
			in_microseconds(budget.ref_time),
		);
		row("Used", used)?;
		write!(f, "{}", self.policy)
	}
}

fn in_microseconds(picoseconds: u64) -> String {
	describe_ref_time(picoseconds - picoseconds % 1_000_000)
}

pub async fn list(context: &Context) -> Result<()> {
	let block = context.connect().await?.best().await?;
	sponsors::require_sponsors(&block)?;
	let mut all: Vec<(Name, Sponsorship)> = block.entries(PALLET, "Sponsorships", |_| true).await?;
	all.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
	let entries = all.into_iter().map(|(name, it)| Summary::new(&block, name, &it));
	let entries = entries.collect::<Result<Vec<_>>>()?;

	let count = plural(entries.len() as u64, "sponsored group");
	let mut text = format!("{count} at block {}", block.number());
	for Summary { name, sponsor, plan, stage, places, .. } in &entries {
		text += &format!("\n  {sponsor}  {name}  {} of {plan}, {stage}", plural(*places, "place"));
	}
	context.output().result(&json!({ "block": block.number(), "entries": entries }), text);
	Ok(())
}
