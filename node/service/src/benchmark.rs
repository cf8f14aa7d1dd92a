//! `benchmark`, which a program of its own carries out.
//!
//! The SDK's benchmark command takes some 90 crates that a running node has no use for. Apart, they
//! do not delay a first build.

use std::{env, ffi::OsString, os::unix::process::CommandExt, process};

const PROGRAM: &str = "tollfree-node-benchmark";

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Command {
	/// What `tollfree-node benchmark --help` lists.
	#[arg(allow_hyphen_values = true, trailing_var_arg = true)]
	arguments: Vec<OsString>,
}

impl Command {
	/// Replaces this process with the program that lies beside the node. Returns only why it
	/// could not.
	pub fn hand_over(&self) -> String {
		let program = match env::current_exe().and_then(|node| node.canonicalize()) {
			Ok(node) => node.with_file_name(PROGRAM),
			Err(error) => return format!("cannot find the node's own folder: {error}"),
		};
		let error = process::Command::new(&program).args(&self.arguments).exec();
		format!(
			"cannot run {}: {error}. Benchmarks need that program beside the node. The archive has \
			 it in bin/, and scripts/build builds it.",
			program.display()
		)
	}
}
