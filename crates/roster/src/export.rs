//! CSV in which no cell can become a formula.

use std::io;

/// What makes a spreadsheet evaluate a cell that begins with it, also in full width.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Where a spreadsheet may split a line. One that expects another separator than the file has
/// does not see the quotes around a cell either.
const SEPARATORS: [char; 3] = [',', ';', '|'];

/// Writes `rows`, all of one length, with commas and in UTF-8.
///
/// A sign that could begin a formula gets an apostrophe before it, and control characters are
/// spelled out, as in `\t`. Text that is not all ASCII starts with the byte-order mark that Excel
/// needs.
pub fn to_csv<Row, Cell>(rows: impl IntoIterator<Item = Row>) -> io::Result<Vec<u8>>
where
	Row: IntoIterator<Item = Cell>,
	Cell: AsRef<str>,
{
	let mut writer = csv::Writer::from_writer(Vec::new());
	for row in rows {
		writer.write_record(row.into_iter().map(|cell| defuse(cell.as_ref())))?;
	}
	let csv = writer.into_inner().map_err(|error| error.into_error())?;
	Ok(if csv.is_ascii() { csv } else { ["\u{FEFF}".as_bytes(), &csv].concat() })
}

fn defuse(cell: &str) -> String {
	let mut safe = String::with_capacity(cell.len());
	// Whether a cell could begin here, once spaces, quotes and invisible marks are dropped.
	let mut at_start = true;
	for letter in cell.chars() {
		if letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}') {
			safe.extend(letter.escape_default());
			at_start = false;
			continue;
		}
		if at_start && FORMULA_SIGNS.contains(&letter) {
			safe.push('\'');
			at_start = false;
		} else {
			at_start = SEPARATORS.contains(&letter) || (at_start && !letter.is_alphanumeric());
		}
		safe.push(letter);
	}
	safe
}
