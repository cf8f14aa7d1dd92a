//! One order, from its arrival to its receipt.

use super::state::Agent;
use crate::{
	fetch::{Download, FetchError},
	hashing::Hasher,
	receipt::{Receipt, SignedReceipt},
	stillness::Sign,
	wire::{Failure, FrameKind, Order, FRAMES_TYPE, LENGTH_HEADER, MAX_MESSAGE, SIGN_HEADER},
};
use axum::{
	body::{to_bytes, Body, Bytes},
	extract::State,
	http::{header, HeaderValue, StatusCode},
	response::{IntoResponse, Response},
	Extension, Json,
};
use codec::Encode;
use pallet_bandwidth_reputation::format::request::Request;
use std::{convert::Infallible, sync::Arc, time::Duration};
use tokio::{
	sync::{mpsc, Notify, OwnedSemaphorePermit},
	time::timeout,
};

/// A reply that has no frames.
type Refusal = (StatusCode, Failure);

/// Closes the connection that a request came on.
#[derive(Clone, Default)]
pub(super) struct HangUp(pub Arc<Notify>);

/// Answers `POST /v1/fetch`.
pub(super) async fn answer(
	State(agent): State<Arc<Agent>>,
	Extension(hang_up): Extension<HangUp>,
	body: Body,
) -> Response {
	agent.counters.orders.inc();
	let relay = match Relay::start(agent.clone(), body).await {
		Ok(relay) => relay,
		Err((status, failure)) => {
			agent.counters.failed(&failure);
			return (status, Json(failure)).into_response();
		},
	};
	let (length, sign) = (relay.download.length(), relay.sign());
	// Room for one frame's head and payload: a slow client slows the download.
	let (sender, mut receiver) = mpsc::channel(2);
	let patience = agent.fetcher.limits().max_stall;
	tokio::spawn(relay.run(Frames { sender, patience, hang_up }));

	let frames = futures::stream::poll_fn(move |context| {
		receiver.poll_recv(context).map(|bytes| bytes.map(Ok::<Bytes, Infallible>))
	});
	let mut response =
		([(header::CONTENT_TYPE, FRAMES_TYPE)], Body::from_stream(frames)).into_response();
	if let Some(length) = length {
		response.headers_mut().insert(LENGTH_HEADER, length.into());
	}
	if let Some(sign) = sign {
		response.headers_mut().insert(SIGN_HEADER, HeaderValue::from_static(sign.code()));
	}
	response
}

/// An order whose origin has started to answer.
struct Relay {
	agent: Arc<Agent>,
	order: Order,
	request: Request,
	download: Download,
	_slot: OwnedSemaphorePermit,
}

impl Relay {
	async fn start(agent: Arc<Agent>, body: Body) -> Result<Self, Refusal> {
		let (order, request) = read_order(body, agent.fetcher.limits().max_stall)
			.await
			.map_err(|why| (StatusCode::BAD_REQUEST, Failure::new("bad_order", why)))?;
		let unavailable = |failure| (StatusCode::SERVICE_UNAVAILABLE, failure);
		agent.notary.block().ok_or_else(|| unavailable(no_chain()))?;
		let slot = agent.slots.clone().try_acquire_owned().map_err(|_| {
			unavailable(Failure::new("busy", "the agent is serving all the requests that it can"))
		})?;

		let range = order.range.map(|(first, last)| first..=last);
		let download = agent.fetcher.get(&order.url, range).await.map_err(|error| {
			let status = match error {
				FetchError::BadUrl(_) => StatusCode::BAD_REQUEST,
				FetchError::PrivateAddress => StatusCode::FORBIDDEN,
				_ => StatusCode::BAD_GATEWAY,
			};
			(status, Failure::from(error))
		})?;
		let relay = Self { agent, order, request, download, _slot: slot };
		match relay.sign().filter(|sign| sign.is_personal()) {
			Some(sign) if relay.is_listed().await.map_err(unavailable)? => {
				Err((StatusCode::BAD_GATEWAY, unstable(sign)))
			},
			_ => Ok(relay),
		}
	}

	fn sign(&self) -> Option<Sign> {
		self.download.head().sign(Duration::ZERO)
	}

	/// Whether a check could name the request.
	async fn is_listed(&self) -> Result<bool, Failure> {
		let Ok(origin) = self.request.origin() else { return Ok(false) };
		Ok(self.agent.notary.origins().await.ok_or_else(no_chain)?.contains(&origin))
	}

	/// A client can read so slowly that a change during the download lies well before the receipt.
	/// So after a long download the origin is asked whether the file is still the one that was sent.
	async fn ensure_unchanged(&self) -> Result<(), Failure> {
		let head = self.download.head();
		let is_long = self.download.elapsed() > self.agent.long_download;
		if !is_long || self.sign() == Some(Sign::Status) || !self.is_listed().await? {
			return Ok(());
		}
		let range = self.order.range.map(|(first, last)| first..=last);
		let again = self.agent.fetcher.get(&self.order.url, range).await?;
		let names = [header::LAST_MODIFIED, header::ETAG, header::CONTENT_LENGTH];
		let is_same = names.iter().all(|it| again.head().headers.get(it) == head.headers.get(it));
		is_same.then_some(()).ok_or_else(|| unstable(Sign::Modified))
	}

	async fn run(self, frames: Frames) {
		let agent = self.agent.clone();
		// The slot is free before the last frame leaves, so a client can order again at once.
		let outcome = tokio::select! {
			outcome = self.deliver(&frames) => outcome,
			() = frames.sender.closed() => Err(client_gone()),
		};
		let (kind, payload) = match outcome {
			Ok(signed) => {
				agent.counters.receipts.inc();
				agent.counters.bytes.inc_by(signed.receipt.content.length);
				(FrameKind::Receipt, signed.encode())
			},
			Err(failure) => {
				agent.counters.failed(&failure);
				(FrameKind::Failure, serde_json::to_vec(&failure).unwrap_or_default())
			},
		};
		// If this fails, there is nobody left to tell.
		let _ = frames.send(kind, payload.into()).await;
	}

	async fn deliver(mut self, frames: &Frames) -> Result<SignedReceipt, Failure> {
		let mut hasher = Hasher::default();
		while let Some(piece) = self.download.piece().await? {
			hasher.update(&piece).await.map_err(internal)?;
			frames.send(FrameKind::Data, piece).await?;
		}
		let content = hasher.finish().await.map_err(internal)?.content();
		self.ensure_unchanged().await?;

		let notary = &self.agent.notary;
		let receipt = Receipt {
			chain: notary.chain(),
			agent: notary.account(),
			client: self.order.client,
			request: self.request,
			status: self.download.status(),
			content,
			block: notary.block().ok_or_else(no_chain)?,
			nonce: self.order.nonce,
		};
		Ok(SignedReceipt { signature: notary.sign(&receipt.payload()), receipt })
	}
}

async fn read_order(body: Body, patience: Duration) -> Result<(Order, Request), String> {
	let bytes = timeout(patience, to_bytes(body, MAX_MESSAGE)).await.ok().and_then(Result::ok);
	let bytes = bytes
		.ok_or_else(|| format!("the order is cut short, or longer than {MAX_MESSAGE} bytes"))?;
	let order: Order = serde_json::from_slice(&bytes)
		.map_err(|error| format!("the order is malformed: {error}"))?;
	let request = order.request().map_err(|error| error.to_string())?;
	Ok((order, request))
}

/// The way to the client.
struct Frames {
	sender: mpsc::Sender<Bytes>,
	patience: Duration,
	hang_up: HangUp,
}

impl Frames {
	/// Sends a whole frame or nothing, and hangs up on a client that has stopped reading.
	async fn send(&self, kind: FrameKind, payload: Bytes) -> Result<(), Failure> {
		let head = kind.head(payload.len().try_into().map_err(internal)?);
		let Ok(Ok(places)) = timeout(self.patience, self.sender.reserve_many(2)).await else {
			self.hang_up.0.notify_one();
			return Err(client_gone());
		};
		for (place, bytes) in places.zip([Bytes::copy_from_slice(&head), payload]) {
			place.send(bytes);
		}
		Ok(())
	}
}

fn no_chain() -> Failure {
	Failure::new("no_chain", "the agent cannot reach its node, so it cannot date a receipt")
}

fn unstable(sign: Sign) -> Failure {
	Failure::new("unstable", format_args!("{sign}, so a check could not judge a receipt for it"))
}

fn client_gone() -> Failure {
	Failure::new("client_gone", "the client stopped reading")
}

fn internal(cause: impl ToString) -> Failure {
	Failure::new("internal", cause)
}
