//! The `tollfree` command.

use std::process::ExitCode;

#[tokio::main]
async fn main() -> ExitCode {
	tollfree::run().await
}
