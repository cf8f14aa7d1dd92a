use crate::mock::*;
use frame_support::{assert_noop, assert_ok};
use pallet_login_gate::{Error, Login, Refusal};
use sp_runtime::DispatchError::BadOrigin;

#[test]
fn a_login_registers_its_key() {
	run(|| {
		assert_eq!(LoginGate::live_login(ALICE), None);
		accepted(ALICE, login(ALICE, KEY));
		let live = Login { key: KEY, since: 5, expires_at: 25 };
		assert_eq!(LoginGate::live_login(ALICE), Some(live));
		System::assert_last_event(Event::LoggedIn { who: ALICE, key: KEY, expires_at: 25 }.into());
	});
}

#[test]
fn a_second_login_waits_for_a_logout() {
	run(|| {
		accepted(ALICE, login(ALICE, KEY));
		advance(1);
		let second = login(ALICE, OTHER_KEY);
		refused(ALICE, second.clone(), Refusal::LoginLive);

		accepted(ALICE, logout());
		System::assert_last_event(Event::LoggedOut { who: ALICE }.into());
		assert!(!LoginGate::is_logged_in(&ALICE));
		accepted(ALICE, second);
		assert_eq!(LoginGate::live_login(ALICE).unwrap().key, OTHER_KEY);
	});
}

#[test]
fn a_login_expires_on_its_block_with_no_hook() {
	run(|| {
		accepted(ALICE, login(ALICE, KEY));
		advance_unpruned(19);
		refused(ALICE, login(ALICE, OTHER_KEY), Refusal::LoginLive);

		advance_unpruned(1);
		assert_eq!(LoginGate::live_login(ALICE), None);
		refused(ALICE, logout(), Refusal::NotLoggedIn);
		accepted(ALICE, login(ALICE, OTHER_KEY));
		System::assert_has_event(Event::LoginExpired { who: ALICE }.into());

		advance(1);
		assert!(LoginGate::is_logged_in(&ALICE), "the old expiry must not end the new login");
	});
}

#[test]
fn only_an_administrator_ends_the_login_of_another() {
	run(|| {
		accepted(ALICE, login(ALICE, KEY));
		refused(BOB, logout(), Refusal::NotLoggedIn);
		assert_noop!(LoginGate::end_login(RuntimeOrigin::signed(BOB), ALICE), BadOrigin);

		assert_ok!(LoginGate::end_login(RuntimeOrigin::root(), ALICE));
		System::assert_last_event(Event::LoginEnded { who: ALICE }.into());
		assert_eq!(LoginGate::live_login(ALICE), None);
		assert_noop!(
			LoginGate::end_login(RuntimeOrigin::root(), ALICE),
			Error::<Test>::NotLoggedIn
		);
	});
}

#[test]
fn copying_a_login_key_neither_blocks_nor_ends_its_owners_login() {
	run(|| {
		accepted(BOB, login(BOB, KEY));
		accepted(ALICE, login(ALICE, KEY));
		accepted(BOB, logout());
		assert_eq!(LoginGate::live_login(ALICE).unwrap().key, KEY);
	});
}
