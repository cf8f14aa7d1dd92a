//! Invitations as text, as JSON and as CSV.

use crate::{
	destination::Destination,
	operator::registry::Name,
	output::{plural, to_hex, Moment},
};
use serde::Serialize;
use std::{fmt, path::PathBuf};
use tollfree_client::{
	sponsors::{Code, InvitationKey},
	Error, Kind, Result,
};

#[derive(Serialize)]
pub struct Row {
	/// Missing if it was made on another machine.
	code: Option<String>,
	key: String,
	/// Missing until the invitation is on the chain.
	expires: Option<Moment>,
}

impl Row {
	pub fn new(key: InvitationKey, code: Option<&Code>, expires: Option<Moment>) -> Self {
		Self { code: code.map(Code::to_string), key: to_hex(key), expires }
	}
}

/// It displays as lines, each after a line break.
#[derive(Serialize)]
pub struct Sheet {
	pub group: Name,
	pub invitations: Vec<Row>,
	/// The CSV file that was written.
	pub output: Option<PathBuf>,
}

impl Sheet {
	pub fn new(group: Name, invitations: Vec<Row>, file: Option<Destination>) -> Result<Self> {
		let mut sheet = Self { group, invitations, output: None };
		if let Some(file) = file {
			// The file may be the one with the codes, which this would replace.
			let missing = sheet.invitations.iter().filter(|row| row.code.is_none()).count();
			if missing > 0 {
				let message = format!(
					"This data folder lacks {}, so no file was written; name the folder in which they \
					 were made with --data-dir, or drop --output.",
					plural(missing as u64, "code")
				);
				return Err(Error::new(Kind::Key, message));
			}
			sheet.output = Some(file.write_secret(&sheet.to_csv()?)?);
		}
		Ok(sheet)
	}

	fn to_csv(&self) -> Result<Vec<u8>> {
		let headings = ["code", "group", "expires_at", "key"].map(String::from);
		let rows = self.invitations.iter().map(|row| {
			let expires_at = row.expires.map(|at| at.block.to_string()).unwrap_or_default();
			let group = self.group.text().into_owned();
			[row.code.clone().unwrap_or_default(), group, expires_at, row.key.clone()]
		});
		tollfree_roster::to_csv([headings].into_iter().chain(rows))
			.map_err(|error| Error::new(Kind::Other, format!("Cannot make the CSV ({error}).")))
	}
}

impl fmt::Display for Sheet {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		if let Some(path) = &self.output {
			return write!(f, "\nThe codes are in {}.", path.display());
		}
		for Row { code, key, expires } in &self.invitations {
			match code {
				Some(code) => write!(f, "\n  {code}")?,
				None => write!(f, "\n  {key} (its code is not on this machine)")?,
			}
			expires.iter().try_for_each(|moment| write!(f, "  until {moment}"))?;
		}
		Ok(())
	}
}
