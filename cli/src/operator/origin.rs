//! `tollfree origin`.

use super::{
	dispatch::Sending,
	order::{Desk, Order},
};
use crate::{
	context::Context,
	output::{plural, printable},
	reputation,
};
use clap::{Args, Subcommand};
use pallet_bandwidth_reputation::format::request::WebOrigin;
use serde_json::json;
use tollfree_client::{Block, Call, Error, Kind, Result};

#[derive(Subcommand)]
pub enum Command {
	/// List the origins
	#[command(after_help = "Example: tollfree origin list --json")]
	List,
	/// Let checks name an origin; its files must never change, as its owner can frame an agent
	#[command(
		after_help = "Example: tollfree origin add https://files.example --key-file sudo.key"
	)]
	Add(Change),
	/// Remove an origin; its open checks end as inconclusive
	#[command(after_help = "Example: tollfree origin remove https://files.example --print-call")]
	Remove(Change),
}

#[derive(Args)]
pub struct Change {
	/// The origin: http:// or https://, a host, and perhaps a port
	origin: String,
	#[command(flatten)]
	sending: Sending,
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::List => list(context).await,
			Self::Add(change) => {
				let (origin, is_listed, desk) = change.open(context).await?;
				let message =
					format!("The origin {origin} is listed already; there is no need to add it.");
				desk.require(!is_listed, "Reputation.OriginExists", message)?;
				let call = Call::new(reputation::PALLET, "add_origin", &origin);
				desk.enact(Order::new([call], format!("Added the origin {origin}"))).await
			},
			Self::Remove(change) => {
				let (origin, is_listed, desk) = change.open(context).await?;
				let message =
					format!("The origin {origin} is not listed; see `tollfree origin list`.");
				desk.require(is_listed, "Reputation.UnknownOrigin", message)?;
				let call = Call::new(reputation::PALLET, "remove_origin", &origin);
				desk.enact(Order::new([call], format!("Removed the origin {origin}"))).await
			},
		}
	}
}

impl Change {
	/// The origin as the chain writes it, and whether the chain lists it.
	async fn open(&self, context: &Context) -> Result<(String, bool, Desk)> {
		let origin = WebOrigin::parse(self.origin.trim().as_bytes()).map_err(|fault| {
			let message =
				format!("That is not an origin ({fault}); write it like https://files.example.");
			Error::new(Kind::Usage, message)
		})?;
		let desk = Desk::open(context, &self.sending).await?;
		let is_listed = origins(&desk.block).await?.contains(&origin);
		Ok((origin.to_string(), is_listed, desk))
	}
}

async fn origins(block: &Block) -> Result<Vec<WebOrigin>> {
	block.api("ReputationApi_origins", ()).await
}

async fn list(context: &Context) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let mut origins: Vec<_> = origins(&block).await?.iter().map(|it| it.to_string()).collect();
	origins.sort_unstable();

	let mut text =
		format!("{} at block {}", plural(origins.len() as u64, "origin"), block.number());
	text.extend(origins.iter().map(|origin| format!("\n  {}", printable(origin))));
	let entries: Vec<_> = origins.iter().map(|origin| json!({ "origin": origin })).collect();
	context.output().result(&json!({ "block": block.number(), "entries": entries }), text);
	Ok(())
}
