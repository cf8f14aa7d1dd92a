//! What the pallet stores, and what it exchanges with the runtime.

use crate::Places;
use alloc::vec::Vec;
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{
	traits::UniqueSaturatedInto,
	transaction_validity::{InvalidTransaction, TransactionLongevity},
	DispatchResult,
};

/// A client's ed25519 public key. The chain only stores it; services check signatures with it.
///
/// Two accounts may register the same key. Refusing that would let anyone block a login by copying
/// its key from the pool. A service must therefore put the account in what it has signed.
pub type LoginKey = [u8; 32];

/// One account's login.
#[derive(Clone, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Login<BlockNumber> {
	/// The key that the client signs with.
	pub key: LoginKey,
	/// The block in which the login began.
	pub since: BlockNumber,
	/// The first block in which it is no longer live.
	pub expires_at: BlockNumber,
}

/// The recent demand for one purpose.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Backlog<BlockNumber> {
	/// The solutions that the target had not yet absorbed in block `at`.
	pub solutions: u32,
	/// The block of the latest solution.
	pub at: BlockNumber,
}

/// A block number in big-endian bytes, so that storage keys sort by it.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	Encode,
	Eq,
	MaxEncodedLen,
	Ord,
	PartialEq,
	PartialOrd,
	TypeInfo
)]
pub struct Due([u8; 8]);

impl Due {
	/// The key for block `number`.
	pub fn at(number: impl UniqueSaturatedInto<u64>) -> Self {
		Self(number.unique_saturated_into().to_be_bytes())
	}
}

/// A call's single-use right to be free, in the terms of a transaction pool.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Pass {
	/// Rank among solutions; higher goes first. A logout has none. It takes no work and can be
	/// saved up, so it should not compete with solutions for space.
	pub priority: Option<u32>,
	/// The same for all of one account's calls of one kind, so that a pool holds one of them.
	pub tag: Vec<u8>,
	/// For how many more blocks the right can hold.
	pub longevity: TransactionLongevity,
}

/// Why a call is refused. The number is its `InvalidTransaction::Custom` code in the pool, and a
/// call that fails for the same cause has the error of the same name.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, PartialEq)]
#[repr(u8)]
pub enum Refusal {
	/// The account already has a live login.
	LoginLive = 64,
	/// The account has no live login.
	NotLoggedIn = 65,
	/// The account is a member already.
	AlreadyMember = 66,
	/// There is no newcomers' group, or it is full and this solution displaces nobody.
	NoPlace = 67,
	/// The solution's anchor is not an earlier block.
	UnknownAnchor = 68,
	/// The solution's anchor is too old.
	SolutionAged = 69,
	/// The solution has too little effort for this chain, account, purpose and anchor.
	BadSolution = 70,
	/// The account has already used a solution to this puzzle.
	SolutionSpent = 71,
	/// The account's membership has only just ended.
	TooSoon = 72,
}

impl From<Refusal> for InvalidTransaction {
	fn from(refusal: Refusal) -> Self {
		Self::Custom(refusal as u8)
	}
}

/// What decides whether an enrolment displaces a newcomer.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Turnover {
	/// The newcomers there are. Unlike [`Places::taken`], this counts no vacated place.
	pub newcomers: u32,
	/// How many there should be at most.
	pub capacity: u32,
	/// For how many blocks after its enrolment a newcomer cannot be displaced.
	pub tenure: u32,
}

/// The list that enrolment adds accounts to. The runtime decides what being on it is worth.
///
/// The benchmarks call it, so measured weights include the cost of the runtime's own list.
pub trait Members<AccountId> {
	/// Whether `who` is on the list, as a newcomer or otherwise.
	fn contains(who: &AccountId) -> bool;

	/// Whether the place that `who` had is yet to be offered to others. Enrolment waits for that,
	/// or a newcomer could renew its membership for ever.
	fn left_lately(who: &AccountId) -> bool;

	/// How full the newcomers' group is.
	fn places() -> Places;

	/// Whether [`Self::admit`] would succeed now. This must write nothing.
	fn can_admit(who: &AccountId) -> bool;

	/// Adds `who` to the newcomers.
	fn admit(who: &AccountId) -> DispatchResult;

	/// `None` if a full group closes enrolment. A list that returns more must also implement the
	/// next three functions.
	fn turnover() -> Option<Turnover> {
		None
	}

	/// As [`Self::admit`], where the group is full. It must succeed while there is turnover.
	fn admit_beyond_capacity(_who: &AccountId) -> DispatchResult {
		Err(sp_runtime::DispatchError::Unavailable)
	}

	/// Whether `who` is still one of the newcomers.
	fn is_newcomer(_who: &AccountId) -> bool {
		false
	}

	/// Takes a newcomer off the list.
	fn dismiss(_who: &AccountId) {}

	/// Makes the other functions cost their most for `who`, which must stay free to enrol.
	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(_who: &AccountId) {}

	/// Lowers the newcomers' capacity to `capacity`, if the list has turnover.
	#[cfg(feature = "runtime-benchmarks")]
	fn set_benchmark_capacity(_capacity: u32) {}
}

/// No list: nobody can enrol, and every login is paid for.
impl<AccountId> Members<AccountId> for () {
	fn contains(_: &AccountId) -> bool {
		false
	}

	fn left_lately(_: &AccountId) -> bool {
		false
	}

	fn places() -> Places {
		Places::default()
	}

	fn can_admit(_: &AccountId) -> bool {
		false
	}

	fn admit(_: &AccountId) -> DispatchResult {
		Err(sp_runtime::DispatchError::Unavailable)
	}
}
