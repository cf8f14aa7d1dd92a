//! The `tollfree` command, as a library: keys, the data folder, the connection to a chain, the
//! puzzle solver, and the commands that are built from them.

pub mod chain;
pub mod data;
pub mod error;
pub mod key;
pub mod login_key;
pub mod member;
pub mod output;
pub mod roles;
pub mod solver;

mod commands;
mod context;
mod destination;
mod interface;
mod operator;
mod roster;
mod stop;

pub use chain::{Block, Call, Chain};
pub use context::Context;
pub use data::DataDir;
pub use error::{Error, Kind, Result};
pub use key::Key;
pub use operator::Period;
pub use output::Output;

use clap::{
	error::{ContextKind, ContextValue},
	Parser,
};
use std::process::ExitCode;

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
	command: commands::Command,
	#[command(flatten)]
	context: Context,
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
