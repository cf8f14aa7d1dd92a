//! `docs/adopt-validators.md`. Its code is the demo runtime's, whose own tests run it.

use crate::guide::Guide;
use std::fs::read_to_string;

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-validators.md"));

#[test]
fn every_block_of_the_guide_is_in_the_file_that_it_names() {
	assert!(GUIDE.blocks().next().is_some());
	for (label, excerpt) in GUIDE.blocks() {
		let (_, path) = label.split_once(' ').expect("a label is a language and a path");
		let source = read_to_string(format!("../../{path}")).unwrap();
		assert!(source.contains(excerpt), "{path} lacks:\n{excerpt}");
	}
}
