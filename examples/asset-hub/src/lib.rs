//! A runtime like Asset Hub, and a copy of it that adds the fee waiver.
//!
//! `docs/adopt-asset-hub.md` shows the difference. The tests hold that guide to the copy, and run both
//! runtimes natively through their runtime APIs.

#![recursion_limit = "256"]
#![allow(missing_docs, reason = "the runtime macros generate public items without any")]
#![allow(unexpected_cfgs, reason = "the macros ask for the features of a Wasm build")]

extern crate alloc;

pub mod stock;
pub mod with_fee_waiver;
