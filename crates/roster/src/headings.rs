//! Tells a title and a header from a first entry whose address is wrong or missing.
//!
//! Taking an entry for a heading would leave a person out, so a row is a heading only on evidence.

use crate::{
	cell::Content,
	column::Column,
	error::Problem,
	table::{Cell, Row},
};
use std::cmp::Reverse;

/// Parts of the words that head a column of addresses.
const ADDRESS_STEMS: &str = "addr adres account wallet ss58 konto schlüssel compte cuenta direcci \
	endereço indirizzo адрес кошел 地址 アドレス 주소 عنوان";

/// Such words that are too short to look for inside others.
const ADDRESS_WORDS: &str = "key keys pubkey publickey hex clé clave conta";

/// What else a plain heading of addresses may say, as in "public key".
const QUALIFIERS: &str = "public student member pupil id tollfree substrate polkadot";

/// Whole headings of a class list's other columns.
const OTHER_HEADINGS: &str = "name firstname lastname fullname surname student studentname \
	studentid pupil member email id nom prénom élève vorname nachname schüler nombre alumno nome naam";

/// Words that stand in for an address that is yet to come, as in "no wallet".
const EXCUSES: &str = "no not none na missing lost pending unknown invalid bad wrong ask tbd todo \
	later yet kein keine pas sin";

/// Words of a title.
const TITLE_WORDS: &str = "class roster list course group students members term semester klasse \
	klassenliste kurs liste classe clase lista";

/// How many entries a heading is compared with.
const COMPARED_ENTRIES: usize = 10;

/// Why a row may be the header, from the weakest reason up.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Evidence {
	/// Its cell above the addresses mentions them, or another cell is a known heading.
	OneHint,
	/// Both of those.
	TwoHints,
	/// Its cell above the addresses names them and says nothing else.
	Plain,
	/// That, and another cell is a known heading.
	PlainAndHint,
	/// The user has named that cell.
	Named,
}

/// The top of a table.
pub struct Top<'a> {
	/// How many of the first rows are a title or a header.
	pub rows: usize,
	pub header: Option<&'a Row>,
}

/// Finds the headings above the addresses in `column`, which the user may have given a `name`.
pub fn find<'a>(rows: &'a [Row], column: Column, name: Option<&str>) -> Top<'a> {
	let is_entry = |row: &Row| {
		// A title may mention an address, such as the teacher's.
		let is_prose = |cell: &Cell| {
			matches!(cell.content, Content::Text | Content::Damaged(Problem::ExtraText))
		};
		row.addresses().next().is_some() || !row.cell(column).is_none_or(is_prose)
	};
	let (above, entries) = rows.split_at(rows.iter().position(is_entry).unwrap_or(rows.len()));

	// A title such as "Wallets" can pass for a header, and so can an entry such as "Bo's key".
	let evidence = |row| evidence_of_header(row, entries, column, name);
	let headers = || {
		let ranked = above.iter().enumerate();
		ranked.filter_map(|(index, row)| Some((evidence(row)?, index)))
	};
	let plain = headers().filter(|(evidence, _)| *evidence >= Evidence::Plain).max();
	if let Some((_, index)) = plain.or_else(|| headers().min_by_key(|(it, _)| Reverse(*it))) {
		return Top { rows: index + 1, header: above.get(index) };
	}

	let is_spaced_out = matches!(entries, [first, second, ..] if second.number > first.number + 1);
	let titles = above.iter().zip(rows.iter().skip(1)).take_while(|(row, next)| {
		let is_set_off = next.number > row.number + 1 && !is_spaced_out;
		is_title(row, column, is_set_off, entries.first().map_or(0, |entry| entry.width))
	});
	Top { rows: titles.count(), header: None }
}

/// Whether `cell` is the heading that the user calls `name`.
pub fn is_named(cell: &Cell, name: &str) -> bool {
	cell.text.to_lowercase() == name.trim().to_lowercase()
}

fn evidence_of_header(
	row: &Row,
	entries: &[Row],
	column: Column,
	name: Option<&str>,
) -> Option<Evidence> {
	let cell = row.cell(column).filter(|cell| cell.content == Content::Text)?;
	if name.is_some_and(|name| is_named(cell, name)) {
		return Some(Evidence::Named);
	}
	let text = cell.text.to_lowercase();
	// In "Account No." the last word is no excuse.
	let numbered = text.trim_end_matches('.').strip_suffix(" no");
	let heading = numbered.filter(|it| it.ends_with(char::is_alphanumeric)).unwrap_or(&text);
	if has_excuse(heading) || heading.starts_with(|it: char| it.is_ascii_digit()) {
		return None;
	}
	let is_other_heading = |cell: &Cell| {
		let letters: String = cell.text.chars().filter(|it| it.is_alphanumeric()).collect();
		// A word that the first entries have too, such as "Student", is a value.
		let mut below = entries.iter().take(COMPARED_ENTRIES).filter_map(|it| it.cell(cell.column));
		has_word(&letters, OTHER_HEADINGS) && below.all(|it| it.text != cell.text)
	};
	let names_addresses = |word: &str| {
		has_word(word, ADDRESS_WORDS) || ADDRESS_STEMS.split(' ').any(|stem| word.contains(stem))
	};
	let mut words = heading.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty());
	let says_no_more = words.all(|word| names_addresses(word) || has_word(word, QUALIFIERS));
	match (names_addresses(heading), row.cells.iter().any(is_other_heading)) {
		(true, true) if says_no_more => Some(Evidence::PlainAndHint),
		(true, false) if says_no_more => Some(Evidence::Plain),
		(true, true) => Some(Evidence::TwoHints),
		(true, false) | (false, true) => Some(Evidence::OneHint),
		(false, false) => None,
	}
}

/// Whether `text`, in lower case, has an excuse: as a word, or run together as in "notanaddress".
fn has_excuse(text: &str) -> bool {
	let is_address = |rest: &str| ADDRESS_STEMS.split(' ').any(|stem| rest.starts_with(stem));
	let mut rests = EXCUSES.split(' ').filter_map(|excuse| text.strip_prefix(excuse));
	has_word(text, EXCUSES)
		|| rests.any(|rest| {
			["", "a", "an"].iter().any(|it| rest.strip_prefix(*it).is_some_and(is_address))
		})
}

/// Whether `row` is a title, in a file that has no header and entries of `width` cells.
fn is_title(row: &Row, column: Column, is_set_off: bool, width: usize) -> bool {
	let Some(first) = row.cells.first() else { return false };
	let is_shaped_like_entry = row.width == width && row.cells.len() > 1;
	if is_shaped_like_entry || row.cells.iter().any(|cell| cell.content != Content::Text) {
		return false;
	}
	// One word where the address belongs may be what is left of one.
	let is_phrase = first.column != column || first.text.contains(' ');
	let is_numbered = row.width == 1 && first.text.ends_with(|it: char| it.is_ascii_digit());
	has_word(&first.text, TITLE_WORDS) || (is_phrase && (is_set_off || is_numbered))
}

/// Whether `text` has one of the `words`, in any letter case.
fn has_word(text: &str, words: &str) -> bool {
	let text = text.to_lowercase().replace('/', "");
	text.split(|it: char| !it.is_alphanumeric()).any(|word| words.split(' ').any(|it| it == word))
}
