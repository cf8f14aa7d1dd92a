//! Nobody can take all of a hop.

use crate::{
	network::{bounded, until, Network, NAME},
	programs::{read_all, round_trip, Server},
};
use tokio::net::{TcpSocket, TcpStream};
use tollfree_tunnel::{Cause, Error, Event, Limits, Stage};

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

#[tokio::test]
async fn many_logins_at_one_address_get_half_of_a_relay() {
	let network = Network::new();
	let small = Network { limits: Limits { paths: 6, ..network.limits }, ..network.clone() };
	let (relay, exit) = (small.relay().await, network.exit().await);
	let open = async || network.client().open(&relay.hop, &exit.hop).await;
	let _held = [open().await.unwrap(), open().await.unwrap(), open().await.unwrap()];
	assert_eq!(open().await.err(), Some(Error { at: Stage::Relay, cause: Cause::Busy }));
}

#[tokio::test]
async fn one_relay_gets_half_of_an_exit() {
	let network = Network::new();
	let small = Network { limits: Limits { paths: 4, ..network.limits }, ..network.clone() };
	let (greedy, other, exit) = (network.relay().await, network.relay().await, small.exit().await);
	let client = network.client();
	let open = async || client.open(&greedy.hop, &exit.hop).await;
	let _held = [open().await.unwrap(), open().await.unwrap()];
	assert_eq!(open().await.err(), Some(Error { at: Stage::Exit, cause: Cause::Busy }));
	assert!(client.open(&other.hop, &exit.hop).await.is_ok());
}

#[tokio::test]
async fn one_path_gets_half_of_an_exits_connections_and_a_full_proxy_says_so() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let small = Network { limits: Limits { connections: 4, ..network.limits }, ..network.clone() };
	let relay = network.relay().await;
	for (exit, proxy, at) in [(&small, &network, Stage::Exit), (&network, &small, Stage::Proxy)] {
		let exit = exit.exit().await;
		let proxy = proxy.proxy(&[&relay.hop], &[exit.offer(1)]).await;
		let _held = [proxy.connect(&echo).await, proxy.connect(&echo).await];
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
	for proxy in [&medium, &medium, &large, &large, &large] {
		held.push(proxy.connect(&echo).await);
	}

	let _first = newcomer.connect(&echo).await;
	assert!(!read_all(&mut held.pop().unwrap()).await.1);
	// The shares are now as even as five places allow.
	assert_eq!(newcomer.socks(NAME, echo.port).await.err(), Some(1));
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
