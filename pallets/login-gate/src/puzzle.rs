//! The puzzle's format. Solvers and the runtime both use this code, and it touches no storage.
//!
//! ```text
//! seed   = blake2_256(DOMAIN ++ genesis ++ purpose ++ anchor_hash ++ account)
//! digest = blake2_256(seed ++ counter)
//! effort = (2^64 - 1) / max(1, the digest's first 8 bytes)
//! ```
//!
//! Every part is in SCALE, so numbers are little-endian. A counter solves a puzzle when its effort
//! reaches the difficulty, which takes `difficulty` hashes on average.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_io::hashing::blake2_256;

/// Keeps these hashes apart from those of every other protocol.
pub const DOMAIN: &[u8; 17] = b"tollfree/puzzle/1";

/// The number of bytes in a seed. The counter follows them in a [`preimage`].
pub const SEED_LEN: usize = 32;

/// The number of bytes that are hashed for one try.
pub const PREIMAGE_LEN: usize = SEED_LEN + 8;

/// One account's instance of a puzzle.
pub type Seed = [u8; SEED_LEN];

/// What a solution pays for. Each purpose has its own difficulty.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Purpose {
	/// Joining the newcomers.
	#[codec(index = 0)]
	Enrol,
	/// Registering a login key.
	#[codec(index = 1)]
	Login,
}

/// Everything that a solver needs, apart from its account.
#[derive(Clone, Debug, Decode, Encode, Eq, PartialEq, TypeInfo)]
pub struct Puzzle<BlockNumber, Hash> {
	/// The hash of the chain's first block.
	pub genesis: Hash,
	/// What the solution will pay for.
	pub purpose: Purpose,
	/// The recent block that the puzzle is tied to.
	pub anchor: BlockNumber,
	/// That block's hash.
	pub anchor_hash: Hash,
	/// The effort to reach.
	pub difficulty: u64,
	/// The first block in which a solution is too old.
	pub expires_at: BlockNumber,
}

impl<BlockNumber, Hash: Encode> Puzzle<BlockNumber, Hash> {
	/// The instance of this puzzle that `who` has to solve.
	pub fn seed(&self, who: &impl Encode) -> Seed {
		seed(&self.genesis, self.purpose, &self.anchor_hash, who)
	}
}

/// The answer to a puzzle.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct Solution<BlockNumber> {
	/// The puzzle's anchor.
	pub anchor: BlockNumber,
	/// The counter that the solver found.
	pub counter: u64,
}

/// Binds a puzzle to a chain, a purpose, a block and an account.
pub fn seed<Hash: Encode>(
	genesis: &Hash,
	purpose: Purpose,
	anchor_hash: &Hash,
	who: &impl Encode,
) -> Seed {
	(DOMAIN, genesis, purpose, anchor_hash, who).using_encoded(blake2_256)
}

/// The bytes that are hashed to try `counter`.
pub fn preimage(seed: &Seed, counter: u64) -> [u8; PREIMAGE_LEN] {
	let mut bytes = [0; PREIMAGE_LEN];
	bytes[..SEED_LEN].copy_from_slice(seed);
	bytes[SEED_LEN..].copy_from_slice(&counter.to_le_bytes());
	bytes
}

/// The highest difficulty that `counter` solves. It is at least 1.
pub fn effort(seed: &Seed, counter: u64) -> u64 {
	let [a, b, c, d, e, f, g, h, ..] = blake2_256(&preimage(seed, counter));
	threshold(u64::from_le_bytes([a, b, c, d, e, f, g, h]))
}

/// The largest value of a digest's first 8 bytes that solves `difficulty`. A solver compares with
/// this, and so needs no division per try.
pub fn threshold(difficulty: u64) -> u64 {
	u64::MAX.checked_div(difficulty).unwrap_or(u64::MAX)
}
