//! Issuing, accepting, revoking and expiry.

use crate::mock::*;
use pallet_sponsors::{proof_payload, Rolls, REVIEW_WINDOWS};
use sp_core::{Pair, H256};
use std::collections::BTreeSet;

fn with_club(places: u32, test: impl FnOnce()) {
	run(|| {
		assert_ok!(create(SPONSOR, "club", places));
		test();
	});
}

fn revoke(numbers: impl IntoIterator<Item = u64>) -> Call {
	Call::revoke { group: club(), keys: keys(numbers) }
}

#[test]
fn an_invitation_holds_a_place_and_works_once() {
	with_club(2, || {
		assert_noop!(invite(RIVAL, [0]), Error::NotIssuer);
		assert_noop!(invite(SPONSOR, [0, 0]), Error::KeyInUse);
		assert_noop!(invite(SPONSOR, 0..3), FULL);
		for lifetime in [0, LIFETIME + 1] {
			let call = Call::invite { group: club(), keys: keys([0]), lifetime };
			assert_noop!(send(SPONSOR, call.clone()), Error::BadLifetime);
		}
		assert_ok!(invite(SPONSOR, 0..2));
		assert_eq!(accept(10, 0), Ok(()));
		assert_eq!(Plain::membership(&10), Some(Some(club())));
		assert_eq!(accept(11, 0), Err(Refusal::UnknownInvitation));
		assert_eq!(accept(11, 7), Err(Refusal::UnknownInvitation));
		assert_noop!(invite(SPONSOR, [2]), FULL);
	});
}

#[test]
fn a_proof_holds_for_one_account_group_and_chain() {
	with_club(1, || {
		assert_ok!(invite(SPONSOR, [0]));
		assert_eq!(submit(11, acceptance(10, &club(), 0)), Err(Refusal::BadProof));

		// A rival can copy the public key to its own group, where the proof is worth nothing.
		assert_ok!(create(RIVAL, "other", 1));
		let (group, key) = (name("other"), code(0).public().0);
		assert_ok!(send(
			RIVAL,
			Call::invite { group: group.clone(), keys: keys([0]), lifetime: 5 }
		));
		let proof = code(0).sign(&proof_payload(&System::block_hash(0), &club(), &10u64)).0;
		assert_eq!(submit(10, Call::accept { group, key, proof }), Err(Refusal::BadProof));

		let proof = code(0).sign(&proof_payload(&H256::repeat_byte(9), &club(), &10u64)).0;
		assert_eq!(submit(10, Call::accept { group: club(), key, proof }), Err(Refusal::BadProof));
		assert_eq!(accept(10, 0), Ok(()));
	});
}

#[test]
fn a_pass_names_the_invitation_and_ends_with_it() {
	with_club(2, || {
		assert_ok!(invite(SPONSOR, 0..2));
		let pass = |who, number| {
			Sponsors::check_pass(&who, &acceptance(who, &club(), number)).unwrap().unwrap()
		};
		assert_eq!(pass(10, 0), pass(11, 0));
		assert_ne!(pass(10, 0).tag, pass(10, 1).tag);
		assert_eq!(Sponsors::check_pass(&SPONSOR, &revoke([0])), Ok(None));

		pass_blocks(LIFETIME - 1);
		assert_eq!(pass(10, 0).longevity, 1);
		pass_blocks(1);
		assert_eq!(accept(10, 0), Err(Refusal::InvitationExpired));
		pass_blocks(1);
		assert_eq!((Sponsors::invitations(club(), None), Kept::get().len()), (vec![], 0));
	});
}

#[test]
fn revoking_frees_the_place_and_an_accepted_code_does_not_stop_it() {
	with_club(2, || {
		assert_ok!(invite(SPONSOR, 0..2));
		assert_eq!(accept(10, 0), Ok(()));
		assert_noop!(send(RIVAL, revoke(0..2)), Error::NotIssuer);
		assert_ok!(send(SPONSOR, revoke(0..2)));
		assert_eq!(accept(11, 1), Err(Refusal::UnknownInvitation));
		assert_eq!(Members::get().len(), 1);
		assert_ok!(invite(SPONSOR, [2]));
	});
}

#[test]
fn a_newcomer_moves_and_any_other_member_must_leave_first() {
	with_club(3, || {
		assert_ok!(invite(SPONSOR, 0..3));
		Plain::put_member(10, Some(Newcomers::get()));
		Plain::put_member(11, Some(name("students")));
		Plain::put_member(12, None);
		assert_eq!(accept(10, 0), Ok(()));
		for who in [10, 11, 12] {
			assert_eq!(accept(who, 1), Err(Refusal::AlreadyMember));
		}
		assert_ok!(Plain::dismiss(&11));
		assert_eq!(accept(11, 1), Ok(()));
	});
}

#[test]
fn an_account_that_left_waits_a_window_to_come_back() {
	with_club(2, || {
		assert_ok!(invite(SPONSOR, 0..2));
		assert_eq!(accept(10, 0), Ok(()));
		assert_ok!(Plain::dismiss(&10));
		assert_eq!(accept(10, 1), Err(Refusal::TooSoon));
		pass_blocks(WINDOW + 1);
		assert_eq!(accept(10, 1), Ok(()));
	});
}

#[test]
fn a_roll_forgets_those_who_left_however_many_pass_through_a_place() {
	with_club(1, || {
		for number in 0..20 {
			assert_ok!(invite(SPONSOR, [number]));
			assert_eq!(accept(100 + number, number), Ok(()));
			assert!(Rolls::<Test>::iter_keys().count() as u32 <= REVIEW_WINDOWS + 1);
			assert_ok!(Plain::dismiss(&(100 + number)));
			pass_blocks(WINDOW + 1);
		}
		assert_ok!(invite(SPONSOR, [20]));
		assert_eq!(accept(10, 20), Ok(()));
		pass_blocks(3 * REVIEW_WINDOWS * WINDOW);
		assert!(Rolls::<Test>::iter_keys().eq([(club(), 10)]));
	});
}

#[test]
fn a_manager_invites_for_as_long_as_it_manages() {
	run(|| {
		Plain::put_group(&club(), BASIC.policy, 3, Some(TEACHER));
		assert_ok!(invite(TEACHER, 0..3));
		assert_eq!(accept(10, 0), Ok(()));
		Barred::set(&vec![11]);
		assert_eq!(accept(11, 1), Err(Refusal::Barred));

		Plain::put_group(&club(), BASIC.policy, 3, Some(RIVAL));
		assert_eq!(accept(12, 1), Err(Refusal::InvitationVoid));
		assert_noop!(send(TEACHER, revoke([1])), Error::NotIssuer);
		assert_ok!(send(RIVAL, revoke([1])));
		assert_ok!(govern(revoke([2])));
		assert_eq!((leftovers(), Kept::get().len()), (0, 0));
	});
}

#[test]
fn a_sponsor_ends_no_invitation_of_the_manager_that_the_administrator_put_in() {
	with_club(2, || {
		Plain::put_group(&club(), BASIC.policy, 2, Some(TEACHER));
		assert_ok!(invite(TEACHER, [0]));
		assert_ok!(send(SPONSOR, revoke([0])));
		assert_ok!(close());
		pass_blocks(WINDOW + 1);
		assert_eq!((held(SPONSOR), accept(10, 0)), (0, Ok(())));
	});
}

#[test]
fn the_pages_hold_every_invitation_once() {
	with_club(300, || {
		(0..3).for_each(|call| invite(SPONSOR, call * 100..(call + 1) * 100).unwrap());
		let first = Sponsors::invitations(club(), None);
		let second = Sponsors::invitations(club(), first.last().map(|(key, _)| *key));
		assert_eq!((first.len(), second.len()), (256, 44));
		assert_eq!(BTreeSet::from_iter(first.iter().chain(&second).map(|it| it.0)).len(), 300);
	});
}
