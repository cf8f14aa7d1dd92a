//! The real client, against replies that no honest agent sends.

use crate::{
	relaying::{TestNotary, CHAIN, CLIENT},
	server::{raw, sized, Server, Then, ROOMY},
};
use codec::Encode;
use std::time::Duration;
use tollfree_bandwidth::{
	agent::Notary,
	client::{BadReceipt, Client, Delivery, DeliveryError, MAX_BLOCKS_AHEAD},
	fetch::Limits,
	format::{content::Content, request::ByteRange},
	hashing::Hasher,
	wire::{FrameKind, Order},
	Receipt, SignedReceipt,
};

const BODY: &[u8] = b"hello, world";

/// No agent in this file fetches anything, so the URL is only a name.
fn order() -> Order {
	Order { nonce: [3; 16], ..Order::new(CLIENT, "http://origin.invalid/file", None) }
}

fn signed(change: impl FnOnce(&mut Receipt)) -> SignedReceipt {
	let notary = TestNotary(None);
	let mut receipt = Receipt {
		chain: CHAIN.genesis,
		agent: notary.account(),
		client: CLIENT,
		request: order().request().unwrap(),
		status: 200,
		content: Content::of(BODY),
		block: CHAIN.block,
		nonce: order().nonce,
	};
	change(&mut receipt);
	SignedReceipt { signature: notary.sign(&receipt.payload()), receipt }
}

fn frame(kind: FrameKind, payload: &[u8]) -> Vec<u8> {
	[&kind.head(payload.len() as u32)[..], payload].concat()
}

fn frames(body: &[u8], receipt: &SignedReceipt) -> Vec<u8> {
	[frame(FrameKind::Data, body), frame(FrameKind::Receipt, &receipt.encode())].concat()
}

async fn fetch(agent: &Server, limits: Limits) -> Result<Delivery, DeliveryError> {
	let (client, url) = (Client::new(limits, None).unwrap(), agent.url("/").parse().unwrap());
	client.fetch(&url, &order(), Hasher::default(), |_, _| {}).await
}

async fn receive(frames: &[u8]) -> Result<Delivery, DeliveryError> {
	fetch(&Server::replying(sized(200, &[], frames)).await, ROOMY).await
}

#[tokio::test]
async fn frames_may_be_cut_anywhere() {
	let one_by_one = frames(BODY, &signed(|_| {})).into_iter().flat_map(|byte| {
		let [one, cr, lf] = *b"1\r\n";
		[one, cr, lf, byte, cr, lf]
	});
	let reply = raw(200, &["Transfer-Encoding: chunked"], &one_by_one.collect::<Vec<_>>());
	let delivery = fetch(&Server::replying(reply).await, ROOMY).await.unwrap();
	assert!(delivery.matches_body());
	assert_eq!(delivery.verify_receipt(&order(), &CHAIN), Ok(()));
}

#[tokio::test]
async fn a_changed_padded_cut_or_overbilled_body_does_not_match() {
	let (honest, inflated) = (signed(|_| {}), signed(|receipt| receipt.content.length += 1));
	let cases: [(&[u8], _); 4] = [
		(b"hello, World", &honest),
		(b"hello, world\0", &honest),
		(b"hello, worl", &honest),
		(BODY, &inflated),
	];
	for (body, receipt) in cases {
		let delivery = receive(&frames(body, receipt)).await.unwrap();
		assert!(!delivery.matches_body());
		assert_eq!(delivery.verify_receipt(&order(), &CHAIN), Ok(()));
	}
}

#[test]
fn a_receipt_that_could_not_open_a_check_is_rejected() {
	let verify = |signed| {
		Delivery { signed, received: Content::of(BODY) }.verify_receipt(&order(), &CHAIN).err()
	};
	let forged = SignedReceipt { signature: TestNotary(None).sign(b"other"), ..signed(|_| {}) };
	assert_eq!(verify(forged), Some(BadReceipt::Signature));
	assert_eq!(verify(signed(|it| it.chain = [0; 32])), Some(BadReceipt::Chain));
	assert_eq!(verify(signed(|it| it.client = [0; 32].into())), Some(BadReceipt::Client));
	assert_eq!(verify(signed(|it| it.request.url.truncate(22))), Some(BadReceipt::Request));
	let range = Some(ByteRange { first: 0, last: 11 });
	assert_eq!(verify(signed(|it| it.request.range = range)), Some(BadReceipt::Request));
	assert_eq!(verify(signed(|it| it.nonce = [0; 16])), Some(BadReceipt::Nonce));
	assert_eq!(verify(signed(|it| it.block -= 75)), None);
	assert_eq!(verify(signed(|it| it.block -= 76)), Some(BadReceipt::Stale));
	assert_eq!(verify(signed(|it| it.block += MAX_BLOCKS_AHEAD)), None);
	assert_eq!(verify(signed(|it| it.block += MAX_BLOCKS_AHEAD + 1)), Some(BadReceipt::Future));
}

#[tokio::test]
async fn a_broken_stream_is_named() {
	let whole = frames(BODY, &signed(|_| {}));
	let trailing = [signed(|_| {}).encode(), vec![0]].concat();
	for (stream, code) in [
		(vec![], "no_receipt"),
		(frame(FrameKind::Data, BODY), "no_receipt"),
		(whole[..whole.len() - 1].to_vec(), "no_receipt"),
		(b"<html>".to_vec(), "malformed_reply"),
		(frame(FrameKind::Receipt, &trailing), "malformed_reply"),
		(frame(FrameKind::Failure, b"{"), "malformed_reply"),
		(FrameKind::Receipt.head(u32::MAX).to_vec(), "malformed_reply"),
		(FrameKind::Data.head(u32::MAX).to_vec(), "too_large"),
	] {
		assert_eq!(receive(&stream).await.unwrap_err().code(), code);
	}
}

#[tokio::test]
async fn a_silent_agent_is_given_up_on() {
	let agent = Server::start(Then::Hang, |_| raw(200, &["Content-Length: 99"], &[0])).await;
	let limits = Limits { max_stall: Duration::from_millis(100), ..ROOMY };
	assert_eq!(fetch(&agent, limits).await.unwrap_err().code(), "agent_stalled");
}

#[tokio::test]
async fn an_agent_cannot_redirect_the_client() {
	let agent = Server::replying(sized(307, &["Location: /elsewhere"], b"")).await;
	assert_eq!(fetch(&agent, ROOMY).await.unwrap_err().code(), "malformed_reply");
	assert_eq!(agent.connections(), 1);
}

#[tokio::test]
async fn an_agents_words_cannot_drive_the_terminal() {
	let json = br#"{"code": "busy\u0007", "message": "it\u001b[2J is\n full"}"#;
	let error = fetch(&Server::replying(sized(503, &[], json)).await, ROOMY).await.unwrap_err();
	assert_eq!((error.code(), &*error.to_string()), ("busy", "it reports that it[2J is full"));
}
