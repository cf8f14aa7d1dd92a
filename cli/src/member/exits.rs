//! `tollfree exits`.

use crate::{context::Context, output::speed};
use serde::Serialize;
use std::fmt;
use tollfree_client::{
	exits::{self, Listing, Ports, Service},
	Result,
};

#[derive(Serialize)]
struct Table {
	block: u32,
	/// The samples that rank an exit.
	min_samples: u32,
	entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
	address: String,
	score: u32,
	drawable: bool,
	ranked: bool,
	/// The share of successes, from 0 to 1.
	success: Option<f64>,
	/// The median, in bytes a second.
	speed: u32,
	samples: u32,
	host: String,
	port: u16,
	/// The destination ports that it serves, unless it serves all.
	ports: Option<Vec<u16>>,
}

pub async fn run(context: &Context) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let min_samples = exits::parameters(&block).await?.min_samples;
	let entries = exits::exits(&block).await?.into_iter().map(Entry::from).collect();
	let table = Table { block: block.number(), min_samples, entries };
	context.output().result(&table, &table);
	Ok(())
}

impl From<Listing> for Entry {
	fn from(Listing { account, announcement, standing, .. }: Listing) -> Self {
		let share = || f64::from(standing.successes) / f64::from(standing.samples);
		Self {
			address: account.to_string(),
			score: standing.score,
			drawable: standing.drawable(),
			ranked: standing.ranked,
			success: (standing.samples > 0).then(share),
			speed: standing.speed,
			samples: standing.samples,
			host: String::from_utf8_lossy(&announcement.host).into_owned(),
			port: announcement.port,
			ports: match announcement.service {
				Service::Exit(Ports::Listed(ports)) => Some(ports.into_inner()),
				Service::Exit(Ports::Any) | Service::Relay => None,
			},
		}
	}
}

impl fmt::Display for Table {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		if self.entries.is_empty() {
			return write!(f, "No exit is listed at block {}.", self.block);
		}
		writeln!(f, "The exits at block {}, best first", self.block)?;
		write!(f, "{:<48}  Score  Success       Speed  Samples  Ports", "Exit")?;
		for entry in &self.entries {
			let Entry { address, score, samples, .. } = entry;
			let (success, speed) = match entry.success {
				Some(share) => (format!("{:.0} %", 100. * share), speed(entry.speed)),
				None => ("-".into(), "-".into()),
			};
			write!(f, "\n{address:<48}  {score:>5}  {success:>7}  {speed:>10}  {samples:>7}")?;
			let listed = |ports: &Vec<u16>| ports.iter().map(u16::to_string).collect::<Vec<_>>();
			write!(
				f,
				"  {}",
				entry.ports.as_ref().map_or("any".into(), |it| listed(it).join(","))
			)?;
			if !entry.ranked {
				write!(f, "  not drawn: needs {} samples", self.min_samples)?;
			} else if !entry.drawable {
				write!(f, "  not drawn: fails too often")?;
			}
		}
		Ok(())
	}
}
