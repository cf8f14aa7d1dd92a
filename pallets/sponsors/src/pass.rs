//! When an acceptance is free, and when it must stay out of the pool.

use crate::Name;
use alloc::vec::Vec;
use codec::{Decode, Encode};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionLongevity};

/// What an invitation's key signs to let `who` into `group`, on the chain with this genesis hash.
/// The signature is no use to another account, so it may be seen in the pool.
pub fn proof_payload(genesis: &impl Encode, group: &Name, who: &impl Encode) -> Vec<u8> {
	(b"tollfree/invitation/1", genesis, group, who).encode()
}

/// A call's single-use right to be free.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Pass {
	/// Names the invitation, so that the pool holds one transaction for it.
	pub tag: Vec<u8>,
	/// For how many more blocks the right can hold.
	pub longevity: TransactionLongevity,
}

/// Why an acceptance is refused. The value is the pool's `InvalidTransaction::Custom` code.
#[derive(Clone, Copy, Debug, Decode, Eq, PartialEq)]
#[repr(u8)]
pub enum Refusal {
	/// The group has no such invitation: it was used, was revoked, has expired or never was.
	UnknownInvitation = 192,
	/// The invitation has expired, and is not yet swept up.
	InvitationExpired = 193,
	/// The invitation's key has not signed for this chain, group and account.
	BadProof = 194,
	/// The group is closing, or the invitation's issuer no longer has a say in it.
	InvitationVoid = 195,
	/// The account is a member, and must leave first.
	AlreadyMember = 196,
	/// The account left this group less than a window ago.
	TooSoon = 197,
	/// The administrator's expiry for the account has passed, so no manager can admit it.
	Barred = 198,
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
