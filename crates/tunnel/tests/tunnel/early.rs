//! Connections to a destination that has just been reached, which are granted at once.

use crate::{
	network::{until, Network, NAME},
	programs::{pattern, read_all, read_head, round_trip, Server},
};
use tokio::io::AsyncWriteExt;

#[tokio::test]
async fn first_bytes_of_any_kind_arrive_once_in_order_and_are_counted() {
	let (line, echo) = (Network::new().line().await, Server::echo().await);
	line.proxy.reaches(&echo).await;
	let mut sent = 5;
	for start in [&b"GET /"[..], &[22, 3, 1], b"POST /"] {
		for length in [0, 100_000] {
			let bytes = [start, &pattern(length)].concat();
			round_trip(line.proxy.connect(&echo).await, &bytes).await;
			let mut socket =
				line.proxy.send(&format!("CONNECT {NAME}:{} HTTP/1.1\r\n\r\n", echo.port)).await;
			assert!(read_head(&mut socket).await.starts_with("HTTP/1.1 200"));
			round_trip(socket, &bytes).await;
			sent += 2 * bytes.len() as u64;
		}
	}
	until(|| line.proxy.metric("counts_total{outcome=\"verified\"}") == 13).await;
	assert_eq!(line.proxy.metric("bytes_total{direction=\"up\"}"), sent);
}

#[tokio::test]
async fn a_server_that_speaks_first_is_heard() {
	let line = Network::new().line().await;
	let server = Server::start(|mut socket| async move { socket.write_all(b"hello").await }).await;
	for _ in 0..2 {
		let heard = read_all(&mut line.proxy.connect(&server).await).await;
		assert_eq!(heard, (b"hello".to_vec(), true));
	}
}

#[tokio::test]
async fn a_destination_that_has_gone_cuts_one_connection_and_refuses_the_next() {
	let (line, mut echo) = (Network::new().line().await, Server::echo().await);
	line.proxy.reaches(&echo).await;
	echo.stop().await;

	let mut socket = line.proxy.connect(&echo).await;
	socket.write_all(b"GET /").await.unwrap();
	assert_eq!(read_all(&mut socket).await, (vec![], false));
	assert_eq!(line.proxy.socks(NAME, echo.port).await.err(), Some(5));
	assert_eq!(line.proxy.metric("refusals_total{cause=\"connection_refused\"}"), 2);
}
