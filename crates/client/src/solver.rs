//! The puzzle solver: every core, and on each the widest vector instructions that `blake2b_simd`
//! finds at run time.

use blake2b_simd::{
	many::{hash_many, HashManyJob},
	Params,
};
use pallet_login_gate::puzzle::{preimage, threshold, Seed, SEED_LEN};
use std::{
	array,
	num::NonZeroUsize,
	ops::Range,
	sync::{
		atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
		Arc, OnceLock,
	},
	thread,
};
use tokio::sync::oneshot;

/// The counters that are hashed in one call. A multiple of every vector width.
const BATCH: usize = 32;

/// The counters that a thread takes at a time: a millisecond or two, so that it stops promptly.
const SLICE: u64 = 1 << 14;

/// The first of `counters` that solves the puzzle, on this thread alone.
pub fn search(seed: &Seed, difficulty: u64, counters: Range<u64>) -> Option<u64> {
	let threshold = threshold(difficulty);
	let mut parameters = Params::new();
	parameters.hash_length(32);
	let mut inputs = [preimage(seed, 0); BATCH];

	for first in counters.clone().step_by(BATCH) {
		for (input, offset) in inputs.iter_mut().zip(0..) {
			input[SEED_LEN..].copy_from_slice(&first.wrapping_add(offset).to_le_bytes());
		}
		let mut jobs: [_; BATCH] = array::from_fn(|it| HashManyJob::new(&parameters, &inputs[it]));
		hash_many(&mut jobs);
		let solves = |job: &HashManyJob| {
			let digest = job.to_hash();
			digest.as_array().first_chunk().is_some_and(|it| u64::from_le_bytes(*it) <= threshold)
		};
		if let Some(offset) = jobs.iter().position(solves) {
			// The last batch can reach past the range.
			return first.checked_add(offset as u64).filter(|counter| counters.contains(counter));
		}
	}
	None
}

/// One search on every core, which another thread can watch and stop.
#[derive(Debug, Default)]
pub struct Solver {
	next: AtomicU64,
	stopped: AtomicBool,
}

impl Solver {
	/// A search that begins at this counter.
	pub fn starting_at(counter: u64) -> Self {
		Self { next: counter.into(), stopped: false.into() }
	}

	/// The number of threads that a search uses.
	pub fn threads() -> usize {
		thread::available_parallelism().map_or(1, NonZeroUsize::get)
	}

	/// Blocks until a counter solves the puzzle, or until [`Self::stop`].
	pub fn solve(&self, seed: &Seed, difficulty: u64) -> Option<u64> {
		let found = OnceLock::new();
		let work = || {
			while !self.stopped.load(Relaxed) {
				let first = self.next.fetch_add(SLICE, Relaxed);
				if let Some(counter) = search(seed, difficulty, first..first.saturating_add(SLICE))
				{
					found.get_or_init(|| counter);
					self.stop();
				}
			}
		};
		thread::scope(|scope| {
			for _ in 1..Self::threads() {
				// If the system has no thread to spare, the others do its share.
				let _ = thread::Builder::new().spawn_scoped(scope, work);
			}
			work();
		});
		found.into_inner()
	}

	/// Ends the search once each thread has finished its slice.
	pub fn stop(&self) {
		self.stopped.store(true, Relaxed);
	}

	/// The first counter that no thread has taken.
	pub fn position(&self) -> u64 {
		self.next.load(Relaxed)
	}
}

/// A solver at work on other threads, until this is dropped.
pub struct Search {
	solver: Arc<Solver>,
	found: oneshot::Receiver<u64>,
}

impl Search {
	/// Starts at the counter `first`. It needs a Tokio runtime.
	pub fn start(seed: Seed, difficulty: u64, first: u64) -> Self {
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

	/// Waits for a counter that solves the puzzle. There is one result, so wait for it once.
	pub async fn found(&mut self) -> u64 {
		match (&mut self.found).await {
			Ok(counter) => counter,
			// Only dropping the search stops its solver.
			Err(_) => std::future::pending().await,
		}
	}

	/// The first counter that has not been tried.
	pub fn position(&self) -> u64 {
		self.solver.position()
	}
}

impl Drop for Search {
	fn drop(&mut self) {
		self.solver.stop();
	}
}
