//! What each hop receives, read inside its own TLS sessions.

use crate::{
	network::{bounded, Network, NAME},
	programs::{round_trip, Server},
	raw::{self, Stand},
};
use std::sync::Mutex;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tollfree_tunnel::{Offer, Ports};

/// Copies, and keeps what passes.
async fn tap(
	mut from: impl AsyncRead + Unpin,
	mut to: impl AsyncWrite + Unpin,
	seen: &Mutex<Vec<u8>>,
) {
	let mut buffer = vec![0; 16384];
	while let Ok(length @ 1..) = from.read(&mut buffer).await {
		seen.lock().unwrap().extend(&buffer[..length]);
		to.write_all(&buffer[..length]).await.unwrap();
		to.flush().await.unwrap();
	}
}

fn contains(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
	bytes.windows(part.as_ref().len()).any(|window| window == part.as_ref())
}

/// The types of the TLS records that `bytes` consists of.
fn record_types(mut bytes: &[u8]) -> Vec<u8> {
	let mut types = Vec::new();
	while let [kind, 3, _, high, low, rest @ ..] = bytes {
		types.push(*kind);
		bytes = rest.get(usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or_default();
	}
	assert!(bytes.len() < 5, "something other than TLS passed");
	types
}

#[tokio::test]
async fn a_relay_sees_the_client_and_the_exit_and_then_only_ciphertext() {
	const HANDSHAKE: u8 = 22;
	const CHANGE_CIPHER: u8 = 20;
	const ENCRYPTED: u8 = 23;
	let network = Network::new();
	let (relay, exit, echo) =
		(Stand::relay(&network).await, network.exit().await, Server::echo().await);
	let proxy = network.proxy(&[&relay.hop], &[exit.offer(1)]).await;
	let content = b"a very private sentence. ".repeat(4000);

	let (up, down) = (Mutex::default(), Mutex::default());
	let spy = async {
		let (mut client, greeting) = relay.greeted(false).await;
		// All of it but the signature, which follows the login key.
		assert_eq!(greeting.len(), 1 + 32 + 32 + 64 + 32);
		assert_eq!(
			greeting[..65],
			[&[0][..], proxy.login.account.as_ref(), &proxy.login.key()[..]].concat()
		);
		assert_eq!(&greeting[129..], AsRef::<[u8]>::as_ref(&exit.hop.account));

		let mut onward = raw::dial(exit.address(), Some(relay.keys)).await;
		assert_eq!(
			raw::greet(&mut onward, &raw::relay_greeting(&relay.hop.account)).await,
			Some(0)
		);
		client.write_all(&[0, 0]).await.unwrap();
		let ((from_client, to_client), (from_exit, to_exit)) =
			(tokio::io::split(client), tokio::io::split(onward));
		tokio::join!(tap(from_client, to_exit, &up), tap(from_exit, to_client, &down))
	};
	tokio::select! {
		_ = spy => panic!("the path closed"),
		() = async { round_trip(proxy.connect(&echo).await, &content).await } => {},
	}

	for seen in [up, down].map(|it| it.into_inner().unwrap()) {
		assert!(seen.len() > content.len());
		assert!(!contains(&seen, NAME) && !contains(&seen, "private"));
		// A header could hide the name in its compression, so the form is checked too.
		let types = record_types(&seen);
		assert_eq!(types[..2], [HANDSHAKE, CHANGE_CIPHER]);
		assert!(types[2..].iter().all(|kind| *kind == ENCRYPTED));
	}
}

#[tokio::test]
async fn an_exit_sees_the_relay_and_the_destination_and_nothing_of_the_client() {
	let network = Network::new();
	let (relay, exit) = (network.relay().await, Stand::exit(&network).await);
	let offer = Offer { hop: exit.hop.clone(), ports: Ports::Any, score: 1 };
	let proxy = network.proxy(&[&relay.hop], &[offer]).await;

	let (mut seen, socket) =
		bounded(async { tokio::join!(exit.grant(), proxy.socks(NAME, 443)) }).await;
	socket.as_ref().unwrap().try_write(b"hello").unwrap();

	// Each of these is compared whole, which leaves no room for an address or an account.
	assert_eq!(seen.greeting, raw::relay_greeting(&relay.hop.account));
	assert!(!seen.named_anyone);
	assert_eq!(seen.request.method, "CONNECT");
	assert_eq!(seen.request.uri, "origin.test:443");
	assert_eq!(format!("{:?}", seen.request.headers), r#"{"window": "131072"}"#);
	let data = bounded(seen.from_client.data()).await.unwrap().unwrap();
	assert_eq!(data, raw::message(0, 5, b"hello"));
	// The one socket that reached the exit was the relay's.
	assert_eq!(relay.metric("relay_paths_total"), 1);
	assert!(futures::poll!(std::pin::pin!(exit.listener.accept())).is_pending());
}
