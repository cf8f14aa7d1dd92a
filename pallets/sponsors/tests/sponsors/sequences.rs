//! Seeded sequences of every call, by sponsors who try anything.

use crate::mock::*;
use pallet_sponsors::{Name, Plan, Share, Sponsorships};
use rand::{rngs::StdRng, Rng, SeedableRng};
use sp_runtime::Perbill;

const GROUPS: [(&str, u64); 3] = [("club", SPONSOR), ("team", SPONSOR), ("other", RIVAL)];

/// What the waiver's groups can send in a window, from the waiver's own state.
fn budget() -> u32 {
	Groups::get().values().map(|(policy, capacity, _)| policy.quota * capacity).sum()
}

fn draw_call(rng: &mut StdRng, group: Name) -> Call {
	match rng.gen_range(0..20) {
		0..=3 => Call::create { group, plan: name("basic"), places: rng.gen_range(0..12) },
		4..=8 => Call::resize { group, places: rng.gen_range(0..12) },
		9..=14 => {
			let keys = keys((0..rng.gen_range(1..4)).map(|_| rng.gen_range(0..6)));
			Call::invite { group, keys, lifetime: rng.gen_range(0..=LIFETIME) }
		},
		15 => Call::revoke { group, keys: keys([rng.gen_range(0..6)]) },
		16..=18 => Call::dismiss { group, who: rng.gen_range(10..20) },
		_ => Call::close { group },
	}
}

#[test]
fn places_never_exceed_the_share_and_nothing_is_left_behind() {
	let (mut accepted, mut sold_out) = (0, 0);
	for seed in 0..40 {
		run(|| {
			let rng = &mut StdRng::seed_from_u64(seed);
			assert_ok!(govern(Call::set_share { share: Perbill::from_percent(3) }));
			for step in 0..300 {
				let (group, sponsor) = GROUPS[rng.gen_range(0..GROUPS.len())];
				let (group, who) = (name(group), rng.gen_range(10..20));
				match rng.gen_range(0..20) {
					0 => {
						let policy = Policy { quota: rng.gen_range(1..80), calls: 1 };
						let terms = Some(Plan { policy, stake: rng.gen_range(1..9) });
						assert_ok!(govern(Call::set_plan { plan: name("basic"), terms }));
					},
					1 => {
						let share = Perbill::from_percent(rng.gen_range(0..6));
						let _ = govern(Call::set_share { share });
					},
					2 => drop(Plain::dismiss(&who)),
					3..=5 => pass_blocks(rng.gen_range(1..WINDOW)),
					6..=10 => {
						let call = acceptance(who, &group, rng.gen_range(0..6));
						accepted += u32::from(submit(who, call).is_ok());
					},
					_ => {
						let result = send(sponsor, draw_call(rng, group));
						sold_out += u32::from(result == Err(Error::SoldOut.into()));
					},
				}
				let at = format!("seed {seed}, step {step}");
				assert!(budget() <= Share::<Test>::get().mul_floor(ROOM) * WINDOW, "{at}");
				for group in Groups::get().keys() {
					let staked = Sponsorships::<Test>::get(group).unwrap().staked;
					assert!(Plain::group(group).unwrap().taken <= staked, "{at}");
				}
				assert_eq!(Sponsors::do_try_state(), Ok(()), "{at}");
			}

			for (group, sponsor) in GROUPS {
				let _ = send(sponsor, Call::close { group: name(group) });
			}
			pass_blocks(WINDOW + 1);
			assert_eq!(leftovers(), 0, "seed {seed}");
			assert_eq!((Groups::get().len(), Members::get().len(), Kept::get().len()), (0, 0, 0));
			assert_eq!([SPONSOR, RIVAL].map(Balances::free_balance), [FUNDS; 2], "seed {seed}");
		});
	}
	assert!(accepted > 100 && sold_out > 100, "{accepted} accepted, {sold_out} sold out");
}
