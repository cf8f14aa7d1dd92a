//! What a voter's secret and a round's randomness make it audit.
//!
//! Every hash is Blake2b-256 of a SCALE tuple. A number below n is the first 16 bytes of a hash,
//! little-endian, modulo n, whose bias is below 2⁻⁹⁶.

use alloc::vec::Vec;
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A hash, a seed or a secret.
pub type Digest = [u8; 32];

/// The number of a round.
pub type RoundIndex = u32;

/// A round that has been drawn.
#[derive(Clone, Copy, Debug, Decode, Encode, Eq, MaxEncodedLen, PartialEq, TypeInfo)]
pub struct Round {
	/// Its number.
	pub index: RoundIndex,
	/// Its randomness.
	pub seed: Digest,
	/// Its first block.
	pub starts_at: u32,
	/// The first block after it, and the first that takes its reports.
	pub ends_at: u32,
	/// The first block that takes no report, and in which its samples count. The last report that
	/// is owed brings this forward.
	pub closes_at: u32,
	/// How many exits it draws from.
	pub exits: u32,
	/// How many of them each voter audits.
	pub audits: u32,
	/// How many of a voter's outcomes may be void.
	pub max_voids: u32,
}

/// One audit of one voter.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Audit {
	/// The exit, by its place among the round's candidates.
	pub exit: u32,
	/// The block at which to start.
	pub starts_at: u32,
	relay_seed: Digest,
}

impl Audit {
	/// The places of `count` relays, in the order in which to try them. The first two that admit
	/// the voter carry the audit.
	pub fn relays(&self, count: u32) -> impl Iterator<Item = u32> {
		distinct(self.relay_seed, count)
	}
}

/// What `voter` commits to for a round.
pub fn commitment(round: RoundIndex, voter: &impl Encode, secret: &Digest) -> Digest {
	hash((b"tollfree/audit/1", round, voter, secret))
}

impl Round {
	/// The audits of `voter`, in the order of its report. No two have the same exit.
	pub fn audits_of(&self, voter: &impl Encode, secret: &Digest) -> impl Iterator<Item = Audit> {
		// Were the voter left out, colluders could share a secret and all fall on the same exits.
		let seed = hash((self.seed, voter, secret));
		let (first, length) = (self.starts_at, self.ends_at.saturating_sub(self.starts_at));
		distinct(seed, self.exits).take(self.audits as usize).map(move |exit| Audit {
			exit,
			starts_at: first.saturating_add(below(length, (seed, b"start", exit))),
			relay_seed: hash((seed, b"relays", exit)),
		})
	}
}

pub(crate) fn hash(value: impl Encode) -> Digest {
	value.using_encoded(sp_io::hashing::blake2_256)
}

fn below(bound: u32, source: impl Encode) -> u32 {
	let wide = hash(source).first_chunk().copied().map_or(0, u128::from_le_bytes);
	// The remainder is below a `u32`.
	wide.checked_rem(bound.into()).unwrap_or(0) as u32
}

/// The numbers below `count` in a random order. Step i picks the k-th of those that are left, with
/// k drawn from `(seed, i)`, so the first few cost the same however many there are.
fn distinct(seed: Digest, count: u32) -> impl Iterator<Item = u32> {
	let mut taken = Vec::new();
	(0..count).map(move |step| {
		let mut pick = below(count.saturating_sub(step), (seed, step));
		let mut position = 0;
		// `taken` is sorted, and each number in it up to the pick moves the pick one further.
		while taken.get(position).is_some_and(|earlier| *earlier <= pick) {
			pick = pick.saturating_add(1);
			position = position.saturating_add(1);
		}
		taken.insert(position, pick);
		pick
	})
}
