//! What a fetcher makes of each kind of reply.

use crate::server::{chunks, fetcher, file, raw, sized, Server, Then, ROOMY};
use std::{ops::RangeInclusive, time::Duration};
use tollfree_bandwidth::fetch::{FetchError, Limits};

const CHUNKED: &str = "Transfer-Encoding: chunked";

async fn read(
	server: &Server,
	range: Option<RangeInclusive<u64>>,
	limits: Limits,
) -> Result<(u16, Vec<u8>), FetchError> {
	let mut download = fetcher(limits).get(&server.url("/file"), range).await?;
	let mut body = vec![];
	while let Some(piece) = download.piece().await? {
		body.extend_from_slice(&piece);
	}
	Ok((download.status(), body))
}

async fn whole(reply: Vec<u8>) -> Result<(u16, Vec<u8>), FetchError> {
	read(&Server::replying(reply).await, None, ROOMY).await
}

async fn bytes_2_to_5(reply: Vec<u8>) -> Result<(u16, Vec<u8>), FetchError> {
	read(&Server::replying(reply).await, Some(2..=5), ROOMY).await
}

#[tokio::test]
async fn sized_chunked_and_empty_bodies_arrive_whole() {
	for body in [vec![], file(1), file(300_000)] {
		assert_eq!(whole(sized(200, &[], &body)).await, Ok((200, body.clone())));
		assert_eq!(whole(raw(200, &[CHUNKED], &chunks(&body))).await, Ok((200, body)));
	}
}

#[tokio::test]
async fn an_error_page_is_a_reply_like_any_other() {
	assert_eq!(whole(sized(404, &[], b"gone")).await, Ok((404, b"gone".to_vec())));
}

#[tokio::test]
async fn requests_are_plain_gets_without_cookies() {
	let server = Server::replying(sized(200, &["Set-Cookie: id=1"], b"hello")).await;
	let fetcher = fetcher(ROOMY);
	for _ in 0..2 {
		fetcher.get(&server.url("/file"), None).await.unwrap();
	}
	let requests = server.requests();
	assert!(requests[0].starts_with("GET /file HTTP/1.1\r\n"));
	assert!(requests[0].contains("accept-encoding: identity\r\n"));
	assert_eq!(requests[0], requests[1]);
}

#[tokio::test]
async fn a_redirect_to_itself_is_not_followed() {
	for status in [301, 302, 303, 307, 308] {
		let server = Server::replying(sized(status, &["Location: /file"], b"")).await;
		assert_eq!(read(&server, None, ROOMY).await, Err(FetchError::Redirect(status)));
		assert_eq!(server.connections(), 1);
	}
}

#[tokio::test]
async fn an_encoded_reply_is_a_failure() {
	for reply in [
		sized(200, &["Content-Encoding: gzip"], b"x"),
		sized(200, &["Content-Encoding: identity", "Content-Encoding: br"], b"x"),
		raw(200, &["Transfer-Encoding: gzip, chunked"], &chunks(b"x")),
	] {
		assert_eq!(whole(reply).await, Err(FetchError::Compressed));
	}
	assert!(whole(sized(200, &["Content-Encoding: Identity"], b"x")).await.is_ok());
}

#[tokio::test]
async fn a_short_body_is_a_failure_in_every_framing() {
	let cut = |result| matches!(result, Err(FetchError::ShortBody(_)));
	assert!(cut(whole(raw(200, &["Content-Length: 6"], b"hello")).await));
	assert!(cut(whole(raw(200, &[CHUNKED], b"5\r\nhello\r\n")).await));
	assert!(cut(bytes_2_to_5(raw(206, &["Content-Range: bytes 2-5/9"], b"abc")).await));
	assert_eq!(whole(raw(200, &[], b"hello")).await, Err(FetchError::Unframed));
}

#[tokio::test]
async fn a_range_arrives_as_asked_or_up_to_the_end_of_the_file() {
	for (sent, body) in [("2-5/9", "cdef"), ("2-5/*", "cdef"), ("2-3/4", "cd")] {
		let header = format!("Content-Range: bytes {sent}");
		let server = Server::replying(sized(206, &[&header], body.as_bytes())).await;
		assert_eq!(read(&server, Some(2..=5), ROOMY).await, Ok((206, body.into())));
		assert!(server.requests()[0].contains("range: bytes=2-5\r\n"));
	}
}

#[tokio::test]
async fn any_other_answer_to_a_range_is_a_failure() {
	assert_eq!(bytes_2_to_5(sized(200, &[], b"abcdefghi")).await, Err(FetchError::RangeIgnored));
	for reply in [
		sized(206, &[], b"cdef"),
		sized(206, &["Content-Range: bytes 1-4/9"], b"bcde"),
		sized(206, &["Content-Range: bytes 2-4/9"], b"cde"),
		sized(206, &["Content-Range: bytes 2-6/9"], b"cdefg"),
		sized(206, &["Content-Range: bytes 2-5/9"], b"cde"),
		sized(206, &["Content-Range: bytes 2-0/1"], b""),
		sized(206, &["Content-Range: bytes +2-5/9"], b"cdef"),
		sized(206, &["Content-Range: bytes 2-5/9", "Content-Range: bytes 1-4/9"], b"cdef"),
		raw(206, &["Content-Range: bytes 2-5/9", CHUNKED], &chunks(b"cdefg")),
	] {
		assert_eq!(bytes_2_to_5(reply).await, Err(FetchError::WrongRange));
	}
	let unasked = sized(206, &["Content-Range: bytes 2-5/9"], b"cdef");
	assert_eq!(whole(unasked).await, Err(FetchError::WrongRange));
}

#[tokio::test]
async fn the_byte_limit_is_exact_and_needs_no_announced_length() {
	let limits = Limits { max_bytes: 5000, ..ROOMY };
	let chunked = |length| Server::replying(raw(200, &[CHUNKED], &chunks(&file(length))));
	assert!(read(&chunked(5000).await, None, limits).await.is_ok());
	assert_eq!(read(&chunked(5001).await, None, limits).await, Err(FetchError::TooLarge(5000)));

	// This server never sends the body, so the refusal can only come from the head.
	let announced = Server::start(Then::Hang, |_| raw(200, &["Content-Length: 5001"], b"")).await;
	assert_eq!(read(&announced, None, limits).await, Err(FetchError::TooLarge(5000)));
}

#[tokio::test]
async fn silence_before_or_inside_the_body_hits_the_nearer_time_limit() {
	let short = Duration::from_millis(100);
	for reply in [vec![], raw(200, &["Content-Length: 6"], b"hel")] {
		let server = Server::start(Then::Hang, move |_| reply.clone()).await;
		let stalled = read(&server, None, Limits { max_stall: short, ..ROOMY }).await;
		assert_eq!(stalled, Err(FetchError::Stalled(short)));
		let slow = read(&server, None, Limits { max_time: short, ..ROOMY }).await;
		assert_eq!(slow, Err(FetchError::TooSlow(short)));
	}
}

#[tokio::test]
async fn a_reply_that_is_not_http_is_a_connection_failure() {
	assert!(matches!(whole(b"hello\r\n\r\n".to_vec()).await, Err(FetchError::Connection(_))));
}
