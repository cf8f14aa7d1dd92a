//! The HTTP proxy: CONNECT, and the replies that give a refusal's cause.

use super::{
	desk::{Front, Promise, Router},
	forward::{forward, MAX_HEADERS},
};
use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
	lock::lock,
	net::Edge,
};
use bytes::Bytes;
use http_body_util::{Either, Full};
use hyper::{
	body::Incoming,
	header::{HeaderValue, CONNECTION, CONTENT_TYPE},
	server::conn::http1,
	service::service_fn,
	Method, Request, Response, StatusCode,
};
use hyper_util::rt::{TokioIo, TokioTimer};
use std::{
	convert::Infallible,
	io::Cursor,
	sync::{Arc, Mutex},
	time::Duration,
};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

/// The longest head of a request, and the most of a body that waits for the program. Two
/// pieces of a body fill it, where 16 KiB would let a third one in.
const BUFFER: usize = 16_000;

/// How long a socket may wait for its next request.
const KEEP_ALIVE: Duration = Duration::from_secs(30);

type Body = Either<Incoming, Full<Bytes>>;

pub async fn serve<R: Router>(front: Arc<Front<R>>, mut socket: Edge) {
	if let Some((promise, early)) = Box::pin(answer_requests(front.clone(), &mut socket)).await {
		let (reader, writer) = tokio::io::split(socket);
		front.keep(promise, tokio::io::join(Cursor::new(early).chain(reader), writer)).await;
	}
}

/// Answers requests until the socket ends or a CONNECT is granted. With that connection come the
/// bytes that the program has sent ahead.
async fn answer_requests<R: Router>(
	front: Arc<Front<R>>,
	socket: &mut Edge,
) -> Option<(Promise, Vec<u8>)> {
	let tunnel = Arc::new(Mutex::new(None));
	let service = service_fn(|request| {
		let (front, tunnel) = (front.clone(), tunnel.clone());
		Box::pin(async move {
			Ok::<_, Infallible>(answer(&front, request, &tunnel).await.unwrap_or_else(refusal))
		})
	});
	let outcome = http1::Builder::new()
		.timer(TokioTimer::new())
		.header_read_timeout(KEEP_ALIVE)
		.max_buf_size(BUFFER)
		.max_headers(MAX_HEADERS)
		.half_close(true)
		.preserve_header_case(true)
		.auto_date_header(false)
		.serve_connection(TokioIo::new(&mut *socket), service)
		.without_shutdown()
		.await
		.map(|parts| parts.read_buf.to_vec());
	let promise = lock(&tunnel).take();
	match (outcome, promise) {
		(Ok(early), Some(promise)) => return Some((promise, early)),
		(Ok(_), None) => {},
		(Err(error), _) if error.is_timeout() => {},
		(Err(error), _) if error.is_parse() => {
			front.refuse(None, Cause::BadRequest.at(Stage::Proxy))
		},
		// A reply was cut, and the reset says so even where it had no length.
		(Err(_), _) => return None,
	}
	let _ = socket.shutdown().await;
	None
}

async fn answer<R: Router>(
	front: &Front<R>,
	request: Request<Incoming>,
	tunnel: &Mutex<Option<Promise>>,
) -> Result<Response<Body>, Error> {
	if request.method() != Method::CONNECT {
		return Ok(forward(front, request).await?.map(Either::Left));
	}
	let promise = front.promise(Destination::of(request.uri()).as_ref()).await?;
	*lock(tunnel) = Some(promise);
	Ok(Response::new(Either::Right(Full::default())))
}

/// The cause is in a header too (RFC 9209), since few programs show the body of a failed CONNECT.
fn refusal(error: Error) -> Response<Body> {
	let (status, kind) = match error.cause {
		Cause::BadRequest => (StatusCode::BAD_REQUEST, "http_request_error"),
		Cause::PrivateAddress => (StatusCode::FORBIDDEN, "destination_ip_prohibited"),
		Cause::PortNotServed | Cause::NoLogin | Cause::NotARelay => {
			(StatusCode::FORBIDDEN, "http_request_denied")
		},
		Cause::Busy | Cause::LoginLimit => {
			(StatusCode::SERVICE_UNAVAILABLE, "connection_limit_reached")
		},
		Cause::NoChain | Cause::NoRelay | Cause::NoExit => {
			(StatusCode::SERVICE_UNAVAILABLE, "destination_unavailable")
		},
		Cause::TimedOut => (StatusCode::GATEWAY_TIMEOUT, "connection_timeout"),
		Cause::Unresolved => (StatusCode::BAD_GATEWAY, "dns_error"),
		Cause::ConnectionRefused => (StatusCode::BAD_GATEWAY, "connection_refused"),
		Cause::WrongKey => (StatusCode::BAD_GATEWAY, "tls_certificate_error"),
		Cause::Broken => (StatusCode::BAD_GATEWAY, "connection_terminated"),
		Cause::Unreachable | Cause::NotAnExit => {
			(StatusCode::BAD_GATEWAY, "destination_unavailable")
		},
	};
	let (at, cause) = (error.at.code(), error.cause.code());
	let mut response = Response::new(Either::Right(format!("{cause}: {error}\n").into()));
	*response.status_mut() = status;
	let headers = response.headers_mut();
	headers.insert(CONTENT_TYPE, HeaderValue::from_static("text/plain; charset=utf-8"));
	headers.insert(CONNECTION, HeaderValue::from_static("close"));
	if let Ok(value) = format!("tollfree; error={kind}; details=\"{at} {cause}\"").try_into() {
		headers.insert("proxy-status", value);
	}
	response
}
