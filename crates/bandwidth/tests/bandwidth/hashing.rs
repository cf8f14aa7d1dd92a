//! The fast hasher against the pallet's plain one.

use crate::server::file;
use std::fs::{self, File};
use tollfree_bandwidth::{
	format::content::{Commitment, CHUNK_SIZE},
	hashing::{Hasher, SEGMENT_SIZE},
};

/// Lengths on both sides of every kind of boundary, up to more segments than are hashed at once.
pub fn awkward_lengths() -> impl Iterator<Item = usize> {
	let chunks = [1, 2, 3, 8, 9].map(|count| count * CHUNK_SIZE);
	let segments = [1, 2, 7].map(|count| count * SEGMENT_SIZE);
	[1].into_iter().chain(chunks).chain(segments).flat_map(|edge| [edge - 1, edge, edge + 1])
}

#[tokio::test]
async fn both_roots_are_the_pallets_however_the_body_is_cut() {
	let salt = [7; 32];
	for length in awkward_lengths() {
		let body = file(length);
		let expected = Commitment::of(&body, &salt);
		for piece_size in [777, SEGMENT_SIZE, usize::MAX] {
			let mut hasher = Hasher::default().for_seat(salt);
			for piece in body.chunks(piece_size) {
				hasher.update(piece).await.unwrap();
			}
			let tops = hasher.finish().await.unwrap();
			let found = Commitment { content: tops.content(), seat_root: tops.seat_root() };
			assert_eq!(found, expected, "{length} bytes in pieces of {piece_size}");
		}
	}
}

#[tokio::test]
async fn the_saved_file_is_the_body() {
	let (body, saved) = (file(70 * SEGMENT_SIZE + 5), tempfile::NamedTempFile::new().unwrap());
	let mut hasher = Hasher::default().saving_to(saved.reopen().unwrap());
	hasher.update(&body).await.unwrap();
	hasher.finish().await.unwrap();
	assert!(fs::read(saved.path()).unwrap() == body);
}

#[tokio::test]
async fn a_failed_write_is_an_error() {
	let saved = tempfile::NamedTempFile::new().unwrap();
	let mut hasher = Hasher::default().saving_to(File::open(saved.path()).unwrap());
	hasher.update(b"hello").await.unwrap();
	assert!(hasher.finish().await.is_err());
}
