//! Block numbers as waiting times.

use serde::Serialize;
use std::{fmt::Display, time::Duration};

/// A block to come, and how far off it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Moment {
	/// The block's number.
	pub block: u32,
	/// Blocks from the current one.
	pub in_blocks: u32,
	/// The same in minutes, rounded up to a tenth.
	pub in_minutes: f64,
}

impl Moment {
	/// Block `block`, seen from block `now` of a chain that makes one every `block_time`.
	pub fn new(block: u32, now: u32, block_time: Duration) -> Self {
		let in_blocks = block.saturating_sub(now);
		let tenths = (block_time.as_millis() * u128::from(in_blocks)).div_ceil(6_000);
		Self { block, in_blocks, in_minutes: tenths as f64 / 10.0 }
	}
}

impl Display for Moment {
	fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
		let unit = if self.in_minutes == 1.0 { "minute" } else { "minutes" };
		let blocks = if self.in_blocks == 1 { "block" } else { "blocks" };
		let Self { block, in_blocks, in_minutes } = self;
		write!(f, "block {block} (in {in_blocks} {blocks}, about {in_minutes} {unit}")?;
		match (self.in_minutes / 60.0).round() {
			hours if hours >= 48.0 => write!(f, " or {} days)", (hours / 24.0).round()),
			hours if hours >= 3.0 => write!(f, " or {hours} hours)"),
			_ => write!(f, ")"),
		}
	}
}
