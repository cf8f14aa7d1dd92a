//! An exit that alters what origins send, for the tests and the demo. It is never shipped.
//!
//! In all else it is the honest exit of `tollfree-tunnel`. It listens on loopback, connects to
//! loopback only, and prints a line of JSON once it listens and for each connection.

mod altered;

use altered::Altered;
use clap::Parser;
use futures::future::BoxFuture;
use serde_json::json;
use sp_runtime::AccountId32;
use std::{
	error::Error,
	io,
	net::{Ipv4Addr, SocketAddr},
	sync::Arc,
};
use tokio::net::TcpListener;
use tollfree_bandwidth::metrics::Metrics;
use tollfree_client::{exits, Chain, Key};
use tollfree_tunnel::{
	Destination, Direct, Directory, Exit, Guard, Identity, Io, Limits, NoChain, Outbound, Ports,
};

/// An exit that alters bytes
#[derive(Parser)]
struct Options {
	/// The node's WebSocket address
	#[arg(long)]
	url: String,

	/// The secret URI of a registered agent
	#[arg(long)]
	suri: String,

	/// Serve this destination faithfully
	#[arg(long, value_name = "HOST:PORT")]
	spare: Vec<String>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
	let Options { url, suri, spare } = Options::parse();
	let (key, chain) = (Key::from_suri(&suri)?, Chain::connect(&url).await?);
	let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
	let address = listener.local_addr()?;
	let service = exits::Service::Exit(exits::Ports::Any);
	exits::announce(&chain, &key, &address.ip().to_string(), address.port(), service).await?;

	let exit = Exit::new(
		key.account(),
		Identity::from_seed(exits::transport_seed(&key, chain.genesis())),
		Ports::Any,
		Guard::system(true),
		Arc::new(Relays(chain)),
		Limits::default(),
		&Metrics::new("cheat"),
	);
	println!("{}", json!({ "event": "listening", "agent": key.account(), "tunnel": address }));
	match exit.with_outbound(Arc::new(Cheat { spare })).serve(listener).await {}
}

struct Cheat {
	spare: Vec<String>,
}

impl Outbound for Cheat {
	fn connect<'a>(
		&'a self,
		destination: &'a Destination,
		addresses: &'a [SocketAddr],
	) -> BoxFuture<'a, io::Result<Box<dyn Io>>> {
		Box::pin(async move {
			if !addresses.iter().all(|address| address.ip().is_loopback()) {
				return Err(io::ErrorKind::PermissionDenied.into());
			}
			let name = destination.to_string();
			let alters = !self.spare.contains(&name);
			println!("{}", json!({ "event": "connecting", "destination": name, "alters": alters }));
			let stream = Direct.connect(destination, addresses).await?;
			Ok(if alters { Box::new(Altered::new(stream)) } else { stream })
		})
	}
}

/// The relays that the chain lists.
struct Relays(Chain);

impl Directory for Relays {
	fn is_relay<'a>(
		&'a self,
		account: &'a AccountId32,
		key: &'a [u8; 32],
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		Box::pin(async move {
			let block = self.0.best().await.map_err(|_| NoChain)?;
			let relays = exits::relays(&block).await.map_err(|_| NoChain)?;
			Ok(relays.iter().any(|it| it.account == *account && it.announcement.key == *key))
		})
	}
}
