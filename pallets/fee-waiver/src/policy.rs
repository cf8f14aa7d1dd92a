//! What a member may send for free. No storage.

use crate::{Blocks, Load, Penalty, Quota, Window};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{ensure, traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// The most kinds of call that a policy lists.
pub const MAX_CALL_KINDS: u32 = 32;
/// The most recipients that a policy lists.
pub const MAX_RECIPIENTS: u32 = 16;

/// To whom a free call may send something.
#[derive(Clone, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Recipients<AccountId> {
	/// Any account.
	#[codec(index = 0)]
	Anyone,
	/// Any member.
	#[codec(index = 1)]
	Members,
	/// Members of the sender's group. For a sender without a group, nobody.
	#[codec(index = 2)]
	OwnGroup,
	/// These accounts.
	#[codec(index = 3)]
	Only(BoundedVec<AccountId, ConstU32<MAX_RECIPIENTS>>),
}

/// What a member may send for free, and what follows when it sends more.
#[derive(Clone, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Policy<Kind, AccountId> {
	/// What is free per window.
	pub quota: Quota,
	/// For how long a transaction counts against the quota.
	pub window: Window,
	/// The largest transaction that is free.
	pub max_transaction: Load,
	/// The kinds of call that are free.
	pub calls: BoundedVec<Kind, ConstU32<MAX_CALL_KINDS>>,
	/// To whom those calls may send something.
	pub recipients: Recipients<AccountId>,
	/// What follows an offence.
	pub penalty: Penalty,
	/// Offences are forgiven this many blocks after the latest suspension has ended.
	pub forgive_after: Blocks,
	/// Whether transactions are free only while the member has a live login.
	pub needs_login: bool,
}

/// What is wrong with a policy.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum PolicyFault {
	/// The window has no length.
	ZeroWindow,
	/// Some dimension of the quota is zero.
	ZeroQuota,
	/// Some dimension of the limit for one transaction is zero.
	ZeroTransactionLimit,
	/// No kind of call is free.
	NoCalls,
	/// The penalty's duration or base is zero.
	ZeroSuspension,
	/// The penalty's cap is below its base.
	CapBelowBase,
	/// There is a penalty, and no clean period.
	ZeroCleanPeriod,
}

impl<Kind, AccountId> Policy<Kind, AccountId> {
	/// Finds the first setting that makes no sense.
	pub fn validate(&self) -> Result<(), PolicyFault> {
		use PolicyFault::*;

		ensure!(self.window.length() > 0, ZeroWindow);
		ensure!(!self.quota.is_empty(), ZeroQuota);
		ensure!(!Quota::from(self.max_transaction).is_empty(), ZeroTransactionLimit);
		ensure!(!self.calls.is_empty(), NoCalls);
		match self.penalty {
			Penalty::None => Ok(()),
			Penalty::Fixed(0) | Penalty::Escalating { base: 0, .. } => Err(ZeroSuspension),
			Penalty::Escalating { base, cap } if cap < base => Err(CapBelowBase),
			_ if self.forgive_after == 0 => Err(ZeroCleanPeriod),
			_ => Ok(()),
		}
	}
}
