//! Compares the solver with plain one-thread loops over the same hash, and times whole solves.
//!
//! ```sh
//! cargo run --workspace --release --example solver_benchmark
//! ```
//!
//! The contenders take turns in each round, and each ratio is taken within a round, so that a
//! change in the machine's speed touches both of its sides.

use pallet_login_gate::{
	puzzle::{preimage, Seed, SEED_LEN},
	Parameters,
};
use sp_crypto_hashing::blake2_256;
use std::{
	hint::black_box,
	thread,
	time::{Duration, Instant},
};
use tollfree_client::solver::{search, Solver};

const ROUNDS: usize = 9;
const TRIES: u64 = 2_000_000;
const SOLVES: u32 = 31;
const SEED: Seed = [7; 32];

/// Millions of hashes a second, for `work` that tries [`TRIES`] counters.
fn rate(work: impl FnOnce()) -> f64 {
	let start = Instant::now();
	work();
	TRIES as f64 / start.elapsed().as_secs_f64() / 1e6
}

fn plain_loop(hash: impl Fn(&[u8]) -> u8) -> f64 {
	let mut input = preimage(&SEED, 0);
	rate(|| {
		for counter in 0..TRIES {
			input[SEED_LEN..].copy_from_slice(&counter.to_le_bytes());
			black_box(hash(black_box(&input)));
		}
	})
}

/// The whole solver, threads and all, on a puzzle that it will not solve.
fn solver_rate() -> f64 {
	let solver = Solver::default();
	let start = Instant::now();
	thread::scope(|scope| {
		scope.spawn(|| solver.solve(&SEED, u64::MAX));
		thread::sleep(Duration::from_millis(300));
		solver.stop();
	});
	solver.position() as f64 / start.elapsed().as_secs_f64() / 1e6
}

fn report(what: &str, values: impl Iterator<Item = f64>) {
	let mut values: Vec<f64> = values.collect();
	values.sort_by(f64::total_cmp);
	let (least, median, most) = (values[0], values[values.len() / 2], values[values.len() - 1]);
	println!("{what:<52} {median:6.2}  ({least:.2} to {most:.2})");
}

fn main() {
	let mut library = blake2b_simd::Params::new();
	library.hash_length(32);
	let rounds: Vec<[f64; 4]> = (0..ROUNDS)
		.map(|_| {
			[
				plain_loop(|input| blake2_256(input)[0]),
				plain_loop(|input| library.hash(input).as_array()[0]),
				rate(|| assert_eq!(search(black_box(&SEED), u64::MAX, 0..TRIES), None)),
				solver_rate(),
			]
		})
		.collect();

	let (threads, lanes) = (Solver::threads(), blake2b_simd::many::degree());
	println!("{threads} threads, {lanes} lanes each. Median and range of {ROUNDS} rounds.");
	report("Plain loop, the SDK's blake2_256 (million hashes/s)", rounds.iter().map(|it| it[0]));
	report("Plain loop, blake2b_simd (million hashes/s)", rounds.iter().map(|it| it[1]));
	report("Solver, one thread (million hashes/s)", rounds.iter().map(|it| it[2]));
	report("Solver (million hashes/s)", rounds.iter().map(|it| it[3]));
	report("Solver / the faster plain loop", rounds.iter().map(|it| it[3] / it[0].max(it[1])));

	let floor = Parameters::default().floor;
	let seconds = (0..SOLVES).map(|number| {
		let start = Instant::now();
		black_box(Solver::default().solve(&blake2_256(&number.to_le_bytes()), floor));
		start.elapsed().as_secs_f64()
	});
	report(&format!("{SOLVES} solves at difficulty {floor} (s)"), seconds);
}
