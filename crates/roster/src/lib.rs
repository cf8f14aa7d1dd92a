//! Reads class lists as people save them, and writes CSV that is safe in a spreadsheet.
//!
//! [`Roster::read`] works out the encoding, the separator and the column of addresses from the
//! content. It never drops a row unseen: each one that is not empty ends up as an entry, a repeat,
//! a heading or a fault. Nothing here talks to a node.

mod cell;
mod choice;
mod column;
mod error;
mod export;
mod headings;
mod limits;
mod table;
mod text;

pub use column::Column;
pub use error::{Error, Fault, Problem};
pub use export::to_csv;
pub use limits::{MAX_BYTES, MAX_ROWS};

use cell::Content;
use sp_core::crypto::AccountId32;
use std::{collections::BTreeMap, io::Read};
use table::Row;

/// What a class list holds. Rows are numbered as a spreadsheet shows them, from 1.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Roster {
	/// Each account once, in the file's order.
	pub entries: Vec<Entry>,
	/// The rows that name the account of an earlier row.
	pub repeats: Vec<Repeat>,
	/// The rows that were taken for a title or a header.
	pub headings: Vec<usize>,
	/// The rows that should name an account and do not. With any, the entries are incomplete.
	pub faults: Vec<Fault>,
}

/// An account on the list.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Entry {
	/// The first row that names it.
	pub row: usize,
	/// The account.
	pub account: AccountId32,
}

/// A row that names the account of an earlier one.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Repeat {
	/// The later row.
	pub row: usize,
	/// The earlier row.
	pub first: usize,
}

impl Roster {
	/// Reads a class list, taking at most one byte more than [`MAX_BYTES`] from `source`.
	///
	/// `column` is a heading, a letter or a number from 1. Without it, only one column may hold
	/// addresses.
	pub fn read(source: impl Read, column: Option<&str>) -> Result<Self, Error> {
		let rows = table::split(&text::read(source)?)?;
		// Such a row has swallowed others, so nothing can be said about the rest.
		let open_quotes = rows.iter().filter(|row| row.has_open_quote());
		let faults: Vec<_> =
			open_quotes.map(|row| Fault { row: row.number, problem: Problem::OpenQuote }).collect();
		if !faults.is_empty() {
			return Ok(Self { faults, ..Self::default() });
		}

		let chosen = match column {
			Some(name) => choice::named(&rows, name)?,
			None => choice::detect(&rows)?,
		};
		let top = headings::find(&rows, chosen, column);
		let mut roster = Self::default();
		let mut first_rows = BTreeMap::new();
		for (index, row) in rows.iter().enumerate() {
			if index < top.rows || top.header.is_some_and(|header| row.reads_like(header)) {
				roster.headings.push(row.number);
				continue;
			}
			match account_in(row, chosen, column.is_some()) {
				Ok(account) => match *first_rows.entry(account).or_insert(row.number) {
					first if first < row.number => {
						roster.repeats.push(Repeat { row: row.number, first })
					},
					row => roster.entries.push(Entry { row, account: account.clone() }),
				},
				Err(Problem::Missing(_) | Problem::NotAnAddress(_))
					if top.header.is_none() && index == 0 =>
				{
					roster.faults.push(Fault { row: row.number, problem: Problem::Unclear(chosen) })
				},
				Err(problem) => roster.faults.push(Fault { row: row.number, problem }),
			}
		}
		Ok(roster)
	}
}

/// The account in `column`. Other columns are of no concern if the user has `named` that one.
fn account_in(row: &Row, column: Column, named: bool) -> Result<&AccountId32, Problem> {
	match (row.cell(column).map(|cell| &cell.content), row.addresses().next()) {
		(Some(Content::Address(account)), _) => Ok(account),
		(Some(Content::Damaged(problem)), _) => Err(*problem),
		(_, Some(found)) if !named => Err(Problem::OtherColumn { found, expected: column }),
		(Some(Content::Text), _) => Err(Problem::NotAnAddress(column)),
		(None, _) => Err(Problem::Missing(column)),
	}
}
