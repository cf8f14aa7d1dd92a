//! A client's side of a fetch: it reads an agent's frames, and holds the receipt against the order
//! and the body. Everything that an agent sends is treated as hostile.

use crate::{
	fetch::{direct_client, root_cause, Clock, FetchError, Limits, SetupError},
	hashing::Hasher,
	receipt::SignedReceipt,
	stillness::Sign,
	wire::{
		Failure, FrameKind, Order, FETCH_ROUTE, FRAME_HEAD_SIZE, LENGTH_HEADER, MAX_MESSAGE,
		SIGN_HEADER,
	},
};
use axum::body::Bytes;
use codec::DecodeAll;
use futures::{stream, Stream, StreamExt};
use pallet_bandwidth_reputation::format::{content::Content, Digest};
use reqwest::Response;
use std::{io, pin::Pin};
use url::Url;

/// How far an agent's node may be ahead of the client's, in blocks.
pub const MAX_BLOCKS_AHEAD: u32 = 4;

/// The most characters of an agent's own words that are passed on.
const MAX_QUOTE: usize = 200;

/// Why an order brought no receipt.
#[derive(Debug, thiserror::Error)]
pub enum DeliveryError {
	/// The agent cannot be reached.
	#[error("it does not answer ({0})")]
	Unreachable(String),
	/// The agent named a failure. Its words are safe to print.
	#[error("it reports that {}", .0.message)]
	Failed(Failure),
	/// The reply ended before a receipt.
	#[error("its reply ended without a receipt")]
	NoReceipt,
	/// The reply is not in the wire format.
	#[error("its reply is not that of a Tollfree agent")]
	Malformed,
	/// The agent announced or sent more than this many bytes.
	#[error("the body is larger than the limit of {0} bytes")]
	TooLarge(u64),
	/// The agent went silent.
	#[error("it stalled")]
	Stalled,
	/// The download passed its time limit.
	#[error("it took longer than the time limit")]
	TooSlow,
	/// The body could not be saved.
	#[error("the body could not be saved ({})", .0.kind())]
	Io(#[from] io::Error),
}

impl DeliveryError {
	/// The failure's stable name.
	pub fn code(&self) -> &str {
		match self {
			Self::Unreachable(_) => "agent_unreachable",
			Self::Failed(failure) => &failure.code,
			Self::NoReceipt => "no_receipt",
			Self::Malformed => "malformed_reply",
			Self::TooLarge(_) => "too_large",
			Self::Stalled => "agent_stalled",
			Self::TooSlow => "too_slow",
			Self::Io(_) => "disk",
		}
	}

	fn timed_out(limit: FetchError) -> Self {
		match limit {
			FetchError::Stalled(_) => Self::Stalled,
			_ => Self::TooSlow,
		}
	}

	fn reported(json: &[u8]) -> Self {
		let Ok(Failure { code, message }) = serde_json::from_slice(json) else {
			return Self::Malformed;
		};
		// Control characters would let an agent write on the user's terminal.
		let plain = |text: String| -> String {
			text.chars().filter(|c| c.is_ascii_graphic() || *c == ' ').take(MAX_QUOTE).collect()
		};
		Self::Failed(Failure { code: plain(code), message: plain(message) })
	}
}

/// Why a receipt could not open a check, whatever the body was.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
pub enum BadReceipt {
	/// The agent that it names did not sign it.
	#[error("its signature is not valid")]
	Signature,
	/// It is for another chain.
	#[error("it is for another chain")]
	Chain,
	/// It is made out to someone else.
	#[error("it is made out to another client")]
	Client,
	/// It is for another URL or range.
	#[error("it is for another request")]
	Request,
	/// It does not have the order's nonce.
	#[error("it is for an earlier order")]
	Nonce,
	/// It is dated so far back that it could expire before a check opens.
	#[error("its block is too old")]
	Stale,
	/// It is dated so far ahead that no check could open yet.
	#[error("its block does not exist yet")]
	Future,
}

/// What the client knows of the chain when a receipt arrives.
#[derive(Clone, Copy, Debug)]
pub struct ChainView {
	/// The genesis hash.
	pub genesis: Digest,
	/// The best block's number.
	pub block: u32,
	/// For how many blocks a receipt can open a check.
	pub receipt_lifetime: u32,
}

/// A body and a receipt, neither of them trusted yet.
#[derive(Clone, Debug)]
pub struct Delivery {
	/// What the agent signed.
	pub signed: SignedReceipt,
	/// What arrived.
	pub received: Content,
}

impl Delivery {
	/// Checks that the receipt answers `order`, and that the chain would take it.
	pub fn verify_receipt(&self, order: &Order, chain: &ChainView) -> Result<(), BadReceipt> {
		let receipt = &self.signed.receipt;
		let rules = [
			(self.signed.is_signed_by_agent(), BadReceipt::Signature),
			(receipt.chain == chain.genesis, BadReceipt::Chain),
			(receipt.client == order.client, BadReceipt::Client),
			(order.request().as_ref() == Ok(&receipt.request), BadReceipt::Request),
			(receipt.nonce == order.nonce, BadReceipt::Nonce),
			(
				chain.block.saturating_sub(receipt.block) <= chain.receipt_lifetime / 4,
				BadReceipt::Stale,
			),
			(receipt.block.saturating_sub(chain.block) <= MAX_BLOCKS_AHEAD, BadReceipt::Future),
		];
		rules.into_iter().try_for_each(|(holds, fault)| holds.then_some(()).ok_or(fault))
	}

	/// Whether the receipt has the length and the root of what arrived.
	pub fn matches_body(&self) -> bool {
		self.signed.receipt.content == self.received
	}
}

/// Places orders with agents. Every order looks the same but for its own fields.
#[derive(Clone)]
pub struct Client {
	http: reqwest::Client,
	limits: Limits,
}

impl Client {
	/// A client that also trusts the PEM certificates `extra_roots`, for agents behind TLS.
	pub fn new(limits: Limits, extra_roots: Option<&[u8]>) -> Result<Self, SetupError> {
		Ok(Self { http: direct_client(reqwest::Client::builder(), extra_roots)?, limits })
	}

	/// Sends `order` to the agent at `agent`, and passes the body through `hasher`. `progress` is
	/// told the bytes so far and, if the agent gave one, the expected total.
	pub async fn fetch(
		&self,
		agent: &Url,
		order: &Order,
		hasher: Hasher,
		progress: impl FnMut(u64, Option<u64>),
	) -> Result<Delivery, DeliveryError> {
		Ok(self.fetch_with_sign(agent, order, hasher, progress).await?.0)
	}

	/// Like [`Self::fetch`], with the sign of change that the agent says the origin showed.
	pub async fn fetch_with_sign(
		&self,
		agent: &Url,
		order: &Order,
		hasher: Hasher,
		mut progress: impl FnMut(u64, Option<u64>),
	) -> Result<(Delivery, Option<Sign>), DeliveryError> {
		let mut route = agent.clone();
		route.set_path(&format!("{}{FETCH_ROUTE}", agent.path().trim_end_matches('/')));
		let clock = Clock::start(self.limits);
		let response = clock.wait(self.http.post(route).json(order).send()).await;
		let response = response
			.map_err(DeliveryError::timed_out)?
			.map_err(|error| DeliveryError::Unreachable(root_cause(&error)))?;

		let header = |name| response.headers().get(name)?.to_str().ok();
		let sign = header(SIGN_HEADER).and_then(Sign::from_code);
		let total: Option<u64> = header(LENGTH_HEADER).and_then(|hint| hint.parse().ok());
		let is_refusal = response.status() != reqwest::StatusCode::OK;
		let reply = Reply::new(pieces_of(response), clock);
		if is_refusal {
			return Err(reply.refusal().await);
		}
		let max_bytes = self.limits.max_bytes;
		if total.is_some_and(|total| total > max_bytes) {
			return Err(DeliveryError::TooLarge(max_bytes));
		}
		Ok((reply.frames(max_bytes, hasher, |received| progress(received, total)).await?, sign))
	}
}

/// Reads the frames of an agent's reply from `pieces`, as [`Client::fetch`] does from a connection.
/// `progress` is told the bytes so far.
pub async fn read_frames(
	pieces: impl Stream<Item = Bytes>,
	limits: Limits,
	hasher: Hasher,
	progress: impl FnMut(u64),
) -> Result<Delivery, DeliveryError> {
	Reply::new(pieces, Clock::start(limits)).frames(limits.max_bytes, hasher, progress).await
}

/// A response's body, up to its end or the first error.
fn pieces_of(response: Response) -> impl Stream<Item = Bytes> {
	let next = |mut response: Response| async { Some((response.chunk().await.ok()??, response)) };
	stream::unfold(response, next).fuse()
}

/// An agent's reply, read in pieces that need not line up with its frames.
struct Reply<Pieces> {
	pieces: Pin<Box<Pieces>>,
	clock: Clock,
	unread: Bytes,
}

impl<Pieces: Stream<Item = Bytes>> Reply<Pieces> {
	fn new(pieces: Pieces, clock: Clock) -> Self {
		Self { pieces: Box::pin(pieces), clock, unread: Bytes::new() }
	}

	async fn frames(
		mut self,
		max_bytes: u64,
		mut hasher: Hasher,
		mut progress: impl FnMut(u64),
	) -> Result<Delivery, DeliveryError> {
		let mut received = 0u64;
		loop {
			let head = self.exactly(FRAME_HEAD_SIZE).await?;
			let (kind, length) = FrameKind::parse(&head).ok_or(DeliveryError::Malformed)?;
			let mut left = length as usize;
			match kind {
				FrameKind::Data if received.saturating_add(length.into()) > max_bytes => {
					return Err(DeliveryError::TooLarge(max_bytes))
				},
				FrameKind::Data => {
					while left > 0 {
						let piece = self.up_to(left).await?;
						hasher.update(&piece).await?;
						left -= piece.len();
						received += piece.len() as u64;
						progress(received);
					}
				},
				FrameKind::Receipt => {
					let signed = SignedReceipt::decode_all(&mut &self.exactly(left).await?[..])
						.map_err(|_| DeliveryError::Malformed)?;
					return Ok(Delivery { signed, received: hasher.finish().await?.content() });
				},
				FrameKind::Failure => {
					return Err(DeliveryError::reported(&self.exactly(left).await?))
				},
			}
		}
	}

	/// What a reply that has no frames says.
	async fn refusal(mut self) -> DeliveryError {
		let mut json = Vec::new();
		while json.len() < MAX_MESSAGE {
			let Ok(piece) = self.up_to(MAX_MESSAGE - json.len()).await else { break };
			json.extend_from_slice(&piece);
		}
		DeliveryError::reported(&json)
	}

	/// At least one more byte, and at most `count`.
	async fn up_to(&mut self, count: usize) -> Result<Bytes, DeliveryError> {
		while self.unread.is_empty() {
			let piece = self.clock.wait(self.pieces.next()).await;
			let piece = piece.map_err(DeliveryError::timed_out)?;
			self.unread = piece.ok_or(DeliveryError::NoReceipt)?;
		}
		Ok(self.unread.split_to(count.min(self.unread.len())))
	}

	/// The next `count` bytes, which may be no more than a message has.
	async fn exactly(&mut self, count: usize) -> Result<Vec<u8>, DeliveryError> {
		if count > MAX_MESSAGE {
			return Err(DeliveryError::Malformed);
		}
		let mut bytes = Vec::with_capacity(count);
		while bytes.len() < count {
			bytes.extend_from_slice(&self.up_to(count - bytes.len()).await?);
		}
		Ok(bytes)
	}
}
