//! Seeded property tests.

use crate::harness::*;
use pallet_fee_waiver::{Agenda, Groups, Overrides, UsageLog, Vacancies, LOG_ENTRIES};
use proptest::{
	collection::vec,
	prelude::*,
	test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};
use std::{cell::Cell, collections::BTreeSet};

pub fn for_all<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
	let config = Config { cases, failure_persistence: None, ..Config::default() };
	let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
	let check = |value| {
		check(value);
		Ok(())
	};
	TestRunner::new_with_rng(config, rng).run(&strategy, check).unwrap();
}

fn windows() -> impl Strategy<Value = Window> {
	prop_oneof![1 => (1..60u32).prop_map(Window::Fixed), 2 => (1..60u32).prop_map(Window::Sliding)]
}

/// Keeps every transaction, and shares no arithmetic with the pallet.
struct Model {
	window: Window,
	sent: Vec<(u32, Load)>,
}

impl Model {
	fn counting(&self, now: u32) -> impl Iterator<Item = &(u32, Load)> {
		let window = self.window;
		self.sent.iter().filter(move |(block, _)| match window {
			Window::Fixed(length) => block / length == now / length,
			Window::Sliding(length) => now - block < length,
		})
	}

	fn allows(&self, quota: Quota, now: u32, load: Load) -> bool {
		let loads: Vec<_> = self.counting(now).map(|(_, load)| *load).chain([load]).collect();
		loads.len() <= quota.transactions as usize
			&& loads.iter().map(|it| it.length).sum::<u32>() <= quota.bytes
			&& loads.iter().map(|it| it.weight.ref_time()).sum::<u64>() <= quota.weight.ref_time()
	}

	/// Whether the log would have had to merge entries to hold what counts now.
	fn overflows_log(&self, now: u32) -> bool {
		let blocks: BTreeSet<_> = self.counting(now).map(|(block, _)| block).collect();
		blocks.len() > LOG_ENTRIES as usize
	}
}

#[test]
fn the_pallet_never_allows_more_than_the_model_and_agrees_until_entries_merge() {
	let (merged_cases, stricter, denied) = (Cell::new(0), Cell::new(0), Cell::new(0));
	let quotas = (1..30u32, 1_000..12_000u32, 1..30u64);
	let traffic = vec((0..4u32, 0..300usize), 1..120);
	for_all(150, (windows(), quotas, traffic), |(window, (transactions, bytes, time), traffic)| {
		let weight = Weight::from_parts(time * 1_000_000_000, u64::MAX);
		let quota = Quota { transactions, weight, bytes };
		with_policy(Policy { quota, window, penalty: Penalty::None, ..policy(1) }, || {
			let (mut model, mut merged) = (Model { window, sent: vec![] }, false);
			for (wait, length) in traffic {
				advance(wait);
				let transaction = sign(RICH, remark_of(length));
				let load = load_of(&transaction);
				let (allowed, free) =
					(model.allows(quota, now(), load), apply(transaction) == Free);
				assert!(allowed || !free, "more than the quota in block {}", now());
				assert!(free == allowed || merged, "less than the quota in block {}", now());
				denied.set(denied.get() + u32::from(!allowed));
				stricter.set(stricter.get() + u32::from(free != allowed));
				if free {
					model.sent.push((now(), load));
					// Merging loses nothing in a fixed window, where all entries expire together.
					merged |= matches!(window, Window::Sliding(_)) && model.overflows_log(now());
				}
			}
			merged_cases.set(merged_cases.get() + u32::from(merged));
		});
	});
	assert!(merged_cases.get() > 10 && stricter.get() > 0 && denied.get() > 100, "too tame");
}

#[test]
fn a_log_counts_at_least_what_the_model_does_and_empties_with_it() {
	for_all(500, (windows(), vec((0..5u32, 1..100u32), 1..200)), |(window, traffic)| {
		let (mut log, mut model) = (UsageLog::default(), Model { window, sent: vec![] });
		let mut now = 0;
		for (wait, length) in traffic {
			now += wait;
			let load = Load { weight: Weight::zero(), length };
			log.charge(window, now, load.into());
			model.sent.push((now, load));
			let exact: u32 = model.counting(now).map(|(_, load)| load.length).sum();
			assert!(log.is_ordered() && log.used(window, now).bytes >= exact);
		}
		assert_eq!(log.used(window, now + window.length()), Quota::default());
	});
}

#[test]
fn a_suspension_matches_exact_arithmetic_and_never_overflows() {
	let blocks = || prop_oneof![1..100u32, any::<u32>()];
	for_all(2_000, (blocks(), blocks(), blocks(), blocks()), |(base, cap, nth, now)| {
		let exact = u128::from(now) + (u128::from(base) * u128::from(nth).pow(2)).min(cap.into());
		let until = Penalty::Escalating { base, cap }.reinstatement(Window::Fixed(1), nth, now);
		assert_eq!(u128::from(until), exact.min(u32::MAX.into()));
	});
}

#[test]
fn no_sequence_of_calls_leaves_a_reference_or_a_record_behind() {
	for_all(100, vec((0..12u8, 10..15u64, 0..3usize, 1..40u32), 1..80), |steps| {
		let (members, default_policy) = (vec![], Some(policy(2)));
		with_genesis(FeeWaiverConfig { members, default_policy, ..Default::default() }, || {
			let groups = [None, Some(name("a")), Some(name("b"))];
			for (action, who, group, number) in steps {
				let group = groups[group].clone();
				let named = group.clone().unwrap_or(name("a"));
				let expires_at = Some(now() + number);
				// Many of these fail, which must leave as little behind as those that succeed.
				let _ = match action {
					0 => FeeWaiver::create_group(
						root(),
						named,
						Some(policy(1)),
						1 + number % 3,
						None,
					),
					1 => FeeWaiver::update_group(root(), named, None, 1 + number % 3, None),
					2 => FeeWaiver::remove_group(root(), named),
					3 => FeeWaiver::admit(root(), who, group),
					4 => FeeWaiver::set_membership(&who, Membership { group, expires_at }),
					5 => FeeWaiver::remove(root(), who),
					6 => FeeWaiver::leave(RuntimeOrigin::signed(who)),
					7 => FeeWaiver::set_override(root(), who, group.map(|_| policy(number))),
					8 => FeeWaiver::pardon(root(), who),
					_ => Ok(()),
				};
				match action {
					9 => _ = remarks(who, 3),
					10 => _ = send(who, pass("puzzle")),
					11 => advance(number),
					_ => {},
				}
				FeeWaiver::do_try_state().unwrap();
			}

			for who in 10..15 {
				let _ = FeeWaiver::remove(root(), who);
			}
			advance(120);
			assert!((10..15).all(|who| !System::account_exists(&who)));
			assert!(Groups::<Test>::iter_values().all(|group| group.places().taken == 0));
			let keys = Accounts::<Test>::iter().count() + Overrides::<Test>::iter().count();
			assert_eq!(
				keys + Vacancies::<Test>::iter().count() + Agenda::<Test>::iter().count(),
				0
			);
		});
	});
}
