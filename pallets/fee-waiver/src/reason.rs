//! Why a transaction is not free, and the pool's error codes.

use codec::{Decode, Encode};
use scale_info::TypeInfo;
use sp_runtime::transaction_validity::InvalidTransaction;

/// Why a transaction is not free. A sender who then cannot pay is refused with the variant's
/// number, as `InvalidTransaction::Custom`. The numbers 1 to 63 belong to this pallet.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
#[repr(u8)]
pub enum Reason {
	/// The sender is not a member. Refused with the stock `Payment` error instead of this number.
	NotMember = 1,
	/// The transaction has a tip.
	Tip = 2,
	/// The transaction has no mortal era, or one from genesis that outlasts `BlockHashCount`.
	Immortal = 3,
	/// The call's dispatch class is not `Normal`.
	NotNormalClass = 4,
	/// The policy does not cover the call, or a call inside it.
	CallNotCovered = 5,
	/// The policy does not cover a recipient.
	RecipientNotCovered = 6,
	/// The sender is suspended.
	Suspended = 7,
	/// The policy needs a live login, and the sender has none.
	LoggedOut = 8,
	/// The weight or length is above the policy's limit for one transaction.
	AboveTransactionLimit = 9,
	/// The weight or length is above the whole quota.
	AboveQuota = 10,
	/// The weight or length is above what the free lane holds.
	AboveLane = 11,
	/// Too little quota is left, pending transactions counted.
	QuotaUsedUp = 12,
	/// The sender has too many transactions pending.
	TooManyPending = 13,
	/// Batches are nested deeper than the chain looks.
	BatchTooDeep = 14,
}

impl Reason {
	/// The reason that a pool error code stands for.
	pub fn from_code(code: u8) -> Option<Self> {
		Self::decode(&mut &[code][..]).ok()
	}
}

impl From<Reason> for InvalidTransaction {
	fn from(reason: Reason) -> Self {
		match reason {
			Reason::NotMember => Self::Payment,
			reason => Self::Custom(reason as u8),
		}
	}
}
