//! The kinds of call that a policy can make free. They are the runtime's, so their names come from
//! its metadata.

use crate::output::printable;
use tollfree_client::{member, Block, Error, Kind, Result};

/// Each kind's index, and its name in snake case.
pub struct Kinds(Vec<(u8, String)>);

impl Kinds {
	pub fn read(block: &Block) -> Result<Self> {
		let kinds = member::call_kinds(block)?;
		Ok(Self(kinds.into_iter().map(|(index, name)| (index, snake_case(&name))).collect()))
	}

	/// The index of a kind, named in any letter case and with or without `-` or `_`.
	pub fn index(&self, name: &str) -> Result<u8> {
		let bare = |name: &str| name.trim().replace(['-', '_'], "").to_lowercase();
		let found = self.0.iter().find(|(_, known)| bare(known) == bare(name));
		found.map(|(index, _)| *index).ok_or_else(|| {
			let known: Vec<_> = self.0.iter().map(|(_, name)| as_flag(name)).collect();
			let message = format!(
				"This chain has no kind of call \"{}\"; choose --calls from {}.",
				printable(name),
				known.join(", ")
			);
			Error::new(Kind::Usage, message)
		})
	}

	pub fn name(&self, index: u8) -> String {
		let found = self.0.iter().find(|(known, _)| *known == index);
		found.map_or_else(|| index.to_string(), |(_, name)| name.clone())
	}
}

/// A name in snake case as the command line writes it.
pub fn as_flag(name: &str) -> String {
	printable(name).replace('_', "-")
}

fn snake_case(name: &str) -> String {
	let mut snake = String::new();
	for letter in name.chars() {
		if letter.is_uppercase() && !snake.is_empty() {
			snake.push('_');
		}
		snake.extend(letter.to_lowercase());
	}
	snake
}
