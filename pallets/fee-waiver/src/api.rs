//! The runtime API: what an account has left, and how a transaction would be paid.

use crate::{Blocks, Membership, Policy, Quota, Reason};
use codec::{Codec, Decode, Encode};
use scale_info::TypeInfo;
use sp_runtime::transaction_validity::InvalidTransaction;

/// Where an account stands for the next block, with nothing pending.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Status<Kind, AccountId> {
	/// The block that this describes: the one after the block that was asked.
	pub block: Blocks,
	/// The account's place on the allow list, if it has one.
	pub membership: Option<Membership>,
	/// The policy that applies, for a member.
	pub policy: Option<Policy<Kind, AccountId>>,
	/// What is left of the quota. A suspended member cannot use it yet.
	pub remaining: Quota,
	/// The next block at which some quota comes back, if any is in use.
	pub next_refill: Option<Blocks>,
	/// The block at which all of it is back, if any is in use.
	pub full_refill: Option<Blocks>,
	/// The first block after the suspension, if one is running.
	pub suspended_until: Option<Blocks>,
	/// The offences that have not been forgiven.
	pub offences: u32,
	/// The block at which they are, if there are any.
	pub forgiven_at: Option<Blocks>,
	/// Why the account can send nothing under quota, if that is so.
	pub not_free: Option<Reason>,
}

/// How a transaction would be paid in the next block, with nothing pending.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub enum Payment {
	/// By the sender's quota.
	#[codec(index = 0)]
	Quota,
	/// By the call's own pass.
	#[codec(index = 1)]
	Pass,
	/// By tokens, for this reason. A sender who cannot pay is refused.
	#[codec(index = 2)]
	Tokens(Reason),
	/// By tokens, and the sender is suspended for it. If it cannot pay, the call fails, or the
	/// transaction is refused for having more bytes than the quota has left.
	#[codec(index = 3)]
	Offence,
	/// Not at all: its pass is invalid or its call filtered, or its sender's address cannot be looked up.
	#[codec(index = 4)]
	Refused(InvalidTransaction),
}

impl Payment {
	/// Whether the transaction runs and costs no tokens.
	pub fn is_free(self) -> bool {
		matches!(self, Self::Quota | Self::Pass)
	}
}

sp_api::decl_runtime_apis! {
	/// Free transactions: quotas and suspensions.
	pub trait FeeWaiverApi<AccountId, CallKind>
	where
		AccountId: Codec,
		CallKind: Codec,
	{
		/// What the account has left, when that refills, and why it is not free if it is not.
		fn status(who: AccountId) -> Status<CallKind, AccountId>;

		/// How a signed transaction would be paid. Its signature and nonce are not checked.
		fn payment(transaction: Block::Extrinsic) -> Payment;
	}
}
