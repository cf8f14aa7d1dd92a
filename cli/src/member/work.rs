//! The option and the progress of the commands that solve a puzzle.

use crate::output::{plural, Output, Progress};
use clap::Args;
use indicatif::HumanCount;
use tollfree_client::{gate::Step, solver::Solver};

#[derive(Args)]
pub struct Work {
	/// Do this many times the work that is asked, to go first when blocks are full
	#[arg(long, value_name = "TIMES", default_value_t = 1)]
	#[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
	pub effort: u16,
}

/// Shows each step until the next one, and the last until the closure is dropped.
pub fn show_steps(output: Output) -> impl FnMut(Step) {
	let mut shown: Option<Progress> = None;
	move |step| {
		let what = match step {
			Step::Solving(hashes) => format!(
				"Solving a puzzle of about {} hashes on {}",
				HumanCount(hashes),
				plural(Solver::threads() as u64, "thread"),
			),
			Step::Tried(hashes) => {
				if let Some(progress) = &shown {
					progress.detail(format_args!("{} tried", HumanCount(hashes)));
				}
				return;
			},
			Step::Waiting => "Waiting for a block".into(),
			_ => return,
		};
		// The old spinner has to clear its line before the new one draws.
		drop(shown.take());
		shown = Some(output.progress(what));
	}
}
