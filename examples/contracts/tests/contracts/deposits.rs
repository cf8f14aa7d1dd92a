//! Who pays for a contract's storage.

use crate::school::*;
use frame_support::traits::fungible::InspectHold;
use pallet_revive::{AddressMapper, HoldReason};
use sp_keyring::Sr25519Keyring::Dave;

fn held(school: &mut School) -> Balance {
	let contract = Mapper::to_fallback_account_id(&register());
	let reason = HoldReason::StorageDepositReserve.into();
	school.0.read(|| Balances::balance_on_hold(&reason, &contract))
}

fn note(text: [u8; 32]) -> RuntimeCall {
	call(register(), "note(bytes32)", &[text])
}

#[test]
fn the_teacher_pays_for_the_slot_of_a_student_who_never_held_a_token() {
	let mut school = School::open();
	school.admit(Dave);
	assert_eq!(school.send(Dave, attend()), Ok(Err(ContractError::ContractReverted.into())));

	let (before, tokens) = (held(&mut school), school.0.balance(Alice));
	school.enrol(register(), Dave);
	let deposit = held(&mut school) - before;
	assert!(deposit > 0 && tokens - school.0.balance(Alice) > deposit);

	assert_eq!(school.send(Dave, attend()), Ok(Ok(())));
	assert_eq!(school.attended(Dave), 1);
	assert_eq!((held(&mut school), school.0.balance(Dave)), (before + deposit, 0));
}

#[test]
fn a_member_without_tokens_cannot_make_a_slot() {
	let mut school = School::open();
	let (result, _) = school.use_quota(note([1; 32]));
	assert_eq!(result, Err(ContractError::StorageDepositNotEnoughFunds.into()));
	assert_eq!(school.view(register(), "notes(address)", &[word(address(Charlie))]), 0);
}

#[test]
fn a_member_with_tokens_pays_the_deposit_and_no_fee() {
	let mut school = School::open();
	school.admit(Bob);
	let (before, tokens) = (held(&mut school), school.0.balance(Bob));
	assert_eq!(school.send(Bob, note([1; 32])), Ok(Ok(())));
	let deposit = held(&mut school) - before;
	assert!(deposit > 0);
	assert_eq!(school.0.balance(Bob), tokens - deposit);

	assert_eq!(school.send(Bob, note([0; 32])), Ok(Ok(())));
	// A refund is a share of the contract's deposit, rounded down.
	let kept = held(&mut school) - before;
	assert!(kept < deposit / 1_000_000);
	assert_eq!(school.0.balance(Bob), tokens - kept);
}
