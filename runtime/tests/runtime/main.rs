//! The pallets together, on the dev genesis: signed extrinsics through `Executive`.

mod capacity;
mod cheats;
mod checks;
mod exits;
mod fee_waiver;
mod greedy_sponsor;
mod harness;
mod jamming;
mod login_gate;
mod released;
mod reputation;
mod shared_keys;
mod sponsors;
mod turnover;
mod validators;
mod wasm_passes;
