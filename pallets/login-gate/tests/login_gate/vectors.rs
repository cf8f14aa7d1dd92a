//! The vectors that every solver is held to. In each, `counter` is the first from `start` on that
//! solves `difficulty`.

use pallet_login_gate::{
	puzzle::{effort, seed},
	Purpose,
};
use serde_json::Value;

#[test]
fn seeds_first_solutions_and_efforts_match_the_shared_vectors() {
	let vectors: Vec<Value> = serde_json::from_str(include_str!("../vectors.json")).unwrap();
	assert!(!vectors.is_empty());
	for vector in vectors {
		let text = |field: &str| vector[field].as_str().unwrap();
		let number = |field| text(field).parse::<u64>().unwrap();
		let bytes = |field| <[u8; 32] as hex::FromHex>::from_hex(&text(field)[2..]).unwrap();
		let purpose = if text("purpose") == "Enrol" { Purpose::Enrol } else { Purpose::Login };

		let seed = seed(&bytes("genesis"), purpose, &bytes("anchorHash"), &bytes("account"));
		assert_eq!(seed, bytes("seed"));
		let difficulty = number("difficulty");
		let first = (number("start")..).find(|counter| effort(&seed, *counter) >= difficulty);
		assert_eq!(first, Some(number("counter")));
		assert_eq!(effort(&seed, number("counter")), number("effort"));
	}
}
