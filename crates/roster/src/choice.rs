//! Which column holds the addresses.

use crate::{
	cell::{has_address_shape, Content},
	column::Column,
	error::Error,
	headings,
	table::{Cell, Row},
};
use std::{
	cmp::Reverse,
	collections::{BTreeMap, BTreeSet},
};

/// The most columns that a message lists.
const LISTED: usize = 5;

/// The one column with addresses. Headings are not asked: "address" often heads a postal one.
pub fn detect(rows: &[Row]) -> Result<Column, Error> {
	// A mistyped address counts, or a typing error could settle which of two columns is meant.
	let is_meant = |cell: &Cell| matches!(cell.content, Content::Address(_)) || is_near_miss(cell);
	let meant = tally(rows, is_meant);
	if rows.iter().any(|row| row.cells.iter().filter(|cell| is_meant(cell)).count() > 1) {
		return Err(Error::Ambiguous(list(rows, &meant)));
	}
	let counts = if meant.is_empty() { tally(rows, is_like_address) } else { meant };
	let fullest = counts.into_iter().min_by_key(|(_, count)| Reverse(*count));
	fullest.map(|(column, _)| column).ok_or(Error::NoAddresses)
}

/// The column with this heading, else with these letters or this number.
pub fn named(rows: &[Row], name: &str) -> Result<Column, Error> {
	let candidates = tally(rows, is_like_address);
	if candidates.is_empty() {
		return Err(Error::NoAddresses);
	}
	let top = rows.iter().take_while(|row| row.addresses().next().is_none());
	let headed: BTreeSet<_> = top
		.flat_map(|row| &row.cells)
		.filter(|cell| headings::is_named(cell, name) && candidates.contains_key(&cell.column))
		.map(|cell| cell.column)
		.collect();
	if headed.len() > 1 {
		return Err(Error::SharedHeading(name.into()));
	}
	let column = headed.first().copied().or_else(|| Column::parse(name.trim()));
	column.filter(|it| candidates.contains_key(it)).ok_or_else(|| Error::UnknownColumn(name.into()))
}

fn is_like_address(cell: &Cell) -> bool {
	cell.content != Content::Text
}

fn is_near_miss(cell: &Cell) -> bool {
	is_like_address(cell) && has_address_shape(&cell.text)
}

/// How many cells of each column `count`.
fn tally(rows: &[Row], count: impl Fn(&Cell) -> bool) -> BTreeMap<Column, usize> {
	let mut counts = BTreeMap::new();
	for cell in rows.iter().flat_map(|row| &row.cells).filter(|cell| count(cell)) {
		*counts.entry(cell.column).or_default() += 1;
	}
	counts
}

/// Such as `B ("Student") and C ("Parent")`.
fn list(rows: &[Row], columns: &BTreeMap<Column, usize>) -> String {
	let header = columns.keys().take(LISTED).find_map(|it| headings::find(rows, *it, None).header);
	let describe = |column: &Column| match header.and_then(|header| header.cell(*column)) {
		Some(cell) if cell.content == Content::Text => format!("{column} ({:?})", cell.text),
		_ => column.to_string(),
	};
	let mut names: Vec<_> = columns.keys().take(LISTED).map(describe).collect();
	let last = match columns.len().saturating_sub(LISTED) {
		0 => names.pop().unwrap_or_default(),
		more => format!("{more} more"),
	};
	format!("{} and {last}", names.join(", "))
}
