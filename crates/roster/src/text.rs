//! From a file's bytes to text whose lines end in `\n`.

use crate::{error::Error, limits::MAX_BYTES};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, UTF_8, WINDOWS_1252};
use std::io::Read;

/// How the files that get mistaken for a CSV file begin.
const OTHER_FORMATS: [(&[u8], &str); 8] = [
	(b"PK\x03\x04", "a workbook or another ZIP archive (.xlsx, .ods, .numbers, .docx)"),
	(b"\xD0\xCF\x11\xE0", "an Office file (.xls, .doc, or one with a password)"),
	(b"%PDF-", "a PDF document"),
	(b"{\\rtf", "a rich text document (.rtf)"),
	(b"\x1F\x8B", "a gzip archive"),
	(b"<?xml", "an XML document"),
	(b"<!DOCTYPE", "a web page"),
	(b"<html", "a web page"),
];

/// The end-of-file mark of DOS, Ctrl-Z.
const END_MARK: char = '\x1A';

pub fn read(source: impl Read) -> Result<String, Error> {
	let mut bytes = Vec::new();
	source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
	if bytes.len() as u64 > MAX_BYTES {
		return Err(Error::TooLarge);
	}
	let begins_with = |magic: &[u8]| {
		bytes.get(..magic.len()).is_some_and(|start| start.eq_ignore_ascii_case(magic))
	};
	if let Some((_, format)) = OTHER_FORMATS.iter().find(|(magic, _)| begins_with(magic)) {
		return Err(Error::OtherFormat(format));
	}

	let text = decode(&bytes);
	let text = text.trim_end_matches([END_MARK, '\0', '\r', '\n']);
	if text.contains('\0') {
		return Err(Error::OtherFormat("binary, or in an encoding other than UTF-8 and UTF-16"));
	}
	// A program that writes CRLF through a layer that adds its own CR leaves two.
	let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
	let visible = text.chars().filter(|letter| !is_invisible(*letter));
	Ok(visible.map(|letter| if letter == '\r' { '\n' } else { letter }).collect())
}

fn decode(bytes: &[u8]) -> String {
	let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
	if let Some(utf16) = marked.or_else(|| unmarked_utf16(bytes)).filter(|it| *it != UTF_8) {
		// Half a unit at the end is a Ctrl-Z or a line end that another program has added.
		let whole = match bytes {
			[whole @ .., b'\x1A' | b'\n'] if whole.len() % 2 == 0 => whole,
			_ => bytes,
		};
		return utf16.decode_without_bom_handling(whole).0.into_owned();
	}
	// Addresses are ASCII, so the wrong code page can only garble cells that are not used. Going
	// piece by piece also reads a file that two programs have written to.
	let mut text = String::with_capacity(bytes.len());
	for piece in bytes.utf8_chunks() {
		text.push_str(piece.valid());
		text.push_str(&WINDOWS_1252.decode_without_bom_handling(piece.invalid()).0);
	}
	text
}

/// In UTF-16, every character of an address has a zero byte, and always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
	let count = |is_ascii: fn(&[u8]) -> bool| bytes.chunks(2).filter(|it| is_ascii(it)).count();
	let little = count(|unit| matches!(unit, [1..=255, 0]));
	let big = count(|unit| matches!(unit, [0, 1..=255]));
	(little.max(big) > bytes.len() / 16).then_some(if little > big { UTF_16LE } else { UTF_16BE })
}

/// Byte-order marks, soft hyphens, zero-width spaces and marks of direction, which come along when
/// text is copied from a web page or a chat.
fn is_invisible(letter: char) -> bool {
	matches!(
		letter,
		'\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}'
	)
}
