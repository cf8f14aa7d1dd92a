//! A stock runtime, and three copies of it that each add one pallet.
//!
//! The guides in `docs/adopt-*.md` show the differences. The tests hold each guide to its copy,
//! and run every runtime natively through its runtime APIs. To change the stock runtime, make the
//! same change in all four files.

#![recursion_limit = "256"]
#![allow(missing_docs, reason = "the runtime macros generate public items without any")]

extern crate alloc;

pub mod stock;
pub mod with_fee_waiver;
pub mod with_login_gate;
pub mod with_reputation;
