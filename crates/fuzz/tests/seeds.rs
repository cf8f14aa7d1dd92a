//! Keeps the targets in step with the code that they test.

use tollfree_fuzz::TARGETS;

#[test]
fn every_target_holds_on_its_seeds_whole_and_cut_short() {
	for target in TARGETS {
		for (number, seed) in (target.seeds)().iter().enumerate() {
			println!("{}, seed {number}", target.name);
			for length in [0, 1, seed.len() / 2, seed.len()] {
				(target.run)(&seed[..length]);
			}
		}
	}
}

#[test]
fn the_script_names_every_target() {
	let line = format!("all_targets=({})", TARGETS.map(|target| target.name).join(" "));
	assert!(include_str!("../../../scripts/fuzz").lines().any(|it| it == line), "{line}");
}
