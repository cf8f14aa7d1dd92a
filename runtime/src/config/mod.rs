//! How each pallet is configured.

pub mod consensus;
pub mod fee_waiver;
pub mod login_gate;
pub mod reputation;
pub mod system;
pub mod tokens;
