//! The real agent, between the real client and a test's origin.

use crate::server::{chunks, fetcher, file, raw, sized, FakeResolver, Server, Then, ROOMY};
use sp_core::{sr25519, Pair};
use sp_runtime::{AccountId32, MultiSignature};
use std::{convert::Infallible, net::Ipv4Addr, time::Duration};
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::{TcpListener, TcpStream},
	task::JoinHandle,
};
use tollfree_bandwidth::{
	agent::{Agent, Notary},
	client::{ChainView, Client, Delivery, DeliveryError},
	fetch::{Fetcher, Limits, Settings},
	format::{content::Content, Digest},
	hashing::Hasher,
	wire::{Failure, Order, Status, FETCH_ROUTE, MAX_MESSAGE, STATUS_ROUTE},
};

pub const CHAIN: ChainView = ChainView { genesis: [9; 32], block: 1000, receipt_lifetime: 300 };
pub const CLIENT: AccountId32 = AccountId32::new([1; 32]);

/// A fixed key on [`CHAIN`], at this block.
pub struct TestNotary(pub Option<u32>);

impl Notary for TestNotary {
	fn account(&self) -> AccountId32 {
		sr25519::Pair::from_seed(&[2; 32]).public().into()
	}

	fn chain(&self) -> Digest {
		CHAIN.genesis
	}

	fn block(&self) -> Option<u32> {
		self.0
	}

	fn sign(&self, payload: &[u8]) -> MultiSignature {
		sr25519::Pair::from_seed(&[2; 32]).sign(payload).into()
	}
}

/// An agent that serves one order at a time, stopped when dropped.
struct Running {
	port: u16,
	task: JoinHandle<Infallible>,
}

impl Running {
	async fn start(fetcher: Fetcher, block: Option<u32>) -> Self {
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
		let port = listener.local_addr().unwrap().port();
		Self { port, task: tokio::spawn(Agent::new(fetcher, TestNotary(block), 1).serve(listener)) }
	}

	async fn with(limits: Limits) -> Self {
		Self::start(fetcher(limits), Some(CHAIN.block)).await
	}

	fn url(&self, route: &str) -> String {
		format!("http://127.0.0.1:{}{route}", self.port)
	}

	async fn fetch(&self, order: &Order) -> Result<Delivery, DeliveryError> {
		let client = Client::new(ROOMY, None).unwrap();
		client.fetch(&self.url("").parse().unwrap(), order, Hasher::default(), |_, _| {}).await
	}

	async fn failure(&self, origin: &Server) -> String {
		self.fetch(&order(origin)).await.unwrap_err().code().into()
	}

	async fn status(&self) -> Status {
		http().get(self.url(STATUS_ROUTE)).send().await.unwrap().json().await.unwrap()
	}

	async fn until_idle(&self) {
		while self.status().await.active > 0 {
			tokio::time::sleep(Duration::from_millis(10)).await;
		}
	}

	/// Places an order and reads no more of the reply than its head.
	async fn order_without_reading(&self, origin: &Server) -> reqwest::Response {
		let reply = http().post(self.url(FETCH_ROUTE)).json(&order(origin)).send().await.unwrap();
		assert_eq!(reply.status(), 200);
		reply
	}
}

impl Drop for Running {
	fn drop(&mut self) {
		self.task.abort();
	}
}

fn http() -> reqwest::Client {
	reqwest::Client::builder().no_proxy().tls_built_in_root_certs(false).build().unwrap()
}

fn order(origin: &Server) -> Order {
	Order::new(CLIENT, &origin.url("/file"), None)
}

#[tokio::test]
async fn every_response_gets_a_receipt_that_verifies() {
	let (agent, body) = (Running::with(ROOMY).await, file(1_500_000));
	let cases = [
		(sized(200, &[], &body), None, 200, &body[..]),
		(raw(200, &["Transfer-Encoding: chunked"], &chunks(&body)), None, 200, &body[..]),
		(sized(200, &[], b""), None, 200, b""),
		(sized(206, &["Content-Range: bytes 2-5/9"], b"cdef"), Some((2, 5)), 206, b"cdef"),
		(sized(404, &[], b"gone"), None, 404, b"gone"),
	];
	for (reply, range, status, body) in cases {
		let origin = Server::replying(reply).await;
		let order = Order { range, ..order(&origin) };
		let delivery = agent.fetch(&order).await.unwrap();
		assert_eq!(delivery.verify_receipt(&order, &CHAIN), Ok(()));
		assert!(delivery.matches_body());
		assert_eq!(
			(delivery.signed.receipt.status, delivery.received),
			(status, Content::of(body))
		);
	}
	let status = agent.status().await;
	assert_eq!((status.receipts, status.bytes, status.failures), (5, 3_000_008, 0));
	assert_eq!((status.agent, status.block), (TestNotary(None).account(), Some(CHAIN.block)));
}

#[tokio::test]
async fn a_failed_fetch_is_named_and_never_signed() {
	let agent = Running::with(Limits { max_bytes: 5000, ..ROOMY }).await;
	for (reply, code) in [
		(sized(302, &["Location: /file"], b""), "redirect"),
		(sized(200, &["Content-Encoding: gzip"], b"x"), "compressed"),
		(raw(200, &["Content-Length: 9"], b"half"), "short_body"),
		(sized(200, &[], &file(5001)), "too_large"),
		(raw(200, &["Transfer-Encoding: chunked"], &chunks(&file(5001))), "too_large"),
	] {
		assert_eq!(agent.failure(&Server::replying(reply).await).await, code);
	}
	let status = agent.status().await;
	assert_eq!((status.receipts, status.failures, status.active), (0, 5, 0));
}

#[tokio::test]
async fn a_private_origin_is_refused_by_default() {
	let origin = Server::replying(sized(200, &[], b"secret")).await;
	let settings = Settings { limits: ROOMY, allow_private: false, extra_roots: None };
	let fetcher = Fetcher::new(&settings, FakeResolver::new(&[])).unwrap();
	assert_eq!(Running::start(fetcher, Some(1)).await.failure(&origin).await, "private_address");
	assert_eq!(origin.connections(), 0);
}

#[tokio::test]
async fn an_agent_without_a_node_fetches_nothing() {
	let origin = Server::replying(sized(200, &[], b"hello")).await;
	assert_eq!(Running::start(fetcher(ROOMY), None).await.failure(&origin).await, "no_chain");
	assert_eq!(origin.connections(), 0);
}

#[tokio::test]
async fn a_full_agent_is_busy_until_a_client_leaves() {
	let agent = Running::with(ROOMY).await;
	let silent = Server::start(Then::Hang, |_| raw(200, &["Content-Length: 9"], b"half")).await;
	let origin = Server::replying(sized(200, &[], b"hello")).await;

	let first = agent.order_without_reading(&silent).await;
	assert_eq!(agent.failure(&origin).await, "busy");
	drop(first);
	agent.until_idle().await;
	assert!(agent.fetch(&order(&origin)).await.is_ok());
}

#[tokio::test]
async fn a_client_that_stops_reading_loses_its_slot() {
	let agent = Running::with(Limits { max_stall: Duration::from_secs(3), ..ROOMY }).await;
	let reply = sized(200, &[], &vec![0; 64 << 20]);
	let origin = Server::replying(reply).await;
	let _unread = agent.order_without_reading(&origin).await;
	agent.until_idle().await;
	assert_eq!(agent.status().await.receipts, 0);
}

#[tokio::test]
async fn a_peer_that_never_finishes_its_request_is_dropped() {
	let agent = Running::with(Limits { max_stall: Duration::from_millis(100), ..ROOMY }).await;
	for start in ["", "POST /v1/fetch HT", "POST /v1/fetch HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"]
	{
		let mut socket = TcpStream::connect((Ipv4Addr::LOCALHOST, agent.port)).await.unwrap();
		let mut reply = String::new();
		// Either call may see a reset. What counts is that the second one returns.
		let _ = socket.write_all(start.as_bytes()).await;
		let _ = socket.read_to_string(&mut reply).await;
		assert!(reply.is_empty() || reply.starts_with("HTTP/1.1 40"), "{reply}");
	}
}

#[tokio::test]
async fn a_bad_order_is_refused_with_its_cause() {
	let (agent, origin) = (Running::with(ROOMY).await, Server::replying(vec![]).await);
	let good = serde_json::to_string(&order(&origin)).unwrap();
	for (body, cause) in [
		("hello".into(), "malformed"),
		(good.replace("\"0x", "\"0x00"), "nonce"),
		(good.replace("/file", &"/a".repeat(1024)), "2048 bytes"),
		(good.clone() + &" ".repeat(MAX_MESSAGE + 1 - good.len()), "longer than"),
	] {
		let reply = http().post(agent.url(FETCH_ROUTE)).body::<String>(body).send().await.unwrap();
		assert_eq!(reply.status(), 400);
		let Failure { code, message } = reply.json().await.unwrap();
		assert!(code == "bad_order" && message.contains(cause), "{message}");
	}
	assert_eq!(origin.connections(), 0);
}

#[test]
fn a_refusal_that_quotes_a_long_order_still_fits_in_a_message() {
	let failure = Failure::new("bad_order", "\u{1}".repeat(MAX_MESSAGE));
	assert!(serde_json::to_vec(&failure).unwrap().len() <= MAX_MESSAGE);
}
