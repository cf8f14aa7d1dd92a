//! HTTP/2 between a client and an exit. It multiplexes a path's connections, one a stream.
//!
//! Its windows are wide and are released on arrival, so they only bound what lies between a read
//! of the socket and the streams' tasks. A [pipe](crate::pipe) holds a sender back.

use crate::{
	cause::Cause,
	pipe::{MAX_DATA, MAX_WINDOW},
};
use hyper::{header::HeaderValue, HeaderMap};

/// The header, in a CONNECT request and in its grant, with the bytes that may be sent at first.
const WINDOW: &str = "window";

/// The header with the byte of a refusal's cause.
const CAUSE: &str = "cause";

const STREAM_WINDOW: u32 = 2 * MAX_WINDOW;
const SESSION_WINDOW: u32 = 4 * MAX_WINDOW;

/// Any message fits in one frame.
const MAX_FRAME: u32 = MAX_DATA as u32 + 16;

/// A request holds a name and a number.
const MAX_HEADERS: u32 = 1024;

pub fn client() -> h2::client::Builder {
	let mut builder = h2::client::Builder::new();
	builder
		.initial_window_size(STREAM_WINDOW)
		.initial_connection_window_size(SESSION_WINDOW)
		.max_frame_size(MAX_FRAME)
		.max_header_list_size(MAX_HEADERS)
		.enable_push(false);
	builder
}

/// For a path with at most so many `connections`.
pub fn server(connections: usize) -> h2::server::Builder {
	// The spare streams let a full path be told that it is.
	let streams = connections.saturating_mul(2).max(128);
	let mut builder = h2::server::Builder::new();
	builder
		.initial_window_size(STREAM_WINDOW)
		.initial_connection_window_size(SESSION_WINDOW)
		.max_frame_size(MAX_FRAME)
		.max_header_list_size(MAX_HEADERS)
		.max_concurrent_streams(u32::try_from(streams).unwrap_or(u32::MAX))
		.max_pending_accept_reset_streams(connections);
	builder
}

pub fn put_window(headers: &mut HeaderMap, window: u32) {
	headers.insert(WINDOW, window.into());
}

pub fn window(headers: &HeaderMap) -> Option<u32> {
	headers.get(WINDOW)?.to_str().ok()?.parse().ok().filter(|window| *window <= MAX_WINDOW)
}

pub fn put_cause(headers: &mut HeaderMap, cause: Cause) {
	headers.insert(CAUSE, HeaderValue::from(cause as u16));
}

pub fn cause(headers: &HeaderMap) -> Cause {
	let byte = headers.get(CAUSE).and_then(|value| value.to_str().ok()?.parse().ok());
	byte.map_or(Cause::Broken, Cause::from_byte)
}
