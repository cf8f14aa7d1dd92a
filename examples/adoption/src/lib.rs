//! A stock runtime, and copies of it that each add one pallet.
//!
//! The guides in `docs/adopt-*.md` show the differences. The tests hold each guide to its copy,
//! and run every runtime natively through its runtime APIs. A runtime that is released never
//! changes, so that it shows what an adopter's code must survive. New code goes beside them.

#![recursion_limit = "256"]
#![allow(missing_docs, reason = "the runtime macros generate public items without any")]

extern crate alloc;

pub mod stock;
pub mod with_exits;
pub mod with_fee_waiver;
pub mod with_login_gate;
pub mod with_reputation;
pub mod with_sponsors;
