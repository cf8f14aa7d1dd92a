//! The longest proof, made without the body that it is of.

use crate::format::{
	content::{self, Commitment, Content, CHUNK_SIZE, MAX_LENGTH},
	hash, merkle,
	proof::{self, Opening, Proof},
	CheckId, Digest,
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use frame_support::pallet_prelude::*;

/// The root of the deepest tree, and the paths of `leaves`. Subtrees without any are made up.
fn sparse_tree(leaves: BTreeMap<u64, Digest>) -> (Digest, Vec<proof::Path>) {
	let mut paths: Vec<_> = leaves.keys().map(|index| (*index, Vec::new())).collect();
	let mut level = leaves;
	for height in 0..content::MAX_DEPTH {
		let node = |position: u64| level.get(&position).copied().unwrap_or([0; 32]);
		for (index, path) in &mut paths {
			path.push(node((*index >> height) ^ 1));
		}
		let parent = |at: &u64| (at / 2, merkle::parent(&node(at & !1), &node(at | 1)));
		level = level.keys().map(parent).collect();
	}
	let paths = paths.into_iter().map(|(_, path)| BoundedVec::truncate_from(path)).collect();
	(content::root(MAX_LENGTH, &level[&0]), paths)
}

/// Whole chunks of the longest body, for the seed of zeros.
pub fn longest_proof(check: CheckId, witness: &impl Encode) -> (Commitment, Proof) {
	let salt = content::seat_salt(check, witness);
	let indices = proof::sampled_chunks(&[0; 32], &salt, MAX_LENGTH);
	let chunk = vec![7; CHUNK_SIZE];
	let (root, content_paths) = sparse_tree(indices.iter().map(|at| (*at, hash(&chunk))).collect());
	let (seat_root, seat_paths) = sparse_tree(
		indices.iter().map(|at| (*at, content::seat_leaf(&salt, *at, &chunk))).collect(),
	);
	let openings = content_paths.into_iter().zip(seat_paths).map(|(content_path, seat_path)| {
		Opening { chunk: BoundedVec::truncate_from(chunk.clone()), content_path, seat_path }
	});
	let commitment = Commitment { content: Content { length: MAX_LENGTH, root }, seat_root };
	(commitment, BoundedVec::truncate_from(openings.collect()))
}
