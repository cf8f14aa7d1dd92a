//! The three programs of proof of bandwidth. What they do off the chain is in `tollfree-bandwidth`.

mod agent;
mod fetch;
mod limits;
mod link;
mod metrics;
mod witness;

use crate::{
	destination, error::io_cause, stop::until_stopped, Block, Context, Error, Kind, Result,
};
use clap::Subcommand;
use pallet_bandwidth_reputation::{api::Standing, Parameters};
use sp_runtime::AccountId32;
use std::net::SocketAddr;
use tokio::net::TcpListener;

/// The reputation pallet's name in the runtime.
const PALLET: &str = "Reputation";

/// A role in proof of bandwidth. Each one's documentation is its `--help`.
#[derive(Subcommand)]
pub enum Command {
	/// Fetch for clients, and sign a receipt for every response
	Agent(agent::Serve),
	/// Download through an agent, verify its receipt, and optionally have it checked
	Fetch(Box<fetch::Fetch>),
	/// Earn reputation by downloading what clients want checked
	Witness(witness::Witness),
}

impl Command {
	/// Runs the role until it is done, fails or is told to stop.
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Agent(command) => until_stopped(command.run(context)).await.unwrap_or(Ok(())),
			Self::Witness(command) => {
				let stopped = command.stopped();
				until_stopped(command.run(context)).await.unwrap_or(stopped)
			},
			Self::Fetch(command) => until_stopped(command.run(context))
				.await
				.unwrap_or_else(|| Err(destination::stopped())),
		}
	}
}

/// Listens on the `address` that was given with `flag`. Also gives the URL, whose port is never 0.
async fn listen(address: SocketAddr, flag: &str) -> Result<(TcpListener, String)> {
	let cannot_listen = |error| {
		let cause = io_cause(&error);
		Error::new(
			Kind::Usage,
			format!("Cannot listen on {address} ({cause}); give another {flag}."),
		)
	};
	let listener = TcpListener::bind(address).await.map_err(cannot_listen)?;
	let url = format!("http://{}", listener.local_addr().map_err(cannot_listen)?);
	Ok((listener, url))
}

async fn standing(block: &Block, who: &AccountId32) -> Result<Standing<u128, u32>> {
	block.api("ReputationApi_standing", who).await
}

async fn parameters(block: &Block) -> Result<Parameters<u128>> {
	block.api("ReputationApi_parameters", ()).await
}

async fn overview(block: &Block) -> Result<pallet_bandwidth_reputation::api::Overview> {
	block.api("ReputationApi_overview", ()).await
}
