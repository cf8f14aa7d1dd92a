//! What can be wrong with a file, and with one row.
//!
//! No message repeats a row's cells: a list of keys may hold secrets, and a class list names people.

use crate::{
	column::Column,
	limits::{MAX_BYTES, MAX_ROWS},
};
use std::io;

/// Why a file cannot be read as a roster at all.
#[derive(Debug, thiserror::Error)]
pub enum Error {
	/// Reading failed.
	#[error(transparent)]
	Io(#[from] io::Error),
	/// It has more than [`MAX_BYTES`].
	#[error("The file is larger than the limit of {} MiB; split it, or delete the columns that are not needed.", MAX_BYTES >> 20)]
	TooLarge,
	/// It has more than [`MAX_ROWS`].
	#[error("The file has more than the limit of {MAX_ROWS} rows; split it.")]
	TooManyRows,
	/// It is a workbook, a document or the like, as described.
	#[error("The file is {0}, not a text table; save the list as CSV and import that.")]
	OtherFormat(&'static str),
	/// No cell looks like an address.
	#[error("The file holds no addresses; give each row one, as SS58 or as 64 hex digits.")]
	NoAddresses,
	/// Several columns hold addresses. The text lists them.
	#[error("The file is ambiguous: more than one column holds addresses, {0}; choose one with --column.")]
	Ambiguous(String),
	/// The column that was asked for does not exist, or holds nothing like an address.
	#[error("The file has no column {0:?} with addresses; give --column a heading, a letter or a number.")]
	UnknownColumn(String),
	/// The name that was asked for fits several columns.
	#[error("More than one column is headed {0:?}; give --column a letter or a number.")]
	SharedHeading(String),
}

/// A row that should name an account and does not.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Fault {
	/// The row, as a spreadsheet numbers it.
	pub row: usize,
	/// What is wrong with it.
	pub problem: Problem,
}

/// What is wrong with a row. It displays as the cause and the cure, to follow the row's number.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
pub enum Problem {
	/// The row has other cells, and none in the column of addresses.
	#[error("there is no address in column {0}; add it or delete the row")]
	Missing(Column),
	/// The cell is nothing like an address.
	#[error("the text in column {0} is not an address; write one as SS58 or as 64 hex digits")]
	NotAnAddress(Column),
	/// The first row of a file without a header is neither an entry nor plainly a title.
	#[error("there is no address in column {0}; add it, or if this is a title or a header, head that column \"address\"")]
	Unclear(Column),
	/// The cell is nearly an address.
	#[error("the address is not valid (a character is wrong, missing or extra); copy it again")]
	Mistyped,
	/// The cell is a number such as `1.2E+63`.
	#[error("a spreadsheet has rounded the address to a number; format the column as text and copy it again")]
	Rounded,
	/// The cell is `0x` and 40 hex digits.
	#[error("the address has 20 bytes, like one of Ethereum; ask for one of this chain")]
	Ethereum,
	/// The cell has an address and something else.
	#[error("the cell holds more than an address; separate cells with commas, semicolons or tabs")]
	ExtraText,
	/// The row's only address is not where the other rows have theirs.
	#[error("the address is in column {found} and others are in column {expected}; move it, put a name that holds a separator in quotes, or choose one of the two columns with --column")]
	OtherColumn {
		/// Where this row has it.
		found: Column,
		/// Where most rows have it.
		expected: Column,
	},
	/// A quoted cell runs on over lines that hold addresses.
	#[error("a quotation mark opens a cell that runs on over other addresses; close or delete it")]
	OpenQuote,
}

impl Problem {
	/// The problem's stable name.
	pub fn code(&self) -> &'static str {
		match self {
			Self::Missing(_) | Self::Unclear(_) => "no_address",
			Self::NotAnAddress(_) | Self::Mistyped | Self::Ethereum => "bad_address",
			Self::Rounded => "rounded",
			Self::ExtraText => "extra_text",
			Self::OtherColumn { .. } => "other_column",
			Self::OpenQuote => "open_quote",
		}
	}
}
