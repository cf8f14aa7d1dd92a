//! How a body is cut into chunks and hashed under its two roots.
//!
//! | Value | Blake2b-256 of |
//! |---|---|
//! | content leaf | `chunk` |
//! | seat salt | `"tollfree/seat" ‖ check (u64 LE) ‖ witness` |
//! | seat leaf | `salt ‖ index (u64 LE) ‖ chunk` |
//! | either root | `"tollfree/root" ‖ length (u64 LE) ‖ top of the tree` |
//!
//! Every chunk but the last has [`CHUNK_SIZE`] bytes, so leaves can be hashed several at a time
//! with vector instructions. The salt comes before the chunk, so no part of the work on a seat
//! leaf can be shared between seats. An empty body has one empty chunk.

use super::{hash, merkle, CheckId, Digest};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// Bytes in every chunk but the last.
pub const CHUNK_SIZE: usize = 2048;

/// The most levels that a path can have.
pub const MAX_DEPTH: u32 = 23;

/// The longest body that a witness can commit to: 16 GiB.
pub const MAX_LENGTH: u64 = (CHUNK_SIZE as u64) << MAX_DEPTH;

/// Bytes that come before the chunk in a seat leaf.
pub const SEAT_PREFIX_SIZE: usize = 40;

/// Identifies a body.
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
pub struct Content {
	/// Its length in bytes.
	pub length: u64,
	/// Its content root.
	pub root: Digest,
}

impl Content {
	/// Hashes a body that is all in memory.
	pub fn of(body: &[u8]) -> Self {
		let mut hasher = ContentHasher::default();
		hasher.update(body);
		hasher.finish()
	}
}

/// What a witness says that it downloaded.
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
pub struct Commitment {
	/// The body's length and content root: the witness's vote.
	pub content: Content,
	/// The root over the seat leaves, which no other seat can use.
	pub seat_root: Digest,
}

impl Commitment {
	/// Hashes a body that is all in memory.
	pub fn of(body: &[u8], salt: &Digest) -> Self {
		let mut hasher = CommitmentHasher::new(*salt);
		hasher.update(body);
		hasher.finish()
	}
}

/// How many chunks a body of `length` bytes has: at least one.
pub fn chunk_count(length: u64) -> u64 {
	length.div_ceil(CHUNK_SIZE as u64).max(1)
}

/// Which bytes of a body of `length` bytes are chunk `index`, or `None` if it has no such chunk.
pub fn chunk_span(length: u64, index: u64) -> Option<core::ops::Range<u64>> {
	let start = index.checked_mul(CHUNK_SIZE as u64)?;
	(index < chunk_count(length))
		.then(|| start..start.saturating_add(CHUNK_SIZE as u64).min(length))
}

/// The chunks of a body that is all in memory.
pub fn chunks(body: &[u8]) -> impl Iterator<Item = &[u8]> {
	body.chunks(CHUNK_SIZE).chain(body.is_empty().then_some(body))
}

/// Binds seat leaves to one check and one witness. `witness` is its account id.
pub fn seat_salt(check: CheckId, witness: &impl Encode) -> Digest {
	(b"tollfree/seat", check, witness).using_encoded(hash)
}

/// A leaf of the content tree.
pub fn content_leaf(chunk: &[u8]) -> Digest {
	hash(chunk)
}

/// What comes before chunk `index` in its seat leaf.
pub fn seat_prefix(salt: &Digest, index: u64) -> [u8; SEAT_PREFIX_SIZE] {
	let mut prefix = [0; SEAT_PREFIX_SIZE];
	let (head, tail) = prefix.split_at_mut(salt.len());
	head.copy_from_slice(salt);
	tail.copy_from_slice(&index.to_le_bytes());
	prefix
}

/// A leaf of the seat tree.
pub fn seat_leaf(salt: &Digest, index: u64, chunk: &[u8]) -> Digest {
	hash(&[&seat_prefix(salt, index)[..], chunk].concat())
}

/// The root of a body of `length` bytes, from the top of either tree.
pub fn root(length: u64, top: &Digest) -> Digest {
	(b"tollfree/root", length, top).using_encoded(hash)
}

/// Cuts a stream into chunks. It holds the latest one back, since only the end of the stream
/// shows whether that is the last.
#[derive(Clone, Debug, Default)]
struct Chunker {
	held: Vec<u8>,
	length: u64,
}

impl Chunker {
	fn update(&mut self, mut bytes: &[u8], mut emit: impl FnMut(&[u8])) {
		self.length = self.length.saturating_add(bytes.len() as u64);
		while !bytes.is_empty() {
			if self.held.len() == CHUNK_SIZE {
				emit(&self.held);
				self.held.clear();
			}
			let room = CHUNK_SIZE.saturating_sub(self.held.len());
			let (head, rest) = bytes.split_at(room.min(bytes.len()));
			self.held.extend_from_slice(head);
			bytes = rest;
		}
	}

	fn root(&self, mut tree: merkle::Builder, last_leaf: Digest) -> Digest {
		tree.push(last_leaf);
		root(self.length, &tree.top().unwrap_or(last_leaf))
	}
}

/// Finds the [`Content`] of a stream, in memory that grows with the logarithm of its length.
#[derive(Clone, Debug, Default)]
pub struct ContentHasher {
	chunker: Chunker,
	tree: merkle::Builder,
}

impl ContentHasher {
	/// Takes the next bytes, in pieces of any size.
	pub fn update(&mut self, bytes: &[u8]) {
		self.chunker.update(bytes, |chunk| self.tree.push(content_leaf(chunk)));
	}

	/// Ends the stream.
	pub fn finish(self) -> Content {
		let Self { chunker, tree } = self;
		Content { length: chunker.length, root: chunker.root(tree, content_leaf(&chunker.held)) }
	}
}

/// Finds the [`Commitment`] to a stream, in memory that grows with the logarithm of its length.
#[derive(Clone, Debug)]
pub struct CommitmentHasher {
	salt: Digest,
	content: ContentHasher,
	seat_tree: merkle::Builder,
}

impl CommitmentHasher {
	/// Starts a stream for the seat with this [`seat_salt`].
	pub fn new(salt: Digest) -> Self {
		Self { salt, content: ContentHasher::default(), seat_tree: merkle::Builder::default() }
	}

	/// Takes the next bytes, in pieces of any size.
	pub fn update(&mut self, bytes: &[u8]) {
		self.content.chunker.update(bytes, |chunk| {
			self.content.tree.push(content_leaf(chunk));
			self.seat_tree.push(seat_leaf(&self.salt, self.seat_tree.leaves(), chunk));
		});
	}

	/// Ends the stream.
	pub fn finish(self) -> Commitment {
		let Self { salt, content, seat_tree } = self;
		let last_leaf = seat_leaf(&salt, seat_tree.leaves(), &content.chunker.held);
		let seat_root = content.chunker.root(seat_tree, last_leaf);
		Commitment { content: content.finish(), seat_root }
	}
}
