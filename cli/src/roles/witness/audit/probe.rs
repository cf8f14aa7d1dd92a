//! One audit: files, fetched directly and through two relays.

use super::files::{File, Files};
use crate::roles::hops;
use pallet_exits::{rules::draw::Audit, Outcome};
use rand::{seq::SliceRandom, Rng};
use sp_runtime::AccountId32;
use std::{net::Ipv4Addr, time::Duration};
use tokio::{
	net::TcpListener,
	sync::Mutex,
	time::{sleep, timeout, Instant},
};
use tollfree_bandwidth::audit::{judge, Finding, Original, Prober};
use tollfree_client::{
	error::io_cause,
	exits::{self, Ports, Service},
	throwaway::Throwaway,
	Block, Chain, Error, Kind, Result,
};
use tollfree_tunnel::{Cause, Client, Guard, Path, Stage};

/// How many files an audit tries directly before it is void.
const FILES_TRIED: usize = 3;

/// How many relays it tries, to find two that admit it.
const RELAYS_TRIED: usize = 8;

/// The chance that a download is followed by another on the same path.
const ANOTHER_DOWNLOAD: f64 = 2. / 3.;

/// The longest time for one download.
const LONGEST: Duration = Duration::from_secs(60);

/// The login that relays see. Were it the voter's own, a colluding relay would know every audit.
struct Disguise {
	throwaway: Throwaway,
	renew_at: u32,
}

impl Disguise {
	/// A new one, to be renewed at a random time in the second half of its life.
	async fn new(chain: &Chain, now: u32) -> Result<Self> {
		let throwaway = Throwaway::start(chain).await?;
		let life = throwaway.expires_at().saturating_sub(now);
		let kept = rand::thread_rng().gen_range(life / 2..=life - life / 8);
		Ok(Self { throwaway, renew_at: now.saturating_add(kept) })
	}

	/// Gives its place back once no audit can be using it. If that fails, the place expires.
	fn retire(self, chain: &Chain) {
		let chain = chain.clone();
		tokio::task::spawn_local(async move {
			sleep(10 * LONGEST).await;
			self.throwaway.retire(&chain).await
		});
	}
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
		let (file, original) =
			self.original(self.files.choose(&Ports::Any, FILES_TRIED), time).await?;
		self.ensure_unchanged(file, &original, time).await?;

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
		let (mut findings, mut suspect, mut refusal) = (Vec::new(), Vec::new(), None);
		for relay in order.filter_map(|place| relays.get(place as usize)).take(RELAYS_TRIED) {
			let (relay, exit) = (hops::hop(relay), hops::hop(exit));
			match timeout(time, client.open(&relay, &exit)).await {
				Ok(Ok(path)) => {
					let (finding, file, original) = self.browse(&path, ports, time).await?;
					findings.push(finding);
					suspect.push((file, original));
				},
				Ok(Err(error)) if is_relays_fault(&error) => refusal = Some(error),
				Ok(Err(_)) | Err(_) => findings.push(Finding::Undelivered),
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
		for (file, original) in suspect {
			self.ensure_unchanged(file, &original, time).await?;
		}
		Ok(Outcome::Failure)
	}

	/// Downloads files through `path` until one fails or chance ends it, and gives the last.
	///
	/// Each file is chosen anew, and their number is open. Otherwise an exit could behave on a path's
	/// first connection alone, or only for what is asked of it twice.
	async fn browse(
		&self,
		path: &Path,
		ports: &Ports,
		time: Duration,
	) -> Result<(Finding, &File, Original)> {
		let no_port = |error| cannot(format!("Cannot listen on loopback ({}).", io_cause(&error)));
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(no_port)?;
		let proxy = listener.local_addr().map_err(no_port)?;
		let downloads = async {
			let started = Instant::now();
			loop {
				let (file, original) =
					self.original(self.files.choose(ports, FILES_TRIED), time).await?;
				let finding = self.prober.compare(&file.url, &original, proxy, time).await;
				let finding =
					finding.map_err(|error| cannot(format!("Cannot fetch, because {error}.")))?;
				let goes_on = matches!(finding, Finding::Delivered(_))
					&& started.elapsed() < time / 2
					&& rand::thread_rng().gen_bool(ANOTHER_DOWNLOAD);
				if !goes_on {
					return Ok((finding, file, original));
				}
			}
		};
		tokio::select! {
			outcome = downloads => outcome,
			never = path.serve(listener) => match never {},
		}
	}

	async fn ensure_unchanged(
		&self,
		file: &File,
		original: &Original,
		time: Duration,
	) -> Result<()> {
		if self.original(vec![file], time).await?.1 == *original {
			return Ok(());
		}
		Err(cannot(format!("The file on line {} of --audit changes; take it out.", file.line)))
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

	/// A client with a throwaway login.
	async fn client(&self, chain: &Chain) -> Result<Client> {
		let mut disguise = self.disguise.lock().await;
		let now = chain.best().await?.number();
		if disguise.as_ref().is_none_or(|worn| worn.renew_at <= now) {
			match Disguise::new(chain, now).await {
				Ok(new) => disguise.replace(new).into_iter().for_each(|old| old.retire(chain)),
				// The old one serves for as long as it lasts.
				Err(_) if disguise.as_ref().is_some_and(|it| now < it.throwaway.expires_at()) => {},
				Err(error) => return Err(error),
			}
		}
		let login = disguise.as_ref().map(|worn| worn.throwaway.login());
		let credential = hops::credential(login.ok_or_else(|| cannot("There is no login."))?);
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

/// An exit can hold each of two paths for this and half again, and an audit may have only the next
/// round to end in.
async fn time_limit(block: &Block) -> Result<Duration> {
	let round = block.block_time()?.saturating_mul(exits::parameters(block).await?.round_length);
	Ok(LONGEST.min(round / 4))
}

fn cannot(message: impl Into<String>) -> Error {
	Error::new(Kind::Download, message)
}
