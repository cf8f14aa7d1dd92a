//! Rosters, from a file's bytes to accounts and back.

mod columns;
mod exporting;
mod faults;
mod forms;
mod harness;
mod refusals;
