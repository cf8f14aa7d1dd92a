//! The command line.

use crate::{benchmark, chain_spec, consensus, parts::Parts, pool, types::Block, wasm};
use sc_cli::{CliConfiguration, Result, SubstrateCli};
use sc_service::Configuration;
use std::future::Future;

/// 64 MiB. The cache also keeps trie nodes that later blocks replaced, so under a flood the node
/// grows until the cache is full, and the SDK's default is 1 GiB.
const TRIE_CACHE_BYTES: &str = "67108864";

#[derive(clap::Parser)]
#[command(mut_arg("trie_cache_size", |size| size.default_value(TRIE_CACHE_BYTES)))]
struct Cli {
	#[command(subcommand)]
	subcommand: Option<Subcommand>,
	#[command(flatten)]
	run: sc_cli::RunCmd,
	#[arg(skip)]
	dev_runtime: Option<&'static [u8]>,
}

#[derive(clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Subcommand {
	/// Generate, inspect and insert keys.
	#[command(subcommand)]
	Key(sc_cli::KeySubcommand),
	/// Write a chain spec, with a default boot node.
	BuildSpec(sc_cli::BuildSpecCmd),
	/// Write a chain spec.
	ExportChainSpec(sc_cli::ExportChainSpecCmd),
	/// Show the best and the finalised block in the database.
	ChainInfo(sc_cli::ChainInfoCmd),
	/// Execute a stored block again.
	CheckBlock(sc_cli::CheckBlockCmd),
	/// Write blocks to a file.
	ExportBlocks(sc_cli::ExportBlocksCmd),
	/// Write the state of a block as a chain spec.
	ExportState(sc_cli::ExportStateCmd),
	/// Import blocks from a file.
	ImportBlocks(sc_cli::ImportBlocksCmd),
	/// Delete the chain's database.
	PurgeChain(sc_cli::PurgeChainCmd),
	/// Undo blocks that are not finalised.
	Revert(sc_cli::RevertCmd),
	/// Examine a Wasm runtime before an upgrade.
	#[command(subcommand)]
	Runtime(wasm::Command),
	/// Measure weights.
	Benchmark(benchmark::Command),
}

impl SubstrateCli for Cli {
	fn impl_name() -> String {
		"Tollfree node".into()
	}

	fn impl_version() -> String {
		env!("CARGO_PKG_VERSION").into()
	}

	fn description() -> String {
		"A node of a chain that people can use without tokens. Try --dev.".into()
	}

	fn author() -> String {
		"the Tollfree project".into()
	}

	fn support_url() -> String {
		"the place where you got Tollfree".into()
	}

	fn copyright_start_year() -> i32 {
		2026
	}

	fn load_spec(&self, id: &str) -> std::result::Result<Box<dyn sc_service::ChainSpec>, String> {
		Ok(Box::new(chain_spec::load(id, self.dev_runtime)?))
	}
}

impl Cli {
	/// Opens the chain's database for a subcommand, and runs `job` on it.
	fn with_chain<Job: Future<Output = Result<()>>>(
		&self,
		command: &impl CliConfiguration,
		job: impl FnOnce(crate::parts::Chain, Configuration) -> Job,
	) -> Result<()> {
		self.create_runner(command)?.async_run(|config| {
			let Parts { chain, tasks, services } = Parts::open(&config, Default::default())?;
			let job = job(chain, config);
			// BABE's import queue stops, and the command with it, once its handle is dropped.
			let job = async move {
				let _services = services;
				job.await
			};
			Ok::<_, sc_cli::Error>((job, tasks))
		})
	}
}

/// Runs the node or a subcommand, as the process's arguments say. `--dev` starts a chain with
/// `dev_runtime` as its Wasm.
pub fn run(dev_runtime: Option<&'static [u8]>) -> Result<()> {
	let cli = Cli { dev_runtime, ..Cli::from_args() };
	let Some(subcommand) = &cli.subcommand else {
		if matches!(cli.run.pool_config.pool_type, sc_cli::TransactionPoolType::SingleState) {
			return Err("this node has only the fork-aware pool; leave out --pool-type".into());
		}
		let runner = cli.create_runner(&cli.run)?;
		let pool = pool::options(&cli.run.pool_config, cli.run.shared_params.is_dev());
		return Ok(runner.run_node_until_exit(|config| async { consensus::start(config, pool) })?);
	};
	match subcommand {
		Subcommand::Key(command) => command.run(&cli),
		Subcommand::BuildSpec(command) => cli
			.create_runner(command)?
			.sync_run(|config| command.run(config.chain_spec, config.network)),
		Subcommand::ExportChainSpec(command) => {
			// The runtime says what is wrong with a genesis only in the log.
			sc_cli::LoggerBuilder::new("").init()?;
			command.run(cli.load_spec(&command.chain)?)
		},
		Subcommand::ChainInfo(command) => {
			cli.create_runner(command)?.sync_run(|config| command.run::<Block>(&config))
		},
		Subcommand::PurgeChain(command) => {
			cli.create_runner(command)?.sync_run(|config| command.run(config.database))
		},
		Subcommand::CheckBlock(command) => {
			cli.with_chain(command, |chain, _| command.run(chain.client, chain.import_queue))
		},
		Subcommand::ImportBlocks(command) => {
			cli.with_chain(command, |chain, _| command.run(chain.client, chain.import_queue))
		},
		Subcommand::ExportBlocks(command) => {
			cli.with_chain(command, |chain, config| command.run(chain.client, config.database))
		},
		Subcommand::ExportState(command) => {
			cli.with_chain(command, |chain, config| command.run(chain.client, config.chain_spec))
		},
		Subcommand::Revert(command) => cli.with_chain(command, |chain, _| {
			command.run(chain.client, chain.backend, Some(Box::new(consensus::revert)))
		}),
		Subcommand::Runtime(command) => command.run(&cli),
		Subcommand::Benchmark(command) => Err(command.hand_over().into()),
	}
}
