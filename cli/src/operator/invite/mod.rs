//! `tollfree invite`.

mod kept;
mod sent;
mod sheet;

use super::{
	dispatch::{Printed, Sending},
	order::{Desk, Order},
	registry::{self, Name},
	sponsor::{require_intact, require_open},
	units::{describe, Period},
};
use crate::{context::Context, destination::Destination, output::plural};
use clap::{value_parser, Args, Subcommand, ValueHint};
use kept::Kept;
use sent::Sent;
use serde::Serialize;
use serde_json::json;
use sheet::{Row, Sheet};
use std::{collections::BTreeSet, path::PathBuf};
use tollfree_client::{
	sponsors::{self, Code, InvitationKey, Sponsorship, MAX_KEYS, PALLET},
	Call, Error, Kind, Result,
};

#[derive(Subcommand)]
pub enum Command {
	/// Make one-time codes, each of which holds a place in the group until it is used
	///
	/// The codes are saved in the data folder before anything is sent, and `invite list` shows them
	/// again.
	#[command(
		after_help = "Example: tollfree invite create --group chess --count 30 --csv codes.csv"
	)]
	Create(Create),
	/// List a group's open invitations, with the codes that were made on this machine
	#[command(after_help = "Example: tollfree invite list --group chess")]
	List(Listing),
	/// Revoke invitations, which frees their places at once
	#[command(after_help = "Example: tollfree invite revoke --group chess --all")]
	Revoke(Revoke),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Create(command) => command.run(context).await,
			Self::List(command) => command.run(context).await,
			Self::Revoke(command) => command.run(context).await,
		}
	}
}

/// Two objects as one.
#[derive(Serialize)]
struct Both<A, B> {
	#[serde(flatten)]
	head: A,
	#[serde(flatten)]
	rest: B,
}

#[derive(Args)]
pub struct Listing {
	/// The group
	#[arg(long)]
	group: Name,
	/// Write the codes to this CSV file, which only you can read
	#[arg(long, visible_alias = "csv", value_name = "FILE", value_hint = ValueHint::FilePath)]
	output: Option<PathBuf>,
}

impl Listing {
	fn file(&self, context: &Context) -> Result<Option<Destination>> {
		self.output.as_deref().map(|path| Destination::new(path, context)).transpose()
	}

	async fn run(self, context: &Context) -> Result<()> {
		let (file, chain) = (self.file(context)?, context.connect().await?);
		let (block, name) = (chain.best().await?, self.group);
		let open = sponsors::invitations(&block, &name.0).await?;
		registry::group(&block, &name).await?;
		let codes = Kept::new(context.data()?, chain.genesis()).of_group(&name.0)?;
		let rows = open.iter().map(|(key, it)| {
			Ok(Row::new(*key, codes.get(key), Some(block.moment(it.expires_at)?)))
		});
		let sheet = Sheet::new(name, rows.collect::<Result<_>>()?, file)?;
		let (count, number) = (plural(open.len() as u64, "open invitation"), block.number());
		let text = format!("{count} to {} at block {number}{sheet}", sheet.group);
		context.output().result(&Both { head: json!({ "block": number }), rest: sheet }, text);
		Ok(())
	}
}

#[derive(Args)]
pub struct Create {
	#[command(flatten)]
	listing: Listing,
	/// How many
	#[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..=10_000))]
	count: u32,
	/// For how long they can be used: blocks, or a time such as 90m
	#[arg(long, value_name = "DURATION", default_value = "14d")]
	expires_in: Period,
	#[command(flatten)]
	sending: Sending,
}

impl Create {
	async fn run(self, context: &Context) -> Result<()> {
		if self.sending.print_call && self.count > MAX_KEYS {
			let message = format!("One call holds {MAX_KEYS} invitations; give a lower --count.");
			return Err(Error::new(Kind::Usage, message));
		}
		let file = self.listing.file(context)?;
		let (desk, name) = (Desk::open(context, &self.sending).await?, &self.listing.group);
		let lifetime = self.check(&desk).await?;

		// First to disk: a place that is held for a lost code is no use until it expires.
		let codes: Vec<_> = (0..self.count).map(|_| Code::generate(name.0.clone())).collect();
		Kept::new(context.data()?, desk.genesis()).add(&codes)?;
		let keys: Vec<_> = codes.iter().map(Code::key).collect();
		let call = |keys: &[InvitationKey]| Call::new(PALLET, "invite", (name, keys, lifetime));
		let Some(who) = desk.account() else {
			let printed = Printed::new(&desk.block, &call(&keys))?;
			let rows = codes.iter().map(|code| Row::new(code.key(), Some(code), None));
			let sheet = Sheet::new(name.clone(), rows.collect(), file)?;
			let text = format!("{printed}\nThe codes work once that call has run.{sheet}");
			desk.output.result(&Both { head: printed, rest: sheet }, text);
			return Ok(());
		};

		let (mut rows, mut sent) = (Vec::new(), Sent::by(&who));
		let size = keys_per_call(&desk, &keys, call).await?;
		for (part, keys) in codes.chunks(size).zip(keys.chunks(size)) {
			let included = desk.send_as_signer(&call(keys)).await.inspect_err(|error| {
				if !rows.is_empty() || error.kind == Kind::Unreachable {
					desk.output
						.note("`tollfree invite list` shows the codes that reached the chain.");
				}
			})?;
			let (_, _, at): (Name, u32, u32) = included.event(PALLET, "Invited")?.decode()?;
			let expires = Some(included.block.moment(at)?);
			rows.extend(part.iter().map(|code| Row::new(code.key(), Some(code), expires)));
			sent.add(&included)?;
		}

		let sheet = Sheet::new(name.clone(), rows, file).inspect_err(|_| {
			desk.output.note("The invitations were issued, and `tollfree invite list` has them.");
		})?;
		let text = format!(
			"Issued {} to {name} {sent}.{sheet}\nEach works once, with `tollfree join --invite CODE`.",
			plural(self.count, "invitation")
		);
		desk.output.result(&Both { head: sent, rest: sheet }, text);
		Ok(())
	}

	/// The lifetime in blocks, unless the chain's state speaks against these invitations.
	async fn check(&self, desk: &Desk) -> Result<u32> {
		let (block, name) = (&desk.block, &self.listing.group);
		if let Some(sponsorship) = require_issuer(desk, name).await? {
			require_open(desk, name, &sponsorship)?;
			require_intact(desk, name, &sponsorship).await?;
		}
		let places = registry::group(block, name).await?.places();
		let free = places.capacity.saturating_sub(places.taken);
		desk.require(
			self.count <= free,
			"FeeWaiver.GroupFull",
			format!(
				"The group {name} has {}; make fewer, revoke invitations or enlarge it.",
				plural(free, "free place")
			),
		)?;
		let lifetime = self.expires_in.blocks(block.block_time()?)?;
		let most: u32 = block.constant(PALLET, "MaxLifetime")?;
		// One of a single block would expire before the next could hold its acceptance.
		if !(2..=most).contains(&lifetime) {
			let most = describe(most, block.block_time()?);
			let message =
				format!("An invitation lasts from 2 blocks to {most}; change --expires-in.");
			return Err(Error::new(Kind::Usage, message).with_cause("Sponsors.BadLifetime"));
		}
		Ok(lifetime)
	}
}

/// As many as a call takes, or fewer if that makes it small enough for a manager's quota.
async fn keys_per_call(
	desk: &Desk,
	keys: &[InvitationKey],
	call: impl Fn(&[InvitationKey]) -> Call,
) -> Result<usize> {
	let mut count = keys.len().min(MAX_KEYS as usize);
	if count > 1 && desk.is_free(&call(&keys[..1])).await? {
		while count > 1 && !desk.is_free(&call(&keys[..count])).await? {
			count /= 2;
		}
	}
	Ok(count)
}

/// Objects unless the signer manages or sponsors the group. Gives the sponsorship that it acts by.
async fn require_issuer(desk: &Desk, name: &Name) -> Result<Option<Sponsorship>> {
	let (who, sponsorship) = (desk.account(), sponsors::sponsorship(&desk.block, &name.0).await?);
	if who.is_some() && registry::group(&desk.block, name).await?.manager == who {
		return Ok(None);
	}
	desk.require(
		who.is_none_or(|who| sponsorship.as_ref().is_some_and(|it| it.sponsor == who)),
		"Sponsors.NotIssuer",
		format!(
			"This account neither sponsors nor manages the group {name}; use the key of one that \
			 does, or have the operator name it with `tollfree group change --manager`."
		),
	)?;
	Ok(sponsorship)
}

#[derive(Args)]
pub struct Revoke {
	/// The invitations, each as its code or as the 0x key that `invite list` shows
	#[arg(value_name = "CODE", required_unless_present = "all")]
	invitations: Vec<String>,
	/// The group [default: that of the first code]
	#[arg(long)]
	group: Option<Name>,
	/// Revoke all of the group's open invitations
	#[arg(long, requires = "group", conflicts_with = "invitations")]
	all: bool,
	#[command(flatten)]
	sending: Sending,
}

impl Revoke {
	async fn run(self, context: &Context) -> Result<()> {
		let named = self.invitations.iter().map(|it| identify(it)).collect::<Result<Vec<_>>>()?;
		let name = self.group.or_else(|| named.iter().find_map(|(_, group)| group.clone()));
		let name = name.ok_or_else(|| {
			Error::new(Kind::Usage, "A key does not say which group it is for; add --group.")
		})?;
		let desk = Desk::open(context, &self.sending).await?;
		let sudo = match require_issuer(&desk, &name).await {
			Err(error) if error.is("Sponsors.NotIssuer") => {
				desk.signer(&Order::new([], String::new())).await.map_err(|_| error)?
			},
			issuer => issuer.map(|_| None)?,
		};

		let open = sponsors::invitations(&desk.block, &name.0).await?;
		let open: BTreeSet<_> = open.into_iter().map(|(key, _)| key).collect();
		// The chain passes over those that are gone, which would hide that somebody has used one.
		for (index, (key, _)) in named.iter().enumerate() {
			let message = format!(
				"Invitation {} of {} is not open in {name}: it was used, was revoked or has expired; \
				 see `tollfree invite list`.",
				index + 1,
				named.len()
			);
			desk.require(open.contains(key), "Sponsors.UnknownInvitation", message)?;
		}
		let keys = if self.all { open } else { named.into_iter().map(|(key, _)| key).collect() };
		let keys = Vec::from_iter(keys);
		if keys.is_empty() {
			let message = format!("The group {name} has no open invitation; check its name.");
			return Err(Error::new(Kind::Refused, message).with_cause("Sponsors.UnknownInvitation"));
		}

		let call = |keys: &[InvitationKey]| Call::new(PALLET, "revoke", (&name, keys));
		let Some(who) = desk.account() else {
			let calls = keys.chunks(MAX_KEYS as usize).map(call);
			return desk.enact_as_signer(Order::new(calls, String::new())).await;
		};

		let (mut revoked, mut sent) = (0u64, Sent::by(&who));
		for part in keys.chunks(keys_per_call(&desk, &keys, call).await?) {
			let included = match &sudo {
				Some(signer) => signer.submit(&desk.block, &call(part)).await?,
				None => desk.send_as_signer(&call(part)).await?,
			};
			revoked += included.events.iter().filter(|it| it.is(PALLET, "Revoked")).count() as u64;
			sent.add(&included)?;
		}
		let text = format!("Revoked {} to {name} {sent}.", plural(revoked, "invitation"));
		let result = Both { head: sent, rest: json!({ "revoked": revoked }) };
		if revoked < keys.len() as u64 {
			let message = format!(
				"Only {revoked} of {} were revoked, since the others were used or expired meanwhile \
				 or are a manager's; see who has joined with `tollfree member list`.",
				plural(keys.len() as u64, "invitation")
			);
			return Err(Error::new(Kind::Failed, message).with_result(&result));
		}
		desk.output.result(&result, text);
		Ok(())
	}
}

/// The key that `text` stands for, and its group if `text` is a code.
fn identify(text: &str) -> Result<(InvitationKey, Option<Name>)> {
	let Some(digits) = text.trim().strip_prefix("0x") else {
		let code: Code = text.parse()?;
		return Ok((code.key(), Some(Name(code.group().clone()))));
	};
	let key = hex::FromHex::from_hex(digits).map_err(|_| {
		Error::new(Kind::Usage, "An invitation's key is 0x and 64 hex digits; copy it again.")
	})?;
	Ok((key, None))
}
