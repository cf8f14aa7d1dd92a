//! The pallet in a mock runtime, and its rules alone.

mod directory;
mod mock;
mod relays;
mod reports;
mod rounds;
mod rules;
mod sequences;
mod simulation;
