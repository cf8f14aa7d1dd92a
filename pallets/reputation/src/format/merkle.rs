//! A binary Merkle tree that can be built from a stream.
//!
//! Each level pairs its nodes from the left, and an odd last node moves up unchanged. So a run of
//! 2^k leaves that starts at a multiple of 2^k is a subtree, and so is the shorter run at the end.
//! A program can therefore hash such runs on any thread and treat their tops as leaves:
//!
//! - the [`top`] of the runs' tops is the top of the whole tree;
//! - a leaf's [`path`] is its path within its run, then the run's path among the runs.
//!
//! Leaves and inner nodes carry no tag. They cannot be confused, because a root commits to the
//! body's length (see [`super::content::root`]) and the length fixes the shape of the tree.

use super::{hash, Digest};
use alloc::vec::Vec;

/// The parent of two nodes: the hash of `left ‖ right`.
pub fn parent(left: &Digest, right: &Digest) -> Digest {
	hash([*left, *right].as_flattened())
}

/// Finds a tree's top while holding one hash per level.
#[derive(Clone, Debug, Default)]
pub struct Builder {
	/// The tops of the complete subtrees so far, largest first: one per set bit of `leaves`.
	peaks: Vec<Digest>,
	leaves: u64,
}

impl Builder {
	/// Appends a leaf.
	pub fn push(&mut self, leaf: Digest) {
		let mut node = leaf;
		for _ in 0..self.leaves.trailing_ones() {
			if let Some(left) = self.peaks.pop() {
				node = parent(&left, &node);
			}
		}
		self.peaks.push(node);
		self.leaves = self.leaves.saturating_add(1);
	}

	/// How many leaves were pushed.
	pub fn leaves(&self) -> u64 {
		self.leaves
	}

	/// The top of the tree so far, or `None` if it has no leaf.
	pub fn top(&self) -> Option<Digest> {
		self.peaks.iter().rev().copied().reduce(|right, left| parent(&left, &right))
	}
}

/// The top of the tree over `leaves`, or `None` if there is none.
pub fn top(leaves: &[Digest]) -> Option<Digest> {
	let mut builder = Builder::default();
	leaves.iter().for_each(|leaf| builder.push(*leaf));
	builder.top()
}

/// The siblings on the way up from the leaf at `index`, or `None` if there is no such leaf.
pub fn path(leaves: &[Digest], index: usize) -> Option<Vec<Digest>> {
	leaves.get(index)?;
	let mut siblings = Vec::new();
	let (mut width, mut position) = (1usize, index);
	while width < leaves.len() {
		siblings.extend(leaves.chunks(width).nth(position ^ 1).and_then(top));
		width = width.saturating_mul(2);
		position /= 2;
	}
	Some(siblings)
}

/// The top that `path` leads to from the leaf at `index` of `count`, or `None` if the path is too
/// long or too short for that place.
pub fn climb(leaf: Digest, index: u64, count: u64, path: &[Digest]) -> Option<Digest> {
	if index >= count {
		return None;
	}
	let mut siblings = path.iter();
	let (mut node, mut position, mut width) = (leaf, index, count);
	while width > 1 {
		if position % 2 == 1 {
			node = parent(siblings.next()?, &node);
		} else if position ^ 1 < width {
			node = parent(&node, siblings.next()?);
		}
		position /= 2;
		width = width.div_ceil(2);
	}
	siblings.next().is_none().then_some(node)
}
