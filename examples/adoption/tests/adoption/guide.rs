//! Reads the guides, so that what they show is what is compiled and run.

use serde_json::Value;

const STOCK: &str = include_str!("../../src/stock.rs");
const MANIFEST: &str = include_str!("../../Cargo.toml");

/// A guide's Markdown. Its code blocks are `diff` for the runtime, `diff Cargo.toml` for the
/// manifest and `json` for genesis. In a diff, a line of `@@` separates hunks.
pub struct Guide(pub &'static str);

impl Guide {
	/// Each code block's label and text.
	pub fn blocks(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
		self.0.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
	}

	fn hunks(&self, wanted: &'static str) -> impl Iterator<Item = &'static str> {
		let diffs = self.blocks().filter(move |(label, _)| *label == wanted);
		diffs.flat_map(|(_, diff)| diff.split("@@\n"))
	}

	/// Requires that following the guide turns the stock runtime into `adopted`, to the byte.
	pub fn assert_leads_to(&self, adopted: &str) {
		self.assert_turns(STOCK, adopted, MANIFEST);
	}

	/// The same for an example with a stock runtime and a manifest of its own.
	pub fn assert_turns(&self, stock: &str, adopted: &str, manifest: &str) {
		for (label, _) in self.blocks() {
			assert!(matches!(label, "diff" | "diff Cargo.toml" | "json"), "untested {label} block");
		}

		let mut runtime = stock.to_owned();
		for hunk in self.hunks("diff") {
			let before = without('+', hunk);
			assert_eq!(runtime.matches(&before).count(), 1, "no single place for:\n{hunk}");
			runtime = runtime.replace(&before, &without('-', hunk));
		}
		let difference = runtime.lines().zip(adopted.lines()).find(|(guide, code)| guide != code);
		assert!(runtime == adopted, "the guide and the code differ at {difference:?}");

		// The examples share a manifest, so it has other lines between a guide's.
		let mut manifest = manifest.lines();
		for hunk in self.hunks("diff Cargo.toml") {
			for line in without('-', hunk).lines() {
				assert!(manifest.any(|it| it == line), "the manifest lacks `{line}`");
			}
		}
	}

	/// The lines that are added or changed in the runtime and its manifest, blank ones included.
	pub fn lines_written(&self) -> usize {
		let hunks = self.hunks("diff").chain(self.hunks("diff Cargo.toml"));
		hunks.flat_map(str::lines).filter(|line| line.starts_with('+')).count()
	}

	/// The patch for a chain spec.
	pub fn genesis(&self) -> Value {
		let (_, json) = self.blocks().find(|(label, _)| *label == "json").unwrap();
		serde_json::from_str(json).unwrap()
	}
}

/// One side of a hunk: the lines that do not have this sign.
fn without(sign: char, hunk: &str) -> String {
	hunk.split_inclusive('\n')
		.filter(|line| !line.starts_with(sign))
		.map(|line| &line[1..])
		.collect()
}
