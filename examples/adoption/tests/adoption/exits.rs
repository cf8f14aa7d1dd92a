//! `docs/adopt-exits.md`.

use crate::{chain::Chain, guide::Guide};
use codec::Encode;
use frame_support::traits::{GetStorageVersion, IntegrityTest};
use pallet_exits::{
	api::{Auditor, Listing, Page},
	proof_payload,
	rules::draw::commitment,
	Announcement, Call, Error, Outcome, Parameters, Ports, Role, Service, MAX_SCORE,
};
use sp_core::{ed25519, Pair};
use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob, Dave, Eve, Ferdie};
use sp_runtime::DispatchResult;
use tollfree_adoption::with_exits::*;

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-exits.md"));
const SECRET: [u8; 32] = [7; 32];

/// Sends a call, which is included and paid for whatever its result.
fn send(chain: &mut Chain, who: Key, call: Call<Runtime>) -> DispatchResult {
	let before = chain.balance(who);
	let result = chain.send(who, RuntimeCall::from(call)).unwrap();
	assert!(chain.balance(who) < before);
	result
}

fn announce(chain: &mut Chain, who: Key, service: Service) -> DispatchResult {
	let pair = ed25519::Pair::from_seed(&who.to_raw_public());
	let host = b"hop.example".to_vec().try_into().unwrap();
	let announcement = Announcement { host, port: 443, key: pair.public().0, service };
	let proof = pair.sign(&proof_payload(&who.to_account_id())).0;
	send(chain, who, Call::announce { announcement, proof })
}

fn listings(chain: &mut Chain, role: Role) -> Vec<Listing<AccountId>> {
	chain.ask::<Page<_>>("ExitsApi_listings", (role, 0u32)).items
}

fn auditor(chain: &mut Chain, who: Key) -> Auditor {
	chain.ask("ExitsApi_auditor", who.to_account_id())
}

fn name_agents_and_voters(chain: &mut Chain) {
	let list = |keys: [Key; 2]| keys.map(Key::to_account_id).to_vec().encode();
	let items = vec![
		(Agents::key().into(), list([Bob, Ferdie])),
		(Voters::key().into(), list([Alice, Dave])),
	];
	chain.sudo::<Runtime>(frame_system::Call::set_storage { items }).unwrap();
}

#[test]
fn the_guide_is_the_whole_change() {
	GUIDE.assert_leads_to(include_str!("../../src/with_exits.rs"));
	Chain::new(api::dispatch, &GUIDE.genesis()).read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn two_voters_rank_an_exit_on_a_new_chain() {
	let chain = &mut Chain::new(api::dispatch, &GUIDE.genesis());
	name_agents_and_voters(chain);
	for voter in [Alice, Dave] {
		let commitment = commitment(0, &voter.to_account_id(), &SECRET);
		send(chain, voter, Call::commit { round: 0, commitment }).unwrap();
	}
	announce(chain, Bob, Service::Exit(Ports::Any)).unwrap();
	announce(chain, Ferdie, Service::Relay).unwrap();
	assert_eq!(announce(chain, Eve, Service::Relay), Err(Error::<Runtime>::NotAgent.into()));

	while auditor(chain, Alice).owed.first().is_none_or(|round| chain.best < round.ends_at) {
		chain.author(&[]);
	}
	for voter in [Alice, Dave] {
		let outcomes = vec![Outcome::Success { speed: u32::MAX }].try_into().unwrap();
		send(chain, voter, Call::report { round: 0, secret: SECRET, outcomes }).unwrap();
	}
	assert_eq!(listings(chain, Role::Exit)[0].standing.score, MAX_SCORE);
	assert_eq!(listings(chain, Role::Relay)[0].account, Ferdie.to_account_id());
	chain.read(Exits::do_try_state).unwrap();
}

#[test]
fn a_running_chain_takes_the_pallet_without_a_migration() {
	let chain = &mut Chain::upgraded_to(api::dispatch);
	assert_eq!(chain.read(Exits::on_chain_storage_version), Exits::in_code_storage_version());
	assert_eq!(chain.ask::<Parameters<Balance>>("ExitsApi_parameters", ()), ExitParameters::get());

	name_agents_and_voters(chain);
	send(chain, Bob, Call::bond_relay {}).unwrap();
	announce(chain, Bob, Service::Relay).unwrap();
	send(chain, Dave, Call::commit { round: 0, commitment: [0; 32] }).unwrap();
	assert_eq!(listings(chain, Role::Relay).len(), 1);
	assert_eq!(auditor(chain, Dave).committed, [0]);
	chain.read(Exits::do_try_state).unwrap();
}
