//! The messages on a stream: a byte for the kind, and a number in three bytes, big-endian.

use super::window::BASE;
use crate::count::SignedCount;
use bytes::{Buf, Bytes};
use codec::{DecodeAll, Encode};
use h2::RecvStream;
use tokio::sync::OwnedSemaphorePermit;

/// The number is a length, and that many bytes of the connection follow.
const DATA: u8 = 0;
/// The receiver may send so many more bytes.
const CREDIT: u8 = 1;
/// The sender's socket has ended in order. No data follows.
const END: u8 = 2;
/// The exit's signed count follows, and nothing after it.
const COUNT: u8 = 3;
/// The sender gives back so much of its credit.
const RETURN: u8 = 4;

pub const HEADER: usize = 4;

/// The most bytes in one data message. With its headers and the inner session's overhead, such a
/// message fills eight records of the outer one.
pub const MAX_DATA: usize = 128 * 1024 - 256;

pub enum Message {
	/// Some or all of a data message's bytes.
	Data(Bytes),
	Credit(u32),
	Return(u32),
	End,
	Count(SignedCount),
}

/// A message on its way out. It keeps its place in a queue until the session has written it.
pub struct Parcel {
	bytes: Bytes,
	_place: Option<OwnedSemaphorePermit>,
}

impl Parcel {
	/// `bytes` starts with room for the header.
	pub fn data(mut bytes: Vec<u8>, place: OwnedSemaphorePermit) -> Self {
		let header = header(DATA, (bytes.len() - HEADER) as u32);
		bytes[..HEADER].copy_from_slice(&header);
		Self { bytes: bytes.into(), _place: Some(place) }
	}

	/// The data that follows a request at once. A connection has one at most, so it takes no place.
	pub fn early(bytes: &[u8]) -> Self {
		Self { bytes: [&header(DATA, bytes.len() as u32), bytes].concat().into(), _place: None }
	}

	pub fn credit(bytes: u32, place: OwnedSemaphorePermit) -> Self {
		Self { bytes: Bytes::copy_from_slice(&header(CREDIT, bytes)), _place: Some(place) }
	}

	pub fn give_back(bytes: u32, place: OwnedSemaphorePermit) -> Self {
		Self { bytes: Bytes::copy_from_slice(&header(RETURN, bytes)), _place: Some(place) }
	}

	pub fn end() -> Self {
		Self { bytes: Bytes::copy_from_slice(&header(END, 0)), _place: None }
	}

	pub fn count(count: &SignedCount) -> Self {
		Self { bytes: (header(COUNT, 0), count).encode().into(), _place: None }
	}

	/// No message at all, to close the stream with.
	pub fn nothing() -> Self {
		Self { bytes: Bytes::new(), _place: None }
	}
}

fn header(kind: u8, number: u32) -> [u8; HEADER] {
	let [_, high, middle, low] = number.to_be_bytes();
	[kind, high, middle, low]
}

impl Buf for Parcel {
	fn remaining(&self) -> usize {
		self.bytes.len()
	}

	fn chunk(&self) -> &[u8] {
		&self.bytes
	}

	fn advance(&mut self, bytes: usize) {
		self.bytes.advance(bytes);
	}
}

/// Reads messages from a stream, wherever its frames divide them.
pub struct Inlet {
	stream: RecvStream,
	/// What is left of the latest frame.
	frame: Bytes,
	/// The start of a header or of a count.
	partial: Vec<u8>,
	/// The bytes that the current data message still has to come.
	owed: usize,
	/// The data that came before the connection was open.
	early: Vec<u8>,
}

impl Inlet {
	pub fn new(stream: RecvStream) -> Self {
		Self { stream, frame: Bytes::new(), partial: Vec::new(), owed: 0, early: Vec::new() }
	}

	/// Keeps early data for [`Self::next`]. Ends if anything else comes, or more than the least
	/// window: the client has given up, or is breaking the rules.
	pub async fn keep_early(&mut self) {
		while let Some(Message::Data(bytes)) = self.read().await {
			if self.early.len() + bytes.len() > BASE as usize {
				return;
			}
			self.early.extend_from_slice(&bytes);
		}
	}

	/// The next message, or none if the stream is closed, broken or malformed. Dropping the future
	/// loses nothing.
	pub async fn next(&mut self) -> Option<Message> {
		if self.early.is_empty() {
			return self.read().await;
		}
		Some(Message::Data(std::mem::take(&mut self.early).into()))
	}

	async fn read(&mut self) -> Option<Message> {
		loop {
			if self.frame.is_empty() {
				// Even an empty slice keeps the session's buffer alive.
				self.frame = Bytes::new();
				self.frame = self.stream.data().await?.ok()?;
				self.stream.flow_control().release_capacity(self.frame.len()).ok()?;
			} else if self.owed > 0 {
				let data = self.take(self.owed);
				self.owed -= data.len();
				return Some(Message::Data(data));
			} else {
				let is_count = *self.partial.first().unwrap_or(&self.frame[0]) == COUNT;
				let length = if is_count { HEADER + SignedCount::LENGTH } else { HEADER };
				let piece = self.take(length - self.partial.len());
				self.partial.extend_from_slice(&piece);
				if self.partial.len() < length {
					continue;
				}
				let whole = std::mem::take(&mut self.partial);
				let number = u32::from_be_bytes([0, whole[1], whole[2], whole[3]]);
				match whole[0] {
					DATA if number > 0 => self.owed = number as usize,
					CREDIT => return Some(Message::Credit(number)),
					RETURN => return Some(Message::Return(number)),
					END => return Some(Message::End),
					COUNT => {
						return SignedCount::decode_all(&mut &whole[HEADER..])
							.ok()
							.map(Message::Count)
					},
					_ => return None,
				}
			}
		}
	}

	fn take(&mut self, most: usize) -> Bytes {
		match most < self.frame.len() {
			true => self.frame.split_to(most),
			false => std::mem::take(&mut self.frame),
		}
	}
}
