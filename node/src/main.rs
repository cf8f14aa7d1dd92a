//! The Tollfree node: `tollfree-service` with the demo runtime as its dev chain.

use pallet_fee_waiver::{Reason, PAID_PRIORITY};
use std::process::ExitCode;
use tollfree_service::waiver;

/// The allocator with which the node's memory is measured, whatever the system's C library.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const _: () = assert!(waiver::PAID_PRIORITY == PAID_PRIORITY);
const _: () = assert!(waiver::TOO_MANY_PENDING == Reason::TooManyPending as u8);

fn main() -> ExitCode {
	match tollfree_service::run(tollfree_runtime::WASM_BINARY) {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			eprintln!("error: {error}");
			ExitCode::FAILURE
		},
	}
}
