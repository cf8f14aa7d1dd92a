//! Benchmarks of the calls, the hooks and each path of the extension, at their worst.

#![allow(missing_docs, reason = "for what the macro generates")]

mod setup;
mod transaction;

use crate::*;
use alloc::{vec, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
	weights::WeightMeter,
};
use frame_system::RawOrigin;
use setup::*;
use sp_runtime::traits::{AsSystemOriginSigner, Convert, Dispatchable};
use transaction::Signed;

/// Makes calls that the runtime's classifier knows.
pub trait BenchmarkHelper<AccountId, Call> {
	/// A call without a recipient.
	fn plain() -> Call;
	/// A call with this recipient.
	fn send_to(recipient: AccountId) -> Call;
	/// A batch of these calls.
	fn batch(calls: Vec<Call>) -> Call;
	/// Gives `who`, which is no member, a pass for the call that this returns. Choose the pass
	/// that is cheapest to check, since `Passes::weight` pays for that. `None` without passes.
	fn pass(_who: &AccountId) -> Option<Call> {
		None
	}
}

fn is_in_lane<T: Config>() -> bool {
	LaneUsed::<T>::get().total().length > 0
}

fn is_suspended<T: Config>(who: &T::AccountId) -> bool {
	record::<T>(who).conduct.suspended_until(Pallet::<T>::now()).is_some()
}

/// Leaves the members only room that is lent to them.
fn fill_own_room<T: Config>() {
	let members = Pallet::<T>::own_room(Room::Members);
	LaneUsed::<T>::put(Lane { members, ..Default::default() });
	Lent::<T>::put(members);
}

fn assert_quota_is_used_up<T: Config>(who: &T::AccountId) {
	let used = record::<T>(who).log.used(Window::Sliding(WINDOW), Pallet::<T>::now());
	let policy = DefaultPolicy::<T>::get().expect("the member's group was made with it");
	assert_eq!(used.transactions, policy.quota.transactions);
	assert!(!is_suspended::<T>(who));
}

/// All of the extension's walks through a call.
fn weigh_and_check<T: Config>(
	policy: &PolicyOf<T>,
	sender: &Membership,
	call: &CallOf<T>,
) -> Result<(), Reason> {
	core::hint::black_box(Pallet::<T>::coverage_weight(call, true));
	// The quota's path weighs it twice more, to find what it can give back.
	core::hint::black_box([true, false].map(|it| Pallet::<T>::coverage_weight(call, it)));
	Pallet::<T>::check_coverage(policy, sender, call, LOG_ENTRIES)
}

#[benchmarks(where
	T: Send + Sync,
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
	T::RuntimeOrigin: AsSystemOriginSigner<T::AccountId> + Clone,
)]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn set_default_policy() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		DefaultPolicy::<T>::put(short_policy::<T>());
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

	/// Moves a member with the administrator's expiry back into a place that it vacated.
	#[benchmark]
	fn admit() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 1));
		let elsewhere = Membership { group: Some(group::<T>(b'b', 1)), expires_at: Some(WINDOW) };
		Pallet::<T>::set_membership(&who, elsewhere)?;
		Pallet::<T>::edit_history(&who, |history| history.expires_at = Some(WINDOW));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, lookup::<T>(&who), Some(name(b'a')));
		assert!(Vacancies::<T>::contains_key(name(b'b'), &who));
		Ok(())
	}

	/// By the administrator, which also ends an override and an expiry.
	#[benchmark]
	fn remove() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, member::<T>(0, 1));
		Pallet::<T>::put_override(&who, Some(policy::<T>(1))).expect("it is a member");
		#[block]
		{
			// What a manager's removal reads besides.
			core::hint::black_box(DefaultPolicy::<T>::get());
			Pallet::<T>::remove(origin, lookup::<T>(&who))?;
		}
		assert_eq!(Pallet::<T>::membership(&who), None);
		Ok(())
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
		_(origin as T::RuntimeOrigin, lookup::<T>(&who), Some(short_policy::<T>()));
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

	/// `Pallet::membership`, for a runtime that reads a record in a check of its own.
	#[benchmark]
	fn membership() {
		let who = member::<T>(0, 1);
		let held;
		#[block]
		{
			held = Pallet::<T>::membership(&who);
		}
		assert!(held.is_some());
	}

	/// `Pallet::set_membership`, for a runtime that calls it: as `admit`, with a new expiry.
	#[benchmark]
	fn set_membership() -> Result<(), BenchmarkError> {
		let who = member::<T>(0, 1);
		let elsewhere = Membership { group: Some(group::<T>(b'b', 1)), expires_at: Some(WINDOW) };
		Pallet::<T>::set_membership(&who, elsewhere)?;
		let back = Membership { group: Some(name(b'a')), expires_at: Some(3 * WINDOW) };
		#[block]
		{
			Pallet::<T>::set_membership(&who, back)?;
		}
		assert!(Vacancies::<T>::contains_key(name(b'b'), &who));
		Ok(())
	}

	/// What every block pays for the lane: the reset, and the update of the fee multiplier, which
	/// reads the lane in a hook that has no weight of its own.
	#[benchmark]
	fn reset_lane() {
		let load = Load { weight: Weight::MAX, length: u32::MAX };
		LaneUsed::<T>::put(Lane { members: load, puzzles: load, seats: load });
		// Transactions get these keys for nothing because this pays for them.
		for key in
			[LaneUsed::<T>::hashed_key(), MembersRoom::<T>::hashed_key(), Lent::<T>::hashed_key()]
		{
			frame_benchmarking::benchmarking::remove_from_whitelist(key.to_vec());
		}
		#[block]
		{
			T::FeeMultiplierUpdate::convert(One::one());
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

	/// Merges entries of the fullest log, takes borrowed room, and gives weight back.
	#[benchmark]
	fn use_quota() {
		let who = member::<T>(0, 1);
		fill_own_room::<T>();
		let transaction = Signed::<T>::new(&who, T::BenchmarkHelper::plain());
		#[block]
		{
			transaction.apply();
		}
		assert_quota_is_used_up::<T>(&who);
	}

	/// The same for a policy that is found with one read, and needs no login.
	#[benchmark]
	fn use_plain_quota() {
		let who = member::<T>(0, 1);
		Groups::<T>::mutate(name(b'a'), |group| {
			group.as_mut().expect("it is the member's").policy = DefaultPolicy::<T>::get();
		});
		fill_own_room::<T>();
		let transaction = Signed::<T>::new(&who, T::BenchmarkHelper::plain());
		#[block]
		{
			transaction.apply_without_login();
		}
		assert_quota_is_used_up::<T>(&who);
	}

	/// For a former member, whose pruning it puts off.
	#[benchmark]
	fn use_pass() -> Result<(), BenchmarkError> {
		let who = member::<T>(0, 1);
		Pallet::<T>::leave(RawOrigin::Signed(who.clone()).into())?;
		set_block::<T>(2 * WINDOW);
		let call = T::BenchmarkHelper::pass(&who).ok_or(BenchmarkError::Weightless)?;
		let (transaction, review_at) = (Signed::<T>::new(&who, call), record::<T>(&who).review_at);
		#[block]
		{
			transaction.apply();
		}
		assert!(is_in_lane::<T>() && record::<T>(&who).review_at > review_at);
		Ok(())
	}

	/// For a member that has to be asked for the fee to find that it cannot pay.
	#[benchmark]
	fn unpaid_offence() {
		let who = member::<T>(0, 0);
		frame_system::Pallet::<T>::inc_providers(&who);
		let transaction = Signed::<T>::new(&who, T::BenchmarkHelper::plain());
		#[block]
		{
			transaction.apply();
		}
		assert!(is_in_lane::<T>() && is_suspended::<T>(&who));
	}

	#[benchmark]
	fn paid_offence() {
		let who = member::<T>(0, 0);
		let transaction = Signed::<T>::new(&who, T::BenchmarkHelper::plain()).funded();
		#[block]
		{
			transaction.apply();
		}
		assert!(!is_in_lane::<T>() && is_suspended::<T>(&who));
	}

	/// For a member past its quota, which is the last thing that the decision finds out.
	#[benchmark]
	fn pay_tokens() {
		let who = member::<T>(0, 0);
		let strict = DefaultPolicy::<T>::get().expect("the group falls back on it");
		DefaultPolicy::<T>::put(Policy { penalty: Penalty::None, ..strict });
		let transaction = Signed::<T>::new(&who, T::BenchmarkHelper::plain()).funded();
		#[block]
		{
			transaction.apply();
		}
		assert!(!is_in_lane::<T>() && !is_suspended::<T>(&who));
	}

	/// `c` calls whose recipients need no look-up, in the deepest batch, of a kind that the policy
	/// lists last.
	#[benchmark]
	fn check_calls(c: Linear<0, 2_000>) {
		let send = T::BenchmarkHelper::send_to(account("recipient", 0, 0));
		let mut call = T::BenchmarkHelper::batch(vec![send; c as usize]);
		for _ in 1..T::MaxBatchDepth::get() {
			call = T::BenchmarkHelper::batch(vec![call]);
		}
		let policy = Policy { recipients: Recipients::Anyone, ..policy::<T>(1) };
		let outcome;
		#[block]
		{
			outcome = weigh_and_check::<T>(&policy, &Membership::default(), &call);
		}
		assert_eq!(outcome, Ok(()));
	}

	/// `r` calls whose recipients' fullest records are read. Searching the longest list is cheaper.
	///
	/// `r` starts at 1: the tool fits a line to each storage item, so both ends must read the same.
	#[benchmark]
	fn check_recipients(r: Linear<1, 128>) {
		let calls = (0..r).map(|index| T::BenchmarkHelper::send_to(member::<T>(index, 1)));
		let call = T::BenchmarkHelper::batch(calls.collect());
		let policy = Policy { recipients: Recipients::OwnGroup, ..policy::<T>(1) };
		let sender = Membership { group: Some(name(b'a')), expires_at: None };
		let outcome;
		#[block]
		{
			outcome = weigh_and_check::<T>(&policy, &sender, &call);
		}
		assert_eq!(outcome, Ok(()));
	}
}
