//! Which chunks a witness must open, and how an opening is verified.

use super::{
	content::{self, Commitment, CHUNK_SIZE, MAX_DEPTH},
	merkle,
	shuffle::Shuffle,
	Digest,
};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;

/// How many chunks are picked at random. A witness that holds a share f of them passes with a
/// chance of about f³, so a partial download earns less per byte than a whole one.
pub const RANDOM_CHUNKS: u32 = 3;

/// The most openings in a proof: the random chunks and the last chunk.
pub const MAX_OPENINGS: u32 = RANDOM_CHUNKS + 1;

/// The bytes of one chunk.
pub type Chunk = BoundedVec<u8, ConstU32<{ CHUNK_SIZE as u32 }>>;

/// Siblings from a leaf up to the top of its tree.
pub type Path = BoundedVec<Digest, ConstU32<MAX_DEPTH>>;

/// One chunk, with its path in each tree.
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
pub struct Opening {
	/// The chunk's bytes.
	pub chunk: Chunk,
	/// Its path in the content tree.
	pub content_path: Path,
	/// Its path in the seat tree.
	pub seat_path: Path,
}

/// One opening for each of the [`sampled_chunks`], in their order.
pub type Proof = BoundedVec<Opening, ConstU32<MAX_OPENINGS>>;

/// The chunks that the seat with `salt` must open, in ascending order. The last chunk is always
/// among them: its size and its path are what prove the committed length.
pub fn sampled_chunks(seed: &Digest, salt: &Digest, length: u64) -> Vec<u64> {
	let last = content::chunk_count(length).saturating_sub(1);
	let seed = (b"tollfree/sample", seed, salt).using_encoded(super::hash);
	let mut indices: Vec<u64> = Shuffle::new(seed, last).take(RANDOM_CHUNKS as usize).collect();
	indices.sort_unstable();
	indices.push(last);
	indices
}

/// Whether `proof` opens exactly the chunks at `indices`, under both roots of `commitment`.
pub fn verify(proof: &[Opening], commitment: &Commitment, salt: &Digest, indices: &[u64]) -> bool {
	proof.len() == indices.len()
		&& proof.iter().zip(indices).all(|(opening, index)| opening.holds(commitment, salt, *index))
}

/// Opens the chunks at `indices` of a body that is all in memory. `None` if it has no such chunk,
/// or if the proof would pass its bounds.
pub fn prove(body: &[u8], salt: &Digest, indices: &[u64]) -> Option<Proof> {
	let content_leaves: Vec<_> = content::chunks(body).map(content::content_leaf).collect();
	let seat_leaves: Vec<_> = content::chunks(body)
		.zip(0..)
		.map(|(chunk, index)| content::seat_leaf(salt, index, chunk))
		.collect();
	let open = |index: &u64| {
		let index = usize::try_from(*index).ok()?;
		Some(Opening {
			chunk: content::chunks(body).nth(index)?.to_vec().try_into().ok()?,
			content_path: merkle::path(&content_leaves, index)?.try_into().ok()?,
			seat_path: merkle::path(&seat_leaves, index)?.try_into().ok()?,
		})
	};
	indices.iter().map(open).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Opening {
	fn holds(&self, commitment: &Commitment, salt: &Digest, index: u64) -> bool {
		let length = commitment.content.length;
		let size =
			content::chunk_span(length, index).map(|span| span.end.saturating_sub(span.start));
		let root = |leaf, path: &Path| {
			merkle::climb(leaf, index, content::chunk_count(length), path)
				.map(|top| content::root(length, &top))
		};
		size == Some(self.chunk.len() as u64)
			&& root(content::content_leaf(&self.chunk), &self.content_path)
				== Some(commitment.content.root)
			&& root(content::seat_leaf(salt, index, &self.chunk), &self.seat_path)
				== Some(commitment.seat_root)
	}
}
