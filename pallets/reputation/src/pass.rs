//! A seat as a pass: the single-use right to answer for free.

use crate::{format::CheckId, Config, Error};
use sp_runtime::transaction_validity::InvalidTransaction;

/// The right to give one answer in one phase of one check.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct SeatPass<BlockNumber> {
	/// The check.
	pub check: CheckId,
	/// `false` for a commitment or an abstention, which share one right; `true` for a proof.
	pub proving: bool,
	/// The last block in which the right holds.
	pub deadline: BlockNumber,
}

/// Why a seat's answer is refused. The value is the pool's `InvalidTransaction::Custom` code.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[repr(u8)]
pub enum SeatRefusal {
	/// No open check has this number.
	UnknownCheck = 128,
	/// The sender has no seat in the check.
	NotSeated = 129,
	/// The phase for this answer has not begun.
	TooEarly = 130,
	/// The phase for this answer is over.
	TooLate = 131,
	/// The seat has given this answer.
	AlreadyAnswered = 132,
	/// The seat made no commitment, so it has nothing to prove.
	NothingCommitted = 133,
	/// The committed length is above 16 GiB.
	BodyTooLong = 134,
}

impl SeatRefusal {
	/// The refusal with this pool code.
	pub fn from_code(code: u8) -> Option<Self> {
		use SeatRefusal::*;
		[UnknownCheck, NotSeated, TooEarly, TooLate, AlreadyAnswered, NothingCommitted, BodyTooLong]
			.into_iter()
			.find(|refusal| *refusal as u8 == code)
	}
}

impl From<SeatRefusal> for InvalidTransaction {
	fn from(refusal: SeatRefusal) -> Self {
		Self::Custom(refusal as u8)
	}
}

impl<T: Config> From<SeatRefusal> for Error<T> {
	fn from(refusal: SeatRefusal) -> Self {
		match refusal {
			SeatRefusal::UnknownCheck => Self::UnknownCheck,
			SeatRefusal::NotSeated => Self::NotSeated,
			SeatRefusal::TooEarly => Self::TooEarly,
			SeatRefusal::TooLate => Self::TooLate,
			SeatRefusal::AlreadyAnswered => Self::AlreadyAnswered,
			SeatRefusal::NothingCommitted => Self::NothingCommitted,
			SeatRefusal::BodyTooLong => Self::BodyTooLong,
		}
	}
}
