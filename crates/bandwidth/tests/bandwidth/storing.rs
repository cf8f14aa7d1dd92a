//! A witness's store, across restarts and damage.

use crate::{
	hashing::awkward_lengths,
	server::{fetcher, file, raw, sized, Server, ROOMY},
};
use std::fs;
use tempfile::{tempdir, TempDir};
use tollfree_bandwidth::{
	format::{
		content::{seat_salt, Commitment},
		proof::{self, sampled_chunks},
		request::Request,
	},
	store::{OpenError, Seat, Store},
};

fn seat(server: &Server) -> Seat {
	let request = Request::new(&server.url("/file"), None).unwrap();
	Seat { check: 5, request, salt: seat_salt(5, &[1u8; 32]) }
}

/// A store that holds one download, and its origin.
async fn filled(body: &[u8]) -> (TempDir, Store, Server, Commitment) {
	let (folder, server) = (tempdir().unwrap(), Server::replying(sized(200, &[], body)).await);
	let store = Store::open(folder.path()).unwrap();
	let commitment = store.download(&fetcher(ROOMY), &seat(&server)).await.unwrap();
	(folder, store, server, commitment)
}

#[tokio::test]
async fn a_reopened_store_gives_the_pallets_proof_without_the_origin() {
	for length in awkward_lengths() {
		let body = file(length);
		let (folder, store, server, commitment) = filled(&body).await;
		let seat = seat(&server);
		assert_eq!(commitment, Commitment::of(&body, &seat.salt));
		drop((store, server));

		let store = Store::open(folder.path()).unwrap();
		assert_eq!(store.commitment(&seat), Some(commitment));
		let chunks = sampled_chunks(&[length as u8; 32], &seat.salt, length as u64);
		let proof = store.prove(&seat, &commitment, &chunks);
		assert!(proof.is_some() && proof == proof::prove(&body, &seat.salt, &chunks), "{length}");
	}
}

#[tokio::test]
async fn damage_gives_no_proof_until_the_body_is_downloaded_again() {
	let (folder, store, server, commitment) = filled(&file(600_000)).await;
	let (seat, chunks) = (seat(&server), [0, 292]);
	let damages: [fn(&mut Vec<u8>); 3] =
		[|bytes| bytes[100] ^= 1, |bytes| bytes.truncate(bytes.len() - 1), Vec::clear];
	for name in ["5.body", "5.seat"] {
		for damage in damages {
			let mut bytes = fs::read(folder.path().join(name)).unwrap();
			damage(&mut bytes);
			fs::write(folder.path().join(name), bytes).unwrap();
			assert_eq!(store.prove(&seat, &commitment, &chunks), None);

			assert_eq!(store.download(&fetcher(ROOMY), &seat).await.unwrap(), commitment);
			assert!(store.prove(&seat, &commitment, &chunks).is_some());
		}
	}
}

#[tokio::test]
async fn a_download_serves_only_the_seat_that_made_it() {
	let (_folder, store, server, commitment) = filled(b"hello").await;
	let request = Request::new(&server.url("/other"), None).unwrap();
	assert_eq!(store.commitment(&Seat { request, ..seat(&server) }), None);
	assert_eq!(store.commitment(&Seat { salt: [0; 32], ..seat(&server) }), None);
	assert_eq!(store.prove(&seat(&server), &commitment, &[1]), None);
	assert_eq!(store.prove(&seat(&server), &commitment, &[u64::MAX]), None);
}

#[tokio::test]
async fn an_error_page_or_a_cut_body_leaves_nothing_to_commit_to() {
	let replies = [
		(sized(404, &[], b"gone"), "status"),
		(raw(200, &["Content-Length: 9"], b"a"), "short_body"),
	];
	for (reply, code) in replies {
		let (folder, server) = (tempdir().unwrap(), Server::replying(reply).await);
		let store = Store::open(folder.path()).unwrap();
		assert_eq!(store.download(&fetcher(ROOMY), &seat(&server)).await.unwrap_err().code(), code);
		assert_eq!(store.commitment(&seat(&server)), None);
	}
}

#[tokio::test]
async fn forgetting_deletes_a_checks_files_and_no_others() {
	let (folder, store, ..) = filled(b"hello").await;
	fs::write(folder.path().join("6.txt"), "mine").unwrap();
	fs::write(folder.path().join("7.body"), "unfinished").unwrap();
	assert_eq!(store.checks().unwrap(), [5, 7].into());
	for check in [5, 6, 7] {
		store.forget(check).unwrap();
	}
	assert!(store.checks().unwrap().is_empty());
	assert!(folder.path().join("6.txt").exists());
}

#[test]
fn a_store_is_refused_while_in_use_or_in_another_format() {
	let folder = tempdir().unwrap();
	let store = Store::open(folder.path()).unwrap();
	assert!(matches!(Store::open(folder.path()), Err(OpenError::Locked)));
	drop(store);

	fs::write(folder.path().join("format"), "2\n").unwrap();
	assert!(matches!(Store::open(folder.path()), Err(OpenError::Format)));
	assert_eq!(fs::read(folder.path().join("format")).unwrap(), b"2\n");
}
