//! TLS 1.3 with raw ed25519 public keys (RFC 7250), and no certificates, names or resumption.

use crate::{cause::Cause, hop::Key, io::Io};
use ring::signature::{Ed25519KeyPair, KeyPair};
use rustls::{
	client::{
		danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
		AlwaysResolvesClientRawPublicKeys, Resumption,
	},
	crypto::{ring as backend, verify_tls13_signature_with_raw_key, CryptoProvider},
	pki_types::{CertificateDer, PrivatePkcs8KeyDer, ServerName, UnixTime},
	server::{
		danger::{ClientCertVerified, ClientCertVerifier},
		AlwaysResolvesServerRawPublicKeys, NoServerSessionStorage,
	},
	sign::CertifiedKey,
	version::TLS13,
	CertificateError, ClientConfig, CommonState, ConnectionCommon, DigitallySignedStruct,
	DistinguishedName, Error, PeerIncompatible, ServerConfig, SignatureScheme,
};
use std::{
	io,
	net::Ipv4Addr,
	sync::{Arc, LazyLock},
};
use tokio_rustls::{client, server, TlsAcceptor, TlsConnector};

/// The protocol's name and version, in ALPN.
const PROTOCOL: &[u8] = b"tollfree/1";

/// The label under which both ends derive a value that only this session has (RFC 8446, 7.5).
const BINDING_LABEL: &[u8] = b"EXPORTER-tollfree-binding";

/// The DER before an ed25519 public key in a `SubjectPublicKeyInfo` (RFC 8410, 4).
const PUBLIC_PREFIX: [u8; 12] = [0x30, 0x2a, 0x30, 5, 6, 3, 0x2b, 0x65, 0x70, 3, 0x21, 0];

/// The DER before an ed25519 seed in PKCS #8 (RFC 8410, 7).
const SECRET_PREFIX: [u8; 16] =
	[0x30, 0x2e, 2, 1, 0, 0x30, 5, 6, 3, 0x2b, 0x65, 0x70, 4, 0x22, 4, 0x20];

/// The ciphertext that a session holds for its socket. A whole message fits, so it takes one write.
const SEND_BUFFER: usize = 160 * 1024;

static PROVIDER: LazyLock<Arc<CryptoProvider>> = LazyLock::new(|| {
	let cipher_suites = vec![
		backend::cipher_suite::TLS13_AES_128_GCM_SHA256,
		backend::cipher_suite::TLS13_CHACHA20_POLY1305_SHA256,
	];
	let kx_groups = vec![backend::kx_group::X25519];
	#[allow(deprecated, reason = "ring has no post-quantum key exchange, as the manual says")]
	let ring = backend::default_provider();
	Arc::new(CryptoProvider { cipher_suites, kx_groups, ..ring })
});

/// A value that the two ends of one TLS session share, and no other session has.
pub type Binding = [u8; 32];

/// A hop's transport key, with its secret.
#[derive(Clone)]
pub struct Identity {
	pair: Arc<Ed25519KeyPair>,
	certified: Arc<CertifiedKey>,
}

impl Identity {
	/// The ed25519 key with this seed.
	pub fn from_seed(seed: [u8; 32]) -> Self {
		let pkcs8 = PrivatePkcs8KeyDer::from([&SECRET_PREFIX[..], &seed].concat());
		let signer = backend::sign::any_eddsa_type(&pkcs8).expect("any 32 bytes are a seed");
		let pair = Ed25519KeyPair::from_seed_unchecked(&seed).expect("any 32 bytes are a seed");
		let public = [&PUBLIC_PREFIX[..], pair.public_key().as_ref()].concat();
		let certified = Arc::new(CertifiedKey::new(vec![public.into()], signer));
		Self { pair: Arc::new(pair), certified }
	}

	/// The public key, which the hop announces.
	pub fn key(&self) -> Key {
		let mut key = [0; 32];
		key.copy_from_slice(self.pair.public_key().as_ref());
		key
	}

	/// Signs `message`, which must start with a domain of its own.
	pub(crate) fn sign(&self, message: &[u8]) -> [u8; 64] {
		let mut signature = [0; 64];
		signature.copy_from_slice(self.pair.sign(message).as_ref());
		signature
	}
}

/// The answering side of a hop's handshakes.
pub struct Acceptor(TlsAcceptor);

impl Acceptor {
	/// For clients, which show no key.
	pub fn anonymous(identity: &Identity) -> Self {
		Self::new(identity, Arc::new(rustls::server::NoClientAuth))
	}

	/// For relays, which must prove a key. [`peer_key`] tells which.
	pub fn keyed(identity: &Identity) -> Self {
		Self::new(identity, Arc::new(AnyKey))
	}

	fn new(identity: &Identity, verifier: Arc<dyn ClientCertVerifier>) -> Self {
		let key = AlwaysResolvesServerRawPublicKeys::new(identity.certified.clone());
		let mut config = ServerConfig::builder_with_provider(PROVIDER.clone())
			.with_protocol_versions(&[&TLS13])
			.expect("the provider's suites are those of TLS 1.3")
			.with_client_cert_verifier(verifier)
			.with_cert_resolver(Arc::new(key));
		config.alpn_protocols = vec![PROTOCOL.into()];
		// A resumed session would link two paths of one client.
		config.session_storage = Arc::new(NoServerSessionStorage {});
		config.send_tls13_tickets = 0;
		Self(Arc::new(config).into())
	}

	pub async fn accept<T: Io>(&self, io: T) -> Result<server::TlsStream<T>, Cause> {
		let accept = self.0.accept_with(io, |it| it.set_buffer_limit(Some(SEND_BUFFER)));
		accept.await.map_err(|_| Cause::Broken)
	}
}

/// What an exit answers a new socket with. It reads the hello first, since only a relay's offers a
/// raw key, and whoever dials without one is to be told why it is refused.
pub struct Door {
	anonymous: Acceptor,
	keyed: Acceptor,
}

impl Door {
	pub fn new(identity: &Identity) -> Self {
		Self { anonymous: Acceptor::anonymous(identity), keyed: Acceptor::keyed(identity) }
	}

	pub async fn accept<T: Io>(&self, io: T) -> Result<server::TlsStream<T>, Cause> {
		let hello = tokio_rustls::LazyConfigAcceptor::new(Default::default(), io);
		let start = hello.await.map_err(|_| Cause::Broken)?;
		let acceptor = match start.client_hello().client_cert_types() {
			Some(_) => &self.keyed,
			None => &self.anonymous,
		};
		let config = acceptor.0.config().clone();
		let accept = start.into_stream_with(config, |it| it.set_buffer_limit(Some(SEND_BUFFER)));
		accept.await.map_err(|_| Cause::Broken)
	}
}

/// Shakes hands with the holder of `key`. A relay gives its own identity, and a client none.
pub async fn connect<T: Io>(
	io: T,
	key: Key,
	own: Option<&Identity>,
) -> Result<client::TlsStream<T>, Cause> {
	let builder = ClientConfig::builder_with_provider(PROVIDER.clone())
		.with_protocol_versions(&[&TLS13])
		.expect("the provider's suites are those of TLS 1.3")
		.dangerous()
		.with_custom_certificate_verifier(Arc::new(Pinned(key)));
	let mut config = match own {
		Some(own) => builder.with_client_cert_resolver(Arc::new(
			AlwaysResolvesClientRawPublicKeys::new(own.certified.clone()),
		)),
		None => builder.with_no_client_auth(),
	};
	config.alpn_protocols = vec![PROTOCOL.into()];
	config.resumption = Resumption::disabled();
	// The key names the server. With an address in the name's place, no name is sent.
	let name = ServerName::from(Ipv4Addr::UNSPECIFIED);
	TlsConnector::from(Arc::new(config))
		.connect_with(name, io, |it| it.set_buffer_limit(Some(SEND_BUFFER)))
		.await
		.map_err(|error| cause_of(&error))
}

fn cause_of(error: &io::Error) -> Cause {
	match error.get_ref().and_then(|inner| inner.downcast_ref()) {
		Some(Error::InvalidCertificate(_)) => Cause::WrongKey,
		_ => Cause::Broken,
	}
}

pub fn binding<Side>(session: &ConnectionCommon<Side>) -> Result<Binding, Cause> {
	session.export_keying_material([0; 32], BINDING_LABEL, None).map_err(|_| Cause::Broken)
}

/// The key whose secret the other end has proved that it holds.
pub fn peer_key(session: &CommonState) -> Option<Key> {
	raw_key(session.peer_certificates()?.first()?)
}

fn raw_key(der: &CertificateDer<'_>) -> Option<Key> {
	der.strip_prefix(&PUBLIC_PREFIX)?.try_into().ok()
}

fn verify_signature(
	message: &[u8],
	key: &CertificateDer<'_>,
	signature: &DigitallySignedStruct,
) -> Result<HandshakeSignatureValid, Error> {
	let algorithms = &PROVIDER.signature_verification_algorithms;
	verify_tls13_signature_with_raw_key(message, &key.as_ref().into(), signature, algorithms)
}

/// Accepts a server with this one key.
#[derive(Debug)]
struct Pinned(Key);

impl ServerCertVerifier for Pinned {
	fn verify_server_cert(
		&self,
		key: &CertificateDer<'_>,
		_: &[CertificateDer<'_>],
		_: &ServerName<'_>,
		_: &[u8],
		_: UnixTime,
	) -> Result<ServerCertVerified, Error> {
		match raw_key(key) == Some(self.0) {
			true => Ok(ServerCertVerified::assertion()),
			false => Err(CertificateError::ApplicationVerificationFailure.into()),
		}
	}

	fn verify_tls12_signature(
		&self,
		_: &[u8],
		_: &CertificateDer<'_>,
		_: &DigitallySignedStruct,
	) -> Result<HandshakeSignatureValid, Error> {
		Err(PeerIncompatible::Tls12NotOffered.into())
	}

	fn verify_tls13_signature(
		&self,
		message: &[u8],
		key: &CertificateDer<'_>,
		signature: &DigitallySignedStruct,
	) -> Result<HandshakeSignatureValid, Error> {
		verify_signature(message, key, signature)
	}

	fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
		vec![SignatureScheme::ED25519]
	}

	fn requires_raw_public_keys(&self) -> bool {
		true
	}
}

/// Accepts a client that proves any ed25519 key. Whose it is, the chain says afterwards.
#[derive(Debug)]
struct AnyKey;

impl ClientCertVerifier for AnyKey {
	fn root_hint_subjects(&self) -> &[DistinguishedName] {
		&[]
	}

	fn verify_client_cert(
		&self,
		key: &CertificateDer<'_>,
		_: &[CertificateDer<'_>],
		_: UnixTime,
	) -> Result<ClientCertVerified, Error> {
		let verified = raw_key(key).map(|_| ClientCertVerified::assertion());
		verified.ok_or_else(|| CertificateError::BadEncoding.into())
	}

	fn verify_tls12_signature(
		&self,
		_: &[u8],
		_: &CertificateDer<'_>,
		_: &DigitallySignedStruct,
	) -> Result<HandshakeSignatureValid, Error> {
		Err(PeerIncompatible::Tls12NotOffered.into())
	}

	fn verify_tls13_signature(
		&self,
		message: &[u8],
		key: &CertificateDer<'_>,
		signature: &DigitallySignedStruct,
	) -> Result<HandshakeSignatureValid, Error> {
		verify_signature(message, key, signature)
	}

	fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
		vec![SignatureScheme::ED25519]
	}

	fn requires_raw_public_keys(&self) -> bool {
		true
	}
}
