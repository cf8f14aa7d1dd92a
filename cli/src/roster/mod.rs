//! `tollfree roster`. Reading and writing the files is in `tollfree-roster`.

mod batches;
mod export;
mod faults;
mod import;
mod plan;
mod report;

use crate::context::Context;
use clap::Subcommand;
use tollfree_client::Result;

#[derive(Subcommand)]
pub enum Command {
	/// Admit everyone on a class list to a group; safe to run again
	Import(import::Import),
	/// Write members as CSV that is safe to open in a spreadsheet
	Export(export::Export),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Import(command) => command.run(context).await,
			Self::Export(command) => command.run(context).await,
		}
	}
}
