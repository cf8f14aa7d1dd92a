//! Compares timings in alternating rounds, and prints a table in Markdown.

use crate::wasm::Accesses;
use std::{process::ExitCode, time::Duration};

const ROUNDS: usize = 101;

/// The median and the quartiles.
struct Spread([f64; 3]);

impl Spread {
	fn of(values: impl Iterator<Item = f64>) -> Self {
		let mut values: Vec<_> = values.collect();
		values.sort_by(f64::total_cmp);
		Self([1, 2, 3].map(|quarter| values[(values.len() - 1) * quarter / 4]))
	}
}

pub struct Report {
	missed: u32,
}

impl Report {
	pub fn start() -> Self {
		println!("| What | Against | Figure | Target |\n|---|---|---|---|");
		Self { missed: 0 }
	}

	/// A row. `met` says whether the figure meets the target.
	pub fn row(&mut self, what: &str, against: &str, figure: &str, target: &str, met: bool) {
		self.missed += u32::from(!met);
		let verdict = if met { "" } else { ": **missed**" };
		println!("| {what} | {against} | {figure} | {target}{verdict} |");
	}

	/// A row with the ratio of two times. Each round takes both, and they take turns to go first.
	pub fn ratio(
		&mut self,
		(what, subject): (&str, impl Fn() -> Duration),
		(against, reference): (&str, impl Fn() -> Duration),
		target: f64,
	) {
		let round = |number: usize| {
			let (subject, reference) = if number.is_multiple_of(2) {
				(subject(), reference())
			} else {
				let first = reference();
				(subject(), first)
			};
			(subject.as_secs_f64() * 1e6, reference.as_secs_f64() * 1e6)
		};
		// The first round fills the caches.
		let rounds: Vec<_> = (0..=ROUNDS).map(round).collect();
		let rounds = || rounds.iter().skip(1);

		let Spread([low, ratio, high]) = Spread::of(rounds().map(|(it, other)| it / other));
		let Spread([_, micros, _]) = Spread::of(rounds().map(|round| round.0));
		let Spread([_, other, _]) = Spread::of(rounds().map(|round| round.1));
		let figure =
			format!("{ratio:.2} ({low:.2} to {high:.2}); {micros:.0} against {other:.0} µs");
		self.row(what, against, &figure, &format!("≤ {target:.2}"), ratio <= target);
	}

	/// A row with the storage accesses of a large population and a small one.
	pub fn accesses(&mut self, what: &str, many: Accesses, few: Accesses) {
		let figure = format!(
			"{} reads and {} writes, against {} and {}",
			many.reads, many.writes, few.reads, few.writes
		);
		self.row(what, "at 1,000", &figure, "the same", many == few);
	}

	pub fn finish(self) -> ExitCode {
		println!("\nA ratio is the median of {ROUNDS} rounds, with its quartiles.");
		if self.missed > 0 {
			eprintln!("Targets missed: {}", self.missed);
			return ExitCode::FAILURE;
		}
		ExitCode::SUCCESS
	}
}
