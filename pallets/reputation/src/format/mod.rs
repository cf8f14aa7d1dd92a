//! What agents, clients, witnesses and the chain must agree on, byte for byte.
//!
//! Nothing here touches storage or needs a runtime, so programs use this code as it is.

pub mod content;
pub mod merkle;
pub mod proof;
pub mod receipt;
pub mod request;
pub mod shuffle;

/// A Blake2b-256 hash.
pub type Digest = [u8; 32];

/// Numbers the checks of one chain, from zero. A reopened check gets a new number.
pub type CheckId = u64;

/// Blake2b-256, with no key.
pub fn hash(bytes: &[u8]) -> Digest {
	sp_io::hashing::blake2_256(bytes)
}
