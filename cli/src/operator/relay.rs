//! `tollfree relay`.

use super::order::{name_accounts, Order, Targets};
use crate::{context::Context, output::cost};
use clap::Subcommand;
use serde::Serialize;
use serde_json::json;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{
	exits::{self, RelayRight, PALLET},
	member, Block, Call, Error, Kind, Result,
};
use tollfree_tunnel::Destination;

#[derive(Subcommand)]
pub enum Command {
	/// List the accounts that may be relays, by approval or by a bond
	#[command(after_help = "Example: tollfree relay list --json")]
	List,
	/// Approve agents, so that they can be relays without a bond
	#[command(after_help = "Example: tollfree relay approve ADDRESS --key-file sudo.key")]
	Approve(Targets),
	/// Withdraw that approval; an agent with a bond stays a relay
	#[command(after_help = "Example: tollfree relay revoke ADDRESS --key-file sudo.key")]
	Revoke(Targets),
	/// Put this account's tokens on hold, so that it can be a relay
	#[command(after_help = "Example: tollfree relay bond --key-file relay.key")]
	Bond,
	/// Give that bond up; it comes back after a delay
	#[command(after_help = "Example: tollfree relay unbond --key-file relay.key")]
	Unbond,
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::List => {
				let table = Table::read(&context.connect().await?.best().await?).await?;
				context.output().result(&table, &table);
				Ok(())
			},
			Self::Approve(targets) => set_approval(context, targets, true).await,
			Self::Revoke(targets) => set_approval(context, targets, false).await,
			Self::Bond => set_bond(context, true).await,
			Self::Unbond => set_bond(context, false).await,
		}
	}
}

async fn set_approval(context: &Context, targets: Targets, approved: bool) -> Result<()> {
	let (accounts, desk) = targets.open(context).await?;
	for who in &accounts {
		// The chain undoes what was never done without a word, which would hide a wrong address.
		if !exits::relay_right(&desk.block, who).await?.approved && !approved {
			let message = format!("{who} is not an approved relay; check the address.");
			desk.object(Error::new(Kind::Refused, message))?;
		}
	}
	let calls = accounts.iter().map(|who| Call::new(PALLET, "approve_relay", (who, approved)));
	let verb = if approved { "Approved" } else { "Withdrew the approval of" };
	desk.enact(Order::new(calls, format!("{verb} {}", name_accounts(&accounts)))).await
}

async fn set_bond(context: &Context, bonding: bool) -> Result<()> {
	let (key, output) = (context.key()?, context.output());
	let (chain, who) = (context.connect().await?, key.account());
	let block = chain.best().await?;
	// A call that fails still pays its fee.
	let bond = exits::relay_right(&block, &who).await?.bond;
	let objection = match (bonding, bond.map(|bond| bond.released_at)) {
		(true, None) | (false, Some(None)) => None,
		(true, Some(None)) => {
			Some("This account is bonded already; run `tollfree agent --relay`.".into())
		},
		(false, None) => Some("This account has no relay's bond; check the key.".into()),
		(_, Some(Some(at))) => {
			Some(format!("This account has given up its bond; wait until {}.", block.moment(at)?))
		},
	};
	if let Some(message) = objection {
		return Err(Error::new(Kind::Refused, message));
	}

	let call = Call::new(PALLET, if bonding { "bond_relay" } else { "unbond_relay" }, ());
	let waiting = output.progress("Waiting for a block");
	let included = member::submit(&chain, &key, &call).await?;
	drop(waiting);

	let (block, fee) = (&included.block, included.fee()?);
	let bond = exits::relay_right(block, &who).await?.bond;
	let amount = bond.map_or(0, |bond| bond.amount);
	let released = bond.and_then(|bond| bond.released_at).map(|at| block.moment(at)).transpose()?;
	let (number, cost) = (block.number(), cost(fee));
	let text = match released {
		None => format!("Bonded {amount} units in block {number}, {cost}."),
		Some(at) => format!("Gave up the bond in block {number}, {cost}. It comes back at {at}."),
	};
	let result = json!({
		"address": who.to_string(),
		"block": number,
		"transaction": included.hash,
		"fee": fee.to_string(),
		"bond": amount.to_string(),
		"released_at": released,
	});
	output.result(&result, text);
	Ok(())
}

#[derive(Serialize)]
struct Table {
	block: u32,
	entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
	address: String,
	approved: bool,
	bonded: bool,
	/// Where it is, as `HOST:PORT`, if it has announced itself as a relay.
	announced: Option<String>,
}

impl Table {
	async fn read(block: &Block) -> Result<Self> {
		let listed = exits::relays(block).await?;
		let mut rights: Vec<(AccountId32, _)> =
			block.entries(PALLET, "RelayRights", RelayRight::holds).await?;
		rights.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
		let entries = rights.into_iter().map(|(who, right)| {
			let announcement =
				listed.iter().find(|it| it.account == who).map(|it| &it.announcement);
			Entry {
				address: who.to_string(),
				approved: right.approved,
				bonded: right.bond.is_some_and(|bond| bond.released_at.is_none()),
				announced: announcement.map(|it| {
					let host = String::from_utf8_lossy(&it.host).into_owned();
					Destination { host, port: it.port }.to_string()
				}),
			}
		});
		Ok(Self { block: block.number(), entries: entries.collect() })
	}
}

impl fmt::Display for Table {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let relays = crate::output::plural(self.entries.len() as u64, "relay");
		write!(f, "{relays} at block {}", self.block)?;
		for Entry { address, approved, bonded, announced } in &self.entries {
			let remarks = [
				approved.then_some("approved"),
				bonded.then_some("bonded"),
				Some(announced.as_deref().unwrap_or("not announced")),
			];
			write!(f, "\n  {address}")?;
			remarks.iter().flatten().try_for_each(|remark| write!(f, "  {remark}"))?;
		}
		Ok(())
	}
}
