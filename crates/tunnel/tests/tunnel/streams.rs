//! A connection behaves like TCP through both hops.

use crate::{
	network::{bind, bounded, until, Network, NAME},
	programs::{pattern, read_all, reset, round_trip, Server, MIB},
};
use futures::future::join_all;
use std::time::Duration;
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::TcpStream,
};
use tollfree_tunnel::Limits;

/// The two ends of one connection through `proxy`.
async fn ends(proxy: &crate::network::RunningProxy) -> (TcpStream, TcpStream) {
	let (listener, address) = bind().await;
	let near = proxy.socks(NAME, address.port()).await.unwrap();
	(near, listener.accept().await.unwrap().0)
}

#[tokio::test(flavor = "multi_thread")]
async fn many_connections_share_a_path_and_keep_their_bytes_apart() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	let bytes = pattern(9 * MIB);
	let lengths = (0..150).map(|index| index * index * 7).chain([8 * MIB]);
	let trips = lengths.enumerate().map(async |(start, length)| {
		round_trip(line.proxy.connect(&echo).await, &bytes[start..start + length]).await;
		length as u64
	});
	let total: u64 = join_all(trips).await.into_iter().sum();

	until(|| line.proxy.metric(r#"counts_total{outcome="verified"}"#) == 151).await;
	for direction in ["up", "down"] {
		let bytes = format!("bytes_total{{direction=\"{direction}\"}}");
		assert_eq!(line.proxy.metric(&bytes), total);
		assert_eq!(line.exit.metric(&format!("exit_{bytes}")), total);
	}
	assert_eq!(line.relay.metric("relay_paths_total"), 1);
	until(|| line.proxy.metric("connections") + line.exit.metric("exit_connections") == 0).await;
}

#[tokio::test]
async fn either_end_can_close_its_half_and_read_on() {
	let line = Network::new().line().await;
	let bytes = pattern(3 * MIB);
	for far_first in [false, true] {
		let (mut first, mut second) = ends(&line.proxy).await;
		if far_first {
			(first, second) = (second, first);
		}
		first.write_all(b"that is all").await.unwrap();
		first.shutdown().await.unwrap();
		assert_eq!(read_all(&mut second).await, (b"that is all".into(), true));

		let answer = async {
			second.write_all(&bytes).await.unwrap();
			drop(second);
		};
		let ((), got) = tokio::join!(answer, read_all(&mut first));
		assert!(got == (bytes.clone(), true));
	}
}

#[tokio::test]
async fn a_reset_at_one_end_is_a_reset_at_the_other() {
	let line = Network::new().line().await;
	let (mut near, far) = ends(&line.proxy).await;
	reset(far);
	assert!(!read_all(&mut near).await.1);

	let (near, mut far) = ends(&line.proxy).await;
	reset(near);
	assert!(!read_all(&mut far).await.1);
}

#[tokio::test]
async fn a_hop_that_dies_resets_both_ends() {
	for kills_relay in [true, false] {
		let mut line = Network::new().line().await;
		let (mut near, mut far) = ends(&line.proxy).await;
		if kills_relay { &mut line.relay } else { &mut line.exit }.task.kill().await;
		assert!(!read_all(&mut near).await.1);
		assert!(!read_all(&mut far).await.1);
		until(|| line.proxy.metric(r#"counts_total{outcome="missing"}"#) == 1).await;
		assert_eq!(line.proxy.metric("exits"), 1);
	}
}

#[tokio::test(flavor = "multi_thread")]
async fn stalled_readers_hold_their_senders_back_and_nobody_else() {
	const STALLED: usize = 40;
	let line = Network::new().line().await;
	let (endless, echo) = (Server::endless().await, Server::echo().await);
	let mut stalled = join_all((0..STALLED).map(|_| line.proxy.connect(&endless))).await;
	let (mut uploader, _not_reading) = ends(&line.proxy).await;
	let upload = async { tokio::io::copy(&mut tokio::io::repeat(7), &mut uploader).await };

	let (bytes, socket) = (pattern(32 * MIB), line.proxy.connect(&echo).await);
	tokio::select! {
		_ = upload => panic!("the upload was cut"),
		() = round_trip(socket, &bytes) => {},
	}
	// What has entered the tunnel and not left it is what the two ends hold.
	let held = |direction: &str| {
		let name = format!("bytes_total{{direction=\"{direction}\"}}");
		line.proxy.metric(&name).abs_diff(line.exit.metric(&format!("exit_{name}"))) as usize
	};
	assert!(held("down") <= 24 * MIB + STALLED * 16 * 1024, "{}", held("down"));
	assert!(held("up") <= 2 * MIB, "{}", held("up"));

	// A reader that wakes up gets more than could have been waiting.
	let mut more = vec![0; 16 * MIB];
	bounded(stalled[0].read_exact(&mut more)).await.unwrap();
	assert!(more.iter().all(|byte| *byte == 7));
}

#[tokio::test]
async fn an_idle_connection_is_cut() {
	let mut network = Network::new();
	let (relay, patient) = (network.relay().await, network.exit().await);
	let by_exit = network.proxy(&[], &[]).await;
	network.limits = Limits { idle: Duration::from_millis(100), ..network.limits };
	let impatient = network.exit().await;
	by_exit.proxy.set_hops(vec![relay.hop.clone()], vec![impatient.offer(1)]);
	let by_proxy = network.proxy(&[&relay.hop], &[patient.offer(1)]).await;

	for proxy in [by_exit, by_proxy] {
		let (mut near, mut far) = ends(&proxy).await;
		assert!(!read_all(&mut near).await.1);
		assert!(!read_all(&mut far).await.1);
	}
}
