//! Files that are no roster.

use crate::harness::*;
use std::io;
use tollfree_roster::{Error, Roster, MAX_BYTES, MAX_ROWS};

#[test]
fn other_formats_are_named() {
	let files: [(&[u8], &str); 6] = [
		(b"PK\x03\x04\x14\0\x06\0", ".xlsx, .ods"),
		(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", ".xls"),
		(b"%PDF-1.7\n", "PDF"),
		(b"{\\rtf1\\ansi\n", ".rtf"),
		(b"<!doctype html>\n", "web page"),
		(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR", "binary"),
	];
	for (start, name) in files {
		let file = [start, fill(CLEAN).as_bytes()].concat();
		let message = Roster::read(&file[..], None).unwrap_err().to_string();
		assert!(message.contains(name) && message.contains("save the list as CSV"), "{message}");
	}
}

#[test]
fn a_file_without_addresses_says_so() {
	for file in ["", "\u{FEFF}", "\n,,\n", "name,address\n", "name,email\nAnn,ann@school.example"] {
		assert!(matches!(read(file), Err(Error::NoAddresses)), "{file:?}");
	}
}

#[test]
fn the_size_limit_is_exact() {
	let mut file = fill(CLEAN).into_bytes();
	file.resize(MAX_BYTES as usize, b' ');
	assert_class(&file);
	file.push(b' ');
	assert!(matches!(Roster::read(&file[..], None), Err(Error::TooLarge)));
}

#[test]
fn an_endless_source_is_refused() {
	assert!(matches!(Roster::read(io::repeat(b'\n'), None), Err(Error::TooLarge)));
}

#[test]
fn the_row_limit_is_exact() {
	let file = format!("$1\n{}", "x\n".repeat(MAX_ROWS - 1));
	assert_eq!(faults(&file).len(), MAX_ROWS - 1);
	assert!(matches!(read(&format!("{file}x")), Err(Error::TooManyRows)));
}
