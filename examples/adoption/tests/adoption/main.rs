//! Follows each adoption guide, on a new chain and on one that is already running.

mod chain;
mod exits;
mod fee_waiver;
mod guide;
mod login_gate;
mod reputation;
mod sponsors;
mod validators;
