//! Each benchmark takes the dearest path of its call, check or hook.

use crate::{
	proof_payload,
	rules::{
		draw::commitment,
		samples::{Sample, Samples},
	},
	types::Upcoming,
	*,
};
use alloc::{vec, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::{
	dispatch::DispatchClass,
	traits::{
		fungible::{Inspect, Mutate},
		EnsureOrigin, Get,
	},
	BoundedVec,
};
use frame_system::RawOrigin;
use sp_runtime::{KeyTypeId, Saturating};

const LENGTH: u32 = 100;
const SECRET: Digest = [7; 32];

/// The round that takes reports at [`NOW`]. The two after it are drawn too.
const ROUND: RoundIndex = 5;
const NOW: u32 = (ROUND + 2) * LENGTH - 1;

fn go_to<T: Config>(block: u32) {
	frame_system::Pallet::<T>::set_block_number(block.into());
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

fn parameters<T: Config>() -> Parameters<BalanceOf<T>> {
	let relay_bond = T::Currency::minimum_balance().saturating_add(1u32.into());
	Parameters { round_length: LENGTH, ..Parameters::public(relay_bond) }
}

fn longest(service: Service, key: TransportKey) -> Announcement {
	let host = BoundedVec::truncate_from(vec![b'a'; Host::bound()]);
	Announcement { host, port: 443, key, service }
}

fn most_ports() -> Service {
	Service::Exit(Ports::Listed(BoundedVec::truncate_from((1..=MAX_PORTS as u16).collect())))
}

fn signed<T: Config>(agent: &T::AccountId, service: Service) -> (Announcement, [u8; 64]) {
	const KEYS: KeyTypeId = KeyTypeId(*b"exit");
	let key = sp_io::crypto::ed25519_generate(KEYS, None);
	let proof = sp_io::crypto::ed25519_sign(KEYS, &key, &proof_payload(agent));
	(longest(service, key.0), proof.expect("the key is in the keystore").0)
}

/// Both lists are full, and every waiting sample displaces one that counts.
fn full_samples<T: Config>() -> Samples<T::AccountId> {
	let list = |name, newest: u32| {
		let sample = |i| Sample { voter: account(name, i, 0), at: newest - i, speed: Some(!i) };
		BoundedVec::truncate_from((0..MAX_SAMPLES).map(sample).collect())
	};
	let (counted, waiting) = (list("older", LENGTH), list("newer", 2 * LENGTH));
	Samples { counted, waiting, round: ROUND - 1, changed: true }
}

/// Lists `count` exits that have scores, and draws three rounds from them.
fn directory<T: Config>(count: u32) -> Vec<T::AccountId> {
	go_to::<T>(NOW);
	Params::<T>::put(parameters::<T>());
	let exits: Vec<T::AccountId> = (0..count).map(|i| account("exit", i, 0)).collect();
	for exit in &exits {
		T::BenchmarkHelper::make_agent(exit);
		Pallet::<T>::list(exit.clone(), longest(most_ports(), [0; 32]));
		Sampled::<T>::insert(exit, full_samples::<T>());
		T::OnAudits::on_score(exit, 1);
	}
	let drawn = |index: RoundIndex| Round {
		index,
		seed: [1; 32],
		starts_at: index * LENGTH,
		ends_at: (index + 1) * LENGTH,
		closes_at: (index + 2) * LENGTH,
		exits: count,
		audits: count,
		max_voids: 0,
	};
	(ROUND..ROUND + 3).for_each(|index| Rounds::<T>::insert(index, drawn(index)));
	let Round { index, seed, starts_at, ends_at, .. } = drawn(ROUND + 3);
	let closes_at = starts_at - 4;
	let next = Upcoming { index, closes_at, starts_at, ends_at, seed, mix_from: 0, missing: 1 };
	NextRound::<T>::put(next);
	Unswept::<T>::put(ROUND);
	exits
}

fn voter<T: Config>() -> T::AccountId {
	let voter = account("voter", 0, 0);
	T::BenchmarkHelper::make_voter(&voter);
	voter
}

/// A voter that is the last to owe a report for [`ROUND`], and what it found.
fn reporter<T: Config>(audits: u32) -> (T::AccountId, Outcomes) {
	directory::<T>(audits);
	let voter = voter::<T>();
	Commitments::<T>::insert(ROUND, &voter, commitment(ROUND, &voter, &SECRET));
	(voter, Outcomes::truncate_from(vec![Outcome::Success { speed: 1 }; audits as usize]))
}

/// An exit that may become a relay, and whose place another would take.
fn turncoat<T: Config>() -> (T::AccountId, Announcement, [u8; 64]) {
	let agent = directory::<T>(2).swap_remove(0);
	Pallet::<T>::approve(agent.clone(), true);
	let (announcement, proof) = signed::<T>(&agent, Service::Relay);
	(agent, announcement, proof)
}

fn funded<T: Config>(index: u32) -> T::AccountId {
	go_to::<T>(NOW);
	Params::<T>::put(parameters::<T>());
	let relay = account("relay", index, 0);
	T::Currency::set_balance(&relay, parameters::<T>().relay_bond.saturating_mul(3u32.into()));
	relay
}

fn unbonding<T: Config>() -> Result<T::AccountId, BenchmarkError> {
	let relay = funded::<T>(0);
	Pallet::<T>::hold_bond(relay.clone())?;
	Pallet::<T>::give_up_bond(relay.clone())?;
	Ok(relay)
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn announce() {
		let (agent, announcement, proof) = turncoat::<T>();

		#[extrinsic_call]
		_(RawOrigin::Signed(agent), announcement, proof);

		assert_eq!(FormerExits::<T>::iter_keys().count(), 6);
	}

	#[benchmark]
	fn commit() {
		directory::<T>(1);
		let voter = voter::<T>();

		#[extrinsic_call]
		_(RawOrigin::Signed(voter.clone()), ROUND + 3, [1; 32]);

		assert!(Commitments::<T>::contains_key(ROUND + 3, voter));
	}

	#[benchmark]
	fn report(n: Linear<1, MAX_AUDITS>) {
		let (voter, outcomes) = reporter::<T>(n);

		#[extrinsic_call]
		_(RawOrigin::Signed(voter), ROUND, SECRET, outcomes);

		assert!(Sampled::<T>::iter_values().all(|samples| samples.waiting.len() == 1));
	}

	#[benchmark]
	fn bond_relay() {
		let relay = funded::<T>(0);

		#[extrinsic_call]
		_(RawOrigin::Signed(relay.clone()));

		assert!(RelayRights::<T>::get(relay).holds());
	}

	#[benchmark]
	fn unbond_relay() -> Result<(), BenchmarkError> {
		let relay = funded::<T>(0);
		Pallet::<T>::hold_bond(relay.clone())?;

		#[extrinsic_call]
		_(RawOrigin::Signed(relay.clone()));

		assert!(!RelayRights::<T>::get(relay).holds());
		Ok(())
	}

	#[benchmark]
	fn approve_relay() -> Result<(), BenchmarkError> {
		let (origin, relay) = (admin::<T>()?, unbonding::<T>()?);

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, relay.clone(), true);

		assert!(RelayRights::<T>::get(relay).holds());
		Ok(())
	}

	#[benchmark]
	fn set_parameters() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;

		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, parameters::<T>());

		assert_eq!(Params::<T>::get(), parameters::<T>());
		Ok(())
	}

	#[benchmark]
	fn check_announce() {
		let (agent, announcement, proof) = turncoat::<T>();
		let call = Call::<T>::announce { announcement, proof };
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&agent, &call);
		}

		assert!(matches!(outcome, Ok(Some(_))));
	}

	#[benchmark]
	fn check_commit() {
		directory::<T>(1);
		let voter = voter::<T>();
		go_to::<T>(Pallet::<T>::upcoming().closes_at);
		let call = Call::<T>::commit { round: ROUND + 4, commitment: [1; 32] };
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&voter, &call);
		}

		assert!(matches!(outcome, Ok(Some(_))));
	}

	#[benchmark]
	fn check_report() {
		let (voter, outcomes) = reporter::<T>(MAX_AUDITS);
		let call = Call::<T>::report { round: ROUND, secret: SECRET, outcomes };
		let outcome;

		#[block]
		{
			outcome = Pallet::<T>::check_pass(&voter, &call);
		}

		assert!(matches!(outcome, Ok(Some(_))));
	}

	/// Mixes the last randomness of a round, and draws it.
	#[benchmark]
	fn advance_rounds() {
		directory::<T>(1);
		Commitments::<T>::insert(ROUND + 3, voter::<T>(), [1; 32]);
		go_to::<T>(Pallet::<T>::upcoming().starts_at - 1);
		T::BenchmarkHelper::provide_randomness();

		#[block]
		{
			Pallet::<T>::advance_rounds();
		}

		assert!(Rounds::<T>::contains_key(ROUND + 3));
	}

	/// Finds nobody to review, no bond that is due and no round that has closed.
	#[benchmark]
	fn find_no_work() -> Result<(), BenchmarkError> {
		directory::<T>(0);
		unbonding::<T>()?;
		let found;

		#[block]
		{
			found =
				(Pallet::<T>::review_next(), Pallet::<T>::release_next(), Pallet::<T>::sweep(1));
		}

		assert_eq!(found, (false, false, 0));
		Ok(())
	}

	#[benchmark]
	fn note_crowding() {
		directory::<T>(1);
		let full = T::BlockWeights::get().max_block;
		frame_system::BlockWeight::<T>::mutate(|used| used.set(full, DispatchClass::Normal));

		#[block]
		{
			Pallet::<T>::note_crowding();
		}

		assert_eq!(Crowded::<T>::get(ROUND), 1);
	}

	#[benchmark]
	fn review_score() {
		let exit = directory::<T>(1).swap_remove(0);

		#[block]
		{
			Pallet::<T>::review_next();
		}

		assert!(Sampled::<T>::get(exit).waiting.is_empty());
	}

	#[benchmark]
	fn review_lapsed() {
		let exit = directory::<T>(2).swap_remove(0);
		Entries::<T>::mutate(&exit, |entry| entry.iter_mut().for_each(|it| it.expires_at = NOW));

		#[block]
		{
			Pallet::<T>::review_next();
		}

		assert_eq!(FormerExits::<T>::iter_keys().count(), 6);
	}

	#[benchmark]
	fn release_bond() -> Result<(), BenchmarkError> {
		let relay = unbonding::<T>()?;
		go_to::<T>(NOW + parameters::<T>().unbond_period);

		#[block]
		{
			Pallet::<T>::release_next();
		}

		assert!(!RelayRights::<T>::contains_key(relay));
		Ok(())
	}

	/// Strikes a voter for a withheld report.
	#[benchmark]
	fn sweep() {
		let (voter, _) = reporter::<T>(1);
		go_to::<T>(NOW + 1);

		#[block]
		{
			Pallet::<T>::sweep(1);
		}

		assert!(!Commitments::<T>::contains_key(ROUND, voter));
	}
}
