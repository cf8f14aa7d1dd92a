//! The queue of receipts that wait for a check: what it stores, and the price of a place.
//!
//! Each agent has a *share*, which keeps its receipts in their order, and the agents take turns.
//! Nothing is ever put out. A cheat can fill its own share, so past [`FREE_PLACES`] a place takes a
//! deposit, or a puzzle that is twice as hard for each further receipt.
//!
//! ```text
//! seed   = blake2_256("tollfree/queue" ++ the receipt's id ++ the hash of the receipt's block)
//! effort = (2^64 - 1) / max(1, the first 8 bytes of blake2_256(seed ++ counter))
//! ```
//!
//! Numbers are little-endian. The block's hash keeps an agent from solving ahead of time.

use crate::{
	format::{hash, Digest},
	types::Case,
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// The receipts that a share takes for nothing.
pub const FREE_PLACES: u32 = 4;

/// The effort for the first place after those.
pub const LEAST_EFFORT: u64 = 1 << 16;

/// What a client offers for a place in a full share.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
pub enum Admission {
	/// Nothing.
	#[codec(index = 0)]
	Free,
	/// A counter that solves the receipt's puzzle.
	#[codec(index = 1)]
	Puzzle(u64),
	/// As much as an agent's deposit, held until the receipt leaves the queue.
	#[codec(index = 2)]
	Deposit,
}

/// The numbers that are in use in a line which is served from its front.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Line {
	/// The number that is served next.
	pub first: u64,
	/// The number that is given out next.
	pub end: u64,
}

impl Line {
	/// How many wait.
	pub fn len(&self) -> u64 {
		self.end.saturating_sub(self.first)
	}

	/// Whether none waits.
	pub fn is_empty(&self) -> bool {
		self.len() == 0
	}

	pub(crate) fn push(&mut self) -> u64 {
		let number = self.end;
		self.end = number.saturating_add(1);
		number
	}

	pub(crate) fn pop(&mut self) {
		self.first = self.first.saturating_add(1);
	}
}

/// One agent's part of the queue.
#[derive(Clone, Copy, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Share {
	/// The numbers of its receipts.
	pub receipts: Line,
	/// How many of them have no deposit.
	pub unpaid: u32,
	/// The number of the agent's next turn.
	pub turn: u64,
}

impl Share {
	/// The effort that one more receipt without a deposit takes. Zero while there are free places.
	pub fn effort(&self) -> u64 {
		self.unpaid
			.checked_sub(FREE_PLACES)
			.map_or(0, |beyond| LEAST_EFFORT.saturating_mul(2u64.saturating_pow(beyond)))
	}
}

/// A receipt in the queue.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Waiting<AccountId, Balance, BlockNumber> {
	/// What its check is to decide.
	pub case: Case<AccountId>,
	/// The receipt's block.
	pub signed_at: BlockNumber,
	/// What its client has on hold for it.
	pub deposit: Option<Balance>,
}

/// The puzzle of the receipt with this id, whose block has this hash.
pub fn seed(receipt: &Digest, block_hash: &impl Encode) -> Digest {
	(b"tollfree/queue", receipt, block_hash).using_encoded(hash)
}

/// The work that `counter` shows. Reaching an effort takes that many hashes on average.
pub fn effort(seed: &Digest, counter: u64) -> u64 {
	let [a, b, c, d, e, f, g, h, ..] = (seed, counter).using_encoded(hash);
	u64::MAX.checked_div(u64::from_le_bytes([a, b, c, d, e, f, g, h])).unwrap_or(u64::MAX)
}
