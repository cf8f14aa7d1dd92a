//! The data folder, and files that only their owner may read.

use crate::error::{io_cause, Error, Kind, Result};
use std::{
	fs,
	io::{self, Write},
	path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

/// The layout that this program reads and writes. The folder's file `format` holds it.
pub const FORMAT: u32 = 1;

/// A data folder that exists and has the right format.
#[derive(Clone, Debug)]
pub struct DataDir(PathBuf);

impl DataDir {
	/// Opens the folder at `path`, creating it if need be.
	pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
		let data = Self(path.into());
		let marker = data.0.join("format");
		create_private_dir(&data.0).map_err(|error| unusable(&data.0, &error))?;
		match fs::read(&marker) {
			Ok(text) if text.trim_ascii() == FORMAT.to_string().as_bytes() => {},
			Ok(_) => {
				return Err(Error::new(
					Kind::Key,
					format!(
						"The data folder {} is not in format {FORMAT}, the one that this version \
						 reads; update tollfree or choose another folder with --data-dir.",
						data.0.display()
					),
				))
			},
			Err(error) if error.kind() == io::ErrorKind::NotFound => {
				data.write("format", format!("{FORMAT}\n").as_bytes())?
			},
			Err(error) => return Err(unusable(&marker, &error)),
		}
		Ok(data)
	}

	/// Where `name` lies in the folder.
	pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
		self.0.join(name)
	}

	/// The folder `name` inside this one, created if need be.
	pub fn folder(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
		let path = self.path(name);
		create_private_dir(&path).map_err(|error| unusable(&path, &error))?;
		Ok(path)
	}

	/// Replaces the file `name`, whole or not at all. Only its owner can read it.
	pub fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
		let path = self.path(name);
		stage(&path, bytes)
			.and_then(|file| file.persist(&path).map(drop).map_err(|failure| failure.error))
			.map_err(|error| unusable(&path, &error))
	}
}

/// Creates a file that only its owner can read, whole or not at all. Fails if it exists.
pub(crate) fn create_private_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
	stage(path, bytes)?.persist_noclobber(path).map(drop).map_err(|failure| failure.error)
}

/// Puts `bytes` on disk beside `path`. A temporary file is private from its creation.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
	let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
	create_private_dir(folder)?;
	// The library's own error repeats the path and the number, so only the kind is kept.
	let mut file = NamedTempFile::new_in(folder).map_err(|error| error.kind())?;
	file.as_file_mut().write_all(bytes)?;
	file.as_file().sync_all()?;
	Ok(file)
}

fn create_private_dir(path: &Path) -> io::Result<()> {
	let mut builder = fs::DirBuilder::new();
	#[cfg(unix)]
	std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
	builder.recursive(true).create(path)
}

fn unusable(path: &Path, error: &io::Error) -> Error {
	Error::new(
		Kind::Key,
		format!(
			"Cannot use {} ({}); fix that or choose another folder with --data-dir.",
			path.display(),
			io_cause(error)
		),
	)
}
