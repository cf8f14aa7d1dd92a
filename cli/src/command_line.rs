//! The whole command line, from the process's arguments to its exit code.

use crate::{context::Context, interface, member, operator, roles, roster};
use clap::{
	error::{ContextKind, ContextValue},
	CommandFactory, Parser, Subcommand,
};
use clap_complete::Shell;
use std::{io::Write, process::ExitCode};
use tollfree_client::Result;

const AFTER_HELP: &str = "\
Start with nothing:
  tollfree key new
  tollfree join
  tollfree remark hello

Exit codes: 0 done, 1 other, 2 bad argument, 3 no node, 4 wrong chain, 5 bad key or data folder,
6 refused, 7 failed in a block, 8 suspended, 9 quota used up, 10 already logged in,
11 download failed, 12 agent caught tampering.";

/// Use a Tollfree chain without holding tokens.
#[derive(Parser)]
#[command(name = "tollfree", version, after_help = AFTER_HELP)]
pub struct Cli {
	#[command(subcommand)]
	command: Command,
	#[command(flatten)]
	context: Context,
}

#[derive(Subcommand)]
enum Command {
	#[command(flatten)]
	Member(member::Command),
	/// Import a class list into a group, or export members
	#[command(subcommand)]
	Roster(roster::Command),
	#[command(flatten)]
	Roles(roles::Command),
	/// Give local programs a SOCKS5 and HTTP proxy, over a relay and an exit
	Proxy(roles::proxy::Serve),
	#[command(flatten)]
	Operator(operator::Command),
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
	async fn run(self, context: &Context) -> Result<()> {
		if !matches!(self, Self::Completions { .. } | Self::Interface) {
			context.data()?;
		}
		match self {
			Self::Member(command) => command.run(context).await,
			Self::Roster(command) => command.run(context).await,
			Self::Roles(command) => command.run(context).await,
			Self::Proxy(command) => command.run(context).await,
			Self::Operator(command) => command.run(context).await,
			Self::Interface => {
				let interface = interface::describe(Cli::command());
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

/// Keeps a stray argument out of a usage error: it may be a seed, or a word of an unquoted phrase.
fn redact(mut error: clap::Error) -> clap::Error {
	let has_suri = std::env::args_os().any(|word| word.to_string_lossy().starts_with("--suri"));
	let kind = match error.kind() {
		clap::error::ErrorKind::UnknownArgument => ContextKind::InvalidArg,
		clap::error::ErrorKind::InvalidSubcommand if has_suri => ContextKind::InvalidSubcommand,
		_ => return error,
	};
	if matches!(error.get(kind), Some(ContextValue::String(word)) if !word.starts_with('-')) {
		error.insert(kind, ContextValue::String("(hidden, as it may be a secret)".into()));
	}
	error
}

/// Runs the command line that the process was given.
pub async fn run() -> ExitCode {
	let Cli { command, context } = Cli::try_parse().unwrap_or_else(|error| redact(error).exit());
	match command.run(&context).await {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			context.output().error(&error);
			ExitCode::from(error.exit_code())
		},
	}
}
