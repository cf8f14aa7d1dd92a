//! From text to rows of cells.

use crate::{
	cell::Content,
	column::Column,
	error::{Error, Problem},
	limits::MAX_ROWS,
};
use csv::{ReaderBuilder, StringRecord};
use std::cmp::Reverse;

/// In the order that settles a tie.
const SEPARATORS: [u8; 4] = *b",;\t|";

/// A row that is not empty.
pub struct Row {
	/// As in a spreadsheet: empty rows count, and line breaks inside a cell do not.
	pub number: usize,
	/// The number of cells, empty ones included.
	pub width: usize,
	/// The cells that are not empty, from the left.
	pub cells: Vec<Cell>,
}

pub struct Cell {
	pub column: Column,
	pub text: String,
	pub content: Content,
}

impl Row {
	pub fn cell(&self, column: Column) -> Option<&Cell> {
		self.cells.iter().find(|cell| cell.column == column)
	}

	/// The columns in which this row has a valid address.
	pub fn addresses(&self) -> impl Iterator<Item = Column> + '_ {
		let cells = self.cells.iter().filter(|cell| matches!(cell.content, Content::Address(_)));
		cells.map(|cell| cell.column)
	}

	/// Whether a cell has several lines with an address among them.
	pub fn has_open_quote(&self) -> bool {
		self.cells.iter().any(|cell| {
			cell.content == Content::Damaged(Problem::ExtraText) && cell.text.contains('\n')
		})
	}

	/// Whether the two have the same cells, in any letter case.
	pub fn reads_like(&self, other: &Self) -> bool {
		let plain = |cell: &Cell| (cell.column, cell.text.to_lowercase());
		self.cells.len() == other.cells.len()
			&& self.cells.iter().map(plain).eq(other.cells.iter().map(plain))
	}
}

/// Splits at the separator that the file declares, else at the one that sets most addresses apart.
/// Counting separators instead would be misled by the commas in titles and names.
pub fn split(text: &str) -> Result<Vec<Row>, Error> {
	let (text, separator) = declared(text).unwrap_or_else(|| {
		let best = SEPARATORS.into_iter().min_by_key(|it| Reverse(merit(text, *it)));
		(text, best.unwrap_or(b','))
	});
	let rows: Vec<_> = rows(&tighten(text, separator), separator).collect();
	if rows.len() > MAX_ROWS {
		return Err(Error::TooManyRows);
	}
	Ok(rows)
}

/// The text after Excel's `sep=;` line, which a spreadsheet does not show, and that separator.
fn declared(text: &str) -> Option<(&str, u8)> {
	let (first, rest) = text.split_once('\n')?;
	match first.trim_matches([' ', '"']).to_ascii_lowercase().strip_prefix("sep=")?.as_bytes() {
		[separator, padding @ ..] if padding.iter().all(|it| SEPARATORS.contains(it)) => {
			Some((rest, *separator))
		},
		_ => None,
	}
}

/// How many valid addresses, damaged ones and other cells `separator` yields.
fn merit(text: &str, separator: u8) -> [usize; 3] {
	let mut counts = [0; 3];
	for cell in rows(&tighten(text, separator), separator).flat_map(|row| row.cells) {
		counts[match cell.content {
			Content::Address(_) => 0,
			Content::Damaged(problem) if problem != Problem::ExtraText => 1,
			_ => 2,
		}] += 1;
	}
	counts
}

/// Drops the spaces before a quotation mark that opens a cell, which would make it plain text.
fn tighten(text: &str, separator: u8) -> String {
	let is_edge = |letter: char| letter == '\n' || letter == char::from(separator);
	let mut tight = String::with_capacity(text.len());
	for letter in text.chars() {
		if letter == '"' {
			let before = tight.trim_end_matches(|it: char| it.is_whitespace() && !is_edge(it));
			if before.chars().next_back().is_none_or(is_edge) {
				tight.truncate(before.len());
			}
		}
		tight.push(letter);
	}
	tight
}

/// The rows that are not empty, up to the first that is too many.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> + '_ {
	let mut reader = ReaderBuilder::new()
		.delimiter(separator)
		.has_headers(false)
		.flexible(true)
		.from_reader(text.as_bytes());
	let (mut record, mut number) = (StringRecord::new(), 0);
	let all = std::iter::from_fn(move || {
		// The reader passes over empty lines, which a spreadsheet counts.
		let rest = text.bytes().skip(usize::try_from(reader.position().byte()).ok()?);
		number += 1 + rest.take_while(|byte| *byte == b'\n').count();
		// Reading cannot fail: the text is in memory, valid, and split at ASCII characters.
		reader.read_record(&mut record).ok()?.then(|| row(number, &record))
	});
	all.filter(|row| !row.cells.is_empty()).take(MAX_ROWS + 1)
}

fn row(number: usize, record: &StringRecord) -> Row {
	let filled = record.iter().map(str::trim).enumerate().filter(|(_, text)| !text.is_empty());
	let cells = filled.map(|(index, text)| Cell {
		column: Column(index),
		text: text.into(),
		content: Content::of(text),
	});
	Row { number, width: record.len(), cells: cells.collect() }
}
