//! Who is refused, and that the cause reaches the user.

use crate::{
	network::{bind, bounded, new_hop, until, Network, RunningProxy, NAME},
	programs::{read_all, Server},
	raw::{self, Keys, Stand},
};
use futures::future::BoxFuture;
use std::{io, net::IpAddr, sync::Arc};
use tokio::io::AsyncWriteExt;
use tollfree_bandwidth::fetch::Resolver;
use tollfree_tunnel::{Cause, Client, Destination, Error, Event, Guard, Hop, Offer, Ports, Stage};

/// Checks the three protocols and the log. `codes` are the HTTP status and the SOCKS reply.
async fn assert_refused(
	proxy: &RunningProxy,
	(host, port): (&str, u16),
	(at, cause): (Stage, Cause),
	codes: (u16, u8),
) {
	let (error, destination) = (Error { at, cause }, Destination::new(host, port).unwrap());
	assert_eq!(proxy.socks(host, port).await.err(), Some(codes.1), "{:#?}", proxy.events());
	for request in [format!("CONNECT {destination}"), format!("GET http://{destination}/")] {
		let reply = proxy.http(&format!("{request} HTTP/1.1\r\n\r\n")).await;
		assert!(reply.starts_with(&format!("HTTP/1.1 {} ", codes.0)), "{reply}");
		assert!(reply.contains(&format!("details=\"{} {}\"", at.code(), cause.code())), "{reply}");
		assert!(reply.ends_with(&format!("\r\n\r\n{}: {error}\n", cause.code())), "{reply}");
	}
	let refused = Event::Refused { destination: Some(destination), error };
	assert_eq!(proxy.events().iter().filter(|event| **event == refused).count(), 3);
}

async fn failure(client: &Client, relay: &Hop, exit: &Hop) -> (Stage, Cause) {
	let error = client.open(relay, exit).await.err().expect("a path was opened");
	(error.at, error.cause)
}

#[tokio::test]
async fn a_client_without_a_login() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let line = network.line().await;
	network.chain.logins.lock().unwrap().clear();
	assert_refused(&line.proxy, (NAME, echo.port), (Stage::Relay, Cause::NoLogin), (403, 2)).await;

	// Nor does the key of an earlier login count.
	network.chain.logins.lock().unwrap().insert(line.proxy.login.account.clone(), [1; 32]);
	assert_eq!(line.proxy.socks(NAME, echo.port).await.err(), Some(2));
	until(|| line.relay.metric(r#"relay_refusals_total{cause="no_login"}"#) == 4).await;
	assert_eq!((line.exit.metric("exit_paths"), echo.accepted()), (0, 0));
}

#[tokio::test]
async fn an_answer_that_was_given_in_another_session() {
	let network = Network::new();
	let (relay, exit, client) = (network.relay().await, network.exit().await, network.client());
	// The listener has even the relay's own key, so only the session differs.
	let mut listener = Stand::relay(&network).await;
	(listener.keys, listener.hop.key) = (Keys::honest(relay.seed), relay.hop.key);
	let overhear = async { listener.greeted(false).await.1 };
	let (greeting, _) = tokio::join!(overhear, client.open(&listener.hop, &exit.hop));

	let reply = raw::greet(&mut raw::dial(relay.address(), None).await, &greeting).await;
	assert_eq!(reply, Some(Cause::NoLogin as u8));
	assert!(client.open(&relay.hop, &exit.hop).await.is_ok());
}

#[tokio::test]
async fn a_path_ends_with_its_login_or_its_relays_listing_but_not_with_the_node() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let line = network.line().await;
	let mut socket = line.proxy.connect(&echo).await;
	network.chain.logins.lock().unwrap().clear();
	assert!(!read_all(&mut socket).await.1);

	let line = network.line().await;
	let mut socket = line.proxy.connect(&echo).await;
	*network.chain.away.lock().unwrap() = true;
	let newcomer = failure(&network.client(), &line.relay.hop, &line.exit.hop).await;
	assert_eq!(newcomer, (Stage::Relay, Cause::NoChain));
	tokio::time::sleep(3 * network.limits.recheck).await;
	line.proxy.reaches(&echo).await;

	*network.chain.away.lock().unwrap() = false;
	network.chain.relays.lock().unwrap().clear();
	assert!(!read_all(&mut socket).await.1);
	assert_refused(&line.proxy, (NAME, echo.port), (Stage::Exit, Cause::NotARelay), (403, 2)).await;
}

#[tokio::test]
async fn whoever_dials_an_exit_and_is_no_listed_relay() {
	let network = Network::new();
	let (relay, exit, other) = (network.relay().await, network.exit().await, network.exit().await);
	let direct = failure(&network.client(), &exit.hop, &other.hop).await;
	assert_eq!(direct, (Stage::Relay, Cause::NotARelay));

	let claim = async |keys| {
		let greeting = raw::relay_greeting(&relay.hop.account);
		raw::greet(&mut raw::dial(exit.address(), keys).await, &greeting).await
	};
	assert_eq!(claim(None).await, Some(Cause::NotARelay as u8));
	assert_eq!(claim(Some(Keys::honest([9; 32]))).await, Some(Cause::NotARelay as u8));
	assert_eq!(claim(Some(Keys { shown: relay.hop.key, seed: [9; 32] })).await, None);
	assert_eq!(claim(Some(Keys::honest(relay.seed))).await, Some(0));
}

#[tokio::test]
async fn a_hop_with_another_key_than_the_chains() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (relay, exit) = (network.relay().await, network.exit().await);
	let rekeyed = |hop: &Hop| Hop { key: new_hop(relay.address()).0.key, ..hop.clone() };
	let to = (NAME, echo.port);

	let proxy = network.proxy(&[&rekeyed(&relay.hop)], &[exit.offer(1)]).await;
	assert_refused(&proxy, to, (Stage::Relay, Cause::WrongKey), (502, 3)).await;

	// The client checks the exit's key itself, whatever the relay has found.
	let offer = Offer { hop: rekeyed(&exit.hop), ..exit.offer(1) };
	let proxy = network.proxy(&[&relay.hop], &[offer]).await;
	assert_refused(&proxy, to, (Stage::Exit, Cause::WrongKey), (502, 3)).await;

	network.list_exit(&rekeyed(&exit.hop));
	let found_by_relay = failure(&network.client(), &relay.hop, &exit.hop).await;
	assert_eq!(found_by_relay, (Stage::Exit, Cause::WrongKey));
	assert_eq!(echo.accepted(), 0);
}

#[tokio::test]
async fn a_relay_that_shows_the_exits_key_without_its_secret() {
	let network = Network::new();
	let (relay, exit, client) =
		(Stand::relay(&network).await, network.exit().await, network.client());
	let pose = async {
		let (mut session, _) = relay.greeted(false).await;
		session.write_all(&[0, 0]).await.unwrap();
		raw::accept(session, Keys { shown: exit.hop.key, ..relay.keys }, false).await.is_ok()
	};
	let outcome = bounded(async { tokio::join!(pose, failure(&client, &relay.hop, &exit.hop)) });
	assert_eq!(outcome.await, (false, (Stage::Exit, Cause::WrongKey)));
}

#[tokio::test]
async fn a_relay_dials_only_listed_exits() {
	let (network, server) = (Network::new(), Server::echo().await);
	let (relay, other) = (network.relay().await, network.relay().await);
	let unlisted = new_hop(([127, 0, 0, 1], server.port).into()).0;
	for target in [&unlisted, &other.hop] {
		let refusal = failure(&network.client(), &relay.hop, target).await;
		assert_eq!(refusal, (Stage::Exit, Cause::NotAnExit));
	}
	assert_eq!(server.accepted(), 0);
}

#[tokio::test]
async fn a_port_that_is_not_served() {
	let (network, echo) =
		(Network { ports: Ports::default(), ..Network::new() }, Server::echo().await);
	let (line, to) = (network.line().await, (NAME, echo.port));
	// The exit keeps to its list even where the proxy believes in a longer one.
	assert_refused(&line.proxy, to, (Stage::Exit, Cause::PortNotServed), (403, 2)).await;

	let offer = Offer { ports: Ports::default(), ..line.exit.offer(1) };
	let proxy = network.proxy(&[&line.relay.hop], &[offer]).await;
	assert_refused(&proxy, to, (Stage::Proxy, Cause::PortNotServed), (403, 2)).await;
	assert_eq!(echo.accepted(), 0);
}

#[tokio::test]
async fn a_private_destination_given_or_resolved() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (relay, exit) = (network.relay().await, network.guarded().exit().await);
	let proxy = network.proxy(&[&relay.hop], &[exit.offer(1)]).await;
	for host in ["127.0.0.1", "::ffff:127.0.0.1", NAME] {
		let refusal = (Stage::Destination, Cause::PrivateAddress);
		assert_refused(&proxy, (host, echo.port), refusal, (403, 2)).await;
	}
	assert_eq!(echo.accepted(), 0);
}

#[tokio::test]
async fn a_private_hop_announced_or_resolved() {
	let (network, server) = (Network::new(), Server::echo().await);
	let (relay, exit) = (network.guarded().relay().await, network.exit().await);
	for host in ["127.0.0.1", NAME] {
		let hop = Hop { host: host.into(), port: server.port, ..exit.hop.clone() };
		let as_relay = failure(&network.guarded().client(), &hop, &exit.hop).await;
		assert_eq!(as_relay, (Stage::Relay, Cause::PrivateAddress));

		network.list_exit(&hop);
		let as_exit = failure(&network.client(), &relay.hop, &hop).await;
		assert_eq!(as_exit, (Stage::Exit, Cause::PrivateAddress));
	}
	assert_eq!(server.accepted(), 0);
}

#[tokio::test]
async fn one_private_address_refuses_the_whole_name() {
	/// Reads a name as a list of addresses. Nothing is dialled here.
	struct Listed;
	impl Resolver for Listed {
		fn resolve<'a>(&'a self, host: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>> {
			Box::pin(async move { Ok(host.split(' ').map(|it| it.parse().unwrap()).collect()) })
		}
	}
	let guard = Guard::new(Arc::new(Listed), false);
	assert_eq!(guard.addresses("2600::1 2600::2", 80).await.map(|it| it.len()), Ok(2));
	assert_eq!(guard.addresses("2600::1 ::1", 80).await, Err(Cause::PrivateAddress));
}

#[tokio::test]
async fn a_destination_that_is_not_there() {
	let line = Network::new().line().await;
	// It is bound and does not listen, so no other test can take the port.
	let closed = tokio::net::TcpSocket::new_v4().unwrap();
	closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
	let port = closed.local_addr().unwrap().port();
	let refused = (Stage::Destination, Cause::ConnectionRefused);
	assert_refused(&line.proxy, (NAME, port), refused, (502, 5)).await;
	let unresolved = (Stage::Destination, Cause::Unresolved);
	assert_refused(&line.proxy, ("nowhere.test", port), unresolved, (502, 4)).await;
	assert_eq!(line.relay.metric("relay_paths_total"), 1);
}

#[tokio::test]
async fn with_no_hop_listed_nothing_goes_out() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (hop, to) = (new_hop(bind().await.1).0, ("127.0.0.1", echo.port));
	let offer = |score| Offer { hop: hop.clone(), ports: Ports::Any, score };
	let proxy = network.proxy(&[], &[offer(1)]).await;
	assert_refused(&proxy, to, (Stage::Proxy, Cause::NoRelay), (503, 3)).await;
	let proxy = network.proxy(&[&hop], &[offer(0)]).await;
	assert_refused(&proxy, to, (Stage::Proxy, Cause::NoExit), (503, 3)).await;
	assert_eq!(echo.accepted(), 0);
}
