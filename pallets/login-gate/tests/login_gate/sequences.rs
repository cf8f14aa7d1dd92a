//! Random sequences of calls, replays and blocks.

use crate::mock::*;
use frame_support::assert_ok;
use pallet_login_gate::{Error, Expiries, Logins, Spent};
use proptest::{collection::vec, prelude::*};

#[test]
fn the_check_foretells_every_call_no_solution_serves_twice_and_nothing_is_left() {
	Capacity::set(3);
	let steps = vec((0..8u8, 0..4u64, any::<usize>()), 1..60);
	let property = |steps: Vec<(u8, u64, usize)>| {
		run(|| {
			let (mut sent, mut spent) = (Vec::<(u64, Call)>::new(), Vec::new());
			for (step, who, pick) in steps {
				let (who, call) = match step {
					0 => (who, enrol(who)),
					1 => (who, login(who, KEY)),
					2 => (who, logout()),
					3 | 4 if !sent.is_empty() => sent[pick % sent.len()].clone(),
					_ => {
						match step {
							5 => advance(pick as u64 % 8),
							6 => advance_unpruned(pick as u64 % 8),
							_ => Club::leave(who),
						}
						continue;
					},
				};
				let foretold = LoginGate::check_pass(&who, &call).map(drop);
				let outcome = dispatch(who, call.clone());
				assert_eq!(outcome, foretold.map_err(|why| Error::<Test>::from(why).into()));
				if outcome.is_ok() && call != logout() {
					assert!(!spent.contains(&(who, call.clone())));
					spent.push((who, call.clone()));
				}
				sent.push((who, call));
				assert_ok!(LoginGate::do_try_state());
			}
			advance(u64::from(PARAMETERS.login_lifetime) + 1);
			assert_eq!(Spent::<Test>::iter_keys().count(), 0);
			assert_eq!(Logins::<Test>::iter_keys().count(), 0);
			assert_eq!(Expiries::<Test>::iter_keys().count(), 0);
		});
		Ok(())
	};
	runner(100).run(&steps, property).unwrap();
}
