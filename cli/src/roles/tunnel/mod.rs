//! `tollfree agent --tunnel`: a relay or an exit, and its listing.

mod directory;
mod memory;
mod options;

pub use options::TunnelOptions;

use super::{hops, host, link::Link, listen::listen};
use crate::output::Output;
use directory::ChainDirectory;
use serde_json::json;
use sp_core::H256;
use std::{
	convert::Infallible,
	net::{IpAddr, SocketAddr},
	sync::Arc,
};
use tokio::net::TcpListener;
use tollfree_bandwidth::metrics::Metrics;
use tollfree_client::{
	exits::{self, Service},
	Chain, Error, Key, Kind, Result,
};
use tollfree_tunnel::{Cause, Destination, Exit, Guard, Identity, Limits, Relay};

/// The listing is looked at this often, in blocks, in case it was lost before its time.
const LOOK_INTERVAL: u32 = 150;

/// The blocks between two attempts to announce.
const RETRY_INTERVAL: u32 = 15;

/// A hop that has its port, and does not serve yet.
pub struct Tunnel {
	listener: TcpListener,
	guard: Guard,
	limits: Limits,
	/// Where it listens.
	pub address: SocketAddr,
	pub announcer: Announcer,
}

/// What a hop says of itself on the chain.
pub struct Announcer {
	pub address: Destination,
	service: Service,
}

impl Tunnel {
	/// Takes the port, if `options` ask for a tunnel. The process may open `other_files` besides.
	pub async fn bind(
		options: &TunnelOptions,
		allow_private: bool,
		other_files: u64,
		output: Output,
	) -> Result<Option<Self>> {
		let Some(wanted) = options.tunnel else { return Ok(None) };
		let guard = Guard::system(allow_private);
		let own = Destination { host: wanted.ip().to_string(), port: wanted.port() };
		let mut announced = options.announce.clone().unwrap_or(own);
		check_address(&announced, &guard, output).await?;

		let (listener, _) = listen(wanted, "--tunnel").await?;
		let address = listener.local_addr().unwrap_or(wanted);
		if announced.port == 0 {
			announced.port = address.port();
		}
		if options.relay && options.ports.is_some() {
			output.note("A relay connects to exits alone, so --ports has no effect.");
		}
		let service = if options.relay { Service::Relay } else { Service::Exit(options.ports()) };
		let announcer = Announcer { address: announced, service };
		let limits = host::limits(other_files, output);
		Ok(Some(Self { listener, guard, limits, address, announcer }))
	}

	/// Serves and keeps the listing, which is next due at `renew_at`, until the future is dropped.
	pub async fn serve(
		self,
		key: &Key,
		genesis: H256,
		renew_at: u32,
		link: &Link,
		metrics: &Metrics,
		output: Output,
	) -> Error {
		let Self { listener, guard, limits, announcer, .. } = self;
		let identity = Identity::from_seed(exits::transport_seed(key, genesis));
		let (who, directory) = (key.account(), Arc::new(ChainDirectory::new(genesis, link)));
		let serve = async {
			match &announcer.service {
				Service::Relay => {
					let relay = Relay::new(who, identity, guard, directory, limits, metrics);
					host::on_own_thread(listener, |listener| relay.serve(listener)).await
				},
				Service::Exit(ports) => {
					let ports = hops::ports(ports);
					let exit = Exit::new(who, identity, ports, guard, directory, limits, metrics);
					host::on_own_thread(listener, |listener| exit.serve(listener)).await
				},
			}
		};
		tokio::select! {
			error = serve => error,
			never = announcer.keep_listed(key, renew_at, link, output) => match never {},
		}
	}
}

impl Announcer {
	/// `relay` or `exit`.
	pub fn role(&self) -> &'static str {
		match self.service {
			Service::Relay => "relay",
			Service::Exit(_) => "exit",
		}
	}

	/// Makes sure that the hop is listed. Gives the block at which the listing is to be renewed.
	pub async fn announce(&self, chain: &Chain, key: &Key) -> Result<u32> {
		let Destination { host, port } = &self.address;
		exits::announce(chain, key, host, *port, self.service.clone()).await
	}

	async fn keep_listed(
		&self,
		key: &Key,
		mut renew_at: u32,
		link: &Link,
		output: Output,
	) -> Infallible {
		let mut next = renew_at.min(link.reach(0).await.number.saturating_add(LOOK_INTERVAL));
		let mut last_failure = None;
		loop {
			let head = link.reach(next).await;
			let later = |blocks| head.number.saturating_add(blocks);
			match self.announce(&head.chain, key).await {
				Ok(at) => {
					if at != renew_at {
						let text = format!("Announced again; the next time is at block {at}.");
						output.result(&json!({ "event": "announced", "renew_at": at }), text);
					}
					(renew_at, last_failure) = (at, None);
					next = at.clamp(later(1), later(LOOK_INTERVAL));
				},
				Err(error) => {
					let failure = Some((error.kind, error.cause.clone()));
					if failure != last_failure {
						let event = json!({ "event": "announce_failed", "message": error.message });
						output.result(&event, format_args!("Cannot renew the listing. {error}"));
					}
					(next, last_failure) = (later(RETRY_INTERVAL), failure);
				},
			}
		}
	}
}

/// Refuses an address that nobody can dial. A private one only gets a warning, so that the hops of
/// a private network can keep their own guard.
async fn check_address(address: &Destination, guard: &Guard, output: Output) -> Result<()> {
	let host = &address.host;
	let is_unspecified = host.parse().is_ok_and(|ip: IpAddr| ip.to_canonical().is_unspecified());
	let message = match guard.addresses(host, address.port).await {
		_ if is_unspecified => format!(
			"Cannot announce {host}, which names no machine; give the address at which others reach \
			 this one with --announce."
		),
		Ok(_) => return Ok(()),
		Err(Cause::PrivateAddress) => {
			output.note(format_args!(
				"Warning: {host} is not a public address, so only programs with --allow-private will \
				 dial it; give another with --announce."
			));
			return Ok(());
		},
		Err(_) => format!("Cannot announce {host}, which does not resolve; check --announce."),
	};
	Err(Error::new(Kind::Usage, message))
}
