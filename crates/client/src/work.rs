//! Solving the chain's current puzzle and spending the solution.

use crate::{
	chain::{Call, Chain, Included},
	error::Result,
	key::Key,
	solver::Search,
};
use pallet_login_gate::{Purpose, Puzzle, Solution};
use sp_core::H256;
use sp_runtime::AccountId32;
use std::time::Duration;
use tokio::time::sleep;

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

/// How far joining or logging in has come. A solution that is overtaken starts the steps again.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Step {
	/// The search has begun, and takes this many hashes on average.
	Solving(u64),
	/// The search has tried this many so far.
	Tried(u64),
	/// The solution is on its way to a block.
	Waiting,
}

/// Solves a puzzle `effort` times as hard as asked, and sends what `call` makes of the solution.
pub async fn submit(
	chain: &Chain,
	key: &Key,
	purpose: Purpose,
	effort: u16,
	mut report: impl FnMut(Step),
	call: impl Fn(Solution<u32>) -> Call,
) -> Result<Included> {
	let mut retries = 0;
	loop {
		let solution = solve(chain, &key.account(), purpose, effort, &mut report).await?;
		report(Step::Waiting);
		match chain.submit(key, &call(solution)).await {
			Err(error) if retries < RETRIES && OVERTAKEN.iter().any(|it| error.is(it)) => {
				retries += 1
			},
			outcome => return outcome,
		}
	}
}

async fn solve(
	chain: &Chain,
	who: &AccountId32,
	purpose: Purpose,
	effort: u16,
	report: &mut impl FnMut(Step),
) -> Result<Solution<u32>> {
	let mut puzzle = current_puzzle(chain, purpose).await?;
	let wanted = |asked: u64| asked.saturating_mul(effort.max(1).into());
	report(Step::Solving(wanted(puzzle.difficulty)));
	let mut tried = 0;
	loop {
		let mut search = Search::start(puzzle.seed(who), wanted(puzzle.difficulty), tried);
		let newer = async {
			sleep(REFRESH).await;
			current_puzzle(chain, purpose).await
		};
		tokio::select! {
			biased;
			counter = search.found() => {
				return Ok(Solution { anchor: puzzle.anchor, counter })
			},
			newer = newer => puzzle = newer?,
		}
		tried = search.position();
		report(Step::Tried(tried));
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
