//! Benchmarks of the calls, the hooks and the extension's own work.

#![allow(missing_docs, reason = "for what the macro generates")]

use crate::{
	decision::{Decision, Transaction},
	*,
};
use alloc::{vec, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::{pallet_prelude::*, traits::Contains, weights::WeightMeter};
use frame_system::RawOrigin;
use sp_runtime::traits::{BlockNumberProvider, StaticLookup};

/// Makes calls that the runtime's classifier knows.
pub trait BenchmarkHelper<AccountId, Call> {
	/// A call without a recipient.
	fn plain() -> Call;
	/// A call with this recipient.
	fn send_to(recipient: AccountId) -> Call;
	/// A batch of these calls.
	fn batch(calls: Vec<Call>) -> Call;
}

const WINDOW: Blocks = 100;
const LOAD: Load = Load { weight: Weight::from_all(1), length: 1 };

fn set_block<T: Config>(block: Blocks) {
	frame_system::Pallet::<T>::set_block_number(block.into());
	T::BlockNumberProvider::set_block_number(block.into());
}

fn kind_of<T: Config>(call: &CallOf<T>) -> T::CallKind {
	match T::Classifier::classify(call) {
		Shape::Plain { kind, .. } | Shape::Batch { kind, .. } => kind,
		Shape::Unknown => panic!("the benchmark helper made a call that is never free"),
	}
}

/// The largest policy, with the kinds that the benchmarks use last.
fn policy<T: Config>(transactions: u32) -> PolicyOf<T> {
	let mut calls =
		vec![kind_of::<T>(&T::BenchmarkHelper::batch(vec![])); MAX_CALL_KINDS as usize - 2];
	calls.push(kind_of::<T>(&T::BenchmarkHelper::plain()));
	calls.push(kind_of::<T>(&T::BenchmarkHelper::send_to(account("recipient", 0, 0))));
	let recipients = (0..MAX_RECIPIENTS).map(|index| account("recipient", index, 0)).collect();
	Policy {
		quota: Quota { transactions, weight: Weight::MAX, bytes: u32::MAX },
		window: Window::Sliding(WINDOW),
		max_transaction: Load { weight: Weight::MAX, length: u32::MAX },
		calls: BoundedVec::truncate_from(calls),
		recipients: Recipients::Only(BoundedVec::truncate_from(recipients)),
		penalty: Penalty::Escalating { base: 5, cap: WINDOW },
		forgive_after: WINDOW,
		needs_login: false,
	}
}

fn name(letter: u8) -> GroupName {
	BoundedVec::truncate_from(vec![letter; 32])
}

fn lookup<T: Config>(who: &T::AccountId) -> AccountIdLookupOf<T> {
	T::Lookup::unlookup(who.clone())
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

/// A managed group that falls back on the default policy, which takes the most reads.
fn group<T: Config>(letter: u8, transactions: u32) -> GroupName {
	DefaultPolicy::<T>::put(policy::<T>(transactions));
	Pallet::<T>::put_group(&name(letter), None, u32::MAX, Some(account("manager", 0, 0)))
		.expect("the group is valid");
	name(letter)
}

/// A member with an expiry and a full log, whose quota has `left` transactions left.
fn member<T: Config>(index: u32, left: u32) -> T::AccountId {
	let who = account("member", index, 0);
	let group = Some(group::<T>(b'a', LOG_ENTRIES + left));
	Pallet::<T>::put_membership(&who, Membership { group, expires_at: Some(2 * WINDOW) })
		.expect("the group has room");
	let mut record = Accounts::<T>::get(&who).expect("it was just admitted");
	for block in 1..=LOG_ENTRIES {
		record.log.charge(Window::Sliding(WINDOW), block, LOAD.into());
	}
	Accounts::<T>::insert(&who, record);
	set_block::<T>(LOG_ENTRIES + 1);
	who
}

fn decide<T: Config>(who: &T::AccountId, call: &CallOf<T>) -> Decision<T> {
	let class = DispatchClass::Normal;
	let tx = Transaction { who, call, class, load: LOAD, tipped: false, mortal: true, pending: 0 };
	Pallet::<T>::decide(&tx).expect("the call has no pass")
}

/// Leaves no chores but those of the benchmark.
fn clear_agenda<T: Config>() {
	let _ = Agenda::<T>::clear(u32::MAX, None);
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn set_default_policy() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, policy::<T>(1));
		assert_eq!(DefaultPolicy::<T>::get(), Some(policy::<T>(1)));
		Ok(())
	}

	#[benchmark]
	fn create_group() -> Result<(), BenchmarkError> {
		let (origin, manager) = (admin::<T>()?, lookup::<T>(&account("manager", 0, 0)));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, name(b'a'), Some(policy::<T>(1)), 1, Some(manager));
		assert!(Groups::<T>::contains_key(name(b'a')));
		Ok(())
	}

	#[benchmark]
	fn update_group() -> Result<(), BenchmarkError> {
		let (origin, manager) = (admin::<T>()?, lookup::<T>(&account("manager", 1, 0)));
		let group = group::<T>(b'a', 1);
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, group.clone(), Some(policy::<T>(1)), 7, Some(manager));
		assert_eq!(Pallet::<T>::places(&group), Some(Places { taken: 0, capacity: 7 }));
		Ok(())
	}

	#[benchmark]
	fn remove_group() -> Result<(), BenchmarkError> {
		let (origin, group) = (admin::<T>()?, group::<T>(b'a', 1));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, group.clone());
		assert!(!Groups::<T>::contains_key(group));
		Ok(())
	}

	/// Moves a member with an expiry back into a place that it vacated.
	#[benchmark]
	fn admit() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 1));
		let elsewhere = Membership { group: Some(group::<T>(b'b', 1)), expires_at: Some(WINDOW) };
		Pallet::<T>::set_membership(&who, elsewhere)?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, lookup::<T>(&who), Some(name(b'a')));
		assert!(Vacancies::<T>::contains_key(name(b'b'), &who));
		Ok(())
	}

	#[benchmark]
	fn remove() {
		let who = member::<T>(0, 1);
		#[extrinsic_call]
		_(RawOrigin::Signed(account("manager", 0, 0)), lookup::<T>(&who));
		assert_eq!(Pallet::<T>::membership(&who), None);
	}

	#[benchmark]
	fn leave() {
		let who = member::<T>(0, 1);
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert_eq!(Pallet::<T>::membership(&who), None);
	}

	#[benchmark]
	fn set_expiry() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 1));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, lookup::<T>(&who), Some(WINDOW));
		assert_eq!(Pallet::<T>::membership(&who).and_then(|held| held.expires_at), Some(WINDOW));
		Ok(())
	}

	#[benchmark]
	fn set_override() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 1));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, lookup::<T>(&who), Some(policy::<T>(1)));
		assert!(Overrides::<T>::contains_key(&who));
		Ok(())
	}

	/// Pardons a former member, which moves its pruning forward.
	#[benchmark]
	fn pardon() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 0));
		let (mut record, _) = Pallet::<T>::member(&who).expect("it is a member");
		let now = Pallet::<T>::now();
		record.conduct.offend(Penalty::Fixed(1), Window::Sliding(WINDOW), Blocks::MAX, now);
		Pallet::<T>::depart(&who, record, Departure::Left);
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, lookup::<T>(&who));
		assert!(Accounts::<T>::get(&who).is_some_and(|record| record.conduct.offences(now) == 0));
		Ok(())
	}

	#[benchmark]
	fn reset_lane() {
		Pallet::<T>::enter_lane(Room::Members, LOAD).expect("the lane is empty");
		#[block]
		{
			Pallet::<T>::on_initialize(One::one());
		}
		assert!(!LaneUsed::<T>::exists());
	}

	#[benchmark]
	fn check_agenda() {
		clear_agenda::<T>();
		let who = member::<T>(0, 1);
		#[block]
		{
			Pallet::<T>::do_chores(&mut WeightMeter::new());
		}
		assert!(Pallet::<T>::membership(&who).is_some());
	}

	#[benchmark]
	fn expire_membership() {
		clear_agenda::<T>();
		let who = member::<T>(0, 1);
		set_block::<T>(2 * WINDOW);
		#[block]
		{
			Pallet::<T>::do_chores(&mut WeightMeter::new());
		}
		assert!(Vacancies::<T>::contains_key(name(b'a'), &who));
	}

	#[benchmark]
	fn prune_record() -> Result<(), BenchmarkError> {
		clear_agenda::<T>();
		let who = member::<T>(0, 1);
		Pallet::<T>::put_override(&who, Some(policy::<T>(1))).expect("it is a member");
		Pallet::<T>::leave(RawOrigin::Signed(who.clone()).into())?;
		set_block::<T>(2 * WINDOW);
		Pallet::<T>::do_chores(&mut WeightMeter::new());
		set_block::<T>(Blocks::MAX / 2);
		#[block]
		{
			Pallet::<T>::do_chores(&mut WeightMeter::new());
		}
		assert!(!Accounts::<T>::contains_key(&who));
		Ok(())
	}

	#[benchmark]
	fn free_place() -> Result<(), BenchmarkError> {
		clear_agenda::<T>();
		let who = member::<T>(0, 1);
		Pallet::<T>::set_membership(&who, Membership::default())?;
		set_block::<T>(2 * WINDOW);
		#[block]
		{
			Pallet::<T>::do_chores(&mut WeightMeter::new());
		}
		assert!(!Vacancies::<T>::contains_key(name(b'a'), &who));
		Ok(())
	}

	/// Merges log entries, and gives weight back.
	#[benchmark]
	fn use_quota() {
		let (who, call) = (member::<T>(0, 1), T::BenchmarkHelper::plain());
		#[block]
		{
			T::LoggedIn::contains(&who);
			let Decision::Quota { record, window, .. } = decide::<T>(&who, &call) else {
				panic!("the call fits the quota");
			};
			Pallet::<T>::enter_lane(Room::Members, LOAD).expect("the lane is empty");
			Pallet::<T>::use_quota(&who, record, window, LOAD);
			Pallet::<T>::refund_lane(Room::Members, LOAD.weight);
			Pallet::<T>::refund_quota(&who, LOAD.weight);
		}
		assert!(matches!(decide::<T>(&who, &call), Decision::Offence { .. }));
	}

	#[benchmark]
	fn record_offence() {
		let (who, call) = (member::<T>(0, 0), T::BenchmarkHelper::plain());
		#[block]
		{
			T::LoggedIn::contains(&who);
			let Decision::Offence { record, policy } = decide::<T>(&who, &call) else {
				panic!("the quota is used up");
			};
			Pallet::<T>::enter_lane(Room::Members, LOAD).expect("the lane is empty");
			Pallet::<T>::record_offence(&who, record, &policy);
			Pallet::<T>::refund_lane(Room::Members, LOAD.weight);
		}
		let decision = decide::<T>(&who, &call);
		assert!(matches!(decision, Decision::Tokens { reason: Reason::Suspended, .. }));
	}

	/// For a key that has no account yet.
	#[benchmark]
	fn use_pass() {
		let who = account("stranger", 0, 0);
		#[block]
		{
			Pallet::<T>::enter_lane(Room::Members, LOAD).expect("the lane is empty");
			Pallet::<T>::use_pass(&who);
			Pallet::<T>::refund_lane(Room::Members, LOAD.weight);
		}
		assert!(Accounts::<T>::contains_key(&who));
	}

	/// In the deepest batch, with every recipient's membership read.
	#[benchmark]
	fn check_coverage(c: Linear<0, 1000>, r: Linear<0, 100>) {
		let plain = (0..c).map(|_| T::BenchmarkHelper::plain());
		let sending = (0..r).map(|index| T::BenchmarkHelper::send_to(member::<T>(index, 1)));
		let mut call = T::BenchmarkHelper::batch(plain.chain(sending).collect());
		for _ in 1..T::MaxBatchDepth::get() {
			call = T::BenchmarkHelper::batch(vec![call]);
		}
		let policy = Policy { recipients: Recipients::OwnGroup, ..policy::<T>(1) };
		let sender = Membership { group: Some(name(b'a')), expires_at: None };
		let covered;
		#[block]
		{
			Pallet::<T>::coverage_weight(&call);
			covered = Pallet::<T>::check_coverage(&policy, &sender, &call, Pallet::<T>::now());
		}
		assert_eq!(covered, Ok(()));
	}
}
