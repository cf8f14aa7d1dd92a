//! The codes that were made on this machine. The chain has only their public halves.

use sp_core::H256;
use std::{collections::BTreeMap, fs, io, path::PathBuf};
use tollfree_client::{
	error::io_cause,
	sponsors::{Code, InvitationKey},
	DataDir, Error, Kind, Result,
};

/// The folder `invitations/GENESIS`, with a file for each run of `invite create`: a code a line.
pub struct Kept {
	data: DataDir,
	folder: PathBuf,
}

impl Kept {
	pub fn new(data: DataDir, genesis: H256) -> Self {
		Self { data, folder: PathBuf::from("invitations").join(hex::encode(genesis)) }
	}

	/// Puts the codes on disk, in a file that is named after the first one's key.
	pub fn add(&self, codes: &[Code]) -> Result<()> {
		let Some(first) = codes.first() else { return Ok(()) };
		let lines: Vec<_> = codes.iter().map(|code| format!("{code}\n")).collect();
		self.data.write(self.folder.join(hex::encode(first.key())), lines.concat().as_bytes())
	}

	/// The codes for `group`, by their keys.
	pub fn of_group(&self, group: &[u8]) -> Result<BTreeMap<InvitationKey, Code>> {
		let folder = self.data.path(&self.folder);
		let unreadable = |error: io::Error| {
			let (folder, cause) = (folder.display(), io_cause(&error));
			Error::new(Kind::Key, format!("Cannot read the codes in {folder} ({cause}); fix that."))
		};
		let files = match fs::read_dir(&folder) {
			Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(BTreeMap::new()),
			files => files.map_err(unreadable)?,
		};
		let mut found = BTreeMap::new();
		for file in files {
			let bytes = file.and_then(|file| fs::read(file.path())).map_err(unreadable)?;
			let text = String::from_utf8_lossy(&bytes);
			let codes = text.lines().filter_map(|line| line.parse::<Code>().ok());
			found.extend(codes.filter(|it| it.group()[..] == *group).map(|it| (it.key(), it)));
		}
		Ok(found)
	}
}
