//! Prints what the free path costs, against the paid one and as the population grows.
//!
//! State is seeded natively. What is timed is the Wasm, called as a node calls it. `scripts/bench`
//! runs this, and `docs/performance.md` has the method.

mod footprint;
#[allow(dead_code, reason = "the runtime's tests use the rest")]
#[path = "../../runtime/tests/runtime/harness.rs"]
mod harness;
mod members;
mod report;
mod scores;
mod wasm;

use std::process::ExitCode;

/// The two populations that are compared.
const FEW: u32 = 1_000;
const MANY: u32 = 100_000;

fn main() -> ExitCode {
	// Cargo adds `--bench`.
	let Some(path) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
		eprintln!("error: name a Wasm file from `scripts/wasm baseline`, or run scripts/bench.");
		return ExitCode::from(2);
	};
	let stock = match std::fs::read(&path) {
		Ok(code) => wasm::Wasm::new(code),
		Err(error) => {
			eprintln!("error: cannot read {path}: {error}");
			return ExitCode::from(2);
		},
	};

	// Like the baseline, this is the compiler's output before it is stripped.
	let code = tollfree_runtime::WASM_BINARY_BLOATY.expect("the build did not skip the Wasm");
	let wasm = wasm::Wasm::new(code.into());

	let mut report = report::Report::start();
	members::measure(&wasm, &stock, &mut report);
	scores::measure(&wasm, &mut report);
	footprint::measure(&mut report);
	report.finish()
}
