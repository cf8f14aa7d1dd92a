//! Account keys, key files and addresses.

use crate::{
	data::create_private_file,
	error::{io_cause, Error, Kind, Result},
};
use codec::Encode;
use sp_core::{crypto::Ss58Codec, sr25519, Pair};
use sp_runtime::{AccountId32, MultiSignature};
use std::{
	fmt, fs,
	io::{self, Read},
	path::Path,
};

/// No phrase with a derivation path comes near this many bytes.
const MAX_KEY_FILE: u64 = 4096;

/// An account's sr25519 key. `Debug` shows the address alone.
#[derive(Clone)]
pub struct Key(sr25519::Pair);

impl Key {
	/// The key for a secret URI: a phrase or a hex seed, a derivation path, or both.
	pub fn from_suri(suri: &str) -> Result<Self> {
		Self::parse(suri).ok_or_else(|| {
			Error::new(
				Kind::Key,
				"The value of --suri is not a secret URI; give a phrase in quotes, a 0x seed or a \
				 development name such as //Alice.",
			)
		})
	}

	/// Reads a key file, which holds one secret URI and must be private to its owner.
	pub fn read(path: &Path) -> Result<Self> {
		Self::parse(&read_secret(path)?).ok_or_else(|| {
			bad_file(
				path,
				"does not hold a secret phrase or seed; restore it from your backup or name \
				 another with --key-file",
			)
		})
	}

	/// Makes a key and writes its phrase to a new file. An existing file is never replaced.
	pub fn create(path: &Path) -> Result<Self> {
		let (pair, phrase, _) = sr25519::Pair::generate_with_phrase(None);
		match create_private_file(path, format!("{phrase}\n").as_bytes()) {
			Ok(()) => Ok(Self(pair)),
			Err(_) if path.exists() => Err(bad_file(
				path,
				"already exists and was left as it is; name a new file with --key-file",
			)),
			Err(error) => Err(bad_file(
				path,
				format!("cannot be written ({}); name another with --key-file", io_cause(&error)),
			)),
		}
	}

	/// A new key that is kept nowhere.
	pub fn generate() -> Self {
		Self(sr25519::Pair::generate().0)
	}

	fn parse(suri: &str) -> Option<Self> {
		// The SDK fills in the public development phrase where there is none. Only `//Name` is
		// meant that way; anything else is a slip that would give a key that everyone has.
		let suri = suri.trim();
		let name = suri.strip_prefix("//").unwrap_or(suri);
		if name.is_empty() || name.starts_with('/') {
			return None;
		}
		sr25519::Pair::from_string(suri, None).ok().map(Self)
	}

	/// The key's account. It displays as an SS58 address.
	pub fn account(&self) -> AccountId32 {
		self.0.public().into()
	}

	/// Signs `message` as the runtime expects.
	pub fn sign(&self, message: &[u8]) -> MultiSignature {
		self.0.sign(message).into()
	}

	/// A secret for one `purpose`, which only this key's holder can work out, and always the same.
	pub fn derive_secret(&self, purpose: impl Encode) -> [u8; 32] {
		// The scalar alone: the other half is a nonce, which soft derivation draws anew each time.
		let secret = self.0.to_raw_vec();
		(secret.get(..32), purpose).using_encoded(sp_crypto_hashing::blake2_256)
	}

	/// The key pair itself.
	pub fn pair(&self) -> &sr25519::Pair {
		&self.0
	}
}

impl fmt::Debug for Key {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "Key({})", self.account())
	}
}

/// Reads an SS58 address, or a public key in hex. The error does not repeat `text`, which could
/// be a secret given by mistake.
pub fn parse_address(text: &str) -> Result<AccountId32> {
	let text = text.trim();
	let account = match text.strip_prefix("0x") {
		Some(digits) => <[u8; 32] as hex::FromHex>::from_hex(digits).ok().map(Into::into),
		None => AccountId32::from_ss58check_with_version(text).ok().map(|(account, _)| account),
	};
	account.ok_or_else(|| {
		Error::new(
			Kind::Usage,
			"The address is not valid (a character is wrong, missing or extra); copy it again, as \
			 SS58 or as 0x and 64 hex digits.",
		)
	})
}

/// The text of a file that holds a secret. Bytes that are not text come back as no text at all.
pub(crate) fn read_secret(path: &Path) -> Result<String> {
	let unreadable = |error: io::Error| match error.kind() {
		io::ErrorKind::NotFound => bad_file(
			path,
			"does not exist; make a key with `tollfree key new`, or give one with --key-file or \
			 --suri",
		),
		_ => bad_file(
			path,
			format!("cannot be read ({}); name another with --key-file", io_cause(&error)),
		),
	};
	let file = fs::File::open(path).map_err(unreadable)?;
	let mut bytes = Vec::new();
	(&file).take(MAX_KEY_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
	#[cfg(unix)]
	{
		use std::os::unix::fs::PermissionsExt;
		if file.metadata().map_err(unreadable)?.permissions().mode() & 0o077 != 0 {
			return Err(bad_file(path, "is open to other users; run `chmod 600` on it"));
		}
	}
	let text = String::from_utf8(bytes).ok().filter(|text| text.len() as u64 <= MAX_KEY_FILE);
	Ok(text.unwrap_or_default())
}

fn bad_file(path: &Path, rest: impl fmt::Display) -> Error {
	if !path.exists() && path.to_str().and_then(Key::parse).is_some() {
		let message = "The name of the key file is itself a secret URI; give it with --suri.";
		return Error::new(Kind::Key, message);
	}
	Error::new(Kind::Key, format!("The key file {} {rest}.", path.display()))
}
