//! `tollfree key`.

use crate::{context::Context, output::to_hex};
use clap::Subcommand;
use serde_json::json;
use tollfree_client::{Key, Result};

#[derive(Subcommand)]
pub enum Command {
	/// Write a new secret phrase to the key file, which must not exist yet
	New,
	/// Print the key's address
	Show,
}

impl Command {
	pub fn run(self, context: &Context) -> Result<()> {
		let output = context.output();
		let (key, file) = match self {
			Self::New => {
				let path = context.key_file()?;
				let key = Key::create(&path)?;
				let file = path.display().to_string();
				output.note(format_args!(
					"The key is in {file}. Back it up: there is no other copy."
				));
				if context.uses_suri() {
					output.note("To use it, leave out --suri and TOLLFREE_SURI.");
				}
				(key, Some(file))
			},
			Self::Show => (context.key()?, None),
		};
		let who = key.account();
		let mut result = json!({ "address": who.to_string(), "public_key": to_hex(&who) });
		if let Some(file) = file {
			result["file"] = file.into();
		}
		output.result(&result, who);
		Ok(())
	}
}
