//! What an import tells its user.

use super::plan::{Action, Step};
use crate::{
	operator::{dispatch::Printed, registry::Name},
	output::{cost, plural, Output},
};
use serde::Serialize;
use sp_core::H256;
use tollfree_client::{Error, Result};
use tollfree_roster::Roster;

/// Names the rows that are neither an entry nor a fault.
pub fn note_skipped(roster: &Roster, output: Output) {
	for row in &roster.headings {
		output.note(format_args!("Skipping row {row}: a title or a header."));
	}
	for repeat in &roster.repeats {
		let (row, first) = (repeat.row, repeat.first);
		output.note(format_args!("Skipping row {row}: the same account as in row {first}."));
	}
}

/// A batch that has succeeded in a block.
#[derive(Serialize)]
pub struct Sent {
	pub block: u32,
	pub transaction: H256,
	pub accounts: usize,
	#[serde(serialize_with = "in_digits")]
	pub fee: u128,
}

fn in_digits<S: serde::Serializer>(fee: &u128, serializer: S) -> Result<S::Ok, S::Error> {
	serializer.collect_str(fee)
}

#[derive(Serialize)]
struct Repeat {
	row: usize,
	first: usize,
}

/// The result, which is also printed beside an error that comes after the checks.
#[derive(Serialize)]
pub struct Report {
	group: Name,
	dry_run: bool,
	entries: Vec<Step>,
	headings: Vec<usize>,
	repeats: Vec<Repeat>,
	kept: usize,
	admitted: usize,
	remaining: usize,
	batches: Vec<Sent>,
	calls: Vec<Printed>,
}

impl Report {
	pub fn new(group: Name, dry_run: bool, roster: Roster, entries: Vec<Step>) -> Self {
		let kept = entries.iter().filter(|step| step.action == Action::Keep).count();
		let repeats = roster.repeats.iter().map(|it| Repeat { row: it.row, first: it.first });
		Self {
			group,
			dry_run,
			headings: roster.headings,
			repeats: repeats.collect(),
			kept,
			admitted: 0,
			remaining: entries.len() - kept,
			entries,
			batches: Vec::new(),
			calls: Vec::new(),
		}
	}

	pub fn record(&mut self, batch: Sent) {
		self.admitted += batch.accounts;
		self.remaining -= batch.accounts;
		self.batches.push(batch);
	}

	/// Ends a dry run whose first batch would hold `size` accounts.
	pub fn show_plan(&self, size: usize, output: Output) {
		let text = format!(
			"Would admit {} to {} in {}; {}. Nothing was sent.",
			plural(self.remaining as u64, "account"),
			self.group,
			plural(self.remaining.div_ceil(size) as u64, "transaction"),
			self.others(),
		);
		output.result(self, text);
	}

	/// Ends an import that only prints its `calls`.
	pub fn show_calls(mut self, calls: Vec<Printed>, output: Output) {
		output.note(format_args!(
			"{} would admit {} to {}; {}.",
			plural(calls.len() as u64, "call"),
			plural(self.remaining as u64, "account"),
			self.group,
			self.others(),
		));
		let text = calls.iter().map(Printed::to_string).collect::<Vec<_>>().join("\n\n");
		self.calls = calls;
		output.result(&self, text);
	}

	/// Ends an import that has sent all of its batches.
	pub fn show_done(&self, output: Output) {
		let fees = self.batches.iter().fold(0_u128, |sum, batch| sum.saturating_add(batch.fee));
		let text = match self.batches.last() {
			None => format!("Nobody to admit to {}; {}.", self.group, self.others()),
			Some(last) => format!(
				"Admitted {} to {} by block {}, {}; {}.",
				plural(self.admitted as u64, "account"),
				self.group,
				last.block,
				cost(fees),
				self.others(),
			),
		};
		output.result(self, text);
	}

	/// Says how far the import came before `error`.
	pub fn stopped(&self, error: Error, output: Output) -> Error {
		output.note(format_args!(
			"Stopped with {} admitted and {} to go; the same command carries on from there.",
			self.admitted, self.remaining,
		));
		error.with_result(self)
	}

	fn others(&self) -> String {
		let kept = format!("{} in the group already", self.kept);
		match self.entries.iter().filter(|step| step.action == Action::Move).count() {
			0 => kept,
			moves => format!("{moves} of them from outside the group, and {kept}"),
		}
	}
}
