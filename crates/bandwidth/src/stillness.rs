//! Whether a resource stood still, as far as one reply can tell.
//!
//! An agent is convicted for a difference between its receipt and what witnesses download later.
//! That is fair only if the origin gave all of them the same bytes. Agents, clients and witnesses
//! all go by this one rule, which reads no clock and touches no network.

use reqwest::header::{self, HeaderMap, HeaderName};
use std::{
	fmt,
	time::{Duration, SystemTime},
};

/// How long before a receipt its file must have last changed. A receipt is dated when its download
/// ends, and an origin goes on sending the file that it opened at the start.
pub const SETTLING_TIME: Duration = Duration::from_secs(15 * 60);

/// A reason to doubt that everyone who asked got the same bytes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Sign {
	/// The status is not 200 or 206.
	Status,
	/// `Cache-Control` has `no-store` (RFC 9111, 5.2.2.5).
	NoStore,
	/// `Cache-Control` has `private` (RFC 9111, 5.2.2.7), with or without the names of fields.
	Private,
	/// The reply sets a cookie.
	Cookie,
	/// `Vary` names more than `Accept-Encoding` (RFC 9110, 12.5.5).
	Varies,
	/// The path is empty or ends in a slash, as a listing's does.
	Directory,
	/// `Last-Modified` is not well before the receipt, or is no date (RFC 9110, 8.8.2).
	Modified,
	/// It is HTML with no `Last-Modified`, or may not be reused and has no validator, as a page that
	/// is made for each request.
	Generated,
	/// It has neither a length nor a validator, so a proxy may have passed on a part as the whole.
	Unmeasured,
	/// It has no length, and starts with the receipt's body. No head shows this, only a body.
	Cut,
}

impl Sign {
	const ALL: [Self; 10] = {
		use Sign::*;
		[Status, NoStore, Private, Cookie, Varies, Directory, Modified, Generated, Unmeasured, Cut]
	};

	/// The sign's stable name, on the wire and in JSON output.
	pub fn code(self) -> &'static str {
		match self {
			Self::Status => "status",
			Self::NoStore => "no_store",
			Self::Private => "private",
			Self::Cookie => "cookie",
			Self::Varies => "varies",
			Self::Directory => "directory",
			Self::Modified => "modified",
			Self::Generated => "generated",
			Self::Unmeasured => "unmeasured",
			Self::Cut => "cut",
		}
	}

	/// The sign with this [`code`](Self::code).
	pub fn from_code(code: &str) -> Option<Self> {
		Self::ALL.into_iter().find(|sign| sign.code() == code)
	}

	/// Whether the reply is for its receiver alone. Witnesses may then see no sign at all, so it is
	/// the agent that has to act on it. These signs come before all others but [`Self::Status`].
	pub fn is_personal(self) -> bool {
		matches!(self, Self::NoStore | Self::Private | Self::Cookie)
	}

	/// What the path of a URL shows by itself.
	pub fn of_path(path: &str) -> Option<Self> {
		// Servers decode the path before they look for a directory.
		let path = path.to_ascii_lowercase();
		(path.is_empty() || path.ends_with('/') || path.ends_with("%2f")).then_some(Self::Directory)
	}
}

impl fmt::Display for Sign {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		f.write_str(match self {
			Self::Status => "the origin's reply is not the resource",
			Self::NoStore => "the origin forbids storing its reply",
			Self::Private => "the origin marks its reply as private",
			Self::Cookie => "the origin's reply sets a cookie",
			Self::Varies => "the origin's reply depends on who asks",
			Self::Directory => "the path names a directory",
			Self::Modified => "the file has changed lately",
			Self::Generated => "the page has no date of change, and seems to be made on request",
			Self::Unmeasured => "the origin's reply has neither a length nor a validator",
			Self::Cut => "the origin's reply has no length, and the agent's copy may have been cut",
		})
	}
}

/// The head of a reply, with what it answers and when it came.
#[derive(Clone, Copy, Debug)]
pub struct Reply<'a> {
	/// The path of the URL that was asked for, as it was sent.
	pub path: &'a str,
	/// The reply's status.
	pub status: u16,
	/// Its headers.
	pub headers: &'a HeaderMap,
	/// When it came. This stands in for a missing `Date` (RFC 9110, 6.6.1).
	pub received: SystemTime,
}

impl Reply<'_> {
	/// The first sign that the resource may differ from what it was `receipt_age` before this reply.
	/// `None` means that it stood still.
	pub fn sign(&self, receipt_age: Duration) -> Option<Sign> {
		let has = |name| self.headers.contains_key(name);
		let says = |directive: &str| {
			self.members(header::CACHE_CONTROL).any(|it| is_named(it, b'=', directive))
		};
		let varies =
			self.members(header::VARY).any(|it| !it.eq_ignore_ascii_case(b"accept-encoding"));
		let is_html = self.headers.get_all(header::CONTENT_TYPE).iter().any(|kind| {
			["text/html", "application/xhtml+xml"]
				.iter()
				.any(|it| is_named(kind.as_bytes(), b';', it))
		});
		let is_dated = has(header::LAST_MODIFIED);
		let has_validator = is_dated || has(header::ETAG);
		// With nothing to revalidate by, these forbid any reuse (RFC 9111, 4.3.1).
		let is_never_fresh = says("no-cache")
			|| self.members(header::CACHE_CONTROL).any(|it| it.eq_ignore_ascii_case(b"max-age=0"));
		let is_settled = self.unchanged_for() >= Some(receipt_age.saturating_add(SETTLING_TIME));
		let signs = [
			(!matches!(self.status, 200 | 206), Sign::Status),
			(says("no-store"), Sign::NoStore),
			(says("private"), Sign::Private),
			(has(header::SET_COOKIE), Sign::Cookie),
			(varies, Sign::Varies),
			(Sign::of_path(self.path).is_some(), Sign::Directory),
			(is_dated && !is_settled, Sign::Modified),
			(!is_dated && is_html, Sign::Generated),
			(!has_validator && !self.has_length(), Sign::Unmeasured),
			(!has_validator && is_never_fresh, Sign::Generated),
		];
		signs.into_iter().find_map(|(shows, sign)| shows.then_some(sign))
	}

	/// Whether the head says where the body ends. A transfer coding overrides `Content-Length`
	/// (RFC 9112, 6.3), and a part has its `Content-Range`.
	pub fn has_length(&self) -> bool {
		let has = |name| self.headers.contains_key(name);
		(has(header::CONTENT_LENGTH) && !has(header::TRANSFER_ENCODING))
			|| (self.status == 206 && has(header::CONTENT_RANGE))
	}

	/// The time from `Last-Modified` to `Date`: both by the origin's clock, so that no skew matters.
	/// A cache's `Age` is not added, since the file may have changed while the copy was stored.
	fn unchanged_for(&self) -> Option<Duration> {
		let dates = |name| {
			let values = self.headers.get_all(name).into_iter();
			values.map(|it| httpdate::parse_http_date(it.to_str().ok()?).ok())
		};
		let modified =
			dates(header::LAST_MODIFIED).collect::<Option<Vec<_>>>()?.into_iter().max()?;
		let sent = dates(header::DATE).flatten().min().unwrap_or(self.received);
		sent.duration_since(modified).ok()
	}

	/// The members of a header that is a list, from all its lines (RFC 9110, 5.3 and 5.6.1).
	fn members(&self, name: HeaderName) -> impl Iterator<Item = &[u8]> {
		let members = self.headers.get_all(name).into_iter().flat_map(|line| {
			let (mut quoted, mut escaped) = (false, false);
			line.as_bytes().split(move |byte| {
				match byte {
					_ if escaped => escaped = false,
					b'\\' if quoted => escaped = true,
					b'"' => quoted = !quoted,
					_ => return *byte == b',' && !quoted,
				}
				false
			})
		});
		members.map(<[u8]>::trim_ascii).filter(|member| !member.is_empty())
	}
}

/// Whether `value`, up to any `mark`, is `name` in some letter case.
fn is_named(value: &[u8], mark: u8, name: &str) -> bool {
	let head = value.split(|byte| *byte == mark).next().unwrap_or_default();
	head.trim_ascii().eq_ignore_ascii_case(name.as_bytes())
}
