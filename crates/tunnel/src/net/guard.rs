//! Dialling a host that a stranger chose.

use super::{
	race::race,
	socket::{wire, Wire},
};
use crate::{cause::Cause, hop::Hop};
use std::{
	io,
	net::{IpAddr, SocketAddr},
	sync::Arc,
	time::Duration,
};
use tokio::{net::TcpStream, sync::Semaphore};
use tollfree_bandwidth::fetch::{is_public, Resolver, SystemResolver};

/// The names that are looked up at once. The system's resolver takes a thread for each.
const LOOKUPS: usize = 384;

/// Of those, the most for one path of an exit, so that its slow names hold up nobody else's.
const LOOKUPS_PER_PATH: usize = 8;

/// The addresses of each family that are tried.
const TRIED: usize = 2;

/// The head start of one address over the next (RFC 8305, 5).
const HEAD_START: Duration = Duration::from_millis(250);

/// Resolves hosts, and keeps them from leading into this machine's own network.
#[derive(Clone)]
pub struct Guard {
	resolver: Arc<dyn Resolver>,
	allow_private: bool,
	/// A lookup takes a turn from each, in this order.
	turns: Vec<Arc<Semaphore>>,
}

impl Guard {
	/// A guard that asks `resolver` for every name.
	pub fn new(resolver: Arc<dyn Resolver>, allow_private: bool) -> Self {
		Self { resolver, allow_private, turns: vec![Arc::new(Semaphore::new(LOOKUPS))] }
	}

	/// A guard that asks the operating system.
	pub fn system(allow_private: bool) -> Self {
		Self::new(Arc::new(SystemResolver), allow_private)
	}

	/// The addresses of `host`, which are the only ones that may then be dialled. One that is not
	/// public refuses the whole name.
	pub async fn addresses(&self, host: &str, port: u16) -> Result<Vec<SocketAddr>, Cause> {
		let addresses = match host.parse::<IpAddr>() {
			Ok(address) => vec![address],
			Err(_) => self.resolve(host).await.unwrap_or_default(),
		};
		if addresses.is_empty() {
			return Err(Cause::Unresolved);
		}
		if !self.allow_private && !addresses.iter().copied().all(is_public) {
			return Err(Cause::PrivateAddress);
		}
		Ok(addresses.into_iter().map(|address| SocketAddr::new(address, port)).collect())
	}

	/// The same guard with a share of its lookups.
	pub(crate) fn for_one_path(&self) -> Self {
		let mut guard = self.clone();
		guard.turns.insert(0, Arc::new(Semaphore::new(LOOKUPS_PER_PATH)));
		guard
	}

	/// Connects to the address that `hop` has announced.
	pub(crate) async fn reach(&self, hop: &Hop) -> Result<Wire, Cause> {
		let addresses = self.addresses(&hop.host, hop.port).await?;
		dial(&addresses).await.map(wire).map_err(|error| Cause::of_dial(&error))
	}

	async fn resolve(&self, host: &str) -> Option<Vec<IpAddr>> {
		let mut turns = Vec::new();
		for turn in &self.turns {
			turns.push(turn.clone().acquire_owned().await.ok()?);
		}
		// A lookup cannot be called off, so it keeps its turns when the caller gives up.
		let (resolver, host) = (self.resolver.clone(), host.to_owned());
		let lookup = tokio::spawn(async move {
			let _turns = turns;
			resolver.resolve(&host).await
		});
		lookup.await.ok()?.ok()
	}
}

/// Connects to whichever address answers first, trying the two families in turn.
pub async fn dial(addresses: &[SocketAddr]) -> io::Result<TcpStream> {
	let preferred = addresses.first().is_some_and(SocketAddr::is_ipv6);
	let (first, second): (Vec<SocketAddr>, Vec<SocketAddr>) =
		addresses.iter().partition(|address| address.is_ipv6() == preferred);
	let order = (0..TRIED).flat_map(|index| [first.get(index), second.get(index)]).flatten();
	let attempts: Vec<_> = order.map(|address| TcpStream::connect(*address)).collect();
	race(attempts, HEAD_START, |_| true).await.map_err(|mut errors| {
		// A family that this machine lacks fails too, but a refusal says more.
		errors.sort_by_key(|error| error.kind() == io::ErrorKind::ConnectionRefused);
		errors.pop().unwrap_or_else(|| io::ErrorKind::AddrNotAvailable.into())
	})
}
