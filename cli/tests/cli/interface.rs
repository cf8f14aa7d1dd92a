//! A data folder that a release wrote, `interface/data-folder-1`, still opens. Its owner had made a
//! key, logged in and committed to a check. The key is the SDK's public development phrase.

use crate::harness::User;
use codec::Encode;
use sp_core::{ed25519, Pair, H256};
use sp_runtime::AccountId32;
use std::{fs, path::Path};
use tollfree::{key::parse_address, login_key::LoginKeys, DataDir};
use tollfree_bandwidth::{
	format::{
		content::{seat_salt, Commitment},
		proof,
		request::Request,
	},
	store::{Seat, Store},
};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../interface/data-folder-1");
const OWNER: &str = "5DfhGyQdFobKM8NsWvEeAKk5EQQgYe9AydgJ7rMB6E1EqRzV";
const GENESIS: &str = "c123c217b3e0831785b7d195974307a1887b9a15869add98add784a424c697e6";
const LOGIN_KEY: &str = "9e26bf3b8910eaf0b3d1b45baf9cf6fc5247fc3d716ec5779f42c85a0597ee2f";
const CHECKED_URL: &str = "http://127.0.0.1:39183/file";

fn owner() -> AccountId32 {
	parse_address(OWNER).unwrap()
}

/// Copies the fixture into the user's data folder, with the private modes that git does not keep.
fn restore(user: &User) -> DataDir {
	fn copy(from: &Path, to: &Path) {
		fs::create_dir(to).unwrap();
		for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
			let target = to.join(entry.file_name());
			if entry.path().is_dir() {
				copy(&entry.path(), &target);
			} else {
				let file = tempfile::NamedTempFile::new_in(to).unwrap();
				fs::write(&file, fs::read(entry.path()).unwrap()).unwrap();
				file.persist(target).unwrap();
			}
		}
	}
	copy(FIXTURE.as_ref(), &user.path("data"));
	DataDir::open(user.path("data")).unwrap()
}

#[test]
fn a_released_key_file_gives_the_same_account() {
	let user = User::new();
	restore(&user);
	assert_eq!(user.run(&["key", "show", "--json"]).json()["address"], OWNER);
}

#[test]
fn a_released_login_key_gives_an_answer_that_services_accept() {
	let user = User::new();
	let genesis: H256 = GENESIS.parse().unwrap();
	let key = LOGIN_KEY.parse::<H256>().unwrap().0;
	let keys = LoginKeys::new(restore(&user), genesis, owner());

	let answer = keys.answer(&key, "a service", "a challenge").unwrap();
	let signed = (b"tollfree/answer/1", genesis, owner(), "a service", "a challenge").encode();
	assert!(ed25519::Pair::verify(&answer.into(), signed, &key.into()));
}

#[test]
fn a_released_witness_store_still_proves_its_commitment() {
	let user = User::new();
	let folder = restore(&user).path(format!("witness/{GENESIS}/{}", hex::encode(owner())));
	let body = fs::read(folder.join("0.body")).unwrap();
	let request = Request::new(CHECKED_URL, None).unwrap();
	let seat = Seat { check: 0, request, salt: seat_salt(0, &owner()) };
	let (commitment, chunks) = (Commitment::of(&body, &seat.salt), [0, 1]);

	let store = Store::open(folder).unwrap();
	assert_eq!(store.commitment(&seat), Some(commitment));
	let proof = store.prove(&seat, &commitment, &chunks).unwrap();
	assert!(proof::verify(&proof, &commitment, &seat.salt, &chunks));
}
