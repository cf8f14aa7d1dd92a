//! Which reply heads are acceptable.

use super::error::FetchError;
use reqwest::{
	header::{self, HeaderMap, HeaderName},
	StatusCode,
};
use std::ops::RangeInclusive;

/// Accepts the head of a reply to a request for `range`, and gives the body's length if it is known.
pub(super) fn accept(
	status: StatusCode,
	headers: &HeaderMap,
	range: Option<RangeInclusive<u64>>,
) -> Result<Option<u64>, FetchError> {
	if status.is_redirection() {
		return Err(FetchError::Redirect(status.as_u16()));
	}
	if !only(headers, header::CONTENT_ENCODING, "identity")
		|| !only(headers, header::TRANSFER_ENCODING, "chunked")
	{
		return Err(FetchError::Compressed);
	}
	let chunked = headers.contains_key(header::TRANSFER_ENCODING);
	let declared = text(headers, header::CONTENT_LENGTH).and_then(number);
	let declared: Option<u64> = declared.filter(|_| !chunked);

	match (status, range) {
		(StatusCode::OK, Some(_)) => Err(FetchError::RangeIgnored),
		(StatusCode::OK, None) if declared.is_none() && !chunked => Err(FetchError::Unframed),
		(StatusCode::PARTIAL_CONTENT, None) => Err(FetchError::WrongRange),
		(StatusCode::PARTIAL_CONTENT, Some(range)) => text(headers, header::CONTENT_RANGE)
			.and_then(|sent| part_length(sent, &range))
			.filter(|length| declared.is_none_or(|declared| declared == *length))
			.map(Some)
			.ok_or(FetchError::WrongRange),
		_ => Ok(declared),
	}
}

/// The value of the header `name`, unless its lines disagree.
fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
	let first = headers.get(&name)?;
	first.to_str().ok().filter(|_| headers.get_all(name).iter().all(|other| other == first))
}

/// Digits alone, where `parse` would take a sign too.
fn number(text: &str) -> Option<u64> {
	text.parse().ok().filter(|_| !text.starts_with('+'))
}

/// Whether every header called `name`, if there is any, says `coding`.
fn only(headers: &HeaderMap, name: HeaderName, coding: &str) -> bool {
	headers
		.get_all(name)
		.iter()
		.all(|value| value.as_bytes().eq_ignore_ascii_case(coding.as_bytes()))
}

/// The length of the part that a `Content-Range` describes, if that part is the one `asked` for. It
/// may end early only where the file does.
fn part_length(content_range: &str, asked: &RangeInclusive<u64>) -> Option<u64> {
	let (part, total) = content_range.strip_prefix("bytes ")?.split_once('/')?;
	let (first, last) = part.split_once('-')?;
	let (first, last): (u64, u64) = (number(first)?, number(last)?);
	let expected_last = match total {
		"*" => *asked.end(),
		total => number(total)?.checked_sub(1)?.min(*asked.end()),
	};
	if (first, last) != (*asked.start(), expected_last) {
		return None;
	}
	last.checked_sub(first)?.checked_add(1)
}
