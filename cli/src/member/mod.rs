//! A member's commands, and sending under a quota. Each command's documentation is its `--help`.

mod exits;
mod join;
mod key;
mod leave;
mod login;
mod quota;
mod ranking;
mod send;
mod work;

pub(crate) use work::show_steps;

pub use tollfree_client::member::{status, submit, submit_within_quota, Status};

use crate::context::Context;
use clap::Subcommand;
use tollfree_client::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
	/// Make an account's key, or show its address
	#[command(subcommand)]
	Key(key::Command),
	/// Solve a puzzle and become a newcomer with a free quota, or accept an invitation; needs no tokens
	Join(join::Join),
	/// End the account's membership; its usage and offences still count if it comes back
	Leave,
	/// Solve a puzzle and make this the account's one logged-in client
	Login(login::Login),
	/// End the account's login, whichever client holds it
	Logout,
	/// Sign a service's challenge with the live login key
	Answer(login::Answer),
	/// Show what an account may still send for free, and when that refills
	Quota(quota::Quota),
	/// Put a remark on the chain
	Remark(send::Remark),
	/// Send tokens
	Transfer(send::Transfer),
	/// List accounts by their score in a role
	Ranking(ranking::Ranking),
	/// List the exits that `tollfree proxy` can take, best first, with what the audits found
	Exits,
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Key(command) => command.run(context),
			Self::Join(command) => command.run(context).await,
			Self::Leave => leave::run(context).await,
			Self::Login(command) => command.run(context).await,
			Self::Logout => login::logout(context).await,
			Self::Answer(command) => command.run(context).await,
			Self::Quota(command) => command.run(context).await,
			Self::Remark(command) => command.run(context).await,
			Self::Transfer(command) => command.run(context).await,
			Self::Ranking(command) => command.run(context).await,
			Self::Exits => exits::run(context).await,
		}
	}
}
