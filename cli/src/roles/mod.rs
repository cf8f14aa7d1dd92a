//! The programs of proof of bandwidth and of the tunnel. What they do off the chain is in
//! `tollfree-bandwidth` and `tollfree-tunnel`.

mod agent;
mod fetch;
mod hops;
mod host;
mod limits;
mod link;
mod listen;
mod metrics;
mod tunnel;
mod witness;

pub(crate) mod proxy;

use crate::{context::Context, destination, stop::until_stopped};
use clap::Subcommand;
use tollfree_client::Result;

/// A role in proof of bandwidth. Each one's documentation is its `--help`.
#[derive(Subcommand)]
pub enum Command {
	/// Fetch for clients and sign receipts, or serve as an exit or a relay of the tunnel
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
