use crate::mock::*;
use pallet_login_gate::{Members, Purpose, Refusal};

#[test]
fn a_key_without_an_account_becomes_a_member() {
	run(|| {
		assert!(!System::account_exists(&ALICE));
		accepted(ALICE, enrol(ALICE));
		assert!(Club::contains(&ALICE));
		System::assert_last_event(Event::Enrolled { who: ALICE }.into());
	});
}

#[test]
fn a_member_cannot_enrol_again() {
	run(|| {
		accepted(ALICE, enrol(ALICE));
		advance(1);
		refused(ALICE, enrol(ALICE), Refusal::AlreadyMember);
	});
}

#[test]
fn an_account_that_has_just_left_waits() {
	run(|| {
		LeftLately::set(Some(ALICE));
		refused(ALICE, enrol(ALICE), Refusal::TooSoon);
		accepted(BOB, enrol(BOB));
		LeftLately::set(None);
		accepted(ALICE, enrol(ALICE));
	});
}

#[test]
fn a_full_group_refuses_and_leaves_the_solution_unspent() {
	run(|| {
		Capacity::set(1);
		let call = enrol(BOB);
		accepted(ALICE, enrol(ALICE));
		refused(BOB, call.clone(), Refusal::NoPlace);
		Club::leave(ALICE);
		accepted(BOB, call);
	});
}

#[test]
fn the_last_places_cost_more_work() {
	run(|| {
		Capacity::set(8);
		let asked = (0..8).map(|who| {
			let difficulty = puzzle(Purpose::Enrol).difficulty;
			accepted(who, enrol(who));
			advance(1);
			difficulty
		});
		assert_eq!(asked.collect::<Vec<_>>(), [64, 64, 64, 64, 64, 85, 128, 256]);
		assert_eq!(puzzle(Purpose::Login).difficulty, PARAMETERS.floor);
	});
}
