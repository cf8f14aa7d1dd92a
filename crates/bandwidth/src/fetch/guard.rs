//! Keeps a stranger's URL from reaching this machine's own network.

use super::error::FetchError;
use futures::future::BoxFuture;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use std::{
	io,
	net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
	sync::Arc,
};

/// Turns a host name into addresses.
pub trait Resolver: Send + Sync {
	/// Every address of `host`.
	fn resolve<'a>(&'a self, host: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>>;
}

/// The operating system's resolver.
pub struct SystemResolver;

impl Resolver for SystemResolver {
	fn resolve<'a>(&'a self, host: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>> {
		Box::pin(async move {
			Ok(tokio::net::lookup_host((host, 0)).await?.map(|socket| socket.ip()).collect())
		})
	}
}

/// The HTTP client's only source of addresses, so the ones it connects to are the ones checked.
#[derive(Clone)]
pub(super) struct Guard {
	pub resolver: Arc<dyn Resolver>,
	pub allow_private: bool,
}

impl Guard {
	pub fn admit(&self, address: IpAddr) -> Result<(), FetchError> {
		if self.allow_private || is_public(address) {
			Ok(())
		} else {
			Err(FetchError::PrivateAddress)
		}
	}

	/// One private address among public ones refuses the name, since any of them may be dialled.
	async fn addresses(&self, host: &str) -> Result<Vec<IpAddr>, FetchError> {
		let addresses = self.resolver.resolve(host).await.unwrap_or_default();
		if addresses.is_empty() {
			return Err(FetchError::Unresolved(host.into()));
		}
		addresses.iter().try_for_each(|address| self.admit(*address))?;
		Ok(addresses)
	}
}

impl Resolve for Guard {
	fn resolve(&self, name: Name) -> Resolving {
		let guard = self.clone();
		Box::pin(async move {
			let addresses = guard.addresses(name.as_str()).await?;
			// The HTTP client replaces port 0 with the URL's.
			Ok(Box::new(addresses.into_iter().map(|ip| SocketAddr::new(ip, 0))) as Addrs)
		})
	}
}

/// IPv4 blocks that are not on the public internet, as first address and prefix length.
const SPECIAL_V4: [(Ipv4Addr, u32); 14] = [
	(Ipv4Addr::new(0, 0, 0, 0), 8),       // this network
	(Ipv4Addr::new(10, 0, 0, 0), 8),      // private
	(Ipv4Addr::new(100, 64, 0, 0), 10),   // carrier-grade NAT
	(Ipv4Addr::new(127, 0, 0, 0), 8),     // loopback
	(Ipv4Addr::new(169, 254, 0, 0), 16),  // link-local
	(Ipv4Addr::new(172, 16, 0, 0), 12),   // private
	(Ipv4Addr::new(192, 0, 0, 0), 24),    // protocol assignments
	(Ipv4Addr::new(192, 0, 2, 0), 24),    // documentation
	(Ipv4Addr::new(192, 88, 99, 0), 24),  // 6to4 relays
	(Ipv4Addr::new(192, 168, 0, 0), 16),  // private
	(Ipv4Addr::new(198, 18, 0, 0), 15),   // benchmarking
	(Ipv4Addr::new(198, 51, 100, 0), 24), // documentation
	(Ipv4Addr::new(203, 0, 113, 0), 24),  // documentation
	(Ipv4Addr::new(224, 0, 0, 0), 3),     // multicast, reserved and broadcast
];

/// The only IPv6 block from which public addresses are assigned.
const GLOBAL_UNICAST: (Ipv6Addr, u32) = (Ipv6Addr::new(0x2000, 0, 0, 0, 0, 0, 0, 0), 3);

/// The parts of [`GLOBAL_UNICAST`] that are not public, or that tunnel to an IPv4 address.
const SPECIAL_V6: [(Ipv6Addr, u32); 4] = [
	(Ipv6Addr::new(0x2001, 0, 0, 0, 0, 0, 0, 0), 23), // protocol assignments, Teredo among them
	(Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0), 32), // documentation
	(Ipv6Addr::new(0x2002, 0, 0, 0, 0, 0, 0, 0), 16), // 6to4
	(Ipv6Addr::new(0x3fff, 0, 0, 0, 0, 0, 0, 0), 20), // documentation
];

/// IPv6 blocks whose addresses stand for the IPv4 address in their last four bytes.
const WRAPPED_V4: [(Ipv6Addr, u32); 2] = [
	(Ipv6Addr::new(0, 0, 0, 0, 0, 0xffff, 0, 0), 96), // IPv4-mapped
	(Ipv6Addr::new(0x64, 0xff9b, 0, 0, 0, 0, 0, 0), 96), // NAT64
];

/// Whether `address` is on the public internet.
pub fn is_public(address: IpAddr) -> bool {
	match address {
		IpAddr::V4(v4) => !SPECIAL_V4
			.iter()
			.any(|(first, prefix)| (v4.to_bits() ^ first.to_bits()).leading_zeros() >= *prefix),
		IpAddr::V6(v6) => {
			let within = |(first, prefix): &(Ipv6Addr, u32)| {
				(v6.to_bits() ^ first.to_bits()).leading_zeros() >= *prefix
			};
			let [.., kind_high, kind_low, a, b, c, d] = v6.octets();
			let embedded = IpAddr::from([a, b, c, d]);
			if WRAPPED_V4.iter().any(within) {
				return is_public(embedded);
			}
			// An ISATAP interface identifier names the IPv4 end of a tunnel under any prefix.
			let isatap = v6.segments()[4] & !0x0300 == 0 && [kind_high, kind_low] == [0x5e, 0xfe];
			within(&GLOBAL_UNICAST)
				&& !SPECIAL_V6.iter().any(within)
				&& (!isatap || is_public(embedded))
		},
	}
}
