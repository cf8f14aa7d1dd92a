//! Copies of the types with which the first release's command reads storage, byte for byte.
//!
//! That command is compiled and in users' hands, so nothing here may ever change.

use codec::{Compact, Decode, Encode};

pub type Account = [u8; 32];

#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Weight {
	pub ref_time: Compact<u64>,
	pub proof_size: Compact<u64>,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Quota {
	pub transactions: Compact<u32>,
	pub weight: Weight,
	pub bytes: Compact<u32>,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub enum Window {
	Fixed(u32),
	Sliding(u32),
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub enum Recipients {
	Anyone,
	Members,
	OwnGroup,
	Only(Vec<Account>),
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub enum Penalty {
	None,
	SharedReset,
	Fixed(u32),
	Escalating { base: u32, cap: u32 },
}

/// The value of `FeeWaiver.DefaultPolicy`.
#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Policy {
	pub quota: Quota,
	pub window: Window,
	pub max_transaction: (Weight, u32),
	/// Each kind of call is one byte, which the command names from the metadata.
	pub calls: Vec<u8>,
	pub recipients: Recipients,
	pub penalty: Penalty,
	pub forgive_after: u32,
	pub needs_login: bool,
}

/// A value of `FeeWaiver.Groups`.
#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Group {
	pub policy: Option<Policy>,
	pub manager: Option<Account>,
	pub capacity: u32,
	pub members: u32,
	pub vacated: u32,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Membership {
	pub group: Option<Vec<u8>>,
	pub expires_at: Option<u32>,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Conduct {
	pub offences: u32,
	pub reinstated_at: u32,
	pub forgiven_at: u32,
	pub refill_due: bool,
	pub punished: bool,
}

/// The most entries that the command decodes in a usage log.
pub const LOG_ENTRIES: usize = 10;

/// A value of `FeeWaiver.Accounts`.
#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Record {
	pub membership: Option<Membership>,
	pub has_override: bool,
	pub log: Vec<(u32, Quota)>,
	pub conduct: Conduct,
	pub usage_until: u32,
	pub replayable_until: u32,
	pub review_at: Option<u32>,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub enum Bench {
	Voters,
	Newcomers,
}

#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Work {
	pub bytes: u64,
	pub epochs: u32,
	pub checks: u32,
	pub epoch: (u64, u64),
}

/// A value of `Reputation.Witnesses`.
#[derive(Debug, Decode, Encode, PartialEq)]
pub struct Witness {
	pub place: Option<(Bench, u32)>,
	pub approved: bool,
	pub bonded: bool,
	pub graduated: bool,
	pub work: Work,
	pub strikes: u32,
	pub excused_until: u32,
	pub barred_until: u32,
	pub active_at: u32,
	pub expires_at: Option<u32>,
}
