//! All requests to one agent: the real one, among its decoys.

use super::{
	decoys::Decoys,
	exchange::{caught, known_cheat, shown, Exchange, Ruling},
};
use crate::{
	destination::Destination,
	output::Output,
	reputation::{overview, standing},
};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use pallet_bandwidth_reputation::AgentStatus;
use sp_runtime::AccountId32;
use tempfile::TempPath;
use tokio::{
	sync::watch,
	time::{sleep, sleep_until, Instant},
};
use tollfree_bandwidth::{
	client::{BadReceipt, ChainView, Client, Delivery, DeliveryError},
	fetch::parse_url,
	hashing::Hasher,
	stillness::Sign,
	wire::Order,
};
use tollfree_client::{Chain, Error, Kind, Result};
use url::Url;

const BAR: &str = "{prefix} {wide_bar} {bytes}/{total_bytes} {bytes_per_sec} {eta}";
const COUNTER: &str = "{prefix} {spinner} {bytes} {bytes_per_sec}";

/// An agent to download through.
pub struct Via<'a> {
	pub url: &'a Url,
	/// The only account whose receipts are taken from there.
	pub signer: Option<&'a AccountId32>,
}

/// What one agent delivered.
pub struct Visit {
	pub wanted: Result<Exchange>,
	/// The first decoy that was wrong.
	pub suspect: Option<Exchange>,
	/// How many decoys were requested.
	pub decoys: usize,
}

pub struct Visitor<'a> {
	chain: &'a Chain,
	client: &'a Client,
	order: &'a Order,
	decoys: &'a Decoys,
	destination: Option<&'a Destination>,
	output: Output,
	/// Draws on standard error, and only if that is a terminal.
	bars: MultiProgress,
	/// Whether the real request's receipt will be checked.
	checked: bool,
	/// When all requests end, so that no agent can stall until the evidence has expired.
	cutoff: watch::Sender<Option<Instant>>,
}

impl<'a> Visitor<'a> {
	pub fn new(
		chain: &'a Chain,
		client: &'a Client,
		order: &'a Order,
		decoys: &'a Decoys,
		destination: Option<&'a Destination>,
		output: Output,
		checked: bool,
	) -> Self {
		let (bars, cutoff) = (MultiProgress::new(), watch::Sender::new(None));
		Self { chain, client, order, decoys, destination, output, bars, checked, cutoff }
	}

	/// Makes every request that was scheduled, whatever the answers, since stopping early or
	/// treating one differently would tell the agent which were decoys.
	pub async fn visit(&self, via: Via<'_>) -> Visit {
		let schedule = self.decoys.schedule();
		let decoys = schedule.len() - 1;
		let (mut wanted, mut suspect, mut forgery) = (None, None, None);
		for (pause, decoy) in schedule {
			sleep(pause).await;
			let Some(decoy) = decoy else {
				let outcome = self.exchange(&via, &self.order.url, self.order.range, true).await;
				if self.checked && outcome.is_ok() {
					self.start_cutoff().await;
				}
				wanted = Some(outcome);
				continue;
			};
			match self.exchange(&via, &decoy.url, None, false).await {
				Ok(exchange) => {
					let exchange = Exchange { expected: Some(decoy.expected), ..exchange };
					if exchange.missed().is_some() {
						self.start_cutoff().await;
					}
					// A wrong receipt can convict, so it replaces a suspect that has only a wrong body.
					let has_evidence = suspect.as_ref().and_then(Exchange::missed).is_some();
					if exchange.fault().is_some() && !has_evidence {
						suspect = Some(exchange);
					}
				},
				Err(error) if error.kind == Kind::Tampered => forgery = Some(error),
				Err(error) => self.note(format_args!("The decoy {} failed. {error}", decoy.url)),
			}
		}
		let wanted = forgery.map(Err).or(wanted).expect("every schedule has the real request");
		Visit { wanted, suspect, decoys }
	}

	/// A receipt to be checked has arrived, at most a quarter of its life old. The other requests
	/// get half of that life, and the rest is for opening the check.
	async fn start_cutoff(&self) {
		let half_life = async {
			let block = self.chain.best().await?;
			Ok::<_, Error>(block.block_time()? * (overview(&block).await?.receipt_lifetime / 2))
		};
		// Without the node no check can open, which is reported then.
		if let Ok(half_life) = half_life.await {
			self.cutoff.send_modify(|at| *at = at.or(Some(Instant::now() + half_life)));
		}
	}

	async fn cut_off(&self, via: &Url) -> Error {
		let at = self.cutoff.subscribe().wait_for(Option::is_some).await.ok().and_then(|at| *at);
		sleep_until(at.unwrap_or_else(Instant::now)).await;
		let message = format!(
			"The agent at {} took so long that an earlier receipt would have expired unchecked; use \
			 another agent.",
			shown(via)
		);
		Error::new(Kind::Download, message).with_cause("too_slow")
	}

	async fn exchange(
		&self,
		&Via { url: via, signer }: &Via<'_>,
		url: &str,
		range: Option<(u64, u64)>,
		is_wanted: bool,
	) -> Result<Exchange> {
		let order = Order::new(self.order.client.clone(), url, range);
		let (delivery, sign, file) = tokio::select! {
			biased;
			error = self.cut_off(via) => return Err(error),
			outcome = self.download(via, &order, is_wanted) => outcome?,
		};
		let name = shown(via);
		self.verify(via, signer, &order, &delivery).await?;
		let receipt = &delivery.signed.receipt;
		if !receipt.has_checkable_status() {
			let message = format!(
				"The agent at {name} reports that the origin answered with status {}; check the URL.",
				receipt.status
			);
			return Err(Error::new(Kind::Download, message).with_cause("status"));
		}
		// A body that does not match is deleted now, whatever a check may find later.
		let file = file.filter(|_| delivery.matches_body());
		let sign = sign.or_else(|| Sign::of_path(parse_url(url).ok()?.path()));
		let ruling = Ruling::default();
		Ok(Exchange { via: via.clone(), delivery, file, expected: None, sign, ruling })
	}

	async fn download(
		&self,
		via: &Url,
		order: &Order,
		is_wanted: bool,
	) -> Result<(Delivery, Option<Sign>, Option<TempPath>)> {
		// A decoy is written to disk too, so that the agent sees it read at the same pace.
		let (hasher, file) = match self.destination.map(Destination::stage).transpose()? {
			Some((file, path)) => (Hasher::default().saving_to(file), Some(path)),
			None => (Hasher::default(), None),
		};
		let bar = ProgressBar::no_length().with_style(style(COUNTER));
		let bar = bar.with_prefix(if is_wanted { "Downloading" } else { "Decoy" });
		let bar = self.bars.add(bar.with_finish(ProgressFinish::AndClear));
		let progress = move |received, total: Option<u64>| {
			if let (Some(total), None) = (total, bar.length()) {
				bar.set_length(total);
				bar.set_style(style(BAR));
			}
			bar.set_position(received);
		};
		match self.client.fetch_with_sign(via, order, hasher, progress).await {
			Ok((delivery, sign)) => Ok((delivery, sign, file.filter(|_| is_wanted))),
			Err(error) => Err(undelivered(via, &error)),
		}
	}

	/// Accepts a receipt only if the chain would hold its agent to it.
	async fn verify(
		&self,
		via: &Url,
		pinned: Option<&AccountId32>,
		order: &Order,
		delivery: &Delivery,
	) -> Result<()> {
		let block = self.chain.best().await?;
		let receipt_lifetime = overview(&block).await?.receipt_lifetime;
		let view =
			ChainView { genesis: self.chain.genesis().0, block: block.number(), receipt_lifetime };
		let rejected = |why: &dyn std::fmt::Display| {
			caught(via, &format!("sent a worthless receipt ({why})")).with_cause("bad_receipt")
		};
		delivery.verify_receipt(order, &view).map_err(|fault| match fault {
			// An honest agent does this when either node lags or is on another chain.
			BadReceipt::Chain | BadReceipt::Stale | BadReceipt::Future => {
				let message = format!(
					"The receipt of the agent at {} cannot be used ({fault}); check that its node \
					 and yours are in sync and on one chain.",
					shown(via)
				);
				Error::new(Kind::Download, message).with_cause("out_of_sync")
			},
			_ => rejected(&fault),
		})?;
		let signer = &delivery.signed.receipt.agent;
		if let Some(pinned) = pinned.filter(|pinned| *pinned != signer) {
			let what = format!("signs as {signer} and not as {pinned}");
			return Err(caught(via, &what).with_cause("wrong_agent"));
		}
		match standing(&block, signer).await?.agent {
			Some(agent) if agent.status == AgentStatus::Caught => Err(known_cheat(via)),
			Some(agent) if agent.retires_at.is_none() => Ok(()),
			_ => Err(rejected(&"its signer is not a registered agent")),
		}
	}

	fn note(&self, text: std::fmt::Arguments) {
		self.bars.suspend(|| self.output.note(text));
	}
}

fn style(template: &str) -> ProgressStyle {
	ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

fn undelivered(via: &Url, error: &DeliveryError) -> Error {
	let next = match error {
		DeliveryError::Unreachable(_) | DeliveryError::Malformed => "check --via",
		DeliveryError::TooLarge(_) => "raise --max-bytes",
		DeliveryError::TooSlow => "raise --max-time",
		DeliveryError::Io(_) => "check the disk",
		DeliveryError::Failed(_) => "check the URL or use another agent",
		DeliveryError::NoReceipt | DeliveryError::Stalled => "try again or use another agent",
	};
	let via = shown(via);
	let message = format!("Nothing came through the agent at {via}, because {error}; {next}.");
	Error::new(Kind::Download, message).with_cause(error.code())
}
