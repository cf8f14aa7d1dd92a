//! Plain HTTP requests. Each has a connection of its own, so none reaches another's origin.

use super::{
	bridge::bridge,
	desk::{Front, Router},
};
use crate::{
	cause::{Cause, Error, Stage},
	hop::Destination,
};
use hyper::{
	body::Incoming,
	client::conn::http1,
	header::{HeaderValue, CONNECTION, CONTENT_LENGTH, HOST, TRANSFER_ENCODING},
	HeaderMap, Request, Response, Uri, Version,
};
use hyper_util::rt::TokioIo;
use std::{pin::pin, time::Duration};
use tokio::time::timeout;

/// The longest head of a reply.
const MAX_HEAD: usize = 64 * 1024;

/// The most headers of a request or a reply.
pub const MAX_HEADERS: usize = 256;

/// How long the origin has to close after its reply, and the exit to send its count.
const CLOSE_TIME: Duration = Duration::from_secs(10);

/// The headers that are meant for the next hop alone, besides those that `Connection` names. This
/// proxy answers `Expect` itself.
const HOP_HEADERS: [&str; 8] = [
	"connection",
	"expect",
	"keep-alive",
	"proxy-authenticate",
	"proxy-authorization",
	"proxy-connection",
	"te",
	"upgrade",
];

/// Passes `request` on, and adds nothing that tells of the client or the proxy.
pub async fn forward<R: Router>(
	front: &Front<R>,
	mut request: Request<Incoming>,
) -> Result<Response<Incoming>, Error> {
	let destination = rewrite(&mut request);
	let granted = front.open(destination.as_ref()).await?;
	let broken = |_| {
		let error = Cause::Broken.at(Stage::Destination);
		front.refuse(destination.as_ref(), error);
		error
	};

	let (near, far) = bridge();
	let (mut sender, exchange) = http1::Builder::new()
		.max_buf_size(MAX_HEAD)
		.max_headers(MAX_HEADERS)
		.preserve_header_case(true)
		.handshake(TokioIo::new(near))
		.await
		.map_err(broken)?;
	// The task ends with the reply's body, or when that or this future is dropped.
	tokio::spawn(async move {
		let (mut carry, mut exchange) = (pin!(granted.carry(far)), Box::pin(exchange));
		tokio::select! {
			() = &mut carry => drop(exchange.await),
			_ = &mut exchange => {
				drop(exchange);
				let _ = timeout(CLOSE_TIME, carry).await;
			},
		}
	});
	let mut response = sender.send_request(request).await.map_err(broken)?;
	strip(response.headers_mut());
	// An old origin's reply is then sent in chunks, which shows where it ends.
	*response.version_mut() = Version::HTTP_11;
	Ok(response)
}

/// Turns a request to a proxy into one to its origin, and tells which that is.
fn rewrite(request: &mut Request<Incoming>) -> Option<Destination> {
	let uri = std::mem::take(request.uri_mut());
	let authority = uri.authority().filter(|_| uri.scheme_str() == Some("http"))?;
	let host_and_port = authority.as_str().rsplit('@').next()?;
	let port = match host_and_port.strip_prefix(authority.host())? {
		"" | ":" => 80,
		_ => authority.port_u16()?,
	};
	let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
	*request.uri_mut() = Uri::try_from(format!("{}{query}", uri.path())).ok()?;
	*request.version_mut() = Version::HTTP_11;

	let headers = request.headers_mut();
	strip(headers);
	headers.insert(HOST, HeaderValue::from_str(host_and_port).ok()?);
	headers.insert(CONNECTION, HeaderValue::from_static("close"));
	Destination::new(authority.host(), port)
}

fn strip(headers: &mut HeaderMap) {
	let named = headers.get_all(CONNECTION).iter().filter_map(|value| value.to_str().ok());
	let named: Vec<_> =
		named.flat_map(|list| list.split(',')).map(|name| name.trim().to_owned()).collect();
	if headers.contains_key(TRANSFER_ENCODING) {
		// With both, two readers could differ on where the body ends (RFC 9112, 6.3).
		headers.remove(CONTENT_LENGTH);
	}
	for name in named.iter().map(String::as_str).chain(HOP_HEADERS) {
		headers.remove(name);
	}
}
