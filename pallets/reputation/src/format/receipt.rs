//! What an agent signs for every response.

use super::{content::Content, hash, request::Request, Digest};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::traits::{IdentifyAccount, Verify};

/// Starts every signed payload, so that no other message of an agent's key can pass as a receipt.
pub const RECEIPT_CONTEXT: &[u8; 19] = b"tollfree/receipt/v1";

/// An agent's statement of what it delivered and billed.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct Receipt<AccountId, BlockNumber> {
	/// The chain's genesis hash.
	pub chain: Digest,
	/// Who signs.
	pub agent: AccountId,
	/// Who asked. Nobody else can open a check with this receipt.
	pub client: AccountId,
	/// What was asked for.
	pub request: Request,
	/// The origin's HTTP status.
	pub status: u16,
	/// The billed length, and the content root of the body.
	pub content: Content,
	/// A recent block, from which the receipt's lifetime runs.
	pub block: BlockNumber,
	/// Tells apart receipts that are otherwise the same. A client that picks it knows that the
	/// receipt is fresh.
	pub nonce: [u8; 16],
}

impl<AccountId: Encode, BlockNumber: Encode> Receipt<AccountId, BlockNumber> {
	/// The bytes to sign: [`RECEIPT_CONTEXT`], then the receipt in SCALE.
	pub fn payload(&self) -> Vec<u8> {
		(RECEIPT_CONTEXT, self).encode()
	}

	/// The hash of the payload. It leaves out the signature, since one payload has many.
	pub fn id(&self) -> Digest {
		hash(&self.payload())
	}

	/// Whether the status is 200 or 206. A client can provoke any other, so none is checked.
	pub fn has_checkable_status(&self) -> bool {
		matches!(self.status, 200 | 206)
	}

	/// Whether it bills more of the resource than its range has, which no honest agent does. An
	/// error page can have any length.
	pub fn is_overlong(&self) -> bool {
		let span = self.request.range.and_then(|range| range.last.checked_sub(range.first));
		self.has_checkable_status()
			&& span.is_some_and(|span| self.content.length > span.saturating_add(1))
	}
}

/// A receipt with its agent's signature.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct SignedReceipt<AccountId, BlockNumber, Signature> {
	/// What was signed.
	pub receipt: Receipt<AccountId, BlockNumber>,
	/// The signature over [`Receipt::payload`].
	pub signature: Signature,
}

impl<AccountId, BlockNumber, Signature> SignedReceipt<AccountId, BlockNumber, Signature>
where
	AccountId: Encode,
	BlockNumber: Encode,
	Signature: Verify,
	Signature::Signer: IdentifyAccount<AccountId = AccountId>,
{
	/// Whether the agent that the receipt names made the signature.
	pub fn is_signed_by_agent(&self) -> bool {
		self.signature.verify(&self.receipt.payload()[..], &self.receipt.agent)
	}
}
