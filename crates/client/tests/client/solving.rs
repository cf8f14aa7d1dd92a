use pallet_login_gate::puzzle::effort;
use serde_json::Value;
use std::thread;
use tollfree_client::solver::{search, Solver};

#[test]
fn the_solver_finds_the_first_solution_of_each_shared_vector() {
	let vectors = include_str!("../../../../pallets/login-gate/tests/vectors.json");
	let vectors: Vec<Value> = serde_json::from_str(vectors).unwrap();
	assert!(!vectors.is_empty());
	for vector in vectors {
		let text = |field: &str| vector[field].as_str().unwrap();
		let number = |field| text(field).parse::<u64>().unwrap();
		let seed = <[u8; 32] as hex::FromHex>::from_hex(&text("seed")[2..]).unwrap();
		let found = search(&seed, number("difficulty"), number("start")..u64::MAX);
		assert_eq!(found, Some(number("counter")));
	}
}

#[test]
fn the_solver_agrees_with_the_runtime_on_ranges_of_any_length() {
	for length in 0..100 {
		let seed = [length as u8; 32];
		for start in [0, 13, u64::MAX - length] {
			let counters = start..start + length;
			let first = counters.clone().find(|counter| effort(&seed, *counter) >= 50);
			assert_eq!(search(&seed, 50, counters), first);
		}
	}
}

#[test]
fn all_cores_together_find_a_solution() {
	let counter = Solver::default().solve(&[1; 32], 500_000).unwrap();
	assert!(effort(&[1; 32], counter) >= 500_000);
}

#[test]
fn a_search_can_be_stopped() {
	let solver = Solver::default();
	thread::scope(|scope| {
		let search = scope.spawn(|| solver.solve(&[1; 32], u64::MAX));
		while solver.position() == 0 {
			thread::yield_now();
		}
		solver.stop();
		assert_eq!(search.join().unwrap(), None);
	});
}
