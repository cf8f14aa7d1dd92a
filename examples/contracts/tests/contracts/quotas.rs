//! Which calls to contracts are free, and what they take of the quota.

use crate::school::*;
use pallet_fee_waiver::{Payment, Reason};
use sp_runtime::transaction_validity::InvalidTransaction;

fn refused(reason: Reason) -> sp_runtime::ApplyExtrinsicResult {
	Err(InvalidTransaction::from(reason).into())
}

#[test]
fn a_member_without_tokens_calls_until_its_weight_is_used_up_and_is_then_suspended() {
	let mut school = School::open();
	let quota = school.status(Charlie).remaining;
	let mut calls = 0;
	while school.payment(Charlie, attend()) == Payment::Quota {
		let (result, used) = school.use_quota(attend());
		assert_eq!(result, Ok(()));
		assert!(used.all_lt(LIMIT));
		calls += 1;
	}
	assert!(calls > 2 * quota.weight.ref_time() / LIMIT.ref_time(), "only {calls} calls");
	let left = school.status(Charlie).remaining;
	assert!(left.transactions > 0 && left.bytes > 1_000);
	assert!(left.weight.ref_time() < 2 * LIMIT.ref_time());

	assert_eq!(school.payment(Charlie, attend()), Payment::Offence);
	let filtered = frame_system::Error::<Runtime>::CallFiltered;
	assert_eq!(school.send(Charlie, attend()), Ok(Err(filtered.into())));
	assert_eq!(school.status(Charlie).suspended_until, Some(school.0.best + 10));
	assert_eq!(school.send(Charlie, attend()), refused(Reason::Suspended));
	assert_eq!(school.attended(Charlie), calls);
	school.0.read(FeeWaiver::do_try_state).unwrap();
}

#[test]
fn another_contract_and_a_deployment_are_not_free() {
	let mut school = School::open();
	let other = school.deploy();
	let ring = || call(other, "ring()", &[]);
	assert_eq!(school.send(Charlie, ring()), refused(Reason::RecipientNotCovered));
	assert!(!school.payment(Charlie, deployment()).is_free());

	school.admit(Bob);
	let (quota, tokens) = (school.status(Bob).remaining, school.0.balance(Bob));
	assert_eq!(school.send(Bob, ring()), Ok(Ok(())));
	assert!(school.0.balance(Bob) < tokens);
	assert_eq!(school.status(Bob).remaining, quota);
}

#[test]
fn a_call_that_reverts_uses_quota_and_leaves_nothing() {
	let mut school = School::open();
	let (result, used) = school.use_quota(call(register(), "attendAndRevert()", &[]));
	assert_eq!(result, Err(ContractError::ContractReverted.into()));
	assert!(used.all_lt(LIMIT));
	assert_eq!(school.attended(Charlie), 0);
}

#[test]
fn a_call_that_loops_uses_its_whole_limit_and_leaves_nothing() {
	let mut school = School::open();
	let (result, used) = school.use_quota(call(register(), "attendAndLoop()", &[]));
	assert_eq!(result, Err(ContractError::OutOfGas.into()));
	assert!(used.ref_time() > LIMIT.ref_time());
	assert_eq!(school.attended(Charlie), 0);
}

#[test]
fn an_onward_call_escapes_the_list_and_not_the_quota() {
	let mut school = School::open();
	let other = school.deploy();
	let (_, direct) = school.use_quota(call(register(), "ring()", &[]));
	let (result, onward) = school.use_quota(call(register(), "ringAt(address)", &[word(other)]));
	assert_eq!(result, Ok(()));
	assert_eq!(school.view(other, "rings()", &[]), 1);
	assert!(onward.all_gt(direct));
}
