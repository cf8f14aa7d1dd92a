//! Which calls are free, and which must stay out of the pool.

use alloc::vec::Vec;
use codec::Decode;
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionLongevity};

/// How many of an agent's announcements have a pass within one round's length.
pub const FREE_ANNOUNCEMENTS: u32 = 4;

/// A call's single-use right to be free.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Pass {
	/// Names the right, so that the pool holds one transaction for it.
	pub tag: Vec<u8>,
	/// For how many more blocks the right can hold.
	pub longevity: TransactionLongevity,
	/// Whether the call has a deadline, and should go before other free traffic.
	pub urgent: bool,
}

/// Why a call is refused. The value is the pool's `InvalidTransaction::Custom` code.
#[derive(Clone, Copy, Debug, Decode, Eq, PartialEq)]
#[repr(u8)]
pub enum Refusal {
	/// The account is not an agent in good standing.
	NotAgent = 160,
	/// A relay must be bonded or approved.
	NotRelay = 161,
	/// The host is not a name or an IP address, or the port is 0.
	BadAddress = 162,
	/// The ports must be at least one, in rising order, and not 0.
	BadPorts = 163,
	/// The transport key has not signed for this account.
	BadKeyProof = 164,
	/// The account is not a voter.
	NotVoter = 165,
	/// This is not the round that takes commitments now.
	RoundNotOpen = 166,
	/// The voter has committed for this round already.
	AlreadyCommitted = 167,
	/// The voter owes no report for this round.
	NothingOwed = 168,
	/// The round is not over yet.
	TooEarly = 169,
	/// The time for this round's reports is over.
	TooLate = 170,
	/// The secret is not the one that was committed to.
	WrongSecret = 171,
	/// A report needs one outcome for each of the round's audits.
	WrongCount = 172,
	/// The report has more void outcomes than the round allows.
	TooManyVoids = 173,
}

impl Refusal {
	/// The refusal with this pool code.
	pub fn from_code(code: u8) -> Option<Self> {
		Self::decode(&mut &[code][..]).ok()
	}
}

impl From<Refusal> for InvalidTransaction {
	fn from(refusal: Refusal) -> Self {
		Self::Custom(refusal as u8)
	}
}
