//! URLs, origins and the heads of replies.

// The rules for a reply's head are private to their crate, so they are compiled here once more.
#[path = "../../../bandwidth/src/fetch/reply.rs"]
mod reply;

use crate::input::{for_part, take};
use codec::Encode;
use pallet_bandwidth_reputation::format::request::{Request, Scheme, WebOrigin};
use reqwest::{
	header::{self, HeaderMap, HeaderName, HeaderValue},
	StatusCode,
};
use std::net::Ipv6Addr;
use tollfree_bandwidth::fetch::{self as error, parse_url};
use url::Host;

/// The headers that some rule reads. An input names one by its place here.
const NAMES: [HeaderName; 4] = [
	header::CONTENT_LENGTH,
	header::CONTENT_RANGE,
	header::CONTENT_ENCODING,
	header::TRANSFER_ENCODING,
];

pub fn run(mut input: &[u8]) {
	match take::<u8>(&mut input) % 2 {
		0 => url(input),
		_ => head(input),
	}
}

/// The chain lists origins by one parser, and agents and witnesses dial by another, the crate `url`.
/// Whatever the first accepts, the second reads as the same scheme, host, port and path.
fn url(bytes: &[u8]) {
	if let Ok(origin) = WebOrigin::parse(bytes) {
		assert_eq!(WebOrigin::parse(origin.to_string().as_bytes()), Ok(origin));
	}
	let Ok(url) = bytes.to_vec().try_into() else { return };
	let Ok(origin) = (Request { url, range: None }).origin() else { return };
	let (text, host) = (str::from_utf8(bytes).unwrap(), str::from_utf8(&origin.host).unwrap());
	let (authority, path) =
		text.split_at(text.match_indices('/').nth(2).map_or(text.len(), |it| it.0));
	assert_eq!(WebOrigin::parse(authority.as_bytes()).as_ref(), Ok(&origin));

	let dialled = match parse_url(text) {
		Ok(dialled) => dialled,
		// The chain has no Unicode tables to judge Punycode by. Such a name is dialled by nobody.
		Err(_) if host.split('.').any(|label| label.starts_with("xn--")) => return,
		Err(error) => panic!("{text}: {error}"),
	};
	assert_eq!(dialled.scheme() == "https", origin.scheme == Scheme::Https, "{text}");
	match dialled.host().unwrap() {
		Host::Ipv6(address) => {
			assert_eq!(host.trim_matches(['[', ']']).parse::<Ipv6Addr>(), Ok(address))
		},
		other => assert_eq!(other.to_string(), host),
	}
	assert_eq!(dialled.port_or_known_default(), Some(origin.port), "{text}");
	assert_eq!(dialled.path(), if path.is_empty() { "/" } else { path });
	assert_eq!((dialled.query(), dialled.fragment()), (None, None), "{text}");
}

/// A status, then one header a line: a byte that picks from [`NAMES`], and the value.
fn status_and_headers(mut input: &[u8]) -> Option<(StatusCode, Vec<(HeaderName, HeaderValue)>)> {
	let status = StatusCode::from_u16(take(&mut input)).ok()?;
	let lines = input.split(|byte| *byte == b'\n').take(16).filter_map(|line| {
		let (name, value) = line.split_first()?;
		let name = NAMES[usize::from(*name) % NAMES.len()].clone();
		Some((name, HeaderValue::from_bytes(value.trim_ascii()).ok()?))
	});
	Some((status, lines.collect()))
}

/// An accepted head is no redirect, has no coding, and shows where its body ends. A part is the one
/// that was asked for, in the grammar of RFC 9110. The order of the headers decides nothing.
fn head(mut input: &[u8]) {
	let range: Option<(u64, u64)> = take(&mut input);
	let Some((status, lines)) = status_and_headers(input) else { return };
	let accept = |headers: &HeaderMap| reply::accept(status, headers, range.map(|(a, b)| a..=b));
	let headers: HeaderMap = lines.iter().cloned().collect();
	let outcome = accept(&headers);
	assert_eq!(accept(&lines.into_iter().rev().collect()), outcome, "{status} {headers:?}");
	let Ok(length) = outcome else { return };

	let values = |name| {
		let values = headers.get_all(name).iter();
		values.map(|it| String::from_utf8_lossy(it.as_bytes()).to_ascii_lowercase())
	};
	let number = |text: &str| {
		assert!(text.bytes().all(|it| it.is_ascii_digit()), "{status} {headers:?}");
		text.parse::<u64>().unwrap()
	};
	assert!(!status.is_redirection());
	assert!(values(header::CONTENT_ENCODING).all(|it| it == "identity"));
	assert!(values(header::TRANSFER_ENCODING).all(|it| it == "chunked"));
	let is_chunked = headers.contains_key(header::TRANSFER_ENCODING);

	if status != StatusCode::PARTIAL_CONTENT {
		assert!(status != StatusCode::OK || (range.is_none() && (is_chunked || length.is_some())));
		if let Some(length) = length {
			assert!(!is_chunked && values(header::CONTENT_LENGTH).all(|it| number(&it) == length));
		}
		return;
	}
	let ((first, last), length) = (range.unwrap(), length.unwrap());
	assert!(headers.contains_key(header::CONTENT_RANGE) && length > 0);
	let end = first.checked_add(length - 1).filter(|end| *end <= last).unwrap();
	for sent in values(header::CONTENT_RANGE) {
		let fields: Vec<_> = sent.split([' ', '-', '/']).collect();
		let ["bytes", from, to, total] = fields[..] else { panic!("{headers:?}") };
		assert_eq!((number(from), number(to)), (first, end));
		assert!(total == "*" || number(total) > end);
		assert!(end == last || number(total) - 1 == end, "a part ends before the file does");
	}
}

pub fn seeds() -> Vec<Vec<u8>> {
	let urls = [
		"http://a.example",
		"HTTPS://A-1.Example:8443/x/y.tar.gz",
		"http://127.0.0.1:8088/a%20b/c@d;e=f",
		"http://[::ffff:1.2.3.4]:81/",
		"https://xn--bcher-kva.example/.%2e./~",
		"http://u:p@a.example/../?q#f",
	];
	let line = |name, value: &str| {
		let place = NAMES.iter().position(|it| *it == name).unwrap();
		[&[(11 * NAMES.len() + place) as u8], value.as_bytes(), b"\n"].concat()
	};
	let head = |range: Option<(u64, u64)>, status: u16, lines: &[(HeaderName, &str)]| {
		let lines = lines.iter().flat_map(|(name, value)| line(name.clone(), value));
		(range, status).encode().into_iter().chain(lines).collect::<Vec<_>>()
	};
	let heads = [
		head(None, 200, &[(header::CONTENT_LENGTH, "12"), (header::CONTENT_ENCODING, "Identity")]),
		head(None, 404, &[(header::TRANSFER_ENCODING, "chunked")]),
		head(Some((2, 5)), 206, &[(header::CONTENT_RANGE, "bytes 2-5/*")]),
		head(
			Some((0, 99)),
			206,
			&[(header::CONTENT_RANGE, "bytes 0-9/10"), (header::CONTENT_LENGTH, "10")],
		),
	];
	[for_part(0, urls), for_part(1, heads)].concat()
}
