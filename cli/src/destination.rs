//! The output file, which appears whole or not at all.

use crate::context::Context;
use std::{
	fs::File,
	io::{self, Write},
	path::{Path, PathBuf},
};
use tempfile::{Builder, NamedTempFile, TempPath};
use tollfree_client::{error::io_cause, Error, Kind, Result};

/// The outcome of being told to stop.
pub fn stopped() -> Error {
	Error::new(Kind::Other, "Stopped before the end, so no file was written; run it again.")
}

pub struct Destination(PathBuf);

impl Destination {
	/// Fails now, not after the work, if `path` cannot be written.
	pub fn new(path: &Path, context: &Context) -> Result<Self> {
		// The file is replaced by renaming, which must not replace a link or a device instead.
		let destination = Self(path.canonicalize().unwrap_or_else(|_| path.into()));
		let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
		if names_folder || destination.0.metadata().is_ok_and(|found| !found.is_file()) {
			return Err(destination.unusable(&io::Error::other("it is not a regular file")));
		}
		let holds =
			|own: &PathBuf| own.canonicalize().is_ok_and(|own| destination.0.starts_with(own));
		let own = ["format", "invitations", "key", "logins", "witness"];
		let data = context.data()?;
		if own.map(|name| data.path(name)).iter().chain([&context.key_file()?]).any(holds) {
			return Err(destination.unusable(&io::Error::other("it holds a key or kept work")));
		}
		destination.stage()?;
		Ok(destination)
	}

	/// A new hidden file in the same folder, deleted when its path is dropped.
	pub fn stage(&self) -> Result<(File, TempPath)> {
		#[cfg_attr(not(unix), allow(unused_mut))]
		let mut builder = Builder::new();
		// It is no more readable than the file that it replaces, or than the umask allows.
		#[cfg(unix)]
		builder.permissions(match self.0.metadata() {
			Ok(old) => old.permissions(),
			Err(_) => std::os::unix::fs::PermissionsExt::from_mode(0o666),
		});
		self.stage_with(builder)
	}

	/// Unless `builder` says otherwise, only its owner can read the file.
	fn stage_with(&self, mut builder: Builder) -> Result<(File, TempPath)> {
		let folder = self.0.parent().filter(|folder| !folder.as_os_str().is_empty());
		builder.prefix(".tollfree-").suffix(".part");
		let staged = builder.tempfile_in(folder.unwrap_or(Path::new(".")));
		// The library's own error repeats the path and the number, so only the kind is kept.
		staged.map(NamedTempFile::into_parts).map_err(|error| self.unusable(&error.kind().into()))
	}

	/// Makes `staged` the output file.
	pub fn keep(self, staged: TempPath) -> Result<PathBuf> {
		let synced = File::options()
			.read(true)
			.write(cfg!(windows))
			.open(&staged)
			.and_then(|file| file.sync_all());
		match synced.and_then(|()| staged.persist(&self.0).map_err(|failure| failure.error)) {
			Ok(()) => Ok(self.0),
			Err(error) => Err(self.unusable(&error)),
		}
	}

	/// Makes `bytes` the output file.
	pub fn write(self, bytes: &[u8]) -> Result<PathBuf> {
		let (file, staged) = self.stage()?;
		self.fill(file, staged, bytes)
	}

	/// The same, in a file that only its owner can read.
	pub fn write_secret(self, bytes: &[u8]) -> Result<PathBuf> {
		let (file, staged) = self.stage_with(Builder::new())?;
		self.fill(file, staged, bytes)
	}

	fn fill(self, mut file: File, staged: TempPath, bytes: &[u8]) -> Result<PathBuf> {
		file.write_all(bytes).map_err(|error| self.unusable(&error))?;
		drop(file);
		self.keep(staged)
	}

	fn unusable(&self, error: &io::Error) -> Error {
		let (path, cause) = (self.0.display(), io_cause(error));
		Error::new(Kind::Usage, format!("Cannot write {path} ({cause}); give another --output."))
	}
}
