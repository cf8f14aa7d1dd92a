//! `docs/adopt-reputation.md`.

use crate::{
	chain::{genesis, Chain, GENESIS_HASH},
	guide::Guide,
};
use frame_support::traits::{GetStorageVersion, IntegrityTest};
use pallet_bandwidth_reputation::{
	api::{Assignment, Cursor, Duty, Overview, RankingPage},
	format::{
		content::{seat_salt, Commitment, Content},
		proof::prove,
		receipt::{Receipt, SignedReceipt},
		request::Request,
	},
	AgentStatus, Call, Error, Parameters, Role,
};
use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob, Dave, Eve, Ferdie};
use sp_runtime::{DispatchResult, OpaqueExtrinsic};
use tollfree_adoption::with_reputation::*;

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-reputation.md"));

const ORIGIN: &str = "https://files.example";
const BODY: &[u8] = &[42; 20_000];
const VOTERS: [Key; 3] = [Dave, Eve, Ferdie];

fn new_chain() -> Chain {
	Chain::new(api::dispatch, &GUIDE.genesis())
}

fn send(chain: &mut Chain, key: Key, call: Call<Runtime>) -> DispatchResult {
	chain.send(key, RuntimeCall::from(call)).unwrap()
}

/// Alice asks for a check of what Bob delivered.
fn open_check(chain: &mut Chain) -> DispatchResult {
	let receipt = Receipt {
		chain: GENESIS_HASH.0,
		agent: Bob.to_account_id(),
		client: Alice.to_account_id(),
		request: Request::new(&format!("{ORIGIN}/file.bin"), None).unwrap(),
		status: 200,
		content: Content::of(BODY),
		block: chain.best,
		nonce: [0; 16],
	};
	let signature = Bob.sign(&receipt.payload()).into();
	send(chain, Alice, Call::open_check { receipt: Box::new(SignedReceipt { receipt, signature }) })
}

/// What an honest witness sends for the next block.
fn answer(chain: &mut Chain, witness: Key) -> Option<OpaqueExtrinsic> {
	let who = witness.to_account_id();
	let mut seats: Vec<Assignment<BlockNumber>> = chain.ask("ReputationApi_seats", &who);
	let Assignment { check, duty, .. } = seats.pop()?;
	let salt = seat_salt(check, &who);
	let call = match duty {
		Duty::Commit { .. } => Call::commit { check, commitment: Commitment::of(BODY, &salt) },
		Duty::Prove { chunks, .. } => Call::prove { check, proof: prove(BODY, &salt, &chunks)? },
		Duty::Wait { .. } | Duty::Done => return None,
	};
	Some(chain.sign(witness, RuntimeCall::Reputation(call)))
}

fn vet_the_agent(chain: &mut Chain) {
	open_check(chain).unwrap();
	while !chain.ask::<Overview>("ReputationApi_overview", ()).open_checks.is_empty() {
		let answers: Vec<_> = VOTERS.into_iter().filter_map(|key| answer(chain, key)).collect();
		assert!(chain.author(&answers).iter().all(|result| *result == Ok(Ok(()))));
	}
	let first_page = (Role::Agent, None::<Cursor<AccountId>>, 10u32);
	let ranking: RankingPage<AccountId> = chain.ask("ReputationApi_ranking", first_page);
	let ranked: Vec<_> = ranking.entries.into_iter().map(|it| (it.account, it.status)).collect();
	assert_eq!(ranked, [(Bob.to_account_id(), Some(AgentStatus::Vetted))]);
	chain.read(Reputation::do_try_state).unwrap();
}

#[test]
fn the_guide_is_the_whole_change() {
	GUIDE.assert_leads_to(include_str!("../../src/with_reputation.rs"));
	new_chain().read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn the_voters_of_genesis_vet_an_agent() {
	vet_the_agent(&mut new_chain());
}

#[test]
fn a_running_chain_takes_the_pallet_without_a_migration() {
	let chain = &mut Chain::upgraded_to(api::dispatch);
	assert_eq!(
		chain.read(Reputation::on_chain_storage_version),
		Reputation::in_code_storage_version()
	);
	assert_eq!(
		chain.ask::<Parameters<Balance>>("ReputationApi_parameters", ()),
		Default::default()
	);

	let mut genesis = genesis(api::dispatch, &GUIDE.genesis());
	let parameters = serde_json::from_value(genesis["reputation"]["parameters"].take()).unwrap();
	chain.sudo::<Runtime>(Call::set_parameters { parameters }).unwrap();
	let url = ORIGIN.as_bytes().to_vec().try_into().unwrap();
	chain.sudo::<Runtime>(Call::add_origin { url }).unwrap();
	send(chain, Bob, Call::register_agent {}).unwrap();
	assert_eq!(open_check(chain), Err(Error::<Runtime>::TooFewVoters.into()));

	for voter in VOTERS {
		chain
			.sudo::<Runtime>(Call::set_approval { witness: voter.into(), approved: true })
			.unwrap();
		send(chain, voter, Call::join_pool {}).unwrap();
	}
	vet_the_agent(chain);
}
