//! Benchmarks, each with the longest list.

use crate::{Call, Chosen, Config, Pallet};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use frame_benchmarking::v2::*;
use frame_support::{
	traits::{
		fungible::{Inspect, Mutate, MutateHold},
		EnsureOrigin, Get,
	},
	BoundedVec,
};
use frame_system::RawOrigin;
use pallet_session::{HoldReason, NextKeys, QueuedKeys, ShouldEndSession};
use sp_runtime::{traits::TrailingZeroInput, Saturating};

/// An account with session keys. Nothing here signs with them, so any bytes will do.
fn candidate<T: Config>(name: &'static str, index: u32) -> T::AccountId {
	let who: T::AccountId = account(name, index, 0);
	let keys = T::Keys::decode(&mut TrailingZeroInput::new(&who.encode()));
	NextKeys::<T>::insert(&who, keys.expect("public keys are byte arrays; qed"));
	who
}

/// Puts `count` new accounts in place of the list.
fn choose<T: Config>(name: &'static str, count: u32) -> Vec<T::AccountId> {
	let chosen: Vec<_> = (0..count).map(|index| candidate::<T>(name, index)).collect();
	Chosen::<T>::put(BoundedVec::truncate_from(chosen.clone()));
	chosen
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|_| BenchmarkError::Weightless)
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn add_validator() -> Result<(), BenchmarkError> {
		choose::<T>("validator", T::MaxValidators::get().saturating_sub(1));
		let (origin, who) = (admin::<T>()?, candidate::<T>("candidate", 0));

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());

		assert!(Chosen::<T>::get().contains(&who));
		Ok(())
	}

	#[benchmark]
	fn remove_validator() -> Result<(), BenchmarkError> {
		let who = choose::<T>("validator", T::MaxValidators::get()).pop().ok_or("empty list")?;
		let origin = admin::<T>()?;

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());

		assert!(!Chosen::<T>::get().contains(&who));
		Ok(())
	}

	#[benchmark]
	fn purge_keys() -> Result<(), BenchmarkError> {
		choose::<T>("validator", T::MaxValidators::get());
		let (who, deposit) = (candidate::<T>("candidate", 0), T::KeyDeposit::get());
		T::Currency::mint_into(&who, deposit.saturating_add(T::Currency::minimum_balance()))?;
		T::Currency::hold(&HoldReason::Keys.into(), &who, deposit)?;
		frame_system::Pallet::<T>::inc_consumers(&who)?;

		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));

		assert!(!NextKeys::<T>::contains_key(&who));
		Ok(())
	}

	/// Finds that the session goes on.
	#[benchmark]
	fn check_session() {
		let now = 2u32.into();
		// A consensus pallet may start its block when it is first asked. That is its own hook's work.
		T::SessionClock::should_end_session(now);
		let ends;

		#[block]
		{
			ends = T::SessionClock::should_end_session(now);
		}

		assert!(!ends);
	}

	/// One new set takes over, and another is queued.
	#[benchmark]
	fn rotate_session() {
		let starting = choose::<T>("starting", T::MaxValidators::get());
		pallet_session::Pallet::<T>::rotate_session();
		let next = choose::<T>("next", T::MaxValidators::get());

		#[block]
		{
			pallet_session::Pallet::<T>::rotate_session();
		}

		assert_eq!(pallet_session::Validators::<T>::get(), starting);
		assert!(QueuedKeys::<T>::get().into_iter().map(|(who, _)| who).eq(next));
	}
}
