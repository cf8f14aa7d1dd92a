//! Governance changes the validators, and nobody can leave the chain without any.

use crate::harness::*;
use codec::Encode;
use frame_support::traits::{fungible::InspectHold, Randomness};
use pallet_validators::{Call, Chosen, Error};
use sp_consensus_grandpa::GRANDPA_ENGINE_ID;
use sp_core::{ed25519, proof_of_possession::ProofOfPossessionGenerator, Pair};
use sp_runtime::{ApplyExtrinsicResult, BuildStorage, DispatchError, DispatchResult};
use tollfree_runtime::{config::system::RuntimeBlockWeights, *};

const FIRST_THREE: [&str; 3] = ["//Alice", "//Bob", "//Charlie"];

fn on_local_chain(test: impl FnOnce()) {
	on_chain(presets::local(), test);
}

fn id(suri: &str) -> AccountId {
	account(&key(suri))
}

fn session_keys(suri: &str) -> SessionKeys {
	let voter = ed25519::Pair::from_string(suri, None).unwrap();
	SessionKeys { babe: key(suri).public().into(), grandpa: voter.public().into() }
}

/// Registers the session keys of the secret URI `keys`, with a proof that was made for `owner`.
fn set_keys_call(keys: &str, owner: &str) -> RuntimeCall {
	let owner = id(owner).encode();
	let mut voter = ed25519::Pair::from_string(keys, None).unwrap();
	let proof = (
		key(keys).generate_proof_of_possession(&owner),
		voter.generate_proof_of_possession(&owner),
	);
	pallet_session::Call::set_keys { keys: session_keys(keys), proof: proof.encode() }.into()
}

fn set_keys(who: &str) -> ApplyExtrinsicResult {
	send(&key(who), set_keys_call(who, who))
}

/// The outcome of a call that Alice makes as root.
fn as_root(call: Call<Runtime>) -> DispatchResult {
	let wrapped = pallet_sudo::Call::sudo { call: Box::new(call.into()) };
	assert_eq!(send(&key("//Alice"), wrapped), Ok(Ok(())));
	let result = events().into_iter().rev().find_map(|event| match event {
		RuntimeEvent::Sudo(pallet_sudo::Event::Sudid { sudo_result }) => Some(sudo_result),
		_ => None,
	});
	result.unwrap()
}

fn add(who: &str) -> DispatchResult {
	as_root(Call::add_validator { who: id(who) })
}

fn remove(who: &str) -> DispatchResult {
	as_root(Call::remove_validator { who: id(who) })
}

fn fails(error: impl Into<DispatchError>) -> DispatchResult {
	Err(error.into())
}

fn fund(who: &str, value: Balance) {
	sudo(pallet_balances::Call::force_set_balance { who: id(who).into(), new_free: value });
}

/// Authors the first block of the next session, and says whether it hands finality to a new set.
fn next_session() -> bool {
	let index = Session::current_index();
	while Session::current_index() == index {
		next_block();
	}
	let logs = next_block_after(0).digest.logs;
	logs.iter().filter_map(|log| log.as_consensus()).any(|(engine, _)| engine == GRANDPA_ENGINE_ID)
}

#[track_caller]
fn assert_in_force(suris: &[&str]) {
	let keys = || suris.iter().map(|suri| session_keys(suri));
	assert_eq!(Babe::authorities().to_vec(), keys().map(|it| (it.babe, 1)).collect::<Vec<_>>());
	assert_eq!(
		Grandpa::grandpa_authorities(),
		keys().map(|it| (it.grandpa, 1)).collect::<Vec<_>>()
	);
}

#[test]
fn a_change_is_in_force_from_the_session_after_next() {
	on_local_chain(|| {
		assert_eq!(set_keys("//Dave"), Ok(Ok(())));
		assert_eq!((add("//Dave"), remove("//Alice")), (Ok(()), Ok(())));
		System::assert_has_event(
			pallet_validators::Event::ValidatorAdded { who: id("//Dave") }.into(),
		);
		System::assert_has_event(
			pallet_validators::Event::ValidatorRemoved { who: id("//Alice") }.into(),
		);

		assert!(!next_session());
		assert_in_force(&FIRST_THREE);
		assert!(next_session());
		assert_in_force(&["//Bob", "//Charlie", "//Dave"]);
		assert!(!next_session() && !next_session(), "an unchanged set is not handed over");
		assert_eq!(Grandpa::current_set_id(), 1);
	});
}

#[test]
fn grandpa_follows_a_change_that_takes_force_during_the_delay_of_note_stalled() {
	on_local_chain(|| {
		assert_eq!(remove("//Charlie"), Ok(()));
		sudo(pallet_grandpa::Call::note_stalled { delay: 15, best_finalized_block_number: 0 });
		// The forced change is pending from the next session, and through the start of the one after.
		assert!(next_session() && !next_session());
		assert_eq!((Babe::authorities().len(), Grandpa::grandpa_authorities().len()), (2, 3));
		assert!(next_session());
		assert_in_force(&["//Alice", "//Bob"]);
		assert!(!next_session());
	});
}

#[test]
fn a_validator_replaces_its_keys_without_governance() {
	on_local_chain(|| {
		assert_eq!(send(&key("//Bob"), set_keys_call("//Eve", "//Bob")), Ok(Ok(())));
		assert!(!next_session() && next_session());
		assert_in_force(&["//Alice", "//Eve", "//Charlie"]);
	});
}

#[test]
fn a_bad_change_is_refused_with_its_cause() {
	on_local_chain(|| {
		assert_eq!(add("//Dave"), fails(Error::<Runtime>::NoSessionKeys));
		assert_eq!(add("//Bob"), fails(Error::<Runtime>::AlreadyValidator));
		assert_eq!(remove("//Dave"), fails(Error::<Runtime>::NotValidator));
		let who = id("//Bob");
		for call in [Call::add_validator { who: who.clone() }, Call::remove_validator { who }] {
			assert_eq!(send(&key("//Bob"), call), Ok(fails(DispatchError::BadOrigin)));
		}
		assert_eq!((remove("//Alice"), remove("//Bob")), (Ok(()), Ok(())));
		assert_eq!(remove("//Charlie"), fails(Error::<Runtime>::LastValidator));
		assert_eq!(Chosen::<Runtime>::get(), vec![id("//Charlie")]);
	});
}

#[test]
fn the_longest_list_takes_over_in_a_block_with_room_to_spare() {
	on_local_chain(|| {
		for number in 4..=101 {
			let who = format!("//Validator{number}");
			fund(&who, 11 * UNIT);
			assert_eq!(set_keys(&who), Ok(Ok(())));
			let full = fails(Error::<Runtime>::TooManyValidators);
			assert_eq!(add(&who), if number <= 100 { Ok(()) } else { full });
			// All in the first session, but more than one block may hold.
			if number % 20 == 0 {
				next_block();
			}
		}
		run_to_block(21);
		assert_eq!((Session::current_index(), Babe::authorities().len()), (2, 100));
		let limit = RuntimeBlockWeights::get().max_block;
		assert!(System::block_weight().total().all_lt(limit / 10));
		let remark = frame_system::Call::remark { remark: vec![] };
		assert_eq!(send(&key("//Student1"), remark), Ok(Ok(())));
	});
}

#[test]
fn a_validator_cannot_purge_its_keys_until_it_is_removed() {
	on_local_chain(|| {
		let bob = key("//Bob");
		let stock = RuntimeCall::from(pallet_session::Call::purge_keys {});
		let filtered = Ok(fails(frame_system::Error::<Runtime>::CallFiltered));
		assert_eq!(send(&bob, stock.clone()), filtered);
		assert_eq!(send(&bob, pallet_utility::Call::batch_all { calls: vec![stock] }), filtered);
		assert_eq!(send(&bob, Call::purge_keys {}), Ok(fails(Error::<Runtime>::StillValidator)));

		assert_eq!(remove("//Bob"), Ok(()));
		assert_eq!(System::consumers(&id("//Bob")), 1);
		assert_eq!(send(&bob, Call::purge_keys {}), Ok(Ok(())));
		assert_eq!((System::consumers(&id("//Bob")), Session::load_keys(&id("//Bob"))), (0, None));
		next_session();
		assert_in_force(&FIRST_THREE);
		next_session();
		assert_in_force(&["//Alice", "//Charlie"]);
	});
}

#[test]
fn keys_take_a_deposit_and_a_proof_of_ownership() {
	on_local_chain(|| {
		fund("//Eve", 9 * UNIT);
		assert!(matches!(set_keys("//Eve"), Ok(Err(DispatchError::Token(_)))));
		assert_eq!(Session::load_keys(&id("//Eve")), None);
		assert!(set_keys("//Student1").is_err(), "no quota pays for keys");

		let copied = send(&key("//Bob"), set_keys_call("//Dave", "//Dave"));
		assert_eq!(copied, Ok(fails(pallet_session::Error::<Runtime>::InvalidProof)));

		assert_eq!(set_keys("//Dave"), Ok(Ok(())));
		assert_eq!(Balances::total_balance_on_hold(&id("//Dave")), 10 * UNIT);
		assert_eq!(send(&key("//Dave"), Call::purge_keys {}), Ok(Ok(())));
		assert_eq!(Balances::total_balance_on_hold(&id("//Dave")), 0);
	});
}

#[test]
fn a_change_and_the_randomness_carry_on_after_epochs_without_a_block() {
	type Draws = <Runtime as pallet_bandwidth_reputation::Config>::Randomness;
	on_local_chain(|| {
		assert_eq!(remove("//Alice"), Ok(()));
		let mut seen = Vec::new();
		for empty_slots in [0, 35, 0, 1_000, 0] {
			next_block_after(empty_slots);
			let (output, known_since) = Draws::random(b"seats");
			assert_eq!(known_since, System::block_number() - 1);
			assert!(output.is_some() && !seen.contains(&output));
			seen.push(output);
		}
		// The blocks are in the epochs 0, 3, 3, 103 and 104.
		assert_eq!((Session::current_index(), Babe::epoch_index()), (3, 104));
		assert_in_force(&["//Bob", "//Charlie"]);
	});
}

#[test]
fn a_chain_whose_list_was_never_written_keeps_its_validators() {
	on_local_chain(|| {
		let chosen = Chosen::<Runtime>::take();
		assert!(!next_session() && !next_session());
		assert_in_force(&FIRST_THREE);
		let purged = send(&key("//Bob"), Call::purge_keys {});
		assert_eq!(purged, Ok(fails(Error::<Runtime>::StillValidator)));
		assert!(Validators::do_try_state().is_err(), "a rehearsal of the upgrade would say so");
		Chosen::<Runtime>::put(chosen);
	});
}

#[test]
#[should_panic(expected = "validators genesis: AlreadyValidator")]
fn genesis_refuses_one_account_twice() {
	let mut genesis = presets::local();
	genesis.session.keys.push((id("//Bob"), id("//Bob"), session_keys("//Eve")));
	let _ = genesis.build_storage();
}
