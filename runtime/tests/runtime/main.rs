//! The pallets together, on the dev genesis: signed extrinsics through `Executive`.

mod fee_waiver;
mod harness;
mod login_gate;
mod released;
mod reputation;
mod validators;
mod wasm_passes;
