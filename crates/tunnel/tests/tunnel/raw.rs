//! The protocol as `docs/tunnel.md` gives it, written a second time. With it a test can stand in
//! a hop's place, see all that the hop sees, and say what no honest one would.

use crate::network::{bind, new_hop, Network, Task};
use bytes::Bytes;
use h2::{RecvStream, SendStream};
use hyper::{http::request::Parts, Response};
use rustls::{
	client::{danger::*, AlwaysResolvesClientRawPublicKeys},
	crypto::{ring, CryptoProvider},
	pki_types::{CertificateDer, PrivatePkcs8KeyDer, ServerName, UnixTime},
	server::{danger::*, AlwaysResolvesServerRawPublicKeys, NoClientAuth},
	sign::CertifiedKey,
	ClientConfig, DigitallySignedStruct, DistinguishedName, Error, ServerConfig, SignatureScheme,
};
use std::{
	net::{Ipv4Addr, SocketAddr},
	sync::Arc,
};
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::{TcpListener, TcpStream},
};
use tokio_rustls::{client, server, TlsAcceptor, TlsConnector};
use tollfree_tunnel::{Account, Hop, Identity, Io, Key};

/// The key that a party shows, and the seed that it signs with. They need not belong together.
#[derive(Clone, Copy)]
pub struct Keys {
	pub shown: Key,
	pub seed: [u8; 32],
}

impl Keys {
	pub fn honest(seed: [u8; 32]) -> Self {
		Self { shown: Identity::from_seed(seed).key(), seed }
	}

	fn certified(self) -> Arc<CertifiedKey> {
		let der = |prefix, key: [u8; 32]| [hex::decode(prefix).unwrap(), key.into()].concat();
		let secret = PrivatePkcs8KeyDer::from(der("302e020100300506032b657004220420", self.seed));
		let public = der("302a300506032b6570032100", self.shown);
		Arc::new(CertifiedKey::new(
			vec![public.into()],
			ring::sign::any_eddsa_type(&secret).unwrap(),
		))
	}
}

#[allow(deprecated, reason = "the tunnel is built on ring")]
fn provider() -> Arc<CryptoProvider> {
	Arc::new(ring::default_provider())
}

/// Answers a handshake. An exit `asks` a relay for its key.
pub async fn accept<T: Io>(io: T, keys: Keys, asks: bool) -> std::io::Result<server::TlsStream<T>> {
	let verifier: Arc<dyn ClientCertVerifier> =
		if asks { Arc::new(Trusting) } else { Arc::new(NoClientAuth) };
	let config = ServerConfig::builder_with_provider(provider())
		.with_safe_default_protocol_versions()
		.unwrap()
		.with_client_cert_verifier(verifier)
		.with_cert_resolver(Arc::new(AlwaysResolvesServerRawPublicKeys::new(keys.certified())));
	TlsAcceptor::from(Arc::new(config)).accept(io).await
}

/// Dials a hop, as a relay with `keys` or as a client.
pub async fn dial(hop: SocketAddr, keys: Option<Keys>) -> client::TlsStream<TcpStream> {
	connect(TcpStream::connect(hop).await.unwrap(), keys).await
}

pub async fn connect<T: Io>(io: T, keys: Option<Keys>) -> client::TlsStream<T> {
	let builder = ClientConfig::builder_with_provider(provider())
		.with_safe_default_protocol_versions()
		.unwrap()
		.dangerous()
		.with_custom_certificate_verifier(Arc::new(Trusting));
	let config = match keys {
		Some(keys) => builder.with_client_cert_resolver(Arc::new(
			AlwaysResolvesClientRawPublicKeys::new(keys.certified()),
		)),
		None => builder.with_no_client_auth(),
	};
	TlsConnector::from(Arc::new(config)).connect(Ipv4Addr::LOCALHOST.into(), io).await.unwrap()
}

pub async fn read_greeting(io: &mut impl Io) -> Vec<u8> {
	let mut greeting = vec![0; io.read_u8().await.unwrap().into()];
	io.read_exact(&mut greeting).await.unwrap();
	greeting
}

pub fn relay_greeting(relay: &Account) -> Vec<u8> {
	[&[1], AsRef::<[u8]>::as_ref(relay)].concat()
}

/// Gives the reply, unless the hop hangs up.
pub async fn greet(io: &mut impl Io, greeting: &[u8]) -> Option<u8> {
	io.write_all(&[&[greeting.len() as u8], greeting].concat()).await.ok()?;
	io.read_u8().await.ok()
}

/// A hop's port and keys, with nothing behind them yet.
pub struct Stand {
	pub listener: TcpListener,
	pub hop: Hop,
	pub keys: Keys,
}

/// A connection that a stand has granted as an exit.
pub struct Granted {
	pub greeting: Vec<u8>,
	/// Whether either handshake named a server, or the inner one showed a client's key.
	pub named_anyone: bool,
	pub request: Parts,
	pub from_client: RecvStream,
	pub to_client: SendStream<Bytes>,
	_session: Task,
}

impl Stand {
	/// A listed relay.
	pub async fn relay(network: &Network) -> Self {
		let stand = Self::new().await;
		network.list_relay(&stand.hop);
		stand
	}

	/// A listed exit.
	pub async fn exit(network: &Network) -> Self {
		let stand = Self::new().await;
		network.list_exit(&stand.hop);
		stand
	}

	async fn new() -> Self {
		let (listener, address) = bind().await;
		let (hop, seed) = new_hop(address);
		Self { listener, hop, keys: Keys::honest(seed) }
	}

	/// Takes the next session up to its greeting.
	pub async fn greeted(&self, asks: bool) -> (server::TlsStream<TcpStream>, Vec<u8>) {
		let (socket, _) = self.listener.accept().await.unwrap();
		let mut session = accept(socket, self.keys, asks).await.unwrap();
		let greeting = read_greeting(&mut session).await;
		(session, greeting)
	}

	/// As an exit: admits a relay, and grants its client's first request.
	pub async fn grant(&self) -> Granted {
		let (mut outer, greeting) = self.greeted(true).await;
		outer.write_all(&[0]).await.unwrap();
		let inner = accept(outer, self.keys, false).await.unwrap();
		let (outer, session) = inner.get_ref();
		let named_anyone = outer.get_ref().1.server_name().is_some()
			|| session.server_name().is_some()
			|| session.peer_certificates().is_some();

		let mut streams = h2::server::handshake(inner).await.unwrap();
		let (request, mut respond) = streams.accept().await.unwrap().unwrap();
		let (request, from_client) = request.into_parts();
		let response = Response::builder().header("window", 32768).body(()).unwrap();
		let to_client = respond.send_response(response, false).unwrap();
		let session = Task::spawn(async move { streams.accept().await.is_some() });
		Granted { greeting, named_anyone, request, from_client, to_client, _session: session }
	}
}

/// A message with its kind, its number, and what follows.
pub fn message(kind: u8, number: usize, rest: &[u8]) -> Bytes {
	[&[kind], &(number as u32).to_be_bytes()[1..], rest].concat().into()
}

/// Takes any raw key on trust.
#[derive(Debug)]
struct Trusting;

macro_rules! trust_signatures {
	() => {
		fn verify_tls12_signature(
			&self,
			_: &[u8],
			_: &CertificateDer<'_>,
			_: &DigitallySignedStruct,
		) -> Result<HandshakeSignatureValid, Error> {
			panic!("TLS 1.2 was agreed on")
		}

		fn verify_tls13_signature(
			&self,
			_: &[u8],
			_: &CertificateDer<'_>,
			_: &DigitallySignedStruct,
		) -> Result<HandshakeSignatureValid, Error> {
			Ok(HandshakeSignatureValid::assertion())
		}

		fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
			vec![SignatureScheme::ED25519]
		}

		fn requires_raw_public_keys(&self) -> bool {
			true
		}
	};
}

impl ServerCertVerifier for Trusting {
	trust_signatures!();

	fn verify_server_cert(
		&self,
		_: &CertificateDer<'_>,
		_: &[CertificateDer<'_>],
		_: &ServerName<'_>,
		_: &[u8],
		_: UnixTime,
	) -> Result<ServerCertVerified, Error> {
		Ok(ServerCertVerified::assertion())
	}
}

impl ClientCertVerifier for Trusting {
	trust_signatures!();

	fn root_hint_subjects(&self) -> &[DistinguishedName] {
		&[]
	}

	fn verify_client_cert(
		&self,
		_: &CertificateDer<'_>,
		_: &[CertificateDer<'_>],
		_: UnixTime,
	) -> Result<ClientCertVerified, Error> {
		Ok(ClientCertVerified::assertion())
	}
}
