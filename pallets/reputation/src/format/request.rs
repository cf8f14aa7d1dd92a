//! Requests, and the origins that they are matched against.
//!
//! A receipt can name any URL, but a check takes only those that every HTTP client reads the same
//! way. So this parser refuses whatever a lenient one would repair.

use super::{hash, Digest};
use alloc::string::String;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::fmt;
use frame_support::{ensure, traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;

/// The most bytes in a URL.
pub const MAX_URL_LENGTH: u32 = 2048;

/// An absolute URL, as text.
pub type Url = BoundedVec<u8, ConstU32<MAX_URL_LENGTH>>;

/// Part of a resource. Both ends are included, as in HTTP's `Range` header.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct ByteRange {
	/// The offset of the first byte.
	pub first: u64,
	/// The offset of the last byte.
	pub last: u64,
}

/// One GET.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct Request {
	/// The resource.
	pub url: Url,
	/// The part of it, or `None` for all.
	pub range: Option<ByteRange>,
}

impl Request {
	/// A request for any URL that fits. Only [`Self::origin`] says whether it can be checked.
	pub fn new(url: &str, range: Option<ByteRange>) -> Result<Self, RequestError> {
		let url = url.as_bytes().to_vec().try_into().map_err(|_| RequestError::TooLong)?;
		Ok(Self { url, range })
	}

	/// The request's origin, if the request has a form that can be checked.
	pub fn origin(&self) -> Result<WebOrigin, RequestError> {
		let (origin, path) = split(&self.url)?;
		ensure_plain(path)?;
		ensure!(self.range.is_none_or(|range| range.first <= range.last), RequestError::Range);
		Ok(origin)
	}
}

/// How an origin is reached.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Scheme {
	/// Plain HTTP.
	#[codec(index = 0)]
	Http,
	/// HTTP over TLS.
	#[codec(index = 1)]
	Https,
}

/// A scheme, a host and a port. Two origins match only if all three are equal.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct WebOrigin {
	/// The scheme.
	pub scheme: Scheme,
	/// A name, an IPv4 address or an IPv6 address in brackets, in lower case.
	pub host: BoundedVec<u8, ConstU32<253>>,
	/// The port, also where the URL left it out.
	pub port: u16,
}

impl WebOrigin {
	/// Reads `scheme://host[:port]`, with at most a `/` after it.
	pub fn parse(url: &[u8]) -> Result<Self, RequestError> {
		let (origin, path) = split(url)?;
		ensure!(matches!(path, b"" | b"/"), RequestError::NotAnOrigin);
		Ok(origin)
	}

	/// The hash that the origin is stored under.
	pub fn id(&self) -> Digest {
		self.using_encoded(hash)
	}
}

impl fmt::Display for WebOrigin {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let scheme = match self.scheme {
			Scheme::Http => "http",
			Scheme::Https => "https",
		};
		write!(f, "{scheme}://{}:{}", String::from_utf8_lossy(&self.host), self.port)
	}
}

/// Why a request cannot be checked, or a URL is not an origin.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum RequestError {
	/// The URL has more than [`MAX_URL_LENGTH`] bytes.
	TooLong,
	/// It does not start with `http://` or `https://`.
	Scheme,
	/// The host is missing or malformed, or has a user name before it.
	Host,
	/// The port is not a number from 1 to 65535.
	Port,
	/// It has a query or a fragment.
	Query,
	/// The path has a `.` or `..` segment, a bad escape, or a character that needs one.
	Path,
	/// The range ends before it starts.
	Range,
	/// An origin was wanted, and the URL has a path.
	NotAnOrigin,
}

impl fmt::Display for RequestError {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		f.write_str(match self {
			Self::TooLong => "the URL is longer than 2048 bytes",
			Self::Scheme => "the URL does not start with http:// or https://",
			Self::Host => "the URL's host is missing or malformed, or has a user name before it",
			Self::Port => "the URL's port is not a number from 1 to 65535",
			Self::Query => "the URL has a query or a fragment",
			Self::Path => "the URL's path has a dot segment or a character that is not escaped",
			Self::Range => "the byte range ends before it starts",
			Self::NotAnOrigin => "an origin has no path",
		})
	}
}

impl core::error::Error for RequestError {}

/// Splits a URL into its origin and its path.
fn split(url: &[u8]) -> Result<(WebOrigin, &[u8]), RequestError> {
	let (scheme, rest) = split_before(url, b':');
	let (scheme, default_port) = match &scheme.to_ascii_lowercase()[..] {
		b"http" => (Scheme::Http, 80),
		b"https" => (Scheme::Https, 443),
		_ => return Err(RequestError::Scheme),
	};
	let rest = rest.strip_prefix(b"://").ok_or(RequestError::Scheme)?;
	ensure!(!rest.iter().any(|byte| matches!(byte, b'?' | b'#')), RequestError::Query);

	let (authority, path) = split_before(rest, b'/');
	ensure!(!authority.contains(&b'@'), RequestError::Host);
	let (host, port) = match authority.iter().position(|byte| *byte == b']') {
		Some(bracket) => authority.split_at(bracket.saturating_add(1)),
		None => split_before(authority, b':'),
	};
	ensure!(is_host(host), RequestError::Host);
	let host = host.to_ascii_lowercase().try_into().map_err(|_| RequestError::Host)?;
	let port = match port {
		[] => default_port,
		[b':', digits @ ..] => parse_port(digits).ok_or(RequestError::Port)?,
		_ => return Err(RequestError::Host),
	};
	Ok((WebOrigin { scheme, host, port }, path))
}

fn split_before(bytes: &[u8], mark: u8) -> (&[u8], &[u8]) {
	bytes.split_at(bytes.iter().position(|byte| *byte == mark).unwrap_or(bytes.len()))
}

fn is_host(host: &[u8]) -> bool {
	match host {
		[b'[', address @ .., b']'] => core::str::from_utf8(address)
			.is_ok_and(|address| address.parse::<core::net::Ipv6Addr>().is_ok()),
		// HTTP clients read `063.0.0.1` and `0x7f.1` as addresses, and not as the ones they seem.
		address if ends_in_number(address) => core::str::from_utf8(address)
			.is_ok_and(|address| address.parse::<core::net::Ipv4Addr>().is_ok()),
		name => name.split(|byte| *byte == b'.').all(|label| {
			!label.is_empty()
				&& label.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'-')
		}),
	}
}

fn ends_in_number(host: &[u8]) -> bool {
	match host.rsplit(|byte| *byte == b'.').next().unwrap_or_default() {
		[b'0', b'x' | b'X', digits @ ..] => digits.iter().all(u8::is_ascii_hexdigit),
		digits => digits.iter().all(u8::is_ascii_digit),
	}
}

fn parse_port(digits: &[u8]) -> Option<u16> {
	let port = digits.iter().try_fold(0u16, |port, digit| {
		let digit = u16::try_from(char::from(*digit).to_digit(10)?).ok()?;
		port.checked_mul(10)?.checked_add(digit)
	})?;
	(port != 0).then_some(port)
}

/// Refuses a path that an HTTP client might rewrite before sending it.
fn ensure_plain(path: &[u8]) -> Result<(), RequestError> {
	let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"/%-._~!$&'()*+,;=:@".contains(byte);
	let completes_escape =
		|rest: &[u8]| rest.get(..2).is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit));
	let is_dots = |segment: &[u8]| {
		[".", "..", "%2e", ".%2e", "%2e.", "%2e%2e"]
			.iter()
			.any(|dots| segment.eq_ignore_ascii_case(dots.as_bytes()))
	};
	ensure!(path.iter().all(allowed), RequestError::Path);
	ensure!(path.split(|byte| *byte == b'%').skip(1).all(completes_escape), RequestError::Path);
	ensure!(!path.split(|byte| *byte == b'/').any(is_dots), RequestError::Path);
	Ok(())
}
