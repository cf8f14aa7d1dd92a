//! `tollfree ranking`.

use crate::context::Context;
use clap::{Args, ValueEnum};
use pallet_bandwidth_reputation::{
	self as reputation,
	api::{RankingPage, MAX_PAGE},
	AgentStatus,
};
use serde::Serialize;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{Block, Result};

#[derive(Args)]
pub struct Ranking {
	/// Whose scores to list
	#[arg(long, value_enum, default_value_t = Role::Agent)]
	role: Role,
	/// The most accounts to list
	#[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
	limit: u32,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
enum Role {
	Agent,
	Client,
	Witness,
}

#[derive(Serialize)]
struct Table {
	role: Role,
	block: u32,
	entries: Vec<Entry>,
	/// Whether `--limit` left accounts out.
	more: bool,
}

#[derive(Serialize)]
struct Entry {
	rank: usize,
	address: String,
	score: u64,
	status: Option<&'static str>,
}

impl Ranking {
	pub async fn run(self, context: &Context) -> Result<()> {
		let table = self.read(&context.connect().await?.best().await?).await?;
		context.output().result(&table, &table);
		Ok(())
	}

	/// Every page comes from the same block, so no account is missed or listed twice.
	async fn read(&self, block: &Block) -> Result<Table> {
		let role = match self.role {
			Role::Agent => reputation::Role::Agent,
			Role::Client => reputation::Role::Client,
			Role::Witness => reputation::Role::Witness,
		};
		let (mut entries, mut after, mut left) = (Vec::new(), None, self.limit);
		while left > 0 {
			let size = left.min(MAX_PAGE);
			let page: RankingPage<AccountId32> =
				block.api("ReputationApi_ranking", (role, &after, size)).await?;
			for ranked in page.entries {
				entries.push(Entry {
					rank: entries.len() + 1,
					address: ranked.account.to_string(),
					score: ranked.score,
					status: ranked.status.map(|status| match status {
						AgentStatus::Unvetted => "unvetted",
						AgentStatus::Vetted => "vetted",
						AgentStatus::Caught => "caught",
					}),
				});
			}
			after = page.next;
			left = if after.is_some() { left - size } else { 0 };
		}
		Ok(Table { role: self.role, block: block.number(), entries, more: after.is_some() })
	}
}

impl fmt::Display for Table {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let role = match self.role {
			Role::Agent => "agent",
			Role::Client => "client",
			Role::Witness => "witness",
		};
		if self.entries.is_empty() {
			return write!(f, "No {role} has a score at block {}.", self.block);
		}
		write!(f, "The {role} ranking at block {}", self.block)?;
		for Entry { rank, address, score, status } in &self.entries {
			write!(f, "\n{rank:>5}  {address}  {score:>12}")?;
			if let Some(status) = status {
				write!(f, "  {status}")?;
			}
		}
		if self.more {
			write!(f, "\nThere are more; raise --limit to see them.")?;
		}
		Ok(())
	}
}
