//! `docs/adopt-login-gate.md`.

use crate::{chain::Chain, guide::Guide};
use frame_support::traits::{GetStorageVersion, IntegrityTest};
use pallet_login_gate::{
	puzzle::effort, Call, Error, Login, Parameters, Purpose, Puzzle, Solution,
};
use sp_keyring::Sr25519Keyring::Bob;
use sp_runtime::DispatchResult;
use tollfree_adoption::with_login_gate::*;

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-login-gate.md"));

fn new_chain() -> Chain {
	Chain::new(api::dispatch, &GUIDE.genesis())
}

fn puzzle(chain: &mut Chain, purpose: Purpose) -> Puzzle<BlockNumber, Hash> {
	chain.ask::<Option<_>>("LoginGateApi_puzzle", purpose).unwrap()
}

fn solve(chain: &mut Chain, purpose: Purpose) -> Solution<BlockNumber> {
	let puzzle = puzzle(chain, purpose);
	let seed = puzzle.seed(&Bob.to_account_id());
	let counter = (0..).find(|counter| effort(&seed, *counter) >= puzzle.difficulty).unwrap();
	Solution { anchor: puzzle.anchor, counter }
}

/// Sends a call of Bob's, which is included and paid for whatever its result.
fn send(chain: &mut Chain, call: Call<Runtime>) -> DispatchResult {
	let before = chain.balance(Bob);
	let result = chain.send(Bob, RuntimeCall::from(call)).unwrap();
	assert!(chain.balance(Bob) < before);
	result
}

fn log_in_once_and_out(chain: &mut Chain) {
	let live = |chain: &mut Chain| -> Option<Login<BlockNumber>> {
		chain.ask("LoginGateApi_live_login", Bob.to_account_id())
	};
	let (key, solution) = ([1; 32], solve(chain, Purpose::Login));
	send(chain, Call::login { key, solution }).unwrap();
	let login = Login { key, since: chain.best, expires_at: chain.best + 14_400 };

	let second = Call::login { key: [2; 32], solution: solve(chain, Purpose::Login) };
	assert_eq!(send(chain, second), Err(Error::<Runtime>::LoginLive.into()));
	assert_eq!(live(chain), Some(login));

	send(chain, Call::logout {}).unwrap();
	assert_eq!(live(chain), None);
	chain.read(LoginGate::do_try_state).unwrap();
}

#[test]
fn the_guide_is_the_whole_change() {
	GUIDE.assert_leads_to(include_str!("../../src/with_login_gate.rs"));
	new_chain().read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn an_account_has_one_login_on_a_new_chain() {
	log_in_once_and_out(&mut new_chain());
}

#[test]
fn nobody_enrols_without_a_list() {
	let chain = &mut new_chain();
	let enrol = Call::enrol { solution: solve(chain, Purpose::Enrol) };
	assert_eq!(send(chain, enrol), Err(Error::<Runtime>::NoPlace.into()));
}

#[test]
fn a_running_chain_takes_the_pallet_without_a_migration() {
	let chain = &mut Chain::upgraded_to(api::dispatch);
	assert_eq!(
		chain.read(LoginGate::on_chain_storage_version),
		LoginGate::in_code_storage_version()
	);
	assert_eq!(puzzle(chain, Purpose::Login).difficulty, Parameters::default().floor);

	let parameters = serde_json::from_value(GUIDE.genesis()["loginGate"]["parameters"].take());
	chain.sudo::<Runtime>(Call::set_parameters { parameters: parameters.unwrap() }).unwrap();
	log_in_once_and_out(chain);
}
