//! What a witness makes of a download, given the claims of its check.

use crate::server::{chunks, fetcher, file, raw, sized, Server, Then, ROOMY};
use pallet_bandwidth_reputation::rules::quorum::OVERRUN;
use std::time::SystemTime;
use tempfile::tempdir;
use tollfree_bandwidth::{
	fetch::Limits,
	format::{
		content::{Commitment, Content},
		request::Request,
	},
	stillness::Sign,
	store::{Claims, DownloadError, Finding, Seat, Store},
};

fn seat(server: &Server) -> Seat {
	Seat { check: 5, request: Request::new(&server.url("/file"), None).unwrap(), salt: [1; 32] }
}

fn claims(bodies: &[&[u8]]) -> Claims {
	Claims {
		bodies: bodies.iter().map(|body| Content::of(body)).collect(),
		signed: SystemTime::now(),
	}
}

async fn examine(reply: Vec<u8>, claimed: &[u8]) -> Result<Finding, DownloadError> {
	let (folder, server) = (tempdir().unwrap(), Server::replying(reply).await);
	let (store, seat) = (Store::open(folder.path()).unwrap(), seat(&server));
	let fetcher = fetcher(Limits { max_bytes: 100_000, ..ROOMY });
	let outcome = store.examine(&fetcher, &seat, &claims(&[claimed])).await;
	drop(store);
	let kept = Store::open(folder.path()).unwrap().finding(&seat);
	assert_eq!(kept, outcome.as_ref().ok().copied());
	outcome
}

#[tokio::test]
async fn it_stops_soon_after_the_longest_claim_and_can_download_that_start_again() {
	// The origin announces a gibibyte, and hangs after two mebibytes.
	let start = file(2 << 20);
	let reply = raw(200, &["Content-Length: 1073741824"], &start);
	let server = Server::start(Then::Hang, move |_| reply.clone()).await;
	let (folder, seat, fetcher) = (tempdir().unwrap(), seat(&server), fetcher(ROOMY));
	let store = Store::open(folder.path()).unwrap();

	let found = store.examine(&fetcher, &seat, &claims(&[&[0], &[0; 7]])).await.unwrap();
	let commitment = Commitment::of(&start[..7 + OVERRUN as usize], &seat.salt);
	assert_eq!(found, Finding { commitment, sign: None });

	store.forget(seat.check).unwrap();
	assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
	let restored = store.restore(&fetcher, &seat, commitment.content.length).await.unwrap();
	assert_eq!(restored, commitment);
}

#[tokio::test]
async fn a_copy_that_a_proxy_may_have_cut_convicts_nobody_and_an_altered_one_does() {
	let body = file(5_000);
	let chunked = || raw(200, &["Transfer-Encoding: chunked", "ETag: \"a\""], &chunks(&body));
	let sign = async |reply, claimed| examine(reply, claimed).await.unwrap().sign;
	assert_eq!(sign(chunked(), &body[..2_500]).await, Some(Sign::Cut));
	assert_eq!(sign(chunked(), &body[1..2_501]).await, None);
	assert_eq!(sign(chunked(), &body).await, None);
	assert_eq!(sign(sized(200, &[], &body), &body[..2_500]).await, None);
}

#[tokio::test]
async fn only_what_the_origin_answered_disputes_a_receipt() {
	for (reply, code, disputes) in [
		(sized(404, &[], b"gone"), "status", true),
		(sized(302, &["Location: /b"], b""), "redirect", true),
		(sized(200, &["Content-Encoding: gzip"], b"zip"), "compressed", true),
		(sized(200, &[], &file(100_001)), "too_large", true),
		(raw(200, &["Content-Length: 9"], b"cut"), "short_body", false),
		(b"no HTTP".to_vec(), "connection", false),
	] {
		let error = examine(reply, b"claimed").await.unwrap_err();
		assert_eq!((error.code(), error.disputes()), (code, disputes));
	}
}
