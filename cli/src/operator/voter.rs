//! `tollfree voter`.

use super::{
	order::{name_accounts, Desk, Order, Targets},
	registry,
	units::Period,
};
use crate::{context::Context, output::plural, reputation};
use clap::Subcommand;
use serde::Serialize;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{chain::Moment, Block, Call, Error, Kind, Result};

type Witness = pallet_bandwidth_reputation::types::Witness<u32>;

#[derive(Subcommand)]
pub enum Command {
	/// List the witnesses who may vote, by approval or by a bond
	#[command(after_help = "Example: tollfree voter list --json")]
	List,
	/// Approve witnesses, so that they vote without a bond once they are in the pool
	#[command(after_help = "Example: tollfree voter add ADDRESS --key-file sudo.key")]
	Add(Targets),
	/// Withdraw that approval; a witness with a bond still votes, unless it is barred
	#[command(after_help = "Example: tollfree voter remove ADDRESS --key-file sudo.key")]
	Remove(Targets),
	/// Put witnesses out of the pool, and keep them out for a time
	#[command(after_help = "Example: tollfree voter bar ADDRESS --for 30d --key-file sudo.key")]
	Bar {
		#[command(flatten)]
		targets: Targets,
		/// For how long: blocks, or a time such as 90m
		#[arg(id = "for", long, value_name = "DURATION")]
		period: Period,
	},
	/// Let barred witnesses join the pool again
	#[command(after_help = "Example: tollfree voter unbar ADDRESS --key-file sudo.key")]
	Unbar(Targets),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::List => {
				let table = Table::read(&context.connect().await?.best().await?).await?;
				context.output().result(&table, &table);
				Ok(())
			},
			Self::Add(targets) => {
				let (accounts, desk) = targets.open(context).await?;
				let order = order(&accounts, "set_approval", true, "Approved");
				let next = "\nA voter gets seats while it runs `tollfree witness`.";
				desk.enact(order.with_detail(next)).await
			},
			Self::Remove(targets) => {
				let (accounts, desk) = targets.open(context).await?;
				require(&desk, &accounts, "approved", |witness| witness.approved).await?;
				desk.enact(order(&accounts, "set_approval", false, "Withdrew the approval of"))
					.await
			},
			Self::Bar { targets, period } => {
				let (accounts, desk) = targets.open(context).await?;
				let blocks = period.blocks(desk.block.block_time()?)?;
				desk.enact(order(&accounts, "bar_witness", blocks, "Barred")).await
			},
			Self::Unbar(targets) => {
				let (accounts, desk) = targets.open(context).await?;
				let next = registry::next(&desk.block);
				require(&desk, &accounts, "barred", |witness| next < witness.barred_until).await?;
				desk.enact(order(&accounts, "bar_witness", 0u32, "Lifted the bar on")).await
			},
		}
	}
}

/// For each account, `call` with that account and `value`.
fn order(
	accounts: &[AccountId32],
	call: &'static str,
	value: impl codec::Encode,
	verb: &str,
) -> Order {
	let calls = accounts.iter().map(|who| Call::new(reputation::PALLET, call, (who, &value)));
	Order::new(calls, format!("{verb} {}", name_accounts(accounts)))
}

/// The chain undoes what was never done without a word, which would hide a wrong address.
async fn require(
	desk: &Desk,
	accounts: &[AccountId32],
	state: &str,
	holds: impl Fn(&Witness) -> bool,
) -> Result<()> {
	for who in accounts {
		let witness: Option<Witness> =
			desk.block.entry(reputation::PALLET, "Witnesses", who).await?;
		if !witness.as_ref().is_some_and(&holds) {
			let message = format!("{who} is not {state}; check the address.");
			desk.object(Error::new(Kind::Refused, message))?;
		}
	}
	Ok(())
}

#[derive(Serialize)]
struct Table {
	block: u32,
	voting_seats: u32,
	entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
	address: String,
	approved: bool,
	bonded: bool,
	in_pool: bool,
	strikes: u32,
	barred_until: Option<Moment>,
}

impl Table {
	async fn read(block: &Block) -> Result<Self> {
		let may_vote = |witness: &Witness| witness.approved || witness.bonded;
		let mut voters: Vec<(AccountId32, _)> =
			block.entries(reputation::PALLET, "Witnesses", may_vote).await?;
		voters.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
		let entries = voters.into_iter().map(|(who, witness)| {
			let barred_until =
				Some(witness.barred_until).filter(|end| registry::next(block) < *end);
			Ok(Entry {
				address: who.to_string(),
				approved: witness.approved,
				bonded: witness.bonded,
				in_pool: witness.place.is_some(),
				strikes: witness.strikes,
				barred_until: barred_until.map(|end| block.moment(end)).transpose()?,
			})
		});
		let entries = entries.collect::<Result<_>>()?;
		let parameters = reputation::parameters(block).await?;
		Ok(Self { block: block.number(), voting_seats: parameters.voting_seats, entries })
	}
}

impl fmt::Display for Table {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(
			f,
			"{} at block {}, {} in the pool; a check needs {}",
			plural(self.entries.len() as u64, "voter"),
			self.block,
			self.entries.iter().filter(|entry| entry.in_pool).count(),
			self.voting_seats,
		)?;
		for entry in &self.entries {
			let remarks = [
				entry.approved.then(|| "approved".into()),
				entry.bonded.then(|| "bonded".into()),
				Some(if entry.in_pool { "in the pool" } else { "not in the pool" }.into()),
				(entry.strikes > 0).then(|| plural(entry.strikes, "strike")),
				entry.barred_until.map(|moment| format!("barred until {moment}")),
			];
			write!(f, "\n  {}", entry.address)?;
			remarks.iter().flatten().try_for_each(|remark| write!(f, "  {remark}"))?;
		}
		Ok(())
	}
}
