//! Everything in the Tollfree node but the runtime.
//!
//! The node runs whichever Wasm the chain holds, so this crate knows the runtime only by its APIs.
//! That also spares it, the slowest crate to compile, from being rebuilt when a pallet changes.

#![allow(clippy::result_large_err, reason = "the SDK's error types")]

mod author;
mod benchmark;
mod chain_spec;
mod client;
mod command;
mod consensus;
mod intake;
mod parts;
mod pool;
mod rpc;
mod runtime_api;
mod types;
mod validation;
pub mod waiver;
mod wasm;

pub use chain_spec::load as load_chain_spec;
pub use command::run;
