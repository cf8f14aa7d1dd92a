//! `tollfree fetch`.
//!
//! All downloads end before any check opens, so an agent learns of a check only when it is too late
//! to behave. A check publishes the URL and the client, so only `--check`,
//! `--require-passed` and `--decoys` open one.

mod decoys;
mod exchange;
mod judge;
mod opening;
mod queue;
mod report;
mod verdict;
mod visit;

use super::limits::LimitOptions;
use crate::{context::Context, destination::Destination};
use clap::{Args, ValueEnum, ValueHint};
use decoys::Decoys;
use exchange::Exchange;
use futures::future::join_all;
use judge::Judge;
use pallet_bandwidth_reputation::Verdict;
use report::Report;
use sp_runtime::AccountId32;
use std::path::PathBuf;
use tollfree_bandwidth::{fetch::parse_url, wire::Order};
use tollfree_client::{key::parse_address, Error, Key, Kind, Result};
use url::Url;
use visit::{Via, Visit, Visitor};

#[derive(Args)]
pub struct Fetch {
	/// What to download
	#[arg(value_name = "URL", value_hint = ValueHint::Url)]
	resource: String,

	/// The agent to download through; give two to compare them
	#[arg(long, value_name = "AGENT_URL", required = true, value_parser = parse_agent)]
	via: Vec<Url>,

	/// Take receipts only from this account; give one for each --via, in their order
	#[arg(long, value_name = "ADDRESS")]
	agent: Vec<String>,

	/// Have the chain check the receipt, and wait for the verdict; this publishes the URL, your
	/// address and the agent's
	#[arg(long, value_name = "KIND")]
	check: Option<Check>,

	/// Keep the file only if witnesses pass its receipt; this implies `--check witnessed`, and so
	/// publishes the URL
	#[arg(long)]
	require_passed: bool,

	/// If the agent's share of the queue for checks is full, put a deposit on hold for a place
	/// instead of solving a puzzle
	#[arg(long)]
	queue_deposit: bool,

	/// Repeat an inconclusive check once, with new witnesses
	#[arg(long)]
	reopen: bool,

	/// Write the body here once it is whole and verified [default: verify it and keep nothing]
	#[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
	output: Option<PathBuf>,

	/// Download only these bytes, both ends included
	#[arg(long, value_name = "FIRST-LAST", value_parser = parse_range)]
	range: Option<(u64, u64)>,

	/// Mix in requests for known files, and open a check if one differs; each line is
	/// `URL LOCAL_COPY` or `URL LENGTH ROOT`
	#[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
	decoys: Option<PathBuf>,

	/// The mean number of decoys per download; up to 1, that is the chance of one
	#[arg(
		long,
		value_name = "P",
		default_value_t = 0.5,
		requires = "decoys",
		value_parser = decoys::parse_rate
	)]
	decoy_rate: f64,

	#[command(flatten)]
	limits: LimitOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Check {
	/// Compare two agents' receipts; witnesses judge both if they differ
	Duplicate,
	/// Have witnesses download the URL themselves
	Witnessed,
}

impl Fetch {
	pub async fn run(mut self, context: &Context) -> Result<()> {
		self.check = self.check.or(self.require_passed.then_some(Check::Witnessed));
		let (key, output) = (context.key()?, context.output());
		let (order, signers) = (self.order(&key)?, self.signers()?);
		let destination =
			self.output.as_deref().map(|path| Destination::new(path, context)).transpose()?;
		let decoys = match &self.decoys {
			Some(list) => Decoys::read(list, self.decoy_rate).await?,
			None => Decoys::default(),
		};
		let client = self.limits.client()?;
		let chain = context.connect().await?;

		let (reopen, deposit) = (self.reopen, self.queue_deposit);
		let judge = Judge { chain: &chain, key: &key, output, reopen, deposit };
		let checked = self.check.map(|_| (order.url.as_str(), order.range));
		judge
			.ensure_checkable(checked.into_iter().chain(decoys.urls().map(|url| (url, None))))
			.await?;

		let visitor = Visitor::new(
			&chain,
			&client,
			&order,
			&decoys,
			destination.as_ref(),
			output,
			self.check.is_some(),
		);
		let vias =
			self.via.iter().enumerate().map(|(at, url)| Via { url, signer: signers.get(at) });
		let visits = join_all(vias.map(|via| visitor.visit(via))).await;

		let mut outcome = Outcome::default();
		for visit in visits {
			outcome.add(visit, &judge).await;
		}
		if let Err(error) = self.check(&mut outcome.wanted, &judge).await {
			outcome.faults.push(error);
		}
		outcome.faults.extend(outcome.wanted.iter().filter_map(Exchange::fault));

		let mut report =
			Report::new(&order.url, outcome.decoys, &outcome.wanted, &outcome.suspects);
		if let Some(accepted) = outcome.accept(self.check.is_some(), self.require_passed) {
			match destination.zip(accepted.file).map(|(to, file)| to.keep(file)).transpose() {
				Ok(path) => report.accept(accepted.delivery.received, path),
				Err(error) => outcome.faults.push(error),
			}
		}
		report.finish(outcome.faults, output)
	}

	/// The order for the resource, once the arguments are known to make sense together.
	fn order(&self, key: &Key) -> Result<Order> {
		let usage = |message: &str| Err(Error::new(Kind::Usage, message));
		match (&self.via[..], self.check) {
			([_, _, _, ..], _) => {
				return usage("There are too many agents; give one or two --via.")
			},
			([_], Some(Check::Duplicate)) => {
				return usage("A duplicate check compares two agents; give a second --via.")
			},
			([first, second], _) if first == second => {
				return usage("Both --via name one agent; give two different agents.")
			},
			_ => {},
		}
		let bad_url = |why: String| {
			Error::new(Kind::Usage, format!("Nothing was requested, because {why}; correct it."))
		};
		parse_url(&self.resource).map_err(|error| bad_url(error.to_string()))?;
		let order = Order::new(key.account(), &self.resource, self.range);
		order.request().map_err(|error| bad_url(error.to_string()))?;
		Ok(order)
	}

	/// The account that is pinned for each `--via`, or none.
	fn signers(&self) -> Result<Vec<AccountId32>> {
		if !self.agent.is_empty() && self.agent.len() != self.via.len() {
			let message =
				"The numbers of --agent and --via differ; give one address for each agent.";
			return Err(Error::new(Kind::Usage, message));
		}
		self.agent.iter().map(|address| parse_address(address)).collect()
	}

	async fn check(&self, wanted: &mut [Exchange], judge: &Judge<'_>) -> Result<()> {
		match (self.check, wanted) {
			(Some(Check::Duplicate), [first, second]) => {
				judge.duplicate(first, second, self.require_passed).await
			},
			(Some(Check::Witnessed), wanted) => judge.each(wanted.iter_mut()).await,
			// A duplicate check with a receipt missing: that agent's failure is the result.
			(Some(Check::Duplicate) | None, _) => Ok(()),
		}
	}
}

/// What came of all agents together.
#[derive(Default)]
struct Outcome {
	/// The resource, from each agent that gave a valid receipt for it.
	wanted: Vec<Exchange>,
	/// The first wrong decoy of each agent that had one.
	suspects: Vec<Exchange>,
	decoys: usize,
	faults: Vec<Error>,
}

impl Outcome {
	async fn add(&mut self, visit: Visit, judge: &Judge<'_>) {
		self.decoys += visit.decoys;
		if let Some(mut suspect) = visit.suspect {
			self.faults.extend(judge.decoy(&mut suspect).await.err());
			self.faults.extend(suspect.fault());
			self.suspects.push(suspect);
		}
		match visit.wanted {
			Ok(exchange) => self.wanted.push(exchange),
			Err(error) => self.faults.push(error),
		}
	}

	/// Takes the body to keep: one that nothing speaks against.
	fn accept(&mut self, needs_verdict: bool, needs_pass: bool) -> Option<Exchange> {
		let sound = |exchange: &Exchange| {
			let its_decoys = self.suspects.iter().filter(|decoy| decoy.via == exchange.via);
			its_decoys.chain([exchange]).all(|exchange| exchange.fault().is_none())
		};
		let conflict = matches!(
			&self.wanted[..],
			[a, b] if sound(a) && sound(b) && a.delivery.received != b.delivery.received
		);
		let accepted = self.wanted.iter().position(|exchange| {
			sound(exchange)
				&& match exchange.ruling.verdict {
					Some(Verdict::Passed) => true,
					Some(_) => !conflict && !needs_pass,
					None => !conflict && !needs_verdict && self.faults.is_empty(),
				}
		});
		if conflict && accepted.is_none() {
			let message = "The two agents sent different bodies and no verdict says which is \
			               right, so neither was kept; try again with --check duplicate.";
			self.faults.push(Error::new(Kind::Download, message).with_cause("conflict"));
		}
		if needs_pass && accepted.is_none() && self.faults.is_empty() {
			let message = "The witnesses reached no verdict, so the body was not kept; try again, \
			               or add --reopen.";
			self.faults.push(Error::new(Kind::Download, message).with_cause("not_passed"));
		}
		accepted.map(|index| self.wanted.swap_remove(index))
	}
}

fn parse_agent(text: &str) -> Result<Url, &'static str> {
	parse_url(text).map_err(|_| "write an agent's address like http://127.0.0.1:8080")
}

fn parse_range(text: &str) -> Result<(u64, u64), &'static str> {
	text.split_once('-')
		.and_then(|(first, last)| Some((first.parse().ok()?, last.parse().ok()?)))
		.filter(|(first, last)| first <= last)
		.ok_or("write two offsets in order, like 0-1023")
}
