//! How each pallet is configured.

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod call_kind;
pub mod consensus;
pub mod exits;
pub mod fee_waiver;
mod groups;
mod load;
pub mod login_gate;
pub mod reputation;
pub mod shared_keys;
pub mod sponsors;
pub mod system;
pub mod tokens;
