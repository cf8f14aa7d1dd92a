//! Bad policies and parameters get a named error and change nothing.

use crate::harness::*;
use pallet_fee_waiver::GenesisGroup;
use sp_runtime::{BuildStorage, DispatchError, Perbill};

fn bad_policies() -> Vec<(Policy, Error)> {
	let quota = |quota| Policy { quota, ..policy(1) };
	let penalty = |penalty| Policy { penalty, ..policy(1) };
	let limit = |weight, length| Policy { max_transaction: Load { weight, length }, ..policy(1) };
	let plenty = policy(1).quota;
	vec![
		(Policy { window: Window::Fixed(0), ..policy(1) }, Error::ZeroWindow),
		(Policy { window: Window::Sliding(0), ..policy(1) }, Error::ZeroWindow),
		(policy(0), Error::ZeroQuota),
		(quota(Quota { bytes: 0, ..plenty }), Error::ZeroQuota),
		(quota(Quota { weight: Weight::from_parts(0, 9), ..plenty }), Error::ZeroQuota),
		(quota(Quota { weight: Weight::from_parts(9, 0), ..plenty }), Error::ZeroQuota),
		(limit(Weight::MAX, 0), Error::ZeroTransactionLimit),
		(limit(Weight::zero(), 9), Error::ZeroTransactionLimit),
		(Policy { calls: Default::default(), ..policy(1) }, Error::NoCalls),
		(penalty(Penalty::Fixed(0)), Error::ZeroSuspension),
		(penalty(Penalty::Escalating { base: 0, cap: 9 }), Error::ZeroSuspension),
		(penalty(Penalty::Escalating { base: 9, cap: 8 }), Error::CapBelowBase),
		(Policy { forgive_after: 0, ..policy(1) }, Error::ZeroCleanPeriod),
	]
}

fn group(name: &str, policy: Option<Policy>, members: Vec<u64>) -> GenesisGroup<Kind, u64> {
	GenesisGroup { name: name.into(), policy, capacity: 2, manager: None, members }
}

fn genesis(groups: Vec<GenesisGroup<Kind, u64>>) -> FeeWaiverConfig {
	FeeWaiverConfig { default_policy: Some(policy(1)), groups, ..Default::default() }
}

fn assert_genesis_fails(config: FeeWaiverConfig, error: &Error) {
	let build = std::panic::AssertUnwindSafe(|| config.build_storage());
	let message = *std::panic::catch_unwind(build).unwrap_err().downcast::<String>().unwrap();
	assert!(message.ends_with(error.as_str()), "{message}");
}

#[test]
fn every_call_refuses_a_bad_policy() {
	with_policy(policy(1), || {
		assert_ok!(FeeWaiver::create_group(root(), name("old"), None, 1, None));
		for (bad, error) in bad_policies() {
			let (some, error) = (|| Some(bad.clone()), DispatchError::from(error));
			assert_noop!(FeeWaiver::set_default_policy(root(), bad.clone()), error);
			assert_noop!(FeeWaiver::create_group(root(), name("new"), some(), 1, None), error);
			assert_noop!(FeeWaiver::update_group(root(), name("old"), some(), 1, None), error);
			assert_noop!(FeeWaiver::set_override(root(), POOR, some()), error);
		}
	});
}

#[test]
fn genesis_refuses_a_bad_policy() {
	for (bad, error) in bad_policies() {
		let as_override = vec![(POOR, bad.clone())];
		for config in [
			FeeWaiverConfig { default_policy: Some(bad.clone()), ..Default::default() },
			genesis(vec![group("class", Some(bad), vec![])]),
			FeeWaiverConfig { members: vec![POOR], overrides: as_override, ..genesis(vec![]) },
		] {
			assert_genesis_fails(config, &error);
		}
	}
}

#[test]
fn calls_refuse_bad_groups_and_members() {
	with_genesis(Default::default(), || {
		let create =
			|name, capacity| FeeWaiver::create_group(root(), name, Some(policy(1)), capacity, None);
		assert_noop!(create(name(""), 1), Error::BadGroupName);
		assert_noop!(create(vec![0xff].try_into().unwrap(), 1), Error::BadGroupName);
		assert_noop!(create(name("class"), 0), Error::ZeroCapacity);
		assert_ok!(create(name("class"), 1));
		assert_noop!(create(name("class"), 1), Error::GroupExists);
		assert_noop!(
			FeeWaiver::update_group(root(), name("club"), None, 1, None),
			Error::UnknownGroup
		);
		assert_noop!(
			FeeWaiver::update_group(root(), name("class"), None, 1, None),
			Error::NoDefaultPolicy
		);
		assert_noop!(FeeWaiver::admit(root(), POOR, None), Error::NoDefaultPolicy);
		assert_noop!(FeeWaiver::set_override(root(), POOR, Some(policy(1))), Error::NotMember);
		assert_noop!(FeeWaiver::leave(RuntimeOrigin::signed(POOR)), Error::NotMember);
	});
}

#[test]
fn genesis_refuses_bad_groups_and_members() {
	let class = |members| group("class", None, members);
	for (config, error) in [
		(genesis(vec![group(&"x".repeat(33), None, vec![])]), Error::BadGroupName),
		(genesis(vec![GenesisGroup { capacity: 0, ..class(vec![]) }]), Error::ZeroCapacity),
		(genesis(vec![class(vec![]), class(vec![])]), Error::GroupExists),
		(genesis(vec![class(vec![7, 8, 9])]), Error::GroupFull),
		(genesis(vec![class(vec![7]), group("club", None, vec![7])]), Error::AlreadyMember),
		(FeeWaiverConfig { members: vec![7], ..Default::default() }, Error::NoDefaultPolicy),
		(FeeWaiverConfig { overrides: vec![(7, policy(1))], ..genesis(vec![]) }, Error::NotMember),
	] {
		assert_genesis_fails(config, &error);
	}
}

#[test]
fn a_genesis_survives_json() {
	let written = serde_json::to_string(&genesis(vec![group("class", Some(policy(3)), vec![7])]));
	with_genesis(serde_json::from_str(&written.unwrap()).unwrap(), || {
		assert_eq!(status(7).policy, Some(policy(3)));
	});
}

#[test]
fn the_integrity_check_refuses_constants_that_leave_nothing_free() {
	assert_eq!(FeeWaiver::check_config(), Ok(()));
	LaneShare::set(Perbill::from_parts(1));
	assert!(FeeWaiver::check_config().unwrap_err().contains("LaneShare"));
	MaxPending::set(0);
	assert!(FeeWaiver::check_config().unwrap_err().contains("MaxPending"));
}
