//! Follows `docs/adopt-asset-hub.md`. Transactions are signed and go through `Executive`.

#![allow(unexpected_cfgs, reason = "the macros ask for the features of a Wasm build")]

mod adoption;
mod fixed_rate;
#[allow(dead_code, reason = "the other examples use the rest")]
#[path = "../../../adoption/tests/adoption/guide.rs"]
mod guide;
mod hub;
mod payments;
mod proofs;
