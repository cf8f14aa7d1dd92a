//! How an exit reaches destinations.

use crate::{count::Count, hop::Destination, io::Io, net};
use futures::future::BoxFuture;
use std::{io, net::SocketAddr};

/// An exit's way out. Replace it to bind an interface, shape traffic or keep accounts.
pub trait Outbound: Send + Sync {
	/// Connects to `destination`. Its `addresses` have passed the guard, and no other may be used.
	fn connect<'a>(
		&'a self,
		destination: &'a Destination,
		addresses: &'a [SocketAddr],
	) -> BoxFuture<'a, io::Result<Box<dyn Io>>>;

	/// The count to sign for a connection that `carried` this much. Clients accept a lower one, and
	/// drop an exit for a higher one.
	fn count(&self, carried: Count) -> Count {
		carried
	}
}

/// Plain TCP from this machine. A connection that is cut is reset.
pub struct Direct;

impl Outbound for Direct {
	fn connect<'a>(
		&'a self,
		_: &'a Destination,
		addresses: &'a [SocketAddr],
	) -> BoxFuture<'a, io::Result<Box<dyn Io>>> {
		Box::pin(async move {
			let socket: Box<dyn Io> = Box::new(net::Edge::new(net::dial(addresses).await?));
			Ok(socket)
		})
	}
}
