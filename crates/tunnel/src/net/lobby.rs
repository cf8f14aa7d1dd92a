//! Where strangers wait until a hop has admitted them.

use crate::{
	cause::Cause,
	limits::{in_time, GREETING_TIME},
	lock::lock,
};
use std::{
	cmp::Reverse,
	collections::HashMap,
	future::Future,
	net::{IpAddr, Ipv6Addr},
	sync::Mutex,
};
use tokio::sync::oneshot;

/// The handshakes under way.
///
/// A full lobby turns nobody away, since then a few silent sockets would close the hop. It throws
/// out the oldest guest of the network that has the most.
pub struct Lobby {
	size: usize,
	/// Oldest first. Dropping a sender throws its guest out.
	guests: Mutex<Vec<(IpAddr, oneshot::Sender<()>)>>,
}

impl Lobby {
	pub fn new(size: usize) -> Self {
		Self { size, guests: Mutex::default() }
	}

	/// Runs the `admission` of `peer`, unless it takes too long or is thrown out.
	pub async fn receive<T>(
		&self,
		peer: IpAddr,
		admission: impl Future<Output = Result<T, Cause>>,
	) -> Result<T, Cause> {
		let thrown_out = self.enter(network(peer));
		tokio::select! {
			outcome = in_time(GREETING_TIME, admission) => outcome,
			_ = thrown_out => Err(Cause::Busy),
		}
	}

	fn enter(&self, network: IpAddr) -> oneshot::Receiver<()> {
		let (seat, thrown_out) = oneshot::channel();
		let mut guests = lock(&self.guests);
		guests.retain(|(_, seat)| !seat.is_closed());
		guests.push((network, seat));
		if guests.len() > self.size {
			let mut crowds = HashMap::<_, usize>::new();
			guests.iter().for_each(|(network, _)| *crowds.entry(*network).or_default() += 1);
			let victim = (0..guests.len()).min_by_key(|index| Reverse(crowds[&guests[*index].0]));
			guests.remove(victim.unwrap_or(0));
		}
		thrown_out
	}
}

/// What one subscriber has: an IPv4 address, or 56 bits of IPv6.
pub fn network(peer: IpAddr) -> IpAddr {
	match peer.to_canonical() {
		IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & !(u128::MAX >> 56)).into(),
		address => address,
	}
}
