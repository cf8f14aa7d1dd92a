//! A manager cannot undo what the administrator set.

use crate::harness::*;

const MANAGER: u64 = 20;
const PUPIL: u64 = 10;

fn manager() -> RuntimeOrigin {
	RuntimeOrigin::signed(MANAGER)
}

fn admit(group: &str) -> sp_runtime::DispatchResult {
	FeeWaiver::admit(manager(), PUPIL, Some(name(group)))
}

/// The manager has the groups `a` and `b`, and the pupil is in the first.
fn with_pupil(test: impl FnOnce()) {
	with_policy(policy(3), || {
		for group in ["a", "b"] {
			assert_ok!(FeeWaiver::create_group(root(), name(group), None, 9, Some(MANAGER)));
		}
		assert_ok!(admit("a"));
		test();
	});
}

#[test]
fn an_expiry_and_an_override_outlast_removal_or_leaving_and_admission_to_any_group() {
	let ways_out: [fn() -> sp_runtime::DispatchResult; 2] =
		[|| FeeWaiver::remove(manager(), PUPIL), || FeeWaiver::leave(RuntimeOrigin::signed(PUPIL))];
	for (way_out, route) in
		ways_out.into_iter().flat_map(|out| [(out, &["a"][..]), (out, &["b", "a"])])
	{
		with_pupil(|| {
			assert_ok!(FeeWaiver::set_expiry(root(), PUPIL, Some(50)));
			assert_ok!(FeeWaiver::set_override(root(), PUPIL, Some(policy(1))));
			for group in route {
				assert_ok!(way_out());
				assert_ok!(admit(group));
				assert_eq!(status(PUPIL).membership.unwrap().expires_at, Some(50));
				assert_eq!(status(PUPIL).policy, Some(policy(1)));
			}
		});
	}
}

#[test]
fn waiting_for_the_record_to_be_pruned_lifts_no_expiry() {
	with_pupil(|| {
		assert_ok!(FeeWaiver::set_expiry(root(), PUPIL, Some(400)));
		assert_ok!(FeeWaiver::remove(manager(), PUPIL));
		run_to(300);
		assert_ok!(admit("b"));
		assert_eq!(status(PUPIL).membership.unwrap().expires_at, Some(400));
		assert_ok!(FeeWaiver::remove(manager(), PUPIL));
		run_to(402);
		assert!(!System::account_exists(&PUPIL));
	});
}

#[test]
fn only_the_administrator_admits_an_account_whose_membership_has_just_expired() {
	with_pupil(|| {
		assert_ok!(FeeWaiver::set_expiry(root(), PUPIL, Some(5)));
		// Before the membership is swept up, and after.
		for block in [5, 6] {
			run_to(block);
			assert_noop!(admit("a"), Error::ExpiryInPast);
			assert_noop!(admit("b"), Error::ExpiryInPast);
		}
		assert_ok!(FeeWaiver::admit(root(), PUPIL, Some(name("a"))));
		assert_ok!(FeeWaiver::remove(manager(), PUPIL));
		assert_ok!(admit("a"));
		assert_eq!(status(PUPIL).membership.unwrap().expires_at, None);
	});
}

#[test]
fn the_administrators_removal_ends_a_generous_override() {
	with_pupil(|| {
		assert_ok!(FeeWaiver::set_override(root(), PUPIL, Some(policy(1_000))));
		assert_ok!(FeeWaiver::remove(root(), PUPIL));
		assert_ok!(admit("a"));
		assert_eq!(status(PUPIL).policy, Some(policy(3)));
	});
}

#[test]
fn a_manager_saves_no_override_by_removing_the_member_first() {
	with_pupil(|| {
		assert_ok!(FeeWaiver::set_override(root(), PUPIL, Some(policy(1_000))));
		assert_ok!(FeeWaiver::remove(manager(), PUPIL));
		assert_ok!(FeeWaiver::remove(root(), PUPIL));
		assert_ok!(admit("a"));
		assert_eq!(status(PUPIL).policy, Some(policy(3)));
	});
}

#[test]
fn an_expiry_that_the_runtime_gave_elsewhere_does_not_follow_into_a_class() {
	with_pupil(|| {
		let trial = Membership { group: None, expires_at: Some(50) };
		assert_ok!(FeeWaiver::set_membership(&PUPIL, trial));
		assert_ok!(FeeWaiver::leave(RuntimeOrigin::signed(PUPIL)));
		assert_ok!(admit("a"));
		assert_eq!(status(PUPIL).membership.unwrap().expires_at, None);
	});
}
