//! The login gate's tests, in a runtime that has the system pallet and nothing else.

mod curve;
mod demand;
mod enrolling;
mod logging_in;
mod mock;
mod parameters;
mod passes;
mod pruning;
mod sequences;
mod solutions;
mod vectors;
