//! Which path a connection takes, when hops are well and when they are not.

use crate::{
	network::{until, Network, RunningHop, Task, NAME},
	programs::Server,
	raw::Stand,
};
use futures::future::join_all;
use std::{future::pending, sync::Arc};
use tokio::{
	io::{copy_bidirectional, AsyncWriteExt},
	net::TcpStream,
	sync::watch,
};
use tollfree_tunnel::{Cause, Event, Hop, Offer, Ports};

/// A line to a hop that can fall silent: it keeps every socket open, and passes nothing.
struct Cable {
	hop: Hop,
	silent: watch::Sender<bool>,
	_server: Server,
}

impl Cable {
	async fn to(running: &RunningHop) -> Self {
		let (address, (silent, watching)) = (running.address(), watch::channel(false));
		let server = Server::start(move |mut near| {
			let mut watching = watching.clone();
			async move {
				let mut far = TcpStream::connect(address).await?;
				tokio::select! {
					biased;
					_ = async { watching.wait_for(|silent| *silent).await.is_ok() } => pending().await,
					outcome = copy_bidirectional(&mut near, &mut far) => outcome.map(drop),
				}
			}
		})
		.await;
		Self { hop: Hop { port: server.port, ..running.hop.clone() }, silent, _server: server }
	}
}

fn connections(exit: &RunningHop) -> u64 {
	exit.metric("exit_connections_total")
}

#[tokio::test]
async fn exits_are_drawn_by_score_among_those_that_serve_the_port() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let relay = network.relay().await;
	let exits = join_all((0..4).map(|_| network.exit())).await;
	let elsewhere = Offer { ports: Ports::default(), ..exits[3].offer(10_000) };
	let offers = [exits[0].offer(3000), exits[1].offer(1000), exits[2].offer(0), elsewhere];
	let proxy = network.proxy(&[&relay.hop], &offers).await;
	for _ in 0..600 {
		proxy.reaches(&echo).await;
	}
	let drawn: Vec<_> = exits.iter().map(connections).collect();
	// 450 are expected, and 70 are 6.6 standard deviations.
	assert!(drawn[0].abs_diff(450) < 70, "{drawn:?}");
	assert_eq!(drawn[1..], [600 - drawn[0], 0, 0]);
	assert_eq!(relay.metric("relay_paths_total"), 2);

	// An exit that the chain no longer offers gets nothing more, though its path was open.
	proxy.proxy.set_hops(vec![relay.hop.clone()], vec![exits[1].offer(1)]);
	for _ in 0..20 {
		proxy.reaches(&echo).await;
	}
	assert_eq!(connections(&exits[0]), drawn[0]);
	until(|| exits[0].metric("exit_paths") == 0).await;
}

#[tokio::test]
async fn of_many_exits_eight_are_in_use_at_a_time() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (relay, exits) = (network.relay().await, join_all((0..20).map(|_| network.exit())).await);
	let offers: Vec<_> = exits.iter().map(|exit| exit.offer(1)).collect();
	let proxy = network.proxy(&[&relay.hop], &offers).await;
	for _ in 0..100 {
		proxy.reaches(&echo).await;
	}
	assert_eq!(exits.iter().filter(|exit| connections(exit) > 0).count(), 8);
	assert_eq!(proxy.proxy.exits_in_use().len(), 8);
}

#[tokio::test]
async fn when_hops_are_killed_other_paths_are_taken_until_none_is_left() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let mut relays = [network.relay().await, network.relay().await];
	let mut exits = [network.exit().await, network.exit().await];
	// The second exit is all but never drawn while the first one lives.
	let offers = [exits[0].offer(u32::MAX), exits[1].offer(1)];
	let proxy = network.proxy(&[&relays[0].hop, &relays[1].hop], &offers).await;
	proxy.reaches(&echo).await;

	if proxy.latest_path().0 != relays[0].hop.account {
		relays.reverse();
	}
	relays[0].task.kill().await;
	proxy.reaches(&echo).await;
	assert_eq!(proxy.latest_path(), (relays[1].hop.account.clone(), exits[0].hop.account.clone()));

	exits[0].task.kill().await;
	proxy.reaches(&echo).await;
	assert_eq!(proxy.latest_path(), (relays[1].hop.account.clone(), exits[1].hop.account.clone()));

	exits[1].task.kill().await;
	assert_eq!(proxy.socks("127.0.0.1", echo.port).await.err(), Some(3));
	relays[1].task.kill().await;
	assert_eq!(proxy.socks("127.0.0.1", echo.port).await.err(), Some(3));
	assert_eq!(echo.accepted(), 3);
}

#[tokio::test]
async fn a_silent_relay_is_left_and_the_exit_is_kept() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (first, second, exit) =
		(network.relay().await, network.relay().await, network.exit().await);
	let cable = Cable::to(&first).await;
	let proxy = network.proxy(&[&cable.hop], &[exit.offer(1)]).await;
	proxy.reaches(&echo).await;

	proxy.proxy.set_hops(vec![cable.hop.clone(), second.hop.clone()], vec![exit.offer(1)]);
	cable.silent.send_replace(true);
	proxy.reaches(&echo).await;
	let lost = Event::PathLost { relay: first.hop.account.clone(), exit: exit.hop.account.clone() };
	assert!(proxy.events().contains(&lost));
	assert_eq!(proxy.latest_path().0, second.hop.account);
}

#[tokio::test]
async fn a_silent_exit_is_set_aside_until_it_answers_again() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (relay, best, spare) = (network.relay().await, network.exit().await, network.exit().await);
	let cable = Cable::to(&best).await;
	network.list_exit(&cable.hop);
	let offers = [Offer { hop: cable.hop.clone(), ..best.offer(u32::MAX) }, spare.offer(1)];
	let proxy = network.proxy(&[&relay.hop], &offers).await;
	proxy.reaches(&echo).await;

	cable.silent.send_replace(true);
	for _ in 0..3 {
		proxy.reaches(&echo).await;
	}
	assert_eq!([connections(&best), connections(&spare)], [1, 3]);

	// No connection is needed to find out that it is back.
	cable.silent.send_replace(false);
	until(|| proxy.latest_path().1 == best.hop.account).await;
	proxy.reaches(&echo).await;
	assert_eq!(connections(&best), 2);
}

#[tokio::test]
async fn a_relay_that_lies_about_an_exit_does_not_steer_to_another() {
	let (network, echo) = (Network::new(), Server::echo().await);
	let (honest, liar) = (network.relay().await, Arc::new(Stand::relay(&network).await));
	let (good, accomplice) = (network.exit().await, network.exit().await);
	let stand = liar.clone();
	let _lying = Task::spawn(async move {
		loop {
			let (mut client, _) = stand.greeted(false).await;
			if client.write_all(&[0, Cause::Unreachable as u8]).await.is_err() {
				return;
			}
		}
	});

	let mut lies = 0;
	while lies < 5 {
		let offers = [good.offer(u32::MAX), accomplice.offer(1)];
		let proxy = network.proxy(&[&honest.hop, &liar.hop], &offers).await;
		proxy.reaches(&echo).await;
		proxy.reaches(&echo).await;
		lies += proxy.metric(r#"path_failures_total{at="exit"}"#);
		assert_eq!(connections(&accomplice), 0);
	}
}

#[tokio::test]
async fn what_a_destination_answers_is_not_tried_at_other_exits() {
	let network = Network::new();
	let (relay, exits) = (network.relay().await, [network.exit().await, network.exit().await]);
	let proxy = network.proxy(&[&relay.hop], &[exits[0].offer(1), exits[1].offer(1)]).await;
	assert_eq!(proxy.socks(&format!("not-{NAME}"), 80).await.err(), Some(4));
	let asked = exits.iter().map(|it| it.metric(r#"exit_refusals_total{cause="unresolved"}"#));
	assert_eq!(asked.sum::<u64>(), 1);
}
