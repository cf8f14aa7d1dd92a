//! `docs/adopt-sponsors.md`.

use crate::{
	chain::{remark, Chain},
	guide::Guide,
};
use frame_support::traits::{GetStorageVersion, IntegrityTest};
use pallet_fee_waiver::LaneUsed;
use pallet_sponsors::{api::Offer, proof_payload, Call, Keys, Name, Refusal};
use sp_core::{ed25519, Pair};
use sp_keyring::Sr25519Keyring::{Bob, Charlie};
use sp_runtime::transaction_validity::InvalidTransaction;
use tollfree_adoption::with_sponsors::*;

const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-sponsors.md"));

fn name(text: &str) -> Name {
	Name::truncate_from(text.into())
}

/// Bob sponsors and invites, and Charlie, who has no tokens, accepts and sends.
fn sponsor_charlie(chain: &mut Chain) {
	let (group, code) = (|| name("club"), ed25519::Pair::from_seed(&[1; 32]));
	let (key, genesis) = (code.public().0, chain.read(|| System::block_hash(0)));
	let proof = code.sign(&proof_payload(&genesis, &group(), &Charlie.to_account_id())).0;
	let accept = RuntimeCall::from(Call::accept { group: group(), key, proof });
	let unknown = InvalidTransaction::from(Refusal::UnknownInvitation);
	assert_eq!(chain.send(Charlie, &accept), Err(unknown.into()));

	for call in [
		Call::create { group: group(), plan: name("notes"), places: 30 },
		Call::invite { group: group(), keys: Keys::truncate_from(vec![key]), lifetime: 10 },
	] {
		assert_eq!(chain.send(Bob, RuntimeCall::from(call)), Ok(Ok(())));
	}
	assert_eq!(chain.send(Charlie, &accept), Ok(Ok(())));
	let taken = chain.read(LaneUsed::<Runtime>::get).members;
	assert!(taken.length > 0 && taken.fits(ACCEPTANCE), "{taken:?}");
	assert_eq!(chain.send(Charlie, remark()), Ok(Ok(())));
	assert_eq!(chain.balance(Charlie), 0);
	chain.read(|| Sponsors::do_try_state().and_then(|()| FeeWaiver::do_try_state())).unwrap();
}

#[test]
fn the_guide_is_the_whole_change() {
	GUIDE.assert_turns(
		include_str!("../../src/with_fee_waiver.rs"),
		include_str!("../../src/with_sponsors.rs"),
		include_str!("../../Cargo.toml"),
	);
	assert!(GUIDE.0.contains(&format!(": {} lines.", GUIDE.lines_written())));
	Chain::new(api::dispatch, &GUIDE.genesis()).read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn an_invitee_without_tokens_sends_on_a_new_chain() {
	sponsor_charlie(&mut Chain::new(api::dispatch, &GUIDE.genesis()));
}

#[test]
fn a_running_chain_takes_the_pallet_without_a_migration() {
	let chain = &mut Chain::upgraded_to(api::dispatch);
	assert_eq!(chain.read(Sponsors::on_chain_storage_version), Sponsors::in_code_storage_version());
	assert_eq!(chain.ask::<Vec<Offer<Policy, Balance>>>("SponsorsApi_offers", ()), []);

	let terms = serde_json::from_value(GUIDE.genesis()["sponsors"]["plans"][0][1].take()).unwrap();
	chain.sudo::<Runtime>(Call::set_plan { plan: name("notes"), terms: Some(terms) }).unwrap();
	sponsor_charlie(chain);
}
