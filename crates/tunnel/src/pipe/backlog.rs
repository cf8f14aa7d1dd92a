//! The bytes that wait for a slow reader.

use std::{collections::VecDeque, io::IoSlice};

const BLOCK: usize = 8 * 1024;

/// The blocks that one write offers.
const SLICES: usize = 32;

/// A queue of bytes in blocks of one size.
///
/// It copies, because a slice of the session's buffer would keep all of that buffer alive. So it
/// takes no more memory than its length and two blocks, however the bytes arrived.
#[derive(Default)]
pub struct Backlog {
	blocks: VecDeque<Vec<u8>>,
	/// How much of the first block has been taken.
	taken: usize,
}

impl Backlog {
	pub fn is_empty(&self) -> bool {
		self.blocks.is_empty()
	}

	pub fn push(&mut self, mut bytes: &[u8]) {
		while !bytes.is_empty() {
			match self.blocks.back_mut().filter(|block| block.len() < BLOCK) {
				Some(block) => {
					let (fitting, rest) = bytes.split_at(bytes.len().min(BLOCK - block.len()));
					block.extend_from_slice(fitting);
					bytes = rest;
				},
				None => self.blocks.push_back(Vec::with_capacity(BLOCK)),
			}
		}
	}

	/// The oldest bytes, and empty slices where there are no more.
	pub fn slices(&self) -> [IoSlice<'_>; SLICES] {
		std::array::from_fn(|index| {
			let start = if index == 0 { self.taken } else { 0 };
			IoSlice::new(self.blocks.get(index).map_or(&[], |block| &block[start..]))
		})
	}

	/// Forgets the oldest `bytes`.
	pub fn advance(&mut self, bytes: usize) {
		self.taken += bytes;
		while let Some(block) = self.blocks.pop_front_if(|block| block.len() <= self.taken) {
			self.taken -= block.len();
		}
	}
}
