//! The ways in which a fetch fails.

use std::{error::Error, time::Duration};

/// Why a fetch has no result. None of these says anything about an agent's honesty.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FetchError {
	/// The URL is not one that can be fetched.
	#[error("the URL cannot be fetched: {0}")]
	BadUrl(String),
	/// The host is, or resolves to, an address that is not public. The address is left out because
	/// the message goes to strangers.
	#[error("the host has an address that is not public, which needs --allow-private")]
	PrivateAddress,
	/// The host name has no address.
	#[error("the name {0} does not resolve")]
	Unresolved(String),
	/// No connection was made, TLS failed, or what came back was not HTTP.
	#[error("the connection to the origin failed: {0}")]
	Connection(String),
	/// The origin answered with a redirect.
	#[error("the origin answered with a redirect (status {0}), and redirects are not followed")]
	Redirect(u16),
	/// The origin encoded the body although it was asked not to.
	#[error("the origin compressed its reply although it was asked not to")]
	Compressed,
	/// The reply ends when the connection does, so a cut body would look whole.
	#[error("the origin's reply has no length and is not chunked, so a cut would go unnoticed")]
	Unframed,
	/// The origin sent the whole file when asked for a range.
	#[error("the origin ignored the byte range")]
	RangeIgnored,
	/// The origin sent another part of the file than the one asked for.
	#[error("the origin sent a byte range that was not asked for")]
	WrongRange,
	/// The body ended early.
	#[error("the origin's reply was cut short after {0} bytes")]
	ShortBody(u64),
	/// The body is longer than the limit.
	#[error("the file is larger than the limit of {0} bytes")]
	TooLarge(u64),
	/// Nothing arrived for this long.
	#[error("the origin stalled for {} seconds", .0.as_secs_f32())]
	Stalled(Duration),
	/// The whole fetch took longer than this.
	#[error("the download took longer than the limit of {} seconds", .0.as_secs_f32())]
	TooSlow(Duration),
}

impl FetchError {
	/// Every [`code`](Self::code).
	pub const CODES: [&'static str; 13] = [
		"bad_url",
		"private_address",
		"unresolved",
		"connection",
		"redirect",
		"compressed",
		"unframed",
		"range_ignored",
		"wrong_range",
		"short_body",
		"too_large",
		"stalled",
		"too_slow",
	];

	/// The failure's stable name, on the wire and in JSON output.
	pub fn code(&self) -> &'static str {
		match self {
			Self::BadUrl(_) => "bad_url",
			Self::PrivateAddress => "private_address",
			Self::Unresolved(_) => "unresolved",
			Self::Connection(_) => "connection",
			Self::Redirect(_) => "redirect",
			Self::Compressed => "compressed",
			Self::Unframed => "unframed",
			Self::RangeIgnored => "range_ignored",
			Self::WrongRange => "wrong_range",
			Self::ShortBody(_) => "short_body",
			Self::TooLarge(_) => "too_large",
			Self::Stalled(_) => "stalled",
			Self::TooSlow(_) => "too_slow",
		}
	}

	/// Recovers the guard's refusal from inside the HTTP client's error, if that is the cause.
	pub(super) fn from_request(error: reqwest::Error) -> Self {
		let refusal = causes(&error).find_map(|cause| cause.downcast_ref::<Self>()).cloned();
		refusal.unwrap_or_else(|| Self::Connection(root_cause(&error)))
	}
}

fn causes<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
	std::iter::successors(Some(error), |&error| error.source())
}

/// The innermost message, which is the only one of an HTTP client's that names the problem.
pub(crate) fn root_cause(error: &(dyn Error + 'static)) -> String {
	causes(error).last().unwrap_or(error).to_string()
}
