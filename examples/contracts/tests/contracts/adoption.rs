//! The guide, on a new chain and on one that is already running.

use crate::school::*;
use frame_support::traits::IntegrityTest;
use tollfree_example_contracts::stock;
use tollfree_example_harness::Chain;

#[test]
fn the_guide_is_the_whole_change_and_counts_its_lines() {
	GUIDE.assert_turns(
		include_str!("../../src/stock.rs"),
		include_str!("../../src/with_fee_waiver.rs"),
		include_str!("../../Cargo.toml"),
	);
	assert!(GUIDE.0.contains(&format!("takes {} added or changed lines", GUIDE.lines_written())));
	assert!(GUIDE.0.contains(&format!("`{:?}`", register())));
	School::open().0.read(AllPalletsWithSystem::integrity_test);
}

#[test]
fn a_running_chain_makes_its_contract_free() {
	let mut school = School(Chain::new(stock::api::dispatch, |_, _| (), &[]));
	assert_eq!(school.send(Alice, pallet_revive::Call::map_account {}.into()), Ok(Ok(())));
	let contract = school.deploy();
	school.enrol(contract, Charlie);
	school.0.code = api::dispatch;
	school.0.author(&[]);

	let mut policy = GUIDE.genesis()["feeWaiver"]["defaultPolicy"].take();
	let account = <Mapper as pallet_revive::AddressMapper<_>>::to_fallback_account_id(&contract);
	policy["recipients"]["only"] = serde_json::json!([account]);
	let policy = serde_json::from_value(policy).unwrap();
	school.administer(pallet_fee_waiver::Call::set_default_policy { policy });
	school.admit(Charlie);
	assert_eq!(school.use_quota(call(contract, "attend()", &[])).0, Ok(()));

	// Bob's account is older than the upgrade.
	let ring = || call(contract, "ring()", &[]);
	assert_eq!(school.send(Bob, ring()), Ok(Err(ContractError::AccountUnmapped.into())));
	let map = pallet_revive::Call::batch_map_accounts { accounts: vec![Bob.into()] };
	assert_eq!(school.send(Alice, map.into()), Ok(Ok(())));
	assert_eq!(school.send(Bob, ring()), Ok(Ok(())));
}
