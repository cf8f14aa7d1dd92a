//! The words in which a policy says what is free.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// The kinds of call that a policy can make free.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
// Clients name a type after its path in the metadata, so that stays as it was released.
#[scale_info(replace_segment("call_kind", "fee_waiver"))]
pub enum CallKind {
	/// `system.remark` and `system.remark_with_event`.
	#[codec(index = 0)]
	Remark,
	/// `balances.transfer_allow_death`, `transfer_keep_alive` and `transfer_all`.
	#[codec(index = 1)]
	Transfer,
	/// `utility.batch`, `batch_all` and `force_batch`, if every call inside is free.
	#[codec(index = 2)]
	Batch,
	/// Opening, queueing and reopening bandwidth checks.
	#[codec(index = 3)]
	OpenCheck,
	/// Joining and leaving the witness pool.
	#[codec(index = 4)]
	Witness,
	/// `fee_waiver.admit` and `remove`, and `sponsors.invite` and `revoke`, for a group's manager who
	/// has no tokens.
	#[codec(index = 5)]
	ManageGroup,
}
