//! The program that `tollfree-node benchmark` hands over to.

#![allow(clippy::result_large_err, reason = "the SDK's error type")]

use clap::Parser;
use sc_cli::ChainSpec;
use sp_runtime::traits::BlakeTwo256;
use std::process::ExitCode;

/// Measure weights.
#[derive(Parser)]
#[command(bin_name = "tollfree-node benchmark", version, propagate_version = true)]
enum Command {
	/// Run the pallets' benchmarks in a Wasm that was built with them (--runtime).
	Pallet(frame_benchmarking_cli::PalletCmd),
}

fn run(Command::Pallet(command): Command) -> sc_cli::Result<()> {
	// A runner would set the log up, but needs a chain, and --runtime names none.
	sc_cli::LoggerBuilder::new(command.shared_params.log_filters().join(",")).init()?;
	let load = |id| tollfree_service::load_chain_spec(id, tollfree_runtime::WASM_BINARY);
	let spec = command.shared_params.chain.as_deref().map(load).transpose()?;
	command.run_with_spec::<BlakeTwo256, ()>(spec.map(|it| Box::new(it) as Box<dyn ChainSpec>))
}

fn main() -> ExitCode {
	match run(Command::parse()) {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			eprintln!("error: {error}");
			ExitCode::FAILURE
		},
	}
}
