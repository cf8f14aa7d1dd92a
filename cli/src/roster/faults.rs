//! The rows that stop an import.

use crate::output::{plural, Output};
use serde::Serialize;
use serde_json::json;
use tollfree_client::{Error, Kind, Result};

/// A row that stops the import.
#[derive(Serialize)]
pub struct Fault {
	pub row: usize,
	pub code: &'static str,
	/// The cause and the cure, to follow the row's number.
	pub message: String,
}

/// Prints each of `faults`, and fails if there is one.
pub fn refuse(faults: &[Fault], kind: Kind, output: Output) -> Result<()> {
	if faults.is_empty() {
		return Ok(());
	}
	for Fault { row, message, .. } in faults {
		output.note(format_args!("Row {row}: {message}."));
	}
	let message = format!(
		"The roster has {}, so nothing was sent; put that right and run the command again.",
		plural(faults.len() as u64, "faulty row")
	);
	Err(Error::new(kind, message).with_result(&json!({ "faults": faults })))
}
