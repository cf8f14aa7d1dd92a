//! What a client and an agent say to each other.
//!
//! The client posts an [`Order`]. The agent answers with a [`Failure`], or with a stream of frames:
//! the body as it arrives, then one receipt or one failure. A frame is its [`FrameKind`] in one
//! byte, the payload's length in four (big-endian), and the payload.

use crate::fetch::FetchError;
use pallet_bandwidth_reputation::format::request::{ByteRange, Request, RequestError};
use serde::{de, Deserialize, Deserializer, Serialize, Serializer};
use sp_core::H256;
use sp_runtime::AccountId32;

/// Where an [`Order`] is posted.
pub const FETCH_ROUTE: &str = "/v1/fetch";

/// Where an agent serves its [`Status`].
pub const STATUS_ROUTE: &str = "/v1/status";

/// The media type of a stream of frames.
pub const FRAMES_TYPE: &str = "application/vnd.tollfree.frames";

/// The reply header with the body's length, if the origin announced one. It is only a hint.
pub const LENGTH_HEADER: &str = "tollfree-length";

/// The reply header with the code of the origin's [`Sign`](crate::stillness::Sign) of change, if
/// there is one. It is only a hint.
pub const SIGN_HEADER: &str = "tollfree-sign";

/// The most bytes in an order, a receipt or a failure.
pub const MAX_MESSAGE: usize = 16 * 1024;

/// Bytes in a frame before its payload.
pub const FRAME_HEAD_SIZE: usize = 5;

/// What a frame holds.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[repr(u8)]
pub enum FrameKind {
	/// The next bytes of the body.
	Data = 0,
	/// The [`SignedReceipt`](crate::SignedReceipt), in SCALE. It ends the stream.
	Receipt = 1,
	/// A [`Failure`], in JSON. It ends the stream, and the data before it is void.
	Failure = 2,
}

impl FrameKind {
	/// The start of a frame of this kind with `length` bytes of payload.
	pub fn head(self, length: u32) -> [u8; FRAME_HEAD_SIZE] {
		let [a, b, c, d] = length.to_be_bytes();
		[self as u8, a, b, c, d]
	}

	/// Reads the start of a frame: its kind, and the length of its payload.
	pub fn parse(head: &[u8]) -> Option<(Self, u32)> {
		let (kind, length) = head.split_first()?;
		let kind = [Self::Data, Self::Receipt, Self::Failure].get(usize::from(*kind))?;
		Some((*kind, u32::from_be_bytes(length.try_into().ok()?)))
	}
}

/// A client's request for one fetch.
#[derive(Clone, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct Order {
	/// The account that the receipt is made out to.
	pub client: AccountId32,
	/// What to fetch.
	pub url: String,
	/// The offsets of the first and the last byte, or `None` for all.
	pub range: Option<(u64, u64)>,
	/// The receipt's nonce. The client picks it, so no earlier receipt can be passed off as new.
	#[serde(serialize_with = "write_nonce", deserialize_with = "read_nonce")]
	pub nonce: [u8; 16],
}

impl Order {
	/// An order with a fresh nonce.
	pub fn new(client: AccountId32, url: &str, range: Option<(u64, u64)>) -> Self {
		Self { client, url: url.into(), range, nonce: rand::random() }
	}

	/// The request as a receipt names it.
	pub fn request(&self) -> Result<Request, RequestError> {
		Request::new(&self.url, self.range.map(|(first, last)| ByteRange { first, last }))
	}
}

fn write_nonce<S: Serializer>(nonce: &[u8; 16], serializer: S) -> Result<S::Ok, S::Error> {
	serializer.serialize_str(&format!("0x{}", hex::encode(nonce)))
}

fn read_nonce<'de, D: Deserializer<'de>>(deserializer: D) -> Result<[u8; 16], D::Error> {
	let text = String::deserialize(deserializer)?;
	let nonce = text.strip_prefix("0x").and_then(|digits| hex::FromHex::from_hex(digits).ok());
	nonce.ok_or_else(|| de::Error::custom("the nonce is not 0x and 32 hex digits"))
}

/// Why an agent has no receipt to give.
#[derive(Clone, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct Failure {
	/// A stable name: a [`FetchError::code`], `bad_order`, `busy`, `no_chain`, `client_gone`,
	/// `unstable` or `internal`.
	pub code: String,
	/// The same for people.
	pub message: String,
}

impl Failure {
	/// A failure with this code. A message can quote an order, so it is cut to fit in a frame.
	pub fn new(code: &str, message: impl ToString) -> Self {
		// JSON takes up to six bytes for a character.
		Self {
			code: code.into(),
			message: message.to_string().chars().take(MAX_MESSAGE / 8).collect(),
		}
	}
}

impl From<FetchError> for Failure {
	fn from(error: FetchError) -> Self {
		Self::new(error.code(), &error)
	}
}

/// What an agent says about itself.
#[derive(Clone, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct Status {
	/// The account that signs its receipts.
	pub agent: AccountId32,
	/// The genesis hash of the chain that they are for.
	pub chain: H256,
	/// That chain's best block, or `None` while the agent's node is unreachable.
	pub block: Option<u32>,
	/// The longest body that it fetches.
	pub max_bytes: u64,
	/// The longest time that it spends on one.
	pub max_seconds: u64,
	/// The most orders that it serves at once.
	pub max_requests: usize,
	/// Orders that it is serving now.
	pub active: usize,
	/// Receipts that it has signed since it started.
	pub receipts: u64,
	/// Bytes that those billed.
	pub bytes: u64,
	/// Orders that ended without a receipt.
	pub failures: u64,
}
