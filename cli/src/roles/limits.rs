//! The options that bound a download.

use clap::{value_parser, Args, ValueHint};
use std::{fs, path::PathBuf, sync::Arc, time::Duration};
use tollfree_bandwidth::{
	audit::Prober,
	client::Client,
	fetch::{Fetcher, Limits, Settings, SetupError, SystemResolver},
};
use tollfree_client::{error::io_cause, Error, Kind, Result};

/// No time limit may be longer than a week.
const MAX_SECONDS: u64 = 7 * 24 * 60 * 60;

#[derive(Args)]
pub struct LimitOptions {
	/// The longest body: bytes, or a number with KiB, MiB or GiB
	#[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = parse_size)]
	max_bytes: u64,

	/// The longest time for one download
	#[arg(
		long,
		value_name = "SECONDS",
		default_value_t = 600,
		value_parser = value_parser!(u64).range(1..=MAX_SECONDS)
	)]
	max_time: u64,

	/// The longest silence of an origin; `fetch` gives an agent twice this
	#[arg(
		long,
		value_name = "SECONDS",
		default_value_t = 15,
		value_parser = value_parser!(u64).range(1..=MAX_SECONDS)
	)]
	max_stall: u64,

	/// Trust the PEM certificates in this file, besides the system's
	#[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
	ca_file: Option<PathBuf>,
}

impl LimitOptions {
	/// A fetcher for origins.
	pub fn fetcher(&self, allow_private: bool) -> Result<Fetcher> {
		Fetcher::new(&self.settings(allow_private)?, Arc::new(SystemResolver)).map_err(bad_setup)
	}

	/// What makes the downloads of audits.
	pub fn prober(&self, allow_private: bool) -> Result<Prober> {
		Prober::new(self.settings(allow_private)?, Arc::new(SystemResolver)).map_err(bad_setup)
	}

	/// A client for agents. It outwaits an agent with the same options, to hear what stalled.
	pub fn client(&self) -> Result<Client> {
		let limits = self.limits();
		let limits = Limits { max_stall: 2 * limits.max_stall, ..limits };
		Client::new(limits, self.extra_roots()?.as_deref()).map_err(bad_setup)
	}

	fn settings(&self, allow_private: bool) -> Result<Settings> {
		Ok(Settings { limits: self.limits(), allow_private, extra_roots: self.extra_roots()? })
	}

	fn limits(&self) -> Limits {
		Limits {
			max_bytes: self.max_bytes,
			max_time: Duration::from_secs(self.max_time),
			max_stall: Duration::from_secs(self.max_stall),
		}
	}

	fn extra_roots(&self) -> Result<Option<Vec<u8>>> {
		let Some(path) = &self.ca_file else { return Ok(None) };
		fs::read(path).map(Some).map_err(|error| {
			let (path, cause) = (path.display(), io_cause(&error));
			Error::new(Kind::Usage, format!("Cannot read {path} ({cause}); check --ca-file."))
		})
	}
}

fn bad_setup(error: SetupError) -> Error {
	Error::new(Kind::Usage, format!("Cannot start, because {error}; check --ca-file."))
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
	let units = [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30), ("", 1)];
	units
		.into_iter()
		.find_map(|(unit, bytes)| {
			text.strip_suffix(unit)?.trim_end().parse::<u64>().ok()?.checked_mul(bytes)
		})
		.ok_or("write a whole number of bytes, or one like 64KiB, 100MiB or 2GiB")
}
