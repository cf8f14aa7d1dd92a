//! Each benchmark takes the dearest path of its call, check or chore.

use crate::*;
use alloc::{vec, vec::Vec};
use codec::Encode;
use frame_benchmarking::v2::*;
use frame_support::traits::{
	fungible::{Inspect, Mutate},
	EnsureOrigin,
};
use frame_system::{pallet_prelude::BlockNumberFor, RawOrigin};
use sp_runtime::{traits::Zero, KeyTypeId, Perbill, Saturating};

const PLACES: u32 = MAX_KEYS + 1;

fn name(letter: u8) -> Name {
	Name::truncate_from(vec![letter; Name::bound()])
}

fn group() -> Name {
	name(b'g')
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

fn terms<T: Config>() -> Result<PlanOf<T>, BenchmarkError> {
	let stake = T::Currency::minimum_balance().saturating_add(1u32.into());
	Ok(Plan { policy: T::BenchmarkHelper::policy().ok_or(BenchmarkError::Skip)?, stake })
}

/// An account that can afford places of a plan which is on sale.
fn buyer<T: Config>() -> Result<T::AccountId, BenchmarkError> {
	frame_system::Pallet::<T>::set_block_number(1u32.into());
	Share::<T>::put(Perbill::one());
	Pallet::<T>::put_plan(name(b'p'), terms::<T>()?)?;
	let buyer = account("sponsor", 0, 0);
	T::Currency::set_balance(&buyer, terms::<T>()?.stake.saturating_mul((4 * PLACES).into()));
	Ok(buyer)
}

fn sponsor<T: Config>() -> Result<T::AccountId, BenchmarkError> {
	let sponsor = buyer::<T>()?;
	Pallet::<T>::open_group(sponsor.clone(), group(), name(b'p'), PLACES)?;
	Ok(sponsor)
}

/// The same, whose group has a chore to move.
fn shrunk<T: Config>() -> Result<T::AccountId, BenchmarkError> {
	let sponsor = sponsor::<T>()?;
	Pallet::<T>::resize_group(&sponsor, group(), 1)?;
	Ok(sponsor)
}

fn keys(count: u32) -> Keys {
	let keys: Vec<_> = (0..count).map(|i| i.using_encoded(sp_io::hashing::blake2_256)).collect();
	Keys::truncate_from(keys)
}

/// An account, and what it needs to accept an invitation.
fn invitee<T: Config>(
	sponsor: &T::AccountId,
) -> Result<(T::AccountId, InvitationKey, [u8; 64]), BenchmarkError> {
	const KEYS: KeyTypeId = KeyTypeId(*b"invt");
	let who = account("invitee", 0, 0);
	T::BenchmarkHelper::prepare_invitee(&who);
	let key = sp_io::crypto::ed25519_generate(KEYS, None);
	Pallet::<T>::issue(sponsor.clone(), group(), &[key.0], 1)?;
	let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
	let proof = sp_io::crypto::ed25519_sign(KEYS, &key, &proof_payload(&genesis, &group(), &who));
	Ok((who, key.0, proof.expect("the key is in the keystore").0))
}

fn member<T: Config>(sponsor: &T::AccountId) -> Result<T::AccountId, BenchmarkError> {
	let (who, key, proof) = invitee::<T>(sponsor)?;
	Pallet::<T>::accept(RawOrigin::Signed(who.clone()).into(), group(), key, proof)?;
	Ok(who)
}

/// Makes the first chore due, whatever the waiver's clock is.
fn hasten<T: Config>() {
	let (due, chore) = Agenda::<T>::iter_keys().next().expect("there is a chore");
	Agenda::<T>::remove(due, &chore);
	Agenda::<T>::insert([0; 4], chore, ());
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn set_plan() -> Result<(), BenchmarkError> {
		let (origin, terms) = (admin::<T>()?, terms::<T>()?);

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, name(b'p'), Some(terms));

		assert!(Plans::<T>::contains_key(name(b'p')));
		Ok(())
	}

	#[benchmark]
	fn set_share() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		sponsor::<T>()?;

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, Perbill::from_percent(99));

		assert_eq!(Share::<T>::get(), Perbill::from_percent(99));
		Ok(())
	}

	#[benchmark]
	fn create() -> Result<(), BenchmarkError> {
		let buyer = buyer::<T>()?;

		#[extrinsic_call]
		_(RawOrigin::Signed(buyer), group(), name(b'p'), PLACES);

		assert!(Sponsorships::<T>::contains_key(group()));
		Ok(())
	}

	#[benchmark]
	fn resize() -> Result<(), BenchmarkError> {
		let sponsor = shrunk::<T>()?;

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group(), PLACES + 1);

		assert_eq!(Sponsorships::<T>::get(group()).map(|it| it.staked), Some(PLACES + 1));
		Ok(())
	}

	#[benchmark]
	fn narrow() -> Result<(), BenchmarkError> {
		let (sponsor, policy) = (sponsor::<T>()?, terms::<T>()?.policy);

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group(), policy);

		Ok(())
	}

	#[benchmark]
	fn close() -> Result<(), BenchmarkError> {
		let sponsor = shrunk::<T>()?;

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group());

		assert_eq!(Sponsorships::<T>::get(group()).map(|it| it.stage), Some(Stage::Closing));
		Ok(())
	}

	#[benchmark]
	fn invite(n: Linear<1, MAX_KEYS>) -> Result<(), BenchmarkError> {
		let (sponsor, keys) = (sponsor::<T>()?, keys(n));

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group(), keys, 1);

		assert_eq!(Invitations::<T>::iter_keys().count(), n as usize);
		Ok(())
	}

	#[benchmark]
	fn revoke(n: Linear<1, MAX_KEYS>) -> Result<(), BenchmarkError> {
		let (sponsor, keys) = (sponsor::<T>()?, keys(n));
		Pallet::<T>::issue(sponsor.clone(), group(), &keys, 1)?;

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group(), keys);

		assert_eq!(Invitations::<T>::iter_keys().count(), 0);
		Ok(())
	}

	#[benchmark]
	fn accept() -> Result<(), BenchmarkError> {
		let (who, key, proof) = invitee::<T>(&sponsor::<T>()?)?;

		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()), group(), key, proof);

		assert_eq!(T::Waiver::membership(&who), Some(Some(group())));
		Ok(())
	}

	#[benchmark]
	fn dismiss() -> Result<(), BenchmarkError> {
		let sponsor = sponsor::<T>()?;
		let who = member::<T>(&sponsor)?;

		#[extrinsic_call]
		_(RawOrigin::Signed(sponsor), group(), who.clone());

		assert_eq!(T::Waiver::membership(&who), None);
		Ok(())
	}

	/// A sponsor's invitation. A manager's reads the account's history in place of the sponsorship,
	/// which is longer.
	#[benchmark]
	fn check_accept() -> Result<(), BenchmarkError> {
		let (who, key, proof) = invitee::<T>(&sponsor::<T>()?)?;
		let call = Call::<T>::accept { group: group(), key, proof };
		let pass;

		#[block]
		{
			pass = Pallet::<T>::check_pass(&who, &call);
		}

		assert!(matches!(pass, Ok(Some(_))));
		Ok(())
	}

	#[benchmark]
	fn find_no_work() -> Result<(), BenchmarkError> {
		shrunk::<T>()?;
		let worked;

		#[block]
		{
			worked = Pallet::<T>::do_next_chore();
		}

		assert!(!worked);
		Ok(())
	}

	/// A step of closing, which does all that an expiry does.
	#[benchmark]
	fn cancel_invitation() -> Result<(), BenchmarkError> {
		let sponsor = sponsor::<T>()?;
		Pallet::<T>::issue(sponsor, group(), &keys(1), 1)?;
		Pallet::<T>::close_group(None, group())?;

		#[block]
		{
			Pallet::<T>::do_next_chore();
		}

		assert_eq!(Invitations::<T>::iter_keys().count(), 0);
		Ok(())
	}

	#[benchmark]
	fn review_member() -> Result<(), BenchmarkError> {
		member::<T>(&sponsor::<T>()?)?;
		hasten::<T>();

		#[block]
		{
			Pallet::<T>::do_next_chore();
		}

		assert!(Agenda::<T>::iter_keys().any(|(due, _)| due != [0; 4]));
		Ok(())
	}

	#[benchmark]
	fn end_membership() -> Result<(), BenchmarkError> {
		let who = member::<T>(&sponsor::<T>()?)?;
		Pallet::<T>::close_group(None, group())?;

		#[block]
		{
			Pallet::<T>::do_next_chore();
		}

		assert_eq!(T::Waiver::membership(&who), None);
		Ok(())
	}

	#[benchmark]
	fn release_stake() -> Result<(), BenchmarkError> {
		sponsor::<T>()?;
		Pallet::<T>::close_group(None, group())?;
		Pallet::<T>::do_next_chore();
		hasten::<T>();

		#[block]
		{
			Pallet::<T>::do_next_chore();
		}

		assert!(T::Waiver::group(&group()).is_none());
		Ok(())
	}
}
