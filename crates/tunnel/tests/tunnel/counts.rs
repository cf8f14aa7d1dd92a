//! The exit's signed count, and an exit that breaks the stream's rules.

use crate::{
	network::{bind, bounded, until, Network, RunningProxy, Task, NAME},
	programs::{read_all, reset, round_trip, socks_command, Server, MIB},
	raw::{message, Granted, Stand},
};
use futures::future::BoxFuture;
use std::{io, net::SocketAddr, sync::Arc};
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::TcpStream,
};
use tollfree_tunnel::{
	Cause, Count, Destination, Direct, Dishonesty, Error, Event, Io, Offer, Outbound, Ports, Stage,
};

/// An exit that adds this to every count.
struct Adding(Count);

impl Outbound for Adding {
	fn connect<'a>(
		&'a self,
		destination: &'a Destination,
		addresses: &'a [SocketAddr],
	) -> BoxFuture<'a, io::Result<Box<dyn Io>>> {
		Direct.connect(destination, addresses)
	}

	fn count(&self, carried: Count) -> Count {
		Count { up: carried.up + self.0.up, down: carried.down + self.0.down }
	}
}

fn adding(network: &Network, up: u64, down: u64) -> Network {
	Network { outbound: Arc::new(Adding(Count { up, down })), ..network.clone() }
}

#[tokio::test]
async fn one_byte_too_many_drops_an_exit_for_good() {
	let (network, echo) = (Network::new(), Server::echo().await);
	for (up, down) in [(1, 0), (0, 1)] {
		let line = adding(&network, up, down).line().await;
		line.proxy.reaches(&echo).await;
		let (claimed, seen) = (Count { up: 5 + up, down: 5 + down }, Count { up: 5, down: 5 });
		let why = Dishonesty::Overstated { claimed, seen };
		let dropped = Event::ExitDropped { exit: line.exit.hop.account.clone(), why };
		until(|| line.proxy.events().contains(&dropped)).await;
		assert_eq!(line.proxy.socks(NAME, echo.port).await.err(), Some(3));

		// The chain goes on listing it, and with the best score.
		let honest = network.exit().await;
		let offers = vec![line.exit.offer(10_000), honest.offer(1)];
		line.proxy.proxy.set_hops(vec![line.relay.hop.clone()], offers);
		line.proxy.reaches(&echo).await;
		assert_eq!(line.exit.metric("exit_connections_total"), 1);
	}
}

#[tokio::test]
async fn a_single_path_serves_and_tells_of_its_refusals() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (relay, exit) = (network.relay().await, network.exit().await);
	let path = network.client().open(&relay.hop, &exit.hop).await.unwrap();
	let ((listener, address), served) = (bind().await, path.clone());
	let _front = Task::spawn(async move { served.serve(listener).await });

	assert_eq!(socks_command(address, 1, "nowhere.test", 80).await.err(), Some(4));
	assert_eq!(
		path.last_refusal(),
		Some(Error { at: Stage::Destination, cause: Cause::Unresolved })
	);
	round_trip(socks_command(address, 1, NAME, echo.port).await.unwrap(), b"hello").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn hanging_up_in_mid_stream_never_drops_an_honest_exit_nor_hides_a_lie() {
	let (network, endless) = (Network::new(), Server::endless().await);
	let hang_up = async |proxy: &RunningProxy, after: usize| {
		let mut socket = proxy.connect(&endless).await;
		socket.write_all(&[1; 10_000]).await.unwrap();
		bounded(socket.read_exact(&mut vec![0; after])).await.unwrap();
		reset(socket);
	};
	let line = network.line().await;
	for round in 0..40 {
		hang_up(&line.proxy, round * round * 2500).await;
	}
	until(|| line.proxy.metric(r#"counts_total{outcome="verified"}"#) == 40).await;
	assert_eq!(line.proxy.metric("exits"), 1);

	let line = adding(&network, 0, 1).line().await;
	hang_up(&line.proxy, MIB).await;
	until(|| line.proxy.metric(r#"counts_total{outcome="overstated"}"#) == 1).await;
}

/// A connection whose exit the test plays, and what must live as long as it.
async fn played() -> (RunningProxy, Granted, TcpStream, impl Sized) {
	let network = Network::new();
	let (relay, exit) = (network.relay().await, Stand::exit(&network).await);
	let offer = Offer { hop: exit.hop.clone(), ports: Ports::Any, score: 1 };
	let proxy = network.proxy(&[&relay.hop], &[offer]).await;
	let (granted, socket) =
		bounded(async { tokio::join!(exit.grant(), proxy.socks(NAME, 80)) }).await;
	(proxy, granted, socket.unwrap(), relay)
}

#[tokio::test]
async fn a_count_that_is_not_signed_drops_the_exit() {
	let (proxy, mut exit, mut socket, _relay) = played().await;
	// A byte a frame, since a message may be divided anywhere.
	let messages = [message(0, 5, b"hello"), message(2, 0, &[]), message(3, 0, &[0; 80])];
	for byte in messages.concat() {
		exit.to_client.send_data(vec![byte].into(), false).unwrap();
	}
	exit.to_client.send_data(Default::default(), true).unwrap();
	assert_eq!(read_all(&mut socket).await, (b"hello".into(), true));
	until(|| proxy.metric(r#"counts_total{outcome="bad_signature"}"#) == 1).await;
	assert_eq!(proxy.metric("exits"), 0);
}

#[tokio::test]
async fn a_quiet_sender_gives_back_all_credit_but_the_least_window() {
	let (_proxy, mut exit, mut socket, _relay) = played().await;
	let mut next = async || bounded(exit.from_client.data()).await.unwrap().unwrap();
	// It was granted twice that.
	assert_eq!(next().await, message(4, 16 * 1024, &[]));
	socket.write_all(&[7; 20_000]).await.unwrap();
	let mut sent = Vec::new();
	while sent.len() < 4 + 16 * 1024 {
		sent.extend(next().await);
	}
	assert!(sent == message(0, 16 * 1024, &[7; 16 * 1024]));
}

#[tokio::test]
async fn a_connection_goes_on_after_its_credit_was_given_back() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	let socket = line.proxy.connect(&echo).await;
	let idle = line.relay.metric("relay_bytes_total");
	// Each end sends one message, in a frame and a record.
	until(|| line.relay.metric("relay_bytes_total") >= idle + 2 * (4 + 9 + 22)).await;
	round_trip(socket, &vec![7; 8 * MIB]).await;
}

#[tokio::test]
async fn a_stream_that_breaks_the_rules_is_cut() {
	let beyond_any_window = vec![0; 3 * MIB];
	let cases = [
		(message(0, 5, b"hello"), true),
		(message(0, 5, b"he"), true),
		(message(9, 0, &[]), false),
		(message(0, 0, &[]), false),
		(message(1, 3 * MIB, &[]), false),
		(message(4, 128 * 1024, &[]), false),
		(message(0, beyond_any_window.len(), &beyond_any_window), false),
	];
	for (bytes, closes) in cases {
		let (_proxy, mut exit, mut socket, _relay) = played().await;
		exit.to_client.send_data(bytes, closes).unwrap();
		// The client closes its half when it has given up, and until then nothing is read.
		while let Some(Ok(_)) = bounded(exit.from_client.data()).await {}
		assert!(!read_all(&mut socket).await.1);
	}
}
