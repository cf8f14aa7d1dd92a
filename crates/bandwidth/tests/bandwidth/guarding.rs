//! Which addresses a fetcher connects to. Every URL and every resolver here leads to the test's own
//! server; other addresses are only ever given to `is_public`, which opens no socket.

use crate::server::{sized, FakeResolver, Server, ROOMY};
use std::{
	net::{IpAddr, Ipv4Addr},
	sync::Arc,
};
use tollfree_bandwidth::fetch::{is_public, FetchError, Fetcher, Settings, SetupError};

const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);
const MAPPED_LOOPBACK: IpAddr = IpAddr::V6(Ipv4Addr::LOCALHOST.to_ipv6_mapped());

fn fetcher(allow_private: bool, resolver: &Arc<FakeResolver>) -> Fetcher {
	Fetcher::new(&Settings { limits: ROOMY, allow_private, extra_roots: None }, resolver.clone())
		.unwrap()
}

fn assert_public(expected: bool, addresses: &str) {
	for address in addresses.split_whitespace() {
		assert_eq!(is_public(address.parse().unwrap()), expected, "{address}");
	}
}

#[test]
fn special_blocks_are_not_public_up_to_their_edges() {
	assert_public(
		false,
		"0.0.0.0 0.255.255.255 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1
		127.255.255.255 169.254.0.0 169.254.255.255 172.16.0.0 172.31.255.255 192.0.0.1 192.0.2.1
		192.88.99.1 192.168.0.0 192.168.255.255 198.18.0.0 198.19.255.255 198.51.100.1 203.0.113.1
		224.0.0.0 240.0.0.1 255.255.255.255
		:: ::1 100::1 fc00::1 fdff::1 fe80::1 fec0::1 ff02::1 2001:2::1 2001:db8::1 3fff::1 4000::1",
	);
	assert_public(
		true,
		"1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0
		169.253.255.255 169.255.0.0 172.15.255.255 172.32.0.0 192.167.255.255 192.169.0.0
		198.17.255.255 198.20.0.0 223.255.255.255 2001:200::1 2003::1 2a00::1",
	);
}

#[test]
fn a_private_ipv4_address_cannot_hide_in_an_ipv6_one() {
	// Mapped, compatible, translated, NAT64, local NAT64, 6to4, Teredo and ISATAP.
	assert_public(
		false,
		"::ffff:10.0.0.1 ::10.0.0.1 ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::10.0.0.1
		2002:a00:1::1 2001:0:a00:1::1 2a00::5efe:10.0.0.1 2a00::200:5efe:10.0.0.1",
	);
	assert_public(true, "::ffff:11.0.0.1 64:ff9b::11.0.0.1");
}

#[tokio::test]
async fn a_name_with_a_private_address_is_refused_before_connecting() {
	let server = Server::replying(sized(200, &[], b"secret")).await;
	for address in [LOOPBACK, MAPPED_LOOPBACK] {
		let resolver = FakeResolver::new(&[address]);
		let url = format!("http://localhost:{}/", server.port);
		let refusal = fetcher(false, &resolver).get(&url, None).await.err();
		assert_eq!(refusal, Some(FetchError::PrivateAddress));
		assert_eq!(resolver.lookups(), 1);
	}
	assert_eq!(server.connections(), 0);
}

#[tokio::test]
async fn a_private_address_in_the_url_is_refused_however_it_is_spelt() {
	let server = Server::replying(sized(200, &[], b"secret")).await;
	let fetcher = fetcher(false, &FakeResolver::new(&[]));
	for host in ["127.0.0.1", "127.1", "2130706433", "0x7f000001", "0177.0.0.1", "[::ffff:7f00:1]"]
	{
		let refusal = fetcher.get(&format!("http://{host}:{}/", server.port), None).await.err();
		assert_eq!(refusal, Some(FetchError::PrivateAddress), "{host}");
	}
	assert_eq!(server.connections(), 0);
}

#[tokio::test]
async fn each_fetch_resolves_once_and_connects_to_that_address() {
	let server = Server::replying(sized(200, &[], b"hello")).await;
	let resolver = FakeResolver::new(&[LOOPBACK]);
	let fetcher = fetcher(true, &resolver);
	for fetches in 1..=2 {
		let url = format!("http://origin.localhost:{}/", server.port);
		assert_eq!(fetcher.get(&url, None).await.unwrap().status(), 200);
		assert_eq!((resolver.lookups(), server.connections()), (fetches, fetches));
	}
	assert!(server.requests()[0].contains(&format!("host: origin.localhost:{}", server.port)));
}

#[tokio::test]
async fn no_other_resolver_is_asked_when_the_given_one_has_no_answer() {
	let server = Server::replying(sized(200, &[], b"hello")).await;
	let url = format!("http://localhost:{}/", server.port);
	let failure = fetcher(true, &FakeResolver::new(&[])).get(&url, None).await.err();
	assert_eq!(failure, Some(FetchError::Unresolved("localhost".into())));
	assert_eq!(server.connections(), 0);
}

#[tokio::test]
async fn other_schemes_and_credentials_are_refused() {
	let server = Server::replying(sized(200, &[], b"hello")).await;
	let fetcher = fetcher(true, &FakeResolver::new(&[]));
	for start in ["ftp://", "http://user@", "http://:password@", ""] {
		let failure = fetcher.get(&format!("{start}127.0.0.1:{}/", server.port), None).await.err();
		assert!(matches!(failure, Some(FetchError::BadUrl(_))), "{start}");
	}
	assert_eq!(server.connections(), 0);
}

#[test]
fn a_ca_file_without_a_certificate_is_refused() {
	let extra_roots = Some(b"not a certificate".to_vec());
	let settings = Settings { limits: ROOMY, allow_private: false, extra_roots };
	let failure = Fetcher::new(&settings, FakeResolver::new(&[])).err();
	assert!(matches!(failure, Some(SetupError::NoCertificate)));
}
