//! The outcome of a check, which the rules work out and the stored types and events carry.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// What a check found about one receipt.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
// Clients name a type after its path in the metadata, so that stays as it was released.
#[scale_info(replace_segment("verdict", "types"))]
pub enum Verdict {
	/// A quorum proved the receipt's root and length.
	#[codec(index = 0)]
	Passed,
	/// A quorum proved another root or length.
	#[codec(index = 1)]
	Tampered,
	/// No quorum agreed.
	#[codec(index = 2)]
	Inconclusive,
}
