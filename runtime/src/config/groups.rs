//! The two groups through which enrolment and proven bandwidth move an account.

use pallet_fee_waiver::GroupName;

/// The group that enrolment joins. Every chain spec must have it.
pub const NEWCOMERS: &str = "newcomers";
/// The group that a newcomer moves to on graduating. Every chain spec must have it.
pub const GRADUATES: &str = "graduates";

/// [`NEWCOMERS`] as a group's name.
pub fn newcomers() -> GroupName {
	GroupName::truncate_from(NEWCOMERS.into())
}

/// [`GRADUATES`] as a group's name.
pub fn graduates() -> GroupName {
	GroupName::truncate_from(GRADUATES.into())
}
