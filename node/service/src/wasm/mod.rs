//! The `runtime` subcommands, which examine a Wasm file before a chain depends on it.
//!
//! They run the file in the node's own executor, over a state in memory, and open no database.

mod inspect;
mod rehearse;
mod sandbox;

use sandbox::{Result, Sandbox};
use sc_cli::SubstrateCli;
use sp_core::storage::Storage;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
	/// Check that this node can run a Wasm file, and print its version and metadata as JSON.
	Inspect {
		/// The runtime, compressed or not.
		file: PathBuf,
		/// A chain spec whose state the runtime is asked on. The default is an empty state.
		#[arg(long, value_name = "CHAIN_SPEC")]
		chain: Option<String>,
	},
	/// Run a Wasm file's migrations on a copy of a state, then check every pallet's invariants.
	Try {
		/// The runtime, built with the feature `try-runtime`.
		file: PathBuf,
		/// The state: a chain spec, as `export-state` and `scripts/upgrade --save-state` write.
		#[arg(long, value_name = "CHAIN_SPEC")]
		chain: String,
	},
}

impl Command {
	pub fn run(&self, cli: &impl SubstrateCli) -> sc_cli::Result<()> {
		// A runtime says what is wrong with a state only in the log.
		sc_cli::LoggerBuilder::new("").init()?;
		let state = |chain: &str| -> Result<Storage> {
			let state = cli.load_spec(chain).and_then(|spec| spec.build_storage());
			state.map_err(|error| format!("cannot read the state in {chain}: {error}"))
		};
		let report = match self {
			Self::Inspect { file, chain } => {
				let state = chain.as_deref().map(state).transpose();
				state.and_then(|it| inspect::run(Sandbox::load(file, it.unwrap_or_default())?))
			},
			Self::Try { file, chain } => {
				state(chain).and_then(|it| rehearse::run(Sandbox::load(file, it)?))
			},
		};
		println!("{}", report.map_err(|error| sc_cli::Error::Application(error.into()))?);
		Ok(())
	}
}
