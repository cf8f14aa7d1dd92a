//! What the pool and the author know of the fee waiver.
//!
//! These are copies, so that a change in the pallet does not rebuild this crate. The node's `main`
//! compiles only while they equal the pallet's.

/// The least priority of a paid transaction. Below it lie the waiver's bands, each 2³² wide.
pub const PAID_PRIORITY: u64 = 1 << 36;

/// The pool's error code for `TooManyPending`.
pub const TOO_MANY_PENDING: u8 = 13;
