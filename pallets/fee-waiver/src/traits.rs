//! What the runtime tells the pallet: what a call is, and which calls carry their own pass.

use crate::Load;
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::weights::Weight;
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionLongevity};

/// The default `CallKind`. The runtime's classifier says which calls are of which kind.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
pub enum BasicKind {
	/// Calls that only leave a note.
	#[codec(index = 0)]
	Remark,
	/// Calls that send tokens.
	#[codec(index = 1)]
	Transfer,
	/// Calls that dispatch others.
	#[codec(index = 2)]
	Batch,
	/// A kind that the runtime numbers itself.
	#[codec(index = 3)]
	Other(u8),
}

/// What a policy needs to know about one call.
pub enum Shape<'a, Kind, AccountId, Call> {
	/// A call that dispatches no other.
	Plain {
		/// The kind that a policy must list.
		kind: Kind,
		/// The account that the call sends something to, if any.
		recipient: Option<AccountId>,
	},
	/// A call that dispatches others with its own origin. It is free only if all of them are.
	Batch {
		/// The kind that a policy must list.
		kind: Kind,
		/// The calls inside.
		calls: &'a [Call],
	},
	/// Never free.
	Unknown,
}

impl<Kind, AccountId, Call> Shape<'_, Kind, AccountId, Call> {
	/// A call that dispatches no other and sends nothing to anyone.
	pub fn plain(kind: Kind) -> Self {
		Self::Plain { kind, recipient: None }
	}
}

/// Sorts a runtime's calls into the kinds that policies name.
pub trait ClassifyCall<Kind, AccountId, Call> {
	/// The shape of `call`. This must not read storage: it also sets the extension's weight.
	fn classify(call: &Call) -> Shape<'_, Kind, AccountId, Call>;
}

/// A part of the free lane. Each has its own limit, so traffic in one cannot crowd out another.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Room {
	/// Quota transactions and unpaid offences. Ranks lowest in the pool.
	#[codec(index = 0)]
	Members,
	/// Passes that anyone can earn with work.
	#[codec(index = 1)]
	Puzzles,
	/// Passes that the chain handed out with a deadline. Ranks highest among free traffic.
	/// `MaxPending` does not apply, so the pallet that hands them out must bound them.
	#[codec(index = 2)]
	Seats,
}

/// A call's own single-use right to be free.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Pass {
	/// The part of the free lane that the transaction uses.
	pub room: Room,
	/// Rank within the room; higher goes first. Behind a pending transaction it counts as zero.
	pub priority: u32,
	/// Names the right. The pool holds one ready transaction per tag, whatever its nonce, so the
	/// tag must differ from those of all other rights: start it with the pallet's name.
	pub tag: Vec<u8>,
	/// For how many more blocks the right can hold.
	pub longevity: TransactionLongevity,
}

/// Recognises the calls that carry a pass. Pairs combine: `(A, (B, C))`.
///
/// The call itself must check the right again and use it up, since it can also arrive paid or
/// inside a batch. A call whose pass is valid must not fail: a failed call is rolled back, which
/// would leave the right to be used again.
pub trait Passes<AccountId, Call> {
	/// Reads state and writes none.
	///
	/// - `Ok(None)`: `call` has no pass, and is paid by quota or tokens.
	/// - `Ok(Some(_))`: it has a valid one.
	/// - `Err(_)`: it has an invalid one. The transaction is refused, never charged.
	fn check(who: &AccountId, call: &Call) -> Result<Option<Pass>, InvalidTransaction>;

	/// The most that [`Self::check`] can cost for `call`. This must not read storage.
	fn weight(call: &Call) -> Weight;

	/// The part of `SeatRoom` that no seat can use in the block that is starting. Members may fill
	/// it. This is asked before any transaction, and may read one storage item.
	fn idle_seat_room() -> Load {
		Load::default()
	}
}

impl<AccountId, Call> Passes<AccountId, Call> for () {
	fn check(_: &AccountId, _: &Call) -> Result<Option<Pass>, InvalidTransaction> {
		Ok(None)
	}

	fn weight(_: &Call) -> Weight {
		Weight::zero()
	}
}

impl<AccountId, Call, A, B> Passes<AccountId, Call> for (A, B)
where
	A: Passes<AccountId, Call>,
	B: Passes<AccountId, Call>,
{
	fn check(who: &AccountId, call: &Call) -> Result<Option<Pass>, InvalidTransaction> {
		match A::check(who, call)? {
			Some(pass) => Ok(Some(pass)),
			None => B::check(who, call),
		}
	}

	fn weight(call: &Call) -> Weight {
		A::weight(call).saturating_add(B::weight(call))
	}

	fn idle_seat_room() -> Load {
		A::idle_seat_room().saturating_add(B::idle_seat_room())
	}
}
