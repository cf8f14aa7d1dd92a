//! Enrolment into a full newcomers' group.

use crate::harness::*;
use pallet_bandwidth_reputation::OnProvenWork;
use pallet_fee_waiver::{Groups, Window};
use pallet_login_gate::{
	puzzle::effort, CurrentParameters, Parameters, Purpose, Refusal, Solution,
};
use sp_core::{sr25519::Pair, Pair as _};
use sp_runtime::transaction_validity::InvalidTransaction;
use tollfree_runtime::{
	config::{fee_waiver::newcomers, reputation::RewardNewcomers},
	FeeWaiver, LoginGate, Runtime, System,
};

type Call = pallet_login_gate::Call<Runtime>;

/// A second of two cores' work, scaled down. The ceiling is 64 times this, as on the dev chain.
const FLOOR: u64 = 4;
const CEILING: u64 = 64 * FLOOR;

fn with_group(capacity: u32, window: u32, test: impl FnOnce()) {
	on_dev_chain(|| {
		let dev = CurrentParameters::<Runtime>::get();
		assert_eq!(dev.ceiling / dev.floor, CEILING / FLOOR);
		sudo(Call::set_parameters {
			parameters: Parameters { floor: FLOOR, ceiling: CEILING, ..dev },
		});
		let mut policy = Groups::<Runtime>::get(newcomers()).unwrap().policy.unwrap();
		policy.window = Window::Sliding(window);
		let (group, policy) = (newcomers(), Some(policy));
		sudo(pallet_fee_waiver::Call::update_group { group, policy, capacity, manager: None });
		run_to_block(3);
		test();
	});
}

fn numbered(number: u32) -> Pair {
	Pair::from_seed(&sp_io::hashing::blake2_256(&number.to_le_bytes()))
}

/// The first of these counters whose effort is in `efforts`.
fn search(
	who: &Pair,
	counters: std::ops::Range<u64>,
	efforts: std::ops::Range<u64>,
) -> Option<Call> {
	let puzzle = LoginGate::puzzle(Purpose::Enrol).unwrap();
	let seed = puzzle.seed(&account(who));
	let counter =
		counters.into_iter().find(|counter| efforts.contains(&effort(&seed, *counter)))?;
	Some(Call::enrol { solution: Solution { anchor: puzzle.anchor, counter } })
}

fn asked() -> u64 {
	LoginGate::puzzle(Purpose::Enrol).unwrap().difficulty
}

fn enrol(number: u32) {
	let who = numbered(number);
	assert_eq!(send(&who, search(&who, 0..u64::MAX, asked()..u64::MAX).unwrap()), Ok(Ok(())));
}

fn is_member(number: u32) -> bool {
	FeeWaiver::membership(&account(&numbered(number))).is_some()
}

fn members(among: u32) -> Vec<u32> {
	(0..among).filter(|number| is_member(*number)).collect()
}

#[test]
fn the_ceilings_work_displaces_the_longest_standing_and_the_proven_last() {
	with_group(3, 10, || {
		for number in 0..3 {
			enrol(number);
			next_block();
		}
		RewardNewcomers::on_proven_work(&account(&numbered(0)), 1, false);
		run_to_block(20);

		assert_eq!(asked(), CEILING);
		let cheap = search(&numbered(3), 0..u64::MAX, CEILING / 2..CEILING).unwrap();
		let refusal = InvalidTransaction::from(Refusal::NoPlace);
		assert_eq!(validate(sign(&numbered(3), cheap)), Err(refusal.into()));

		for (number, left) in [(3, [0, 2, 3]), (4, [0, 3, 4]), (5, [3, 4, 5])] {
			enrol(number);
			next_block();
			assert_eq!(members(6), left);
		}
	});
}

#[test]
fn nobody_is_displaced_within_a_window_and_the_group_at_most_doubles() {
	with_group(2, 10, || {
		for number in 0..4 {
			enrol(number);
			next_block();
		}
		let call = search(&numbered(4), 0..u64::MAX, CEILING..u64::MAX).unwrap();
		let refusal = InvalidTransaction::from(Refusal::NoPlace);
		assert_eq!(validate(sign(&numbered(4), call)), Err(refusal.into()));

		// The first two enrolled in blocks 3 and 4, and go at the end of their eleventh.
		for (block, left) in
			[(13, &[0, 1, 2, 3][..]), (14, &[1, 2, 3]), (15, &[2, 3]), (40, &[2, 3])]
		{
			run_to_block(block);
			assert_eq!(members(5), left, "in block {block}");
		}
	});
}

#[test]
fn places_that_were_vacated_close_nothing_and_cost_nobody_its_own() {
	with_group(3, 10, || {
		enrol(0);
		run_to_block(20);
		for number in 1..3 {
			enrol(number);
			assert_eq!(send(&numbered(number), pallet_fee_waiver::Call::leave {}), Ok(Ok(())));
		}
		enrol(3);
		run_to_block(40);
		assert_eq!(members(4), [0, 3]);
	});
}

/// The dev chain's group and window are both ten times these, which leaves the race the same.
#[test]
fn against_ten_times_its_hash_rate_a_person_gets_a_place_in_three_minutes_and_keeps_it() {
	const WINDOW: u32 = 180;
	const TRIES_PER_BLOCK: u64 = 2 * FLOOR;
	for rival_leaves in [false, true] {
		with_group(100, WINDOW, || {
			let (mut rival, mut person) = (1_000..u32::MAX, 0);
			let (mut waiting_since, mut waits, mut joined) = (None, vec![], vec![]);
			while waits.len() < 15 {
				let now = System::block_number();
				assert!(now < 2_000, "enrolment is closed; the waits were {waits:?}");
				// The rival sends the least that the chain takes.
				for counter in 0..10 * TRIES_PER_BLOCK {
					let who = numbered(rival.start);
					let Some(call) = search(&who, counter..counter + 1, FLOOR..u64::MAX) else {
						continue;
					};
					if LoginGate::check_pass(&account(&who), &call).is_ok()
						&& send(&who, call).is_ok()
					{
						if rival_leaves && rival.start % 2 == 0 {
							send(&who, pallet_fee_waiver::Call::leave {}).unwrap().unwrap();
						}
						rival.next();
					}
				}

				// People come one after another, once the rival has filled the group.
				let places = FeeWaiver::places(&newcomers()).unwrap();
				if waiting_since.is_some() || places.taken >= places.capacity {
					let (who, since) = (numbered(person), *waiting_since.get_or_insert(now));
					if let Some(call) = search(&who, 0..TRIES_PER_BLOCK, asked()..u64::MAX) {
						if send(&who, call).is_ok() {
							waits.push(now - since + 1);
							joined.push((person, now));
							(person, waiting_since) = (person + 1, None);
						}
					}
				}
				for (person, since) in &joined {
					assert!(is_member(*person) || now > since + WINDOW, "displaced in block {now}");
				}
				next_block();
			}
			waits.sort();
			assert!(waits[waits.len() / 2] <= 3 * tollfree_runtime::MINUTES, "{waits:?}");
			assert!(rival_leaves || !is_member(0), "the rival never displaced anybody");
		});
	}
}

#[test]
fn rotating_keys_takes_at_most_three_times_the_capacity() {
	with_group(2, 50, || {
		for number in 0..6 {
			enrol(number);
			assert_eq!(send(&numbered(number), pallet_fee_waiver::Call::leave {}), Ok(Ok(())));
		}
		let call = search(&numbered(6), 0..u64::MAX, CEILING..u64::MAX).unwrap();
		let refusal = InvalidTransaction::from(Refusal::NoPlace);
		assert_eq!(validate(sign(&numbered(6), call)), Err(refusal.into()));
	});
}

#[test]
fn proofs_renew_no_tenure_and_former_newcomers_leave_the_queue() {
	with_group(1, 10, || {
		enrol(0);
		run_to_block(20);
		RewardNewcomers::on_proven_work(&account(&numbered(0)), 1, false);
		enrol(1);
		next_block();
		assert_eq!(members(2), [1]);
	});
	with_group(9, 10, || {
		(0..5).for_each(enrol);
		for number in 1..5 {
			assert_eq!(send(&numbered(number), pallet_fee_waiver::Call::leave {}), Ok(Ok(())));
		}
		run_to_block(10);
		let queued: Vec<_> = pallet_login_gate::Standings::<Runtime>::iter_keys().collect();
		assert_eq!(queued, [account(&numbered(0))]);
	});
}
