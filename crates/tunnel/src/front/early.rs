//! Saves a round trip on a connection to a destination that has just been reached.
//!
//! Such a connection is granted at once, and the program's first bytes travel with the request for
//! it. A first connection waits for the exit, so that a refusal can be told with its cause.

use crate::{hop::Destination, io::Io};
use std::{collections::VecDeque, io, time::Duration};
use tokio::{
	io::AsyncReadExt,
	time::{timeout, Instant},
};

/// How long a destination is trusted to answer again.
const MEMORY: Duration = Duration::from_secs(60);

const DESTINATIONS: usize = 64;

/// How long a program has to speak first. Where the server does, this much is lost.
const FIRST_WORD_TIME: Duration = Duration::from_millis(20);

/// The most first bytes. They fit the window that every connection has.
const FIRST_BYTES: usize = 4096;

/// The destinations that were reached lately, the latest last.
#[derive(Default)]
pub struct Reached(VecDeque<(Destination, Instant)>);

impl Reached {
	pub fn has(&self, destination: &Destination) -> bool {
		self.0.iter().any(|(known, at)| known == destination && at.elapsed() < MEMORY)
	}

	pub fn add(&mut self, destination: &Destination) {
		self.0.retain(|(known, _)| known != destination);
		self.0.drain(..self.0.len().saturating_sub(DESTINATIONS - 1));
		self.0.push_back((destination.clone(), Instant::now()));
	}

	pub fn clear(&mut self) {
		self.0.clear();
	}
}

/// What the program says at once, which may be nothing.
pub async fn first_bytes(socket: &mut impl Io) -> io::Result<Vec<u8>> {
	let mut bytes = Vec::with_capacity(FIRST_BYTES);
	timeout(FIRST_WORD_TIME, socket.read_buf(&mut bytes)).await.unwrap_or(Ok(0))?;
	bytes.shrink_to_fit();
	Ok(bytes)
}

/// Whether `bytes` may reach a destination twice, as they do if a path breaks and another is taken:
/// they start a TLS handshake, or a request that changes nothing.
pub fn is_repeatable(bytes: &[u8]) -> bool {
	[&[22, 3][..], b"GET ", b"HEAD "].iter().any(|start| bytes.starts_with(start))
}
