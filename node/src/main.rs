//! The Tollfree node: `tollfree-service` with the demo runtime as its dev chain.

use std::process::ExitCode;

fn main() -> ExitCode {
	match tollfree_service::run(tollfree_runtime::WASM_BINARY) {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			eprintln!("error: {error}");
			ExitCode::FAILURE
		},
	}
}
