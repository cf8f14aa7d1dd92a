//! A sponsor that owns all its members, and seeks more than it staked for in seeded sequences.

use crate::{harness::*, sponsors::*};
use frame_support::traits::fungible::InspectHold;
use pallet_fee_waiver::{self as waiver, LaneUsed, Penalty, Quota, Window};
use pallet_sponsors::{Call, HoldReason, Plan, Rate, Sold};
use rand::{rngs::StdRng, Rng, SeedableRng};
use sp_runtime::Perbill;
use tollfree_runtime::{config::sponsors::Policy, *};

const WINDOW: u32 = 6;
const QUOTA: u32 = 2;
const BLOCKS: u32 = 120;

/// What one block gave for free, and the most places that were staked for in it.
#[derive(Clone, Copy, Default)]
struct Tally {
	staked: u32,
	sent: u32,
	accepted: u32,
	weight: u64,
	sold: Rate,
}

fn staked() -> u32 {
	(Balances::balance_on_hold(&HoldReason::Stake.into(), &account(&key("//Bob"))) / UNIT) as u32
}

fn sponsors_state() -> Vec<Vec<u8>> {
	let pallet = sp_io::hashing::twox_128(b"Sponsors");
	whole_state().into_keys().filter(|key| key.starts_with(&pallet)).collect()
}

fn play(rng: &mut StdRng) -> Vec<Tally> {
	let bob = key("//Bob");
	let puppets: Vec<_> = (0..6).map(|number| key(&format!("//Puppet{number}"))).collect();
	let play_block = |_| {
		let mut tally = Tally::default();
		for _ in 0..5 {
			let (puppet, code) = (&puppets[rng.gen_range(0..puppets.len())], rng.gen_range(0..2));
			let _ = match rng.gen_range(0..60) {
				0 => send(&bob, Call::close { group: club() }),
				1..=8 => send(&bob, create(club(), rng.gen_range(1..4))),
				9..=14 => send(&bob, Call::resize { group: club(), places: rng.gen_range(1..4) }),
				15..=30 => send(&bob, invite([code])),
				31..=33 => send(&bob, Call::revoke { group: club(), keys: keys([code]) }),
				34..=46 => send(&bob, Call::dismiss { group: club(), who: account(puppet) }),
				_ => send(puppet, waiver::Call::leave {}),
			};
			if let Ok(outcome) = accept(puppet, code) {
				assert_eq!(outcome, Ok(()), "a call with a pass has failed");
				tally.accepted += 1;
			}
			// Up to an offence, which is the last thing that an account without tokens can send.
			if FeeWaiver::membership(&account(puppet)).is_some() {
				while send(puppet, remark()) == Ok(Ok(())) {
					tally.sent += 1;
				}
			}
		}
		(tally.staked, tally.sold) = (staked(), Sold::<Runtime>::get());
		tally.weight = LaneUsed::<Runtime>::get().members.weight.ref_time();
		next_block();
		tally
	};
	(0..BLOCKS).map(play_block).collect()
}

#[test]
fn closing_resizing_and_inviting_again_yield_no_extra_quota_and_leave_nothing() {
	let (mut sent, mut accepted) = (0, 0);
	for seed in 0..6 {
		on_dev_chain(|| {
			let quota = Quota { transactions: QUOTA, ..basic().quota };
			let (window, penalty) = (Window::Sliding(WINDOW), Penalty::Fixed(1));
			let terms = Plan { policy: Policy { quota, window, penalty, ..basic() }, stake: UNIT };
			sudo(Call::set_plan { plan: name("basic"), terms: Some(terms) });
			let empty = sponsors_state();

			let tallies = play(&mut StdRng::seed_from_u64(seed));
			let share = Perbill::from_percent(50) * FeeWaiver::members_room().weight;
			for stretch in tallies.windows(WINDOW as usize) {
				// Stake is held until a window after its place was last used, so it is all there in
				// the stretch's last block.
				let last = stretch[stretch.len() - 1];
				let sum = |part: fn(&Tally) -> u64| stretch.iter().map(part).sum::<u64>();
				assert!(sum(|it| it.sent.into()) <= (last.staked * QUOTA).into(), "seed {seed}");
				assert!(sum(|it| it.accepted.into()) <= last.staked.into(), "seed {seed}");
				let bought = last.sold.weight.ref_time() * u64::from(WINDOW);
				assert!(sum(|it| it.weight) <= bought, "seed {seed}");
				assert!(last.sold.weight.all_lte(share), "seed {seed}");
			}
			sent += tallies.iter().map(|it| it.sent).sum::<u32>();
			accepted += tallies.iter().map(|it| it.accepted).sum::<u32>();

			let _ = send(&key("//Bob"), Call::close { group: club() });
			run_to_block(System::block_number() + WINDOW + 1);
			assert_eq!((staked(), sponsors_state()), (0, empty), "seed {seed}");
			assert_eq!(FeeWaiver::places(&club()), None, "seed {seed}");
			assert_eq!(waiver::Vacancies::<Runtime>::iter().count(), 0, "seed {seed}");
		});
	}
	assert!(sent > 100 && accepted > 30, "only {sent} were sent and {accepted} accepted");
}
