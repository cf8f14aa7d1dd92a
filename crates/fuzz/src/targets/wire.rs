//! What a client and an agent say to each other.

use crate::{
	input::{for_part, stretch, stretchy, take},
	meter::measure,
};
use codec::{DecodeAll, Encode};
use futures::stream;
use sp_runtime::{AccountId32, MultiSignature};
use std::{sync::LazyLock, time::Duration};
use tokio::runtime::{Builder, Runtime};
use tollfree_bandwidth::{
	client::{read_frames, DeliveryError},
	fetch::Limits,
	format::content::Content,
	hashing::Hasher,
	wire::{Failure, FrameKind, Order, MAX_MESSAGE},
	Receipt, SignedReceipt,
};

/// Longer than any message, so that a stream can break that limit.
const MAX_STREAM: usize = 2 * MAX_MESSAGE;

static RUNTIME: LazyLock<Runtime> =
	LazyLock::new(|| Builder::new_current_thread().enable_time().build().unwrap());

pub fn run(mut input: &[u8]) {
	match take::<u8>(&mut input) % 2 {
		0 => frames(input),
		_ => order(&stretch(input, MAX_MESSAGE)),
	}
}

/// However a stream is cut into pieces, the client reads it as [`by_definition`] does. It takes no
/// more than its limit, allocates nothing for a length that is only announced, and passes on only
/// words that are safe to print.
fn frames(mut input: &[u8]) {
	let (max_bytes, sizes): (u16, [u8; 3]) = take(&mut input);
	let (max_bytes, bytes) = (u64::from(max_bytes), stretch(input, MAX_STREAM));
	// The last size is never zero, so that the pieces reach the end.
	let mut sizes = sizes.map(usize::from).into_iter().chain([1 + bytes.len() / 16]).cycle();
	let mut rest = &bytes[..];
	let pieces = std::iter::from_fn(|| {
		let size = sizes.next().filter(|_| !rest.is_empty())?;
		Some(rest.split_off(..size.min(rest.len()))?.to_vec().into())
	});

	let day = Duration::from_secs(24 * 60 * 60);
	let limits = Limits { max_bytes, max_time: day, max_stall: day };
	let mut reported = 0;
	let reading = read_frames(stream::iter(pieces), limits, Hasher::default(), |received| {
		assert!(reported < received && received <= max_bytes);
		reported = received;
	});
	let (outcome, usage) = measure(|| RUNTIME.block_on(reading));
	assert!(usage.peak <= 4 * MAX_MESSAGE + 8 * bytes.len(), "{usage:?}");

	match (outcome, by_definition(&bytes, max_bytes)) {
		(Ok(delivery), Ok((body, receipt))) => {
			assert_eq!(delivery.received, Content::of(&body));
			assert_eq!(delivery.signed.encode(), receipt);
			assert_eq!(reported, body.len() as u64);
		},
		(Err(DeliveryError::Failed(Failure { code, message })), Err("failed")) => {
			for words in [code, message] {
				assert!(words.len() <= 200 && words.bytes().all(|it| matches!(it, b' '..=b'~')));
			}
		},
		(Err(error), Err(code)) => assert_eq!(error.code(), code),
		(outcome, expected) => panic!("{outcome:?}, but the format says {expected:?}"),
	}
}

/// The body and the encoded receipt in a stream that is all in memory, or the code of its fault.
fn by_definition(mut bytes: &[u8], max_bytes: u64) -> Result<(Vec<u8>, &[u8]), &'static str> {
	let mut body = Vec::new();
	loop {
		let ([kind, length @ ..], rest) = bytes.split_first_chunk::<5>().ok_or("no_receipt")?;
		let length = u32::from_be_bytes(*length) as usize;
		match kind {
			0 if body.len() as u64 + length as u64 > max_bytes => return Err("too_large"),
			1 | 2 if length > MAX_MESSAGE => return Err("malformed_reply"),
			3.. => return Err("malformed_reply"),
			_ => {},
		}
		let (payload, rest) = rest.split_at_checked(length).ok_or("no_receipt")?;
		match kind {
			0 => body.extend(payload),
			1 if SignedReceipt::decode_all(&mut &payload[..]).is_ok() => {
				return Ok((body, payload))
			},
			2 if serde_json::from_slice::<Failure>(payload).is_ok() => return Err("failed"),
			_ => return Err("malformed_reply"),
		}
		bytes = rest;
	}
}

/// An order that is read can be written and read again, and its receipt names what it asked for.
/// The refusal of any other fits in a message, or no client could read it.
fn order(json: &[u8]) {
	match serde_json::from_slice::<Order>(json) {
		Ok(order) => {
			let written = serde_json::to_vec(&order).unwrap();
			assert_eq!(serde_json::from_slice::<Order>(&written).unwrap(), order);
			if let Ok(request) = order.request() {
				assert_eq!(&request.url[..], order.url.as_bytes());
				assert_eq!(request.range.map(|it| (it.first, it.last)), order.range);
			}
		},
		Err(error) => {
			let refusal = serde_json::to_vec(&Failure::new("bad_order", error)).unwrap();
			assert!(refusal.len() <= MAX_MESSAGE, "a refusal has {} bytes", refusal.len());
		},
	}
}

pub fn seeds() -> Vec<Vec<u8>> {
	let client = AccountId32::new([1; 32]);
	let order = Order { client, url: "http://a.example/x".into(), range: None, nonce: [3; 16] };
	let receipt = Receipt {
		chain: [2; 32],
		agent: [4; 32].into(),
		client: order.client.clone(),
		request: order.request().unwrap(),
		status: 200,
		content: Content::of(b"hello"),
		block: 7,
		nonce: order.nonce,
	};
	let signed = SignedReceipt { receipt, signature: MultiSignature::Sr25519([5; 64].into()) };

	let frame =
		|kind: FrameKind, payload: &[u8]| [&kind.head(payload.len() as u32), payload].concat();
	let data = |payload: &[u8]| frame(FrameKind::Data, payload);
	let receipt = frame(FrameKind::Receipt, &signed.encode());
	let failure = frame(FrameKind::Failure, br#"{"code":"busy","message":"it\u001b is full"}"#);
	let streams = [
		[data(b"hel"), data(b""), data(b"lo"), receipt.clone()].concat(),
		[FrameKind::Data.head(3 * 1024).into(), stretchy("«abc»"), receipt].concat(),
		[data(b"hello"), failure].concat(),
		FrameKind::Receipt.head(u32::MAX).into(),
	];
	let streams = streams.map(|stream| [(5_000u16, [1u8, 0, 7]).encode(), stream].concat());

	let json = |order: &Order| stretchy(&serde_json::to_string(order).unwrap());
	let orders = [
		json(&Order { range: Some((0, u64::MAX)), ..order.clone() }),
		json(&Order { url: "https://a.example/«é»\n".into(), ..order.clone() }),
		json(&order),
	];
	[for_part(0, streams), for_part(1, orders)].concat()
}
