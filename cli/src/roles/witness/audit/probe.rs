//! One audit: a file, fetched directly and through two relays.

use super::files::{File, Files};
use crate::roles::hops;
use pallet_exits::{rules::draw::Audit, Outcome};
use rand::{seq::SliceRandom, Rng};
use sp_runtime::AccountId32;
use std::{net::Ipv4Addr, time::Duration};
use tokio::{
	net::TcpListener,
	sync::Mutex,
	time::{sleep, timeout},
};
use tollfree_bandwidth::audit::{judge, Finding, Original, Prober};
use tollfree_client::{
	error::io_cause,
	exits::{self, Listing, Ports, Service},
	throwaway::Throwaway,
	Block, Chain, Error, Kind, Result,
};
use tollfree_tunnel::{Cause, Client, Guard, Stage};

/// How many files an audit tries directly before it is void.
const FILES_TRIED: usize = 3;

/// How many relays it tries, to find two that admit it.
const RELAYS_TRIED: usize = 8;

/// The longest time for one download.
const LONGEST: Duration = Duration::from_secs(60);

/// The login that relays see. Were it the voter's own, a colluding relay would know every audit.
struct Disguise {
	throwaway: Throwaway,
	renew_at: u32,
}

pub struct Probe {
	files: Files,
	prober: Prober,
	allow_private: bool,
	disguise: Mutex<Option<Disguise>>,
}

impl Probe {
	pub fn new(files: Files, prober: Prober, allow_private: bool) -> Self {
		Self { files, prober, allow_private, disguise: Mutex::default() }
	}

	/// Fails, with the cause, if audits would be void as things stand. Then a commitment would only
	/// earn a strike.
	pub async fn ensure_ready(&self, chain: &Chain) -> Result<()> {
		let block = chain.best().await?;
		let (exits, mut relays) = tokio::try_join!(exits::exits(&block), exits::relays(&block))?;
		let Some(exit) = exits.choose(&mut rand::thread_rng()) else {
			return Err(cannot("No exit is listed."));
		};
		relays.shuffle(&mut rand::thread_rng());
		let time = time_limit(&block).await?;
		self.original(self.files.choose(&Ports::Any, FILES_TRIED), time).await?;

		// To a relay this looks like a proxy that starts.
		let (client, exit) = (self.client(chain).await?, hops::hop(exit));
		let mut refusal = None;
		for relay in relays.iter().take(RELAYS_TRIED) {
			match client.open(&hops::hop(relay), &exit).await {
				Err(error) if is_relays_fault(&error) => refusal = Some(error),
				_ => return Ok(()),
			}
		}
		Err(self.no_relay(refusal).await)
	}

	/// Audits `exit`. An error is the cause of a void.
	pub async fn run(&self, chain: &Chain, exit: &AccountId32, audit: &Audit) -> Result<Outcome> {
		// The whole directory is read, so that the node does not learn which exit this is about.
		let block = chain.best().await?;
		let (exits, relays) = tokio::try_join!(exits::exits(&block), exits::relays(&block))?;
		let Some(exit) = exits.iter().find(|listing| listing.account == *exit) else {
			return Ok(Outcome::Failure);
		};
		let Service::Exit(ports) = &exit.announcement.service else { return Ok(Outcome::Failure) };
		// Were this a void, exits with odd ports could use up every voter's voids.
		if self.files.choose(ports, 1).is_empty() {
			return Ok(Outcome::Failure);
		}

		let (time, client) = (time_limit(&block).await?, self.client(chain).await?);
		let order = audit.relays(relays.len().try_into().unwrap_or(u32::MAX));
		let (mut findings, mut fetched, mut refusal) = (Vec::new(), Vec::new(), None);
		for relay in order.filter_map(|place| relays.get(place as usize)).take(RELAYS_TRIED) {
			// Each relay gets a file of its own, or an exit could serve only what is asked for twice.
			let (file, original) =
				self.original(self.files.choose(ports, FILES_TRIED), time).await?;
			match self.through(&client, [relay, exit], file, &original, time).await? {
				Ok(finding) => {
					findings.push(finding);
					fetched.push((file, original));
				},
				Err(error) => refusal = Some(error),
			}
			if findings.len() == 2 || findings.contains(&Finding::Altered) {
				break;
			}
		}
		if findings.is_empty() {
			return Err(self.no_relay(refusal).await);
		}
		if let Some(speed) = judge(&findings) {
			return Ok(Outcome::Success { speed });
		}
		for (file, original) in fetched {
			if self.original(vec![file], time).await?.1 != original {
				return Err(cannot(format!("The file on line {} of --audit changes.", file.line)));
			}
		}
		Ok(Outcome::Failure)
	}

	/// What comes through one relay, unless that relay is down or does not admit the voter.
	async fn through(
		&self,
		client: &Client,
		[relay, exit]: [&Listing; 2],
		file: &File,
		original: &Original,
		time: Duration,
	) -> Result<Result<Finding, tollfree_tunnel::Error>> {
		let path = match timeout(time, client.open(&hops::hop(relay), &hops::hop(exit))).await {
			Ok(Ok(path)) => path,
			Ok(Err(error)) if is_relays_fault(&error) => return Ok(Err(error)),
			Ok(Err(_)) | Err(_) => return Ok(Ok(Finding::Undelivered)),
		};
		let no_port = |error| cannot(format!("Cannot listen on loopback ({}).", io_cause(&error)));
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(no_port)?;
		let proxy = listener.local_addr().map_err(no_port)?;
		let finding = tokio::select! {
			finding = self.prober.compare(&file.url, original, proxy, time) => finding,
			never = path.serve(listener) => match never {},
		};
		let finding = finding.map_err(|error| cannot(format!("Cannot fetch, because {error}.")))?;
		Ok(Ok(if path.overstated() { Finding::Altered } else { finding }))
	}

	/// The first of `files` that can be read directly.
	async fn original<'a>(
		&self,
		files: Vec<&'a File>,
		time: Duration,
	) -> Result<(&'a File, Original)> {
		let mut message = String::new();
		for file in files {
			match self.prober.original(&file.url, time).await {
				Ok(original) => return Ok((file, original)),
				Err(why) => {
					message = format!("The file on line {} of --audit is no use: {why}.", file.line)
				},
			}
		}
		Err(cannot(message))
	}

	/// A client with a throwaway login, which is renewed at a random time in its second half.
	async fn client(&self, chain: &Chain) -> Result<Client> {
		let mut disguise = self.disguise.lock().await;
		let now = chain.best().await?.number();
		let worn = match disguise.take() {
			Some(worn) if now < worn.renew_at => worn,
			old => {
				if let Some(old) = old {
					let chain = chain.clone();
					tokio::task::spawn_local(async move {
						// An audit may still be using it. If this fails, its place expires by itself.
						sleep(10 * LONGEST).await;
						old.throwaway.retire(&chain).await
					});
				}
				let throwaway = Throwaway::start(chain).await?;
				let life = throwaway.expires_at().saturating_sub(now);
				let kept = rand::thread_rng().gen_range(life / 2..=life - life / 8);
				Disguise { throwaway, renew_at: now.saturating_add(kept) }
			},
		};
		let credential = hops::credential(disguise.insert(worn).throwaway.login());
		Ok(Client::new(credential, Guard::system(self.allow_private)))
	}

	async fn no_relay(&self, refusal: Option<tollfree_tunnel::Error>) -> Error {
		let Some(refusal) = refusal else { return cannot("No relay is listed.") };
		// The administrator can end a login.
		if matches!(refusal.cause, Cause::NoLogin) {
			self.disguise.lock().await.iter_mut().for_each(|worn| worn.renew_at = 0);
		}
		cannot(format!("No relay admits this voter. {refusal}"))
	}
}

fn is_relays_fault(error: &tollfree_tunnel::Error) -> bool {
	matches!(error.at, Stage::Proxy | Stage::Relay)
}

/// An exit can hold up two downloads of an audit, which may have only the next round to end in.
async fn time_limit(block: &Block) -> Result<Duration> {
	let round = block.block_time()?.saturating_mul(exits::parameters(block).await?.round_length);
	Ok(LONGEST.min(round / 4))
}

fn cannot(message: impl Into<String>) -> Error {
	Error::new(Kind::Download, message)
}
