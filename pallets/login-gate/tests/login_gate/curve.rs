//! Properties of the arithmetic, without a runtime.

use crate::mock::runner;
use pallet_login_gate::{
	difficulty::priority,
	puzzle::{effort, preimage, threshold},
	Parameters, Places,
};
use proptest::prelude::*;

/// Numbers of every magnitude, from 1 up.
fn magnitude() -> impl Strategy<Value = u64> {
	(any::<u64>(), 0..64u32).prop_map(|(bits, shift)| (bits >> shift).max(1))
}

fn count() -> impl Strategy<Value = u32> {
	(any::<u32>(), 0..32u32).prop_map(|(bits, shift)| bits >> shift)
}

fn parameters() -> impl Strategy<Value = Parameters> {
	(magnitude(), magnitude(), count(), count()).prop_map(|(a, b, target, doubling)| Parameters {
		floor: a.min(b),
		ceiling: a.max(b),
		target: target.max(1),
		doubling: doubling.max(1),
		login_lifetime: 1,
	})
}

#[test]
fn difficulty_grows_with_backlog_and_scarcity_between_floor_and_ceiling() {
	let cases = (parameters(), count(), count(), count());
	let property = |(parameters, backlog, taken, capacity): (Parameters, u32, u32, u32)| {
		let at = |backlog, taken| {
			parameters.with_scarcity(parameters.difficulty(backlog), Places { taken, capacity })
		};
		prop_assert_eq!(at(0, 0), parameters.floor);
		prop_assert!((parameters.floor..=parameters.ceiling).contains(&at(backlog, taken)));
		prop_assert!(at(backlog, taken) <= at(backlog.saturating_add(1), taken));
		prop_assert!(at(backlog, taken) <= at(backlog, taken.saturating_add(1)));
		Ok(())
	};
	runner(2_000).run(&cases, property).unwrap();
}

#[test]
fn difficulty_doubles_exactly_at_each_whole_doubling() {
	let property = |(parameters, times): (Parameters, u32)| {
		let parameters = Parameters { doubling: parameters.doubling.min(1 << 20), ..parameters };
		let exact = (u128::from(parameters.floor) << times).min(parameters.ceiling.into());
		prop_assert_eq!(u128::from(parameters.difficulty(parameters.doubling * times)), exact);
		Ok(())
	};
	runner(2_000).run(&(parameters(), 0..64u32), property).unwrap();
}

#[test]
fn what_was_asked_is_accepted_until_the_difficulty_has_doubled() {
	let property = |(parameters, backlog): (Parameters, u32)| {
		let asked = parameters.difficulty(backlog);
		prop_assert!((parameters.floor..=asked).contains(&parameters.least_effort(asked)));
		if let Some(doubled) = asked.checked_mul(2) {
			prop_assert_eq!(parameters.least_effort(doubled), asked);
			prop_assert!(parameters.least_effort(doubled + 1) > asked);
		}
		Ok(())
	};
	runner(2_000).run(&(parameters(), count()), property).unwrap();
}

#[test]
fn priority_grows_with_effort() {
	let property = |(a, b, difficulty): (u64, u64, u64)| {
		prop_assert!(priority(a.min(b), difficulty) <= priority(a.max(b), difficulty));
		Ok(())
	};
	runner(2_000).run(&(magnitude(), magnitude(), magnitude()), property).unwrap();
}

#[test]
fn a_solvers_threshold_agrees_with_the_runtimes_effort() {
	let property = |(seed, counter): ([u8; 32], u64)| {
		let digest = sp_io::hashing::blake2_256(&preimage(&seed, counter));
		let value = u64::from_le_bytes(digest[..8].try_into().unwrap());
		let effort = effort(&seed, counter);
		prop_assert!(threshold(effort + 1) < value && value <= threshold(effort));
		Ok(())
	};
	runner(2_000).run(&any::<([u8; 32], u64)>(), property).unwrap();
}
