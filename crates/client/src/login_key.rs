//! The key that a login registers for this client, and the answers that it signs.

use crate::{
	data::DataDir,
	error::{Error, Kind, Result},
	key::read_secret,
};
use codec::Encode;
use pallet_login_gate::LoginKey;
use sp_core::{ed25519, Pair, H256};
use sp_runtime::AccountId32;
use std::{fs, path::PathBuf};

/// Keeps these signatures apart from those of every other protocol.
const ANSWER_DOMAIN: &[u8; 17] = b"tollfree/answer/1";

/// An account's login key on one chain, with its secret.
#[derive(Clone)]
pub struct Login {
	genesis: H256,
	who: AccountId32,
	pair: ed25519::Pair,
}

impl Login {
	/// A new key that is kept nowhere.
	pub(crate) fn generate(genesis: H256, who: AccountId32) -> Self {
		Self { genesis, who, pair: ed25519::Pair::generate().0 }
	}

	/// The account.
	pub fn account(&self) -> &AccountId32 {
		&self.who
	}

	/// The public key.
	pub fn key(&self) -> LoginKey {
		self.pair.public().0
	}

	/// Signs a service's challenge, as [`LoginKeys::answer`] does.
	pub fn answer(&self, service: &str, challenge: &str) -> [u8; 64] {
		self.pair.sign(&answer_message(self.genesis, &self.who, service, challenge)).0
	}
}

/// Whether `signature` is the answer of `key` for `who`. The caller checks that the login is live.
pub fn verify_answer(
	genesis: H256,
	who: &AccountId32,
	key: &LoginKey,
	service: &str,
	challenge: &str,
	signature: &[u8; 64],
) -> bool {
	let message = answer_message(genesis, who, service, challenge);
	ed25519::Pair::verify(&(*signature).into(), message, &(*key).into())
}

fn answer_message(genesis: H256, who: &AccountId32, service: &str, challenge: &str) -> Vec<u8> {
	(ANSWER_DOMAIN, genesis, who, service, challenge).encode()
}

/// One account's login keys on one chain, in the data folder.
///
/// A file is named after its public key, so an attempt that fails cannot overwrite the live key.
pub struct LoginKeys {
	data: DataDir,
	genesis: H256,
	who: AccountId32,
}

impl LoginKeys {
	/// The keys of `who` on the chain with this genesis hash.
	pub fn new(data: DataDir, genesis: H256, who: AccountId32) -> Self {
		Self { data, genesis, who }
	}

	/// Makes a key and saves it. Do this before registering it, so that a crash cannot lose it.
	pub fn create(&self) -> Result<LoginKey> {
		let (pair, seed) = ed25519::Pair::generate();
		let key = pair.public().0;
		self.data.write(self.name(&key), format!("0x{}\n", hex::encode(seed)).as_bytes())?;
		Ok(key)
	}

	/// The file that holds the secret of `key`.
	pub fn path(&self, key: &LoginKey) -> PathBuf {
		self.data.path(self.name(key))
	}

	/// Deletes a key that is not live. One that cannot be deleted does no harm.
	pub fn forget(&self, key: &LoginKey) {
		let _ = fs::remove_file(self.path(key));
	}

	/// Deletes the keys of earlier logins.
	pub fn forget_all_but(&self, live: &LoginKey) {
		let files = fs::read_dir(self.data.path(self.folder())).into_iter().flatten().flatten();
		for file in files.filter(|file| file.path() != self.path(live)) {
			let _ = fs::remove_file(file.path());
		}
	}

	/// Signs a service's challenge with `key`.
	///
	/// The message names the account because anyone can register another's public key, and the
	/// service so that one service cannot pass on another's challenge.
	pub fn answer(&self, key: &LoginKey, service: &str, challenge: &str) -> Result<[u8; 64]> {
		Ok(self.load(key)?.answer(service, challenge))
	}

	/// Reads the secret of `key`.
	pub fn load(&self, key: &LoginKey) -> Result<Login> {
		let path = self.path(key);
		let secret = if path.exists() { read_secret(&path)? } else { String::new() };
		let pair = ed25519::Pair::from_string(secret.trim(), None).ok();
		let pair = pair.filter(|pair| pair.public().0 == *key).ok_or_else(|| {
			Error::new(
				Kind::Key,
				"This data folder does not hold the account's live login key; run `tollfree \
				 logout` and then `tollfree login`.",
			)
		})?;
		Ok(Login { genesis: self.genesis, who: self.who.clone(), pair })
	}

	fn folder(&self) -> PathBuf {
		["logins", &hex::encode(self.genesis), &self.who.to_string()].into_iter().collect()
	}

	fn name(&self, key: &LoginKey) -> PathBuf {
		self.folder().join(hex::encode(key))
	}
}
