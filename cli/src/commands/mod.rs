//! The subcommands. Each one's documentation is its `--help`.

mod join;
mod key;
pub(crate) mod login;
pub(crate) mod quota;
mod ranking;
mod send;
mod solve;

use crate::{Cli, Context, Result};
use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;
use std::io::Write;

#[derive(Subcommand)]
pub enum Command {
	/// Make an account's key, or show its address
	#[command(subcommand)]
	Key(key::Command),
	/// Solve a puzzle and become a newcomer with a free quota; needs no tokens
	Join(join::Join),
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
	/// Import a class list into a group, or export members
	#[command(subcommand)]
	Roster(crate::roster::Command),
	#[command(flatten)]
	Roles(crate::roles::Command),
	#[command(flatten)]
	Operator(crate::operator::Command),
	/// Print a completion script for a shell
	#[command(after_help = "Example: source <(tollfree completions bash)")]
	Completions {
		/// The shell
		shell: Shell,
	},
	/// Print the flags, the exit codes and the pool's error codes, for scripts/interface
	#[command(hide = true)]
	Interface,
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		if !matches!(self, Self::Completions { .. } | Self::Interface) {
			context.data()?;
		}
		match self {
			Self::Key(command) => command.run(context),
			Self::Join(command) => command.run(context).await,
			Self::Login(command) => command.run(context).await,
			Self::Logout => login::logout(context).await,
			Self::Answer(command) => command.run(context).await,
			Self::Quota(command) => command.run(context).await,
			Self::Remark(command) => command.run(context).await,
			Self::Transfer(command) => command.run(context).await,
			Self::Ranking(command) => command.run(context).await,
			Self::Roster(command) => command.run(context).await,
			Self::Roles(command) => command.run(context).await,
			Self::Operator(command) => command.run(context).await,
			Self::Interface => {
				let interface = crate::interface::describe();
				context.output().result(&interface, format_args!("{interface:#}"));
				Ok(())
			},
			Self::Completions { shell } => {
				// The generator panics if it cannot write, so it is not given the pipe.
				let mut script = Vec::new();
				clap_complete::generate(shell, &mut Cli::command(), "tollfree", &mut script);
				let _ = std::io::stdout().write_all(&script);
				Ok(())
			},
		}
	}
}

/// `0x` and the bytes in hex.
pub(crate) fn to_hex(bytes: impl AsRef<[u8]>) -> String {
	format!("0x{}", hex::encode(bytes))
}

/// How a transaction was paid, to end a sentence.
pub(crate) fn cost(fee: u128) -> String {
	match fee {
		0 => "free of charge".into(),
		fee => format!("for a fee of {fee} units"),
	}
}
