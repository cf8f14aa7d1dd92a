//! Solving the chain's current puzzle and spending the solution.

use crate::{chain::Included, output::plural, solver::Solver, Call, Chain, Key, Output, Result};
use clap::Args;
use indicatif::HumanCount;
use pallet_login_gate::{puzzle::Seed, Purpose, Puzzle, Solution};
use sp_core::H256;
use sp_runtime::AccountId32;
use std::{sync::Arc, time::Duration};
use tokio::{sync::oneshot, time::sleep};

/// How long the solver works before it asks for the puzzle again. Every try has the same chance,
/// so moving on loses nothing, and the solution is fresh however long the search took.
const REFRESH: Duration = Duration::from_secs(2);

/// How often a solution that was overtaken on its way to a block is replaced.
const RETRIES: u32 = 2;

/// The causes of a refusal that a new solution can cure.
const OVERTAKEN: [&str; 4] = [
	"LoginGate.BadSolution",
	"LoginGate.SolutionAged",
	"LoginGate.SolutionSpent",
	"LoginGate.UnknownAnchor",
];

#[derive(Args)]
pub struct Work {
	/// Do this many times the work that is asked, to go first when blocks are full
	#[arg(long, value_name = "TIMES", default_value_t = 1)]
	#[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
	effort: u16,
}

impl Work {
	/// Solves a puzzle, and sends the call that `call` makes of the solution.
	pub async fn submit(
		&self,
		output: Output,
		chain: &Chain,
		key: &Key,
		purpose: Purpose,
		call: impl Fn(Solution<u32>) -> Call,
	) -> Result<Included> {
		let mut retries = 0;
		loop {
			let solution = self.solve(output, chain, &key.account(), purpose).await?;
			let _waiting = output.progress("Waiting for a block");
			match chain.submit(key, &call(solution)).await {
				Err(error) if retries < RETRIES && OVERTAKEN.iter().any(|it| error.is(it)) => {
					retries += 1
				},
				outcome => return outcome,
			}
		}
	}

	async fn solve(
		&self,
		output: Output,
		chain: &Chain,
		who: &AccountId32,
		purpose: Purpose,
	) -> Result<Solution<u32>> {
		let mut puzzle = current_puzzle(chain, purpose).await?;
		let wanted = |asked: u64| asked.saturating_mul(self.effort.into());
		let progress = output.progress(format_args!(
			"Solving a puzzle of about {} hashes on {}",
			HumanCount(wanted(puzzle.difficulty)),
			plural(Solver::threads() as u64, "thread"),
		));
		let mut tried = 0;
		loop {
			let mut search = Search::start(puzzle.seed(who), wanted(puzzle.difficulty), tried);
			let newer = async {
				sleep(REFRESH).await;
				current_puzzle(chain, purpose).await
			};
			tokio::select! {
				biased;
				Ok(counter) = &mut search.found => {
					return Ok(Solution { anchor: puzzle.anchor, counter })
				},
				newer = newer => puzzle = newer?,
			}
			tried = search.solver.position();
			progress.detail(format_args!("{} tried", HumanCount(tried)));
		}
	}
}

/// The puzzle for the next block. A new chain has none until it has made a block.
async fn current_puzzle(chain: &Chain, purpose: Purpose) -> Result<Puzzle<u32, H256>> {
	let mut blocks = chain.follow().await?;
	loop {
		if let Some(puzzle) = blocks.next().await?.api("LoginGateApi_puzzle", purpose).await? {
			return Ok(puzzle);
		}
	}
}

/// A solver at work on other threads, until this is dropped.
struct Search {
	solver: Arc<Solver>,
	found: oneshot::Receiver<u64>,
}

impl Search {
	fn start(seed: Seed, difficulty: u64, first: u64) -> Self {
		let solver = Arc::new(Solver::starting_at(first));
		let (sender, found) = oneshot::channel();
		let worker = solver.clone();
		tokio::task::spawn_blocking(move || {
			if let Some(counter) = worker.solve(&seed, difficulty) {
				let _ = sender.send(counter);
			}
		});
		Self { solver, found }
	}
}

impl Drop for Search {
	fn drop(&mut self) {
		self.solver.stop();
	}
}
