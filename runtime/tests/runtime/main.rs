//! The pallets together, on the dev genesis: signed extrinsics through `Executive`.

mod fee_waiver;
mod harness;
mod login_gate;
mod reputation;
mod validators;
