//! What an audit makes of replies. A server that answers any request stands in for the proxy.

use crate::server::{chunks, file, raw, sized, FakeResolver, Server, Then, ROOMY};
use std::{net::Ipv4Addr, time::Duration};
use tollfree_bandwidth::{
	audit::{
		judge,
		Finding::{self, Altered, Delivered, Undelivered},
		Prober, Unusable, MAX_BYTES,
	},
	fetch::{FetchError, Settings},
};

const TIME: Duration = Duration::from_secs(600);

fn prober(allow_private: bool) -> Prober {
	let settings = Settings { limits: ROOMY, allow_private, extra_roots: None };
	Prober::new(settings, FakeResolver::new(&[])).unwrap()
}

async fn finding(body: &[u8], proxy: Server, time: Duration) -> Finding {
	let (origin, prober) = (Server::replying(sized(200, &[], body)).await, prober(true));
	let url = origin.url("/file");
	let original = prober.original(&url, TIME).await.unwrap();
	let through = (Ipv4Addr::LOCALHOST, proxy.port).into();
	let finding = prober.compare(&url, &original, through, time).await.unwrap();
	assert_eq!(origin.connections(), 1);
	for request in proxy.requests() {
		assert!(request.starts_with(&format!("GET {url} ")) && !request.contains("tollfree"));
	}
	finding
}

#[tokio::test]
async fn only_a_reply_that_would_pass_for_the_origins_is_altered() {
	let body = file(100_000);
	let mut flipped = body.clone();
	flipped[99_999] ^= 1;
	let cut = sized(200, &[], &body)[..90_000].to_vec();
	for (reply, expected) in [
		(sized(200, &[], &flipped), Altered),
		(sized(200, &[], &body[..99_999]), Altered),
		(sized(200, &[], &[&body[..], b"!"].concat()), Altered),
		(sized(302, &["Location: /elsewhere"], b""), Altered),
		(sized(204, &[], b""), Altered),
		(sized(502, &[], b"no"), Undelivered),
		(sized(429, &[], b"no"), Undelivered),
		(cut, Undelivered),
		(vec![], Undelivered),
	] {
		assert_eq!(finding(&body, Server::replying(reply).await, TIME).await, expected);
	}
	for reply in [sized(200, &[], &body), raw(200, &["Transfer-Encoding: chunked"], &chunks(&body))]
	{
		assert!(matches!(
			finding(&body, Server::replying(reply).await, TIME).await,
			Delivered(1..)
		));
	}
}

#[tokio::test]
async fn of_a_large_file_the_start_is_compared() {
	let body = file(MAX_BYTES + 100_000);
	let start = sized(200, &[], &body)[..MAX_BYTES + 1_000].to_vec();
	let proxy = Server::start(Then::Hang, move |_| start.clone()).await;
	assert!(matches!(finding(&body, proxy, TIME).await, Delivered(1..)));

	let mut flipped = body.clone();
	flipped[MAX_BYTES - 1] ^= 1;
	let proxy = Server::replying(sized(200, &[], &flipped)).await;
	assert_eq!(finding(&body, proxy, TIME).await, Altered);
}

#[tokio::test]
async fn an_exit_that_starts_well_and_goes_silent_has_not_delivered() {
	let body = file(200_000);
	let start = sized(200, &[], &body)[..1_000].to_vec();
	let proxy = Server::start(Then::Hang, move |_| start.clone()).await;
	assert_eq!(finding(&body, proxy, Duration::from_millis(200)).await, Undelivered);
}

#[tokio::test]
async fn a_file_that_proves_nothing_is_not_used() {
	for (reply, cause) in [
		(sized(404, &[], b"no"), Unusable::Status(404)),
		(sized(200, &[], b""), Unusable::Empty),
		(sized(200, &["Set-Cookie: a=b"], b"yours"), Unusable::Personal),
		(sized(200, &["Cache-Control: private"], b"yours"), Unusable::Personal),
	] {
		let origin = Server::replying(reply).await;
		assert_eq!(prober(true).original(&origin.url("/file"), TIME).await, Err(cause));
	}
	let origin = Server::replying(sized(200, &[], b"file")).await;
	let refusal = prober(false).original(&origin.url("/file"), TIME).await;
	assert_eq!((refusal, origin.connections()), (Err(FetchError::PrivateAddress.into()), 0));
}

#[test]
fn the_better_relay_counts_unless_either_saw_altered_bytes() {
	assert_eq!(judge(&[Delivered(1), Delivered(5)]), Some(5));
	assert_eq!(judge(&[Undelivered, Delivered(5)]), Some(5));
	assert_eq!(judge(&[Delivered(5), Altered]), None);
	assert_eq!(judge(&[Undelivered, Undelivered]), None);
}
