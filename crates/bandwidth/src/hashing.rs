//! Hashes a body as it arrives, on several threads and with vector instructions.
//!
//! The body is cut into *segments*, each a whole subtree of the pallet's Merkle tree. Segments are
//! hashed independently, and only their tops are kept.

use blake2b_simd::{
	many::{hash_many, HashManyJob, MAX_DEGREE},
	Params,
};
use codec::{Decode, Encode};
use pallet_bandwidth_reputation::format::{
	content::{self, Content, CHUNK_SIZE, SEAT_PREFIX_SIZE},
	merkle, Digest,
};
use std::{
	collections::VecDeque,
	fs::File,
	io::{self, Seek, SeekFrom, Write},
	mem,
	sync::{Arc, Mutex, PoisonError},
};
use tokio::task::{spawn_blocking, JoinHandle};

/// Chunks in every segment but the last. Only a power of two makes a subtree.
pub const SEGMENT_CHUNKS: usize = 1 << 7;

/// Bytes in every segment but the last.
pub const SEGMENT_SIZE: usize = SEGMENT_CHUNKS * CHUNK_SIZE;

/// How many segments of one body are hashed at once. It bounds a download's memory.
const MAX_IN_FLIGHT: usize = 4;

/// A saved body is pushed out of the system's cache each time it has grown by this many bytes.
const UNCACHE_INTERVAL: u64 = 32 * SEGMENT_SIZE as u64;

/// The upper part of a body's trees: the top of each segment, in order.
#[derive(Clone, Debug, Decode, Default, Encode, Eq, PartialEq)]
pub struct Tops {
	/// The body's length.
	pub length: u64,
	/// In the content tree.
	pub content: Vec<Digest>,
	/// In the seat tree. Empty unless the body was hashed for a seat.
	pub seat: Vec<Digest>,
}

impl Tops {
	/// The body's length and content root.
	pub fn content(&self) -> Content {
		Content { length: self.length, root: self.root(&self.content) }
	}

	/// The root of the seat tree.
	pub fn seat_root(&self) -> Digest {
		self.root(&self.seat)
	}

	fn root(&self, tops: &[Digest]) -> Digest {
		content::root(self.length, &merkle::top(tops).unwrap_or_default())
	}
}

/// Hashes a stream, and can save it to a file on the way.
#[derive(Default)]
pub struct Hasher {
	salt: Option<Digest>,
	file: Option<Arc<Mutex<File>>>,
	filling: Vec<u8>,
	in_flight: VecDeque<JoinHandle<io::Result<Hashed>>>,
	tops: Tops,
}

struct Hashed {
	content: Digest,
	seat: Option<Digest>,
	/// Handed back, to be filled again.
	buffer: Vec<u8>,
}

impl Hasher {
	/// Also builds the tree of the seat with this salt.
	pub fn for_seat(self, salt: Digest) -> Self {
		Self { salt: Some(salt), ..self }
	}

	/// Also writes the stream to `file`, which must be empty.
	pub fn saving_to(self, file: File) -> Self {
		Self { file: Some(Arc::new(Mutex::new(file))), ..self }
	}

	/// Takes the next bytes. It waits while the hashing threads are behind.
	pub async fn update(&mut self, mut bytes: &[u8]) -> io::Result<()> {
		while !bytes.is_empty() {
			// A full segment waits for one more byte, so that the last segment is never empty
			// unless the body is.
			if self.filling.len() == SEGMENT_SIZE {
				self.start_segment();
				self.filling = if self.in_flight.len() < MAX_IN_FLIGHT {
					Vec::with_capacity(SEGMENT_SIZE)
				} else {
					self.collect_segment().await?.unwrap_or_default()
				};
			}
			let (head, rest) = bytes.split_at(bytes.len().min(SEGMENT_SIZE - self.filling.len()));
			self.filling.extend_from_slice(head);
			bytes = rest;
		}
		Ok(())
	}

	/// Ends the stream. The file is then written in full, but not synced.
	pub async fn finish(mut self) -> io::Result<Tops> {
		self.start_segment();
		while self.collect_segment().await?.is_some() {}
		Ok(self.tops)
	}

	fn start_segment(&mut self) {
		let (mut buffer, offset) = (mem::take(&mut self.filling), self.tops.length);
		let (salt, file) = (self.salt, self.file.clone());
		self.tops.length += buffer.len() as u64;
		self.in_flight.push_back(spawn_blocking(move || {
			let first_chunk = offset / CHUNK_SIZE as u64;
			let content = top(content_leaves(&buffer));
			let seat = salt.map(|salt| top(seat_leaves(&buffer, &salt, first_chunk)));
			if let Some(file) = file {
				let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
				file.seek(SeekFrom::Start(offset))?;
				file.write_all(&buffer)?;
				if offset > 0 && offset.is_multiple_of(UNCACHE_INTERVAL) {
					uncache(&file, offset);
				}
			}
			buffer.clear();
			Ok(Hashed { content, seat, buffer })
		}));
	}

	/// Waits for the oldest segment in flight, if there is one, and gives back its buffer.
	async fn collect_segment(&mut self) -> io::Result<Option<Vec<u8>>> {
		let Some(oldest) = self.in_flight.pop_front() else { return Ok(None) };
		let Hashed { content, seat, buffer } = oldest.await??;
		self.tops.content.push(content);
		self.tops.seat.extend(seat);
		Ok(Some(buffer))
	}
}

/// Starts writing the first `length` bytes of `file` to disk, and frees the cache of those that are
/// there already. Little of a body is ever read back, and claiming fresh memory for all of it can
/// cost more than hashing it, above all in a virtual machine. It is only a hint, and may fail.
#[cfg(target_os = "linux")]
fn uncache(file: &File, length: u64) {
	use rustix::fs::{fadvise, Advice};
	let _ = fadvise(file, 0, std::num::NonZeroU64::new(length), Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn uncache(_file: &File, _length: u64) {}

/// [`content::content_leaf`] of each chunk of a segment.
pub(crate) fn content_leaves(segment: &[u8]) -> Vec<Digest> {
	hash_each(content::chunks(segment))
}

/// [`content::seat_leaf`] of each chunk of a segment that starts at chunk `first`.
pub(crate) fn seat_leaves(segment: &[u8], salt: &Digest, first: u64) -> Vec<Digest> {
	const INPUT_SIZE: usize = SEAT_PREFIX_SIZE + CHUNK_SIZE;
	// A few vectors' worth at a time, so that the copies stay in the processor's nearest cache.
	const BATCH: usize = 2 * MAX_DEGREE;

	let mut chunks = content::chunks(segment).zip(first..).peekable();
	let mut leaves = Vec::with_capacity(SEGMENT_CHUNKS);
	let mut inputs = Vec::with_capacity(BATCH * INPUT_SIZE);
	while chunks.peek().is_some() {
		inputs.clear();
		for (chunk, index) in chunks.by_ref().take(BATCH) {
			inputs.extend_from_slice(&content::seat_prefix(salt, index));
			inputs.extend_from_slice(chunk);
		}
		leaves.extend(hash_each(inputs.chunks(INPUT_SIZE)));
	}
	leaves
}

/// [`merkle::top`], with each level's pairs hashed side by side.
fn top(mut level: Vec<Digest>) -> Digest {
	while level.len() > 1 {
		let pairs = level.chunks_exact(2);
		let odd = pairs.remainder().first().copied();
		level = hash_each(pairs.map(|pair| pair.as_flattened()));
		level.extend(odd);
	}
	level.first().copied().unwrap_or_default()
}

fn hash_each<'a>(inputs: impl Iterator<Item = &'a [u8]>) -> Vec<Digest> {
	let mut params = Params::new();
	params.hash_length(size_of::<Digest>());
	let mut jobs: Vec<_> = inputs.map(|input| HashManyJob::new(&params, input)).collect();
	hash_many(jobs.iter_mut());
	let digest = |job: &HashManyJob| {
		let mut digest = Digest::default();
		digest.copy_from_slice(job.to_hash().as_bytes());
		digest
	};
	jobs.iter().map(digest).collect()
}
