//! Benchmarks. Those of enrolment need a genesis in which the newcomers' group has a place.

use crate::{
	Backlog, Backlogs, Call, Config, CurrentParameters, Due, Expiries, Logins, Members, Pallet,
	Parameters, Purpose, Solution, Spent,
};
use frame_benchmarking::v2::*;
use frame_support::{traits::EnsureOrigin, weights::WeightMeter};
use frame_system::{pallet_prelude::BlockNumberFor, RawOrigin};

/// Every counter solves these, and a login lasts one block.
const EASY: Parameters =
	Parameters { floor: 1, ceiling: 1, target: 1, doubling: 1, login_lifetime: 1 };

fn go_to<T: Config>(block: u32) -> BlockNumberFor<T> {
	frame_system::Pallet::<T>::set_block_number(block.into());
	block.into()
}

/// Fills in everything that a check reads, and returns a solution that is good in blocks 2 and 3.
fn solution<T: Config>(purpose: Purpose) -> Solution<BlockNumberFor<T>> {
	let at = go_to::<T>(2);
	let anchor = BlockNumberFor::<T>::from(1u32);
	frame_system::BlockHash::<T>::insert(anchor, T::Hash::default());
	CurrentParameters::<T>::put(EASY);
	Backlogs::<T>::insert(purpose, Backlog { solutions: 1, at });
	Solution { anchor, counter: 0 }
}

/// The account that costs the runtime's list the most.
fn newcomer<T: Config>() -> T::AccountId {
	let who = account("newcomer", 0, 0);
	go_to::<T>(1);
	T::Members::prepare_benchmark(&who);
	who
}

/// An account whose login is live in block 2 and has expired in block 3.
fn logged_in<T: Config>() -> T::AccountId {
	let who = newcomer::<T>();
	go_to::<T>(2);
	CurrentParameters::<T>::put(EASY);
	Pallet::<T>::start_login(who.clone(), [1; 32]);
	who
}

/// The same account, where the group is full if the list has turnover, and where it has an old place
/// in the queue.
fn displacer<T: Config>() -> T::AccountId {
	let who = newcomer::<T>();
	if let Some(turnover) = T::Members::turnover() {
		T::Members::set_benchmark_capacity(turnover.newcomers);
		Pallet::<T>::enqueue(&who, true, Due::at(1u32));
	}
	who
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn enrol() {
		let who = displacer::<T>();
		let solution = solution::<T>(Purpose::Enrol);

		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()), solution);

		assert!(T::Members::contains(&who));
	}

	/// Replaces a login that has expired.
	#[benchmark]
	fn login() {
		let who = logged_in::<T>();
		let solution = solution::<T>(Purpose::Login);
		go_to::<T>(3);

		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()), [2; 32], solution);

		assert_eq!(Pallet::<T>::live_login(who).map(|it| it.key), Some([2; 32]));
	}

	#[benchmark]
	fn logout() {
		let who = logged_in::<T>();

		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));

		assert!(!Logins::<T>::contains_key(&who));
	}

	#[benchmark]
	fn end_login() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		let who = logged_in::<T>();

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());

		assert!(!Logins::<T>::contains_key(&who));
		Ok(())
	}

	#[benchmark]
	fn set_parameters() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, EASY);

		assert_eq!(CurrentParameters::<T>::get(), EASY);
		Ok(())
	}

	#[benchmark]
	fn check_enrol() {
		let who = displacer::<T>();
		let call = Call::<T>::enrol { solution: solution::<T>(Purpose::Enrol) };
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&who, &call);
		}

		assert!(matches!(outcome, Ok(Some(_))));
	}

	#[benchmark]
	fn check_login() -> Result<(), BenchmarkError> {
		let who = logged_in::<T>();
		T::Members::admit(&who)?;
		let call = Call::<T>::login { key: [2; 32], solution: solution::<T>(Purpose::Login) };
		go_to::<T>(3);
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&who, &call);
		}

		assert!(matches!(outcome, Ok(Some(_))));
		Ok(())
	}

	#[benchmark]
	fn check_logout() {
		let who = logged_in::<T>();
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&who, &Call::<T>::logout {});
		}

		assert!(matches!(outcome, Ok(Some(_))));
	}

	/// Finds something in both queues, and nothing due.
	#[benchmark]
	fn prune_base() {
		let who = logged_in::<T>();
		Spent::<T>::insert(Due::at(3u32), [0u8; 32], ());
		// The sweep starts its round again, and nothing is owed any more.
		crate::Swept::<T>::put(&who);
		crate::Displacements::<T>::put(1);
		let now = go_to::<T>(2);

		#[block]
		{
			Pallet::<T>::prune(now, &mut WeightMeter::new());
		}

		assert!(Logins::<T>::contains_key(&who));
	}

	/// Dismisses the newcomer at the front of the queue.
	#[benchmark]
	fn displace() -> Result<(), BenchmarkError> {
		let who = displacer::<T>();
		let tenure = T::Members::turnover().ok_or(BenchmarkError::Weightless)?.tenure;
		Pallet::<T>::admit(&who, true)?;
		let now = go_to::<T>(tenure + 1);

		#[block]
		{
			Pallet::<T>::turn_over(now, &mut WeightMeter::new());
		}

		assert!(!T::Members::contains(&who));
		Ok(())
	}

	#[benchmark]
	fn prune_solution() {
		Spent::<T>::insert(Due::at(3u32), [0u8; 32], ());
		let now = go_to::<T>(3);

		#[block]
		{
			Pallet::<T>::prune(now, &mut WeightMeter::new());
		}

		assert_eq!(Spent::<T>::iter_keys().count(), 0);
	}

	#[benchmark]
	fn prune_login() {
		logged_in::<T>();
		let now = go_to::<T>(3);

		#[block]
		{
			Pallet::<T>::prune(now, &mut WeightMeter::new());
		}

		assert_eq!(Expiries::<T>::iter_keys().count(), 0);
	}
}
