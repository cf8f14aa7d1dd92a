//! The allow list, groups and their managers.

use crate::harness::*;
use pallet_fee_waiver::{Departure, Places};
use sp_runtime::DispatchError::BadOrigin;

const TEACHER: u64 = 20;

fn teacher() -> RuntimeOrigin {
	RuntimeOrigin::signed(TEACHER)
}

fn class() -> Option<GroupName> {
	Some(name("class"))
}

fn with_class(test: impl FnOnce()) {
	with_policy(policy(1), || {
		assert_ok!(FeeWaiver::create_group(root(), name("class"), None, 2, Some(TEACHER)));
		assert_ok!(FeeWaiver::create_group(root(), name("club"), None, 2, None));
		test();
	});
}

#[test]
fn a_manager_admits_and_removes_up_to_the_capacity() {
	with_class(|| {
		assert_ok!(FeeWaiver::admit(teacher(), 10, class()));
		assert_ok!(FeeWaiver::admit(teacher(), 11, class()));
		assert_noop!(FeeWaiver::admit(teacher(), 12, class()), Error::GroupFull);
		assert_noop!(FeeWaiver::admit(root(), 12, class()), Error::GroupFull);
		assert_eq!(send(10, remark()), Free);

		assert_ok!(FeeWaiver::remove(teacher(), 11));
		System::assert_last_event(Event::Departed { who: 11, cause: Departure::Removed }.into());
		assert_eq!(send(11, remark()), Refused(InvalidTransaction::Payment));
	});
}

#[test]
fn a_manager_can_do_nothing_else() {
	with_class(|| {
		assert_ok!(FeeWaiver::admit(teacher(), 10, class()));
		assert_ok!(FeeWaiver::admit(root(), 11, Some(name("club"))));
		for group in [None, Some(name("club"))] {
			assert_noop!(FeeWaiver::admit(teacher(), 12, group.clone()), Error::NotManager);
			assert_noop!(FeeWaiver::admit(teacher(), 10, group), Error::NotManager);
		}
		for other in [POOR, 11] {
			assert_noop!(FeeWaiver::admit(teacher(), other, class()), Error::AlreadyMember);
			assert_noop!(FeeWaiver::remove(teacher(), other), Error::NotManager);
		}
		assert_noop!(FeeWaiver::set_default_policy(teacher(), policy(9)), BadOrigin);
		assert_noop!(FeeWaiver::create_group(teacher(), name("new"), None, 9, None), BadOrigin);
		assert_noop!(FeeWaiver::update_group(teacher(), name("class"), None, 9, None), BadOrigin);
		assert_noop!(FeeWaiver::remove_group(teacher(), name("class")), BadOrigin);
		assert_noop!(FeeWaiver::set_override(teacher(), 10, Some(policy(9))), BadOrigin);
		assert_noop!(FeeWaiver::set_expiry(teacher(), 10, None), BadOrigin);
		assert_noop!(FeeWaiver::pardon(teacher(), 10), BadOrigin);
		assert_noop!(FeeWaiver::admit(RuntimeOrigin::signed(10), 12, class()), Error::NotManager);
	});
}

#[test]
fn a_vacated_place_stays_taken_for_one_window() {
	let ways_out: [fn() -> sp_runtime::DispatchResult; 3] = [
		|| FeeWaiver::remove(teacher(), 11),
		|| FeeWaiver::leave(RuntimeOrigin::signed(11)),
		|| FeeWaiver::admit(root(), 11, Some(name("club"))),
	];
	for way_out in ways_out {
		with_class(|| {
			assert_ok!(FeeWaiver::admit(teacher(), 10, class()));
			assert_ok!(FeeWaiver::admit(teacher(), 11, class()));
			assert_ok!(way_out());
			// The place is freed at the end of the block in which the window has passed.
			advance(20);
			assert_noop!(FeeWaiver::admit(teacher(), 12, class()), Error::GroupFull);
			advance(1);
			assert_ok!(FeeWaiver::admit(teacher(), 12, class()));
		});
	}
}

#[test]
fn coming_back_takes_ones_own_place_and_resets_nothing() {
	with_class(|| {
		assert_ok!(FeeWaiver::admit(teacher(), 10, class()));
		assert_ok!(FeeWaiver::admit(teacher(), 11, class()));
		assert_ok!(FeeWaiver::set_override(root(), 11, Some(policy(2))));
		assert_eq!(remarks(11, 3), [Free, Free, Filtered]);
		let before = status(11);

		assert_ok!(FeeWaiver::leave(RuntimeOrigin::signed(11)));
		assert_ok!(FeeWaiver::admit(teacher(), 11, class()));
		assert_eq!(status(11), before);
		assert_eq!(FeeWaiver::places(&name("class")), Some(Places { taken: 2, capacity: 2 }));
	});
}

#[test]
fn a_membership_ends_at_its_expiry_and_can_be_extended() {
	with_class(|| {
		let until = |block| Membership { group: class(), expires_at: Some(block) };
		assert_ok!(FeeWaiver::set_membership(&10, until(5)));
		assert_ok!(FeeWaiver::set_membership(&11, until(5)));
		assert_ok!(FeeWaiver::set_expiry(root(), 11, Some(9)));
		run_to(4);
		assert_eq!(FeeWaiver::membership(&10), Some(until(5)));
		run_to(5);
		assert_eq!(
			[send(10, remark()), send(11, remark())],
			[Refused(InvalidTransaction::Payment), Free]
		);
		assert_noop!(FeeWaiver::set_expiry(root(), 11, Some(5)), Error::ExpiryInPast);
		run_to(30);
		assert_eq!(FeeWaiver::places(&name("class")).unwrap().taken, 0);
	});
}

#[test]
fn only_a_group_without_taken_places_can_be_removed() {
	with_class(|| {
		assert_ok!(FeeWaiver::admit(teacher(), 10, class()));
		assert_noop!(FeeWaiver::remove_group(root(), name("class")), Error::GroupInUse);
		assert_ok!(FeeWaiver::remove(root(), 10));
		assert_noop!(FeeWaiver::remove_group(root(), name("class")), Error::GroupInUse);
		advance(21);
		assert_ok!(FeeWaiver::remove_group(root(), name("class")));
		assert_noop!(FeeWaiver::admit(root(), 10, class()), Error::UnknownGroup);
	});
}

#[test]
fn an_override_follows_a_move_but_not_a_return_by_another_door() {
	with_class(|| {
		assert_ok!(FeeWaiver::set_override(root(), POOR, Some(policy(9))));
		assert_ok!(FeeWaiver::admit(root(), POOR, Some(name("club"))));
		assert_eq!(status(POOR).policy, Some(policy(9)));

		assert_ok!(FeeWaiver::remove(root(), POOR));
		assert_ok!(FeeWaiver::admit(teacher(), POOR, class()));
		System::assert_has_event(Event::OverrideCleared { who: POOR }.into());
		assert_eq!(status(POOR).policy, Some(policy(1)));
	});
}
