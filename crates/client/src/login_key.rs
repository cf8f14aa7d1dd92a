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
		Ok(pair.sign(&(ANSWER_DOMAIN, self.genesis, &self.who, service, challenge).encode()).0)
	}

	fn folder(&self) -> PathBuf {
		["logins", &hex::encode(self.genesis), &self.who.to_string()].into_iter().collect()
	}

	fn name(&self, key: &LoginKey) -> PathBuf {
		self.folder().join(hex::encode(key))
	}
}
