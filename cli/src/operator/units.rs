//! Durations, sizes and execution times, as people write them.

use crate::output::plural;
use std::{str::FromStr, time::Duration};
use tollfree_client::{Error, Kind, Result};

const PICOSECONDS_PER_NANOSECOND: u64 = 1_000;

/// A duration from the command line: `300`, which is in blocks, or a time such as `90m`.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Period {
	/// So many blocks.
	Blocks(u32),
	/// As many blocks as it takes to cover this time.
	Time(Duration),
}

impl Period {
	/// The blocks of a chain that makes one every `block_time`, rounded up.
	pub fn blocks(self, block_time: Duration) -> Result<u32> {
		match self {
			Self::Blocks(blocks) => Ok(blocks),
			Self::Time(time) => {
				let blocks = time.as_nanos().div_ceil(block_time.as_nanos().max(1));
				blocks.try_into().map_err(|_| {
					let time = humantime::format_duration(time);
					let message = format!(
						"The duration {time} is more than {} blocks; give a shorter one.",
						u32::MAX
					);
					Error::new(Kind::Usage, message)
				})
			},
		}
	}
}

impl FromStr for Period {
	type Err = String;

	fn from_str(text: &str) -> Result<Self, String> {
		let text = text.trim();
		let count = ["blocks", "block"].iter().find_map(|unit| text.strip_suffix(unit));
		let count = count.unwrap_or(text).trim_end();
		let period = if is_number(count) {
			Self::Blocks(count.parse().map_err(|_| format!("the most is {} blocks", u32::MAX))?)
		} else {
			Self::Time(humantime::parse_duration(text).map_err(|_| {
				"write a number of blocks, or a time such as 90m, 1h30m or 14d".to_owned()
			})?)
		};
		match period {
			Self::Blocks(0) | Self::Time(Duration::ZERO) => Err("a duration cannot be zero".into()),
			period => Ok(period),
		}
	}
}

/// `blocks`, and how long they take.
pub fn describe(blocks: u32, block_time: Duration) -> String {
	let time = humantime::format_duration(block_time.saturating_mul(blocks));
	format!("{} ({time})", plural(blocks, "block"))
}

/// Reads bytes: `4096`, `4KiB` or `1MiB`.
pub fn size<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
	let (count, unit) = [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30)]
		.into_iter()
		.find_map(|(name, unit)| Some((text.strip_suffix(name)?.trim_end(), unit)))
		.unwrap_or((text, 1));
	if !is_number(count) {
		return Err("write a whole number of bytes, KiB, MiB or GiB, such as 4KiB".into());
	}
	positive(count.parse().ok().and_then(|count: u64| count.checked_mul(unit)))
}

/// Reads the time part of a weight: picoseconds, or a time such as `25ms`.
pub fn ref_time(text: &str) -> Result<u64, String> {
	if is_number(text) {
		return positive(text.parse().ok());
	}
	let time = humantime::parse_duration(text)
		.map_err(|_| "write a number of picoseconds, or a time such as 25ms".to_owned())?;
	let nanoseconds = u64::try_from(time.as_nanos()).ok();
	positive(nanoseconds.and_then(|it| it.checked_mul(PICOSECONDS_PER_NANOSECOND)))
}

/// The time part of a weight, in the form that [`ref_time`] reads back exactly.
pub fn describe_ref_time(picoseconds: u64) -> String {
	match picoseconds % PICOSECONDS_PER_NANOSECOND {
		0 => {
			let time = Duration::from_nanos(picoseconds / PICOSECONDS_PER_NANOSECOND);
			humantime::format_duration(time).to_string()
		},
		_ => picoseconds.to_string(),
	}
}

fn is_number(text: &str) -> bool {
	!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `None` stands for an overflow.
fn positive<T: TryFrom<u64>>(amount: Option<u64>) -> Result<T, String> {
	match amount {
		Some(0) => Err("with zero, nothing would be free".into()),
		_ => amount.and_then(|it| it.try_into().ok()).ok_or_else(|| "that is too large".into()),
	}
}
