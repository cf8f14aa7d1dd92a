//! Nobody can take all of a hop.

use crate::{
	network::{bounded, until, Network, RunningHop, RunningProxy, Task, NAME},
	programs::{read_all, round_trip, Server},
	raw::{self, Stand},
};
use hyper::Request;
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::{TcpSocket, TcpStream},
};
use tollfree_tunnel::{Cause, Error, Event, Limits, Path, Stage};

fn limited(change: impl FnOnce(&mut Limits)) -> Network {
	let mut network = Network::new();
	change(&mut network.limits);
	network
}

#[tokio::test]
async fn a_login_has_so_many_paths() {
	let network = limited(|limits| limits.paths_per_login = 2);
	let (relay, exit, client) = (network.relay().await, network.exit().await, network.client());
	let open = async || client.open(&relay.hop, &exit.hop).await;
	let (first, _second) = (open().await.unwrap(), open().await.unwrap());
	assert_eq!(open().await.err(), Some(Error { at: Stage::Relay, cause: Cause::LoginLimit }));
	let _others = network.client().open(&relay.hop, &exit.hop).await.unwrap();

	drop(first);
	until(|| relay.metric("relay_paths") == 2).await;
	assert!(open().await.is_ok());
}

/// The same network, for a hop with these limits.
fn with(network: &Network, limits: Limits) -> Network {
	Network { limits: Limits { recheck: network.limits.recheck, ..limits }, ..network.clone() }
}

/// A new login's path.
async fn path(network: &Network, relay: &RunningHop, exit: &RunningHop) -> Path {
	network.client().open(&relay.hop, &exit.hop).await.unwrap()
}

#[tokio::test]
async fn a_logins_third_path_to_one_exit_replaces_its_first() {
	let network = Network::new();
	let (relay, client) = (network.relay().await, network.client());
	let (exit, other) = (network.exit().await, network.exit().await);
	let open = async |exit: &RunningHop| client.open(&relay.hop, &exit.hop).await.unwrap();
	let (elsewhere, anothers) = (open(&other).await, path(&network, &relay, &exit).await);
	let paths = [open(&exit).await, open(&exit).await, open(&exit).await];
	until(|| paths[0].is_closed() && exit.metric("exit_paths") == 3).await;
	assert!([&elsewhere, &anothers, &paths[1], &paths[2]].iter().all(|it| !it.is_closed()));
}

#[tokio::test]
async fn at_its_share_an_address_or_a_relay_loses_its_longest_unused_path() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let small = with(&network, Limits { paths: 6, ..Limits::default() });
	for (relay, exit) in [(&small, &network), (&network, &small)] {
		let (relay, exit) = (relay.relay().await, exit.exit().await);
		let oldest = network.proxy(&[&relay.hop], &[exit.offer(1)]).await;
		oldest.reaches(&echo).await;
		let idle = [path(&network, &relay, &exit).await, path(&network, &relay, &exit).await];
		oldest.reaches(&echo).await;

		let _newcomer = path(&network, &relay, &exit).await;
		until(|| idle[0].is_closed()).await;
		assert!(!idle[1].is_closed());
		oldest.reaches(&echo).await;
		assert_eq!(relay.metric("relay_paths_total"), 4);
	}
}

#[tokio::test]
async fn idle_paths_over_every_relay_do_not_close_an_exit() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let exit = with(&network, Limits { paths: 6, ..Limits::default() }).exit().await;
	let relays = [network.relay().await, network.relay().await, network.relay().await];
	let mut idle = Vec::new();
	for relay in relays.iter().chain(&relays) {
		idle.push(path(&network, relay, &exit).await);
	}

	network.proxy(&[&relays[2].hop], &[exit.offer(1)]).await.reaches(&echo).await;
	until(|| idle[0].is_closed()).await;
	assert!(idle[1..].iter().all(|path| !path.is_closed()));
}

#[tokio::test]
async fn a_stream_that_its_client_leaves_open_keeps_its_place() {
	let network = Network::new();
	let exit = with(&network, Limits { connections: 2, ..Limits::default() }).exit().await;
	let (relay, closing) =
		(Stand::relay(&network).await, Server::start(|_| async { Ok(()) }).await);
	let mut outer = raw::dial(exit.address(), Some(relay.keys)).await;
	assert_eq!(raw::greet(&mut outer, &raw::relay_greeting(&relay.hop.account)).await, Some(0));
	let (mut requests, session) =
		h2::client::handshake(raw::connect(outer, None).await).await.unwrap();
	let _session = Task::spawn(session);
	let mut connect = || {
		let request = Request::connect(format!("{NAME}:{}", closing.port)).header("window", 16384);
		requests.send_request(request.body(()).unwrap(), false).unwrap()
	};

	let (response, mut left_open) = connect();
	let mut from_exit = bounded(response).await.unwrap().into_body();
	left_open.send_data(raw::message(2, 0, &[]), false).unwrap();
	while let Some(Ok(_)) = bounded(from_exit.data()).await {}

	let (response, _stream) = connect();
	let refusal = bounded(response).await.unwrap();
	assert_eq!(refusal.headers()["cause"], (Cause::Busy as u8).to_string());
	left_open.send_data(Default::default(), true).unwrap();
	until(|| exit.metric("exit_connections") == 0).await;
}

/// Connects under a name that is new to the proxy, so that the exit has answered when this returns.
async fn open(proxy: &RunningProxy, echo: &Server, nth: usize) -> TcpStream {
	proxy.socks(&format!("{nth}{NAME}"), echo.port).await.unwrap()
}

#[tokio::test]
async fn one_path_gets_half_of_an_exits_connections_and_a_full_proxy_says_so() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let small = Network { limits: Limits { connections: 4, ..network.limits }, ..network.clone() };
	let relay = network.relay().await;
	for (exit, proxy, at) in [(&small, &network, Stage::Exit), (&network, &small, Stage::Proxy)] {
		let exit = exit.exit().await;
		let proxy = proxy.proxy(&[&relay.hop], &[exit.offer(1)]).await;
		let _held = [open(&proxy, &echo, 0).await, open(&proxy, &echo, 1).await];
		assert_eq!(proxy.socks(NAME, echo.port).await.err(), Some(1));
		let busy = Error { at, cause: Cause::Busy };
		assert!(
			matches!(proxy.events().pop(), Some(Event::Refused { error, .. }) if error == busy)
		);
		network.proxy(&[&relay.hop], &[exit.offer(1)]).await.reaches(&echo).await;
	}
}

#[tokio::test]
async fn a_full_exit_takes_from_the_path_that_has_the_most() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let small = Network { limits: Limits { connections: 5, ..network.limits }, ..network.clone() };
	let (relay, exit) = (network.relay().await, small.exit().await);
	let proxy = async || network.proxy(&[&relay.hop], &[exit.offer(1)]).await;
	let (large, medium, newcomer) = (proxy().await, proxy().await, proxy().await);
	let mut held = Vec::new();
	for (proxy, nth) in [(&medium, 0), (&medium, 1), (&large, 0), (&large, 1), (&large, 2)] {
		held.push(open(proxy, &echo, nth).await);
	}

	// The oldest of all, and the oldest of the largest holder's, are not the ones to go.
	held[2].write_u8(7).await.unwrap();
	assert_eq!(bounded(held[2].read_u8()).await.unwrap(), 7);
	let _first = open(&newcomer, &echo, 0).await;
	assert!(!read_all(&mut held.remove(3)).await.1);
	// Between holders of equally many, the longest unused decides.
	let _second = open(&newcomer, &echo, 1).await;
	assert!(!read_all(&mut held.remove(0)).await.1);
	assert_eq!(exit.metric("exit_connections"), 5);
	for socket in held {
		round_trip(socket, b"hello").await;
	}
}

#[tokio::test]
async fn silent_sockets_push_out_only_their_own_kind() {
	let (network, echo) = (limited(|limits| limits.handshakes = 4), Server::echo().await);
	let line = network.line().await;
	for (hop, role) in [(&line.relay, "relay"), (&line.exit, "exit")] {
		let slow = TcpStream::connect(hop.address()).await.unwrap();
		let mut crowd = Vec::new();
		for _ in 0..10 {
			let socket = TcpSocket::new_v4().unwrap();
			socket.bind(([127, 0, 0, 2], 0).into()).unwrap();
			crowd.push(bounded(socket.connect(hop.address())).await.unwrap());
		}
		until(|| hop.metric(&format!("{role}_refusals_total{{cause=\"busy\"}}")) == 7).await;
		assert!(read_all(&mut crowd[0]).await.0.is_empty());
		assert_eq!(slow.try_read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);

		let proxy = network.proxy(&[&line.relay.hop], &[line.exit.offer(1)]).await;
		proxy.reaches(&echo).await;
	}
}

#[test]
fn limits_shrink_to_the_files_that_may_be_opened() {
	let limits = Limits::default();
	assert_eq!(limits.within(limits.files()), limits);
	for files in [256, 1024, limits.files() - 1] {
		assert!((files - 5..=files).contains(&limits.within(files).files()));
	}
}
