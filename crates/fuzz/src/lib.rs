//! Fuzz targets for the parsers of this workspace.
//!
//! A target is a plain function that takes any bytes and panics if a property does not hold.
//! `scripts/fuzz` runs the targets under libFuzzer. The test of this crate runs them on their seeds.

mod input;
mod libfuzzer;
mod meter;
mod targets;

pub use targets::{Target, TARGETS};
