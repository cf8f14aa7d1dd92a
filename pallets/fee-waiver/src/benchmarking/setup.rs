//! The worst state for the benchmarks to start from.

use crate::*;
use alloc::vec;
use frame_benchmarking::v2::*;
use frame_support::pallet_prelude::*;
use sp_runtime::traits::{BlockNumberProvider, StaticLookup};

pub const WINDOW: Blocks = 100;

/// The usage in each entry of the fullest log. Large numbers take the most bytes.
const ENTRY: Quota =
	Quota { transactions: 1 << 28, weight: Weight::from_all(1 << 60), bytes: 1 << 28 };

pub fn set_block<T: Config>(block: Blocks) {
	frame_system::Pallet::<T>::set_block_number(block.into());
	T::BlockNumberProvider::set_block_number(block.into());
	Pallet::<T>::open_lane();
}

fn kind_of<T: Config>(call: &CallOf<T>) -> T::CallKind {
	match T::Classifier::classify(call) {
		Shape::Plain { kind, .. } | Shape::Batch { kind, .. } => kind,
		Shape::Unknown => panic!("the benchmark helper made a call that is never free"),
	}
}

/// The largest policy, with the kinds that the benchmarks use last.
pub fn policy<T: Config>(transactions: u32) -> PolicyOf<T> {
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

/// The same with another window.
pub fn short_policy<T: Config>() -> PolicyOf<T> {
	Policy { window: Window::Sliding(WINDOW / 2), ..policy::<T>(1) }
}

pub fn name(letter: u8) -> GroupName {
	BoundedVec::truncate_from(vec![letter; 32])
}

pub fn lookup<T: Config>(who: &T::AccountId) -> AccountIdLookupOf<T> {
	T::Lookup::unlookup(who.clone())
}

pub fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

/// A managed group that falls back on the default policy, which takes the most reads.
pub fn group<T: Config>(letter: u8, transactions: u32) -> GroupName {
	DefaultPolicy::<T>::put(policy::<T>(transactions));
	Pallet::<T>::put_group(&name(letter), None, u32::MAX, Some(account("manager", 0, 0)))
		.expect("the group is valid");
	name(letter)
}

/// A member with an expiry and a full log, whose quota has `left` transactions left.
pub fn member<T: Config>(index: u32, left: u32) -> T::AccountId {
	let who = account("member", index, 0);
	let group = Some(group::<T>(b'a', LOG_ENTRIES * ENTRY.transactions + left));
	Pallet::<T>::set_membership(&who, Membership { group, expires_at: Some(2 * WINDOW) })
		.expect("the group has room");
	fill_log::<T>(&who);
	set_block::<T>(LOG_ENTRIES + 1);
	frame_system::Pallet::<T>::reset_events();
	who
}

fn fill_log<T: Config>(who: &T::AccountId) {
	let mut record = record::<T>(who);
	for block in 1..=LOG_ENTRIES {
		record.log.charge(Window::Sliding(WINDOW), block, ENTRY);
	}
	Accounts::<T>::insert(who, record);
}

pub fn record<T: Config>(who: &T::AccountId) -> RecordOf<T> {
	Accounts::<T>::get(who).expect("it was admitted")
}

/// Leaves no chores but those of the benchmark.
pub fn clear_agenda<T: Config>() {
	let _ = Agenda::<T>::clear(u32::MAX, None);
}

impl<T: Config> Pallet<T> {
	/// For the benchmarks of other pallets whose hooks call this one: sets a membership, and makes
	/// the account's log, its override and its group's policy as large as they can be.
	pub fn set_largest_membership(who: &T::AccountId, membership: Membership) -> DispatchResult {
		if let Some(name) = &membership.group {
			let places = Self::places(name).ok_or(Error::<T>::UnknownGroup)?;
			Self::put_group(name, Some(policy::<T>(1)), places.capacity, Some(who.clone()))?;
		}
		Self::set_membership(who, membership)?;
		fill_log::<T>(who);
		Ok(Self::put_override(who, Some(policy::<T>(1)))?)
	}
}
