//! Plans, the share, stake, and a group from its creation to its end.

use crate::mock::*;
use frame_support::{traits::Hooks, weights::Weight};
use pallet_sponsors::{Plan, STEPS_PER_BLOCK};
use sp_runtime::{DispatchError::BadOrigin, Perbill, TokenError};

fn set_basic(terms: Option<Plan<Policy, u64>>) -> Call {
	Call::set_plan { plan: name("basic"), terms }
}

fn narrow(calls: u8) -> Call {
	Call::narrow { group: club(), policy: Policy { calls, ..BASIC.policy } }
}

fn places_left() -> u32 {
	Sponsors::offers()[0].places_left
}

#[test]
fn only_the_administrator_sets_plans_and_only_sound_ones() {
	run(|| {
		assert_noop!(send(SPONSOR, set_basic(Some(BASIC))), BadOrigin);
		assert_noop!(send(SPONSOR, Call::set_share { share: Perbill::one() }), BadOrigin);
		assert_noop!(govern(set_basic(Some(Plan { stake: 0, ..BASIC }))), Error::ZeroStake);
		let policy = Policy { quota: 0, calls: 1 };
		assert_noop!(govern(set_basic(Some(Plan { policy, ..BASIC }))), "the quota is zero");
		assert_noop!(govern(Call::set_plan { plan: name(""), terms: Some(BASIC) }), Error::BadName);
		assert_ok!(govern(set_basic(None)));
		assert_noop!(govern(set_basic(None)), Error::UnknownPlan);
		assert_noop!(create(SPONSOR, "club", 1), Error::UnknownPlan);
	});
}

#[test]
fn a_group_takes_stake_and_has_no_manager() {
	run(|| {
		assert_noop!(create(SPONSOR, "club", 0), Error::ZeroPlaces);
		assert_noop!(create(TEACHER, "club", 1), TokenError::FundsUnavailable);
		assert_ok!(create(SPONSOR, "club", 20));
		assert_eq!((held(SPONSOR), places_left()), (100, 480));
		assert_eq!(Groups::get()[&club()], (BASIC.policy, 20, None));
		for call in [narrow(1), Call::close { group: club() }] {
			assert_noop!(send(RIVAL, call.clone()), Error::NotSponsor);
		}
	});
}

#[test]
fn names_in_use_and_reserved_ones_cannot_be_had() {
	run(|| {
		Plain::put_group(&name("students"), BASIC.policy, 1, None);
		assert_ok!(create(SPONSOR, "club", 1));
		assert_ok!(Plain::remove_group(&club()));
		for taken in ["students", "newcomers", "club"] {
			assert_noop!(create(RIVAL, taken, 1), Error::NameTaken);
		}
		for bad in ["", "newcomers ", "=1", "a\0b", "a\x1b[2Jb", "a\u{200b}b", "newc\u{43e}mers"] {
			assert_noop!(create(RIVAL, bad, 1), Error::BadGroupName);
		}
		assert_ok!(create(RIVAL, "Year 9_b-1.2", 1));
	});
}

#[test]
fn places_are_sold_up_to_the_share_which_cannot_fall_below_them() {
	run(|| {
		assert_noop!(create(SPONSOR, "club", u32::MAX), Error::SoldOut);
		assert_ok!(create(SPONSOR, "club", 499));
		assert_noop!(create(RIVAL, "other", 2), Error::SoldOut);
		assert_ok!(create(RIVAL, "other", 1));
		assert_noop!(resize(500), Error::SoldOut);

		let share = |percent| Call::set_share { share: Perbill::from_percent(percent) };
		assert_noop!(govern(share(49)), Error::ShareBelowSold);
		assert_ok!(govern(share(51)));
		assert_eq!(places_left(), 10);
	});
}

#[test]
fn shrinking_gives_stake_and_share_back_a_window_after_the_latest_change() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 20));
		assert_ok!(resize(10));
		pass_blocks(WINDOW - 1);
		assert_ok!(resize(4));
		pass_blocks(WINDOW);
		assert_eq!((held(SPONSOR), places_left()), (100, 480));
		pass_blocks(1);
		assert_eq!((held(SPONSOR), places_left()), (20, 496));

		// Growing uses the stake that still waits.
		assert_ok!(resize(1));
		assert_ok!(resize(6));
		pass_blocks(2 * WINDOW);
		assert_eq!(held(SPONSOR), 30);
	});
}

#[test]
fn a_group_cannot_shed_places_that_are_held_or_were_vacated_lately() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 5));
		assert_ok!(invite(SPONSOR, 0..3));
		assert_eq!((accept(10, 0), accept(11, 1)), (Ok(()), Ok(())));
		assert_ok!(send(SPONSOR, Call::dismiss { group: club(), who: 10 }));
		assert_noop!(resize(2), Error::PlacesInUse);
		pass_blocks(WINDOW + 1);
		assert_ok!(resize(2));
	});
}

#[test]
fn a_sponsor_moves_only_within_its_plan() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 1));
		assert_ok!(send(SPONSOR, narrow(0b001)));
		assert_ok!(resize(2));
		assert_eq!(Groups::get()[&club()].0.calls, 0b001);
		assert_noop!(send(SPONSOR, narrow(0b101)), Error::NotNarrower);
		assert_ok!(send(SPONSOR, narrow(0b011)));
	});
}

#[test]
fn a_group_keeps_its_terms_when_the_plan_changes_and_cannot_grow_on_them() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 10));
		let policy = Policy { quota: 500, calls: 0b111 };
		assert_ok!(govern(set_basic(Some(Plan { policy, stake: 50 }))));
		assert_noop!(resize(11), Error::PlanChanged);
		assert_noop!(send(SPONSOR, Call::narrow { group: club(), policy }), Error::NotNarrower);
		assert_ok!(close());
		pass_blocks(WINDOW + 1);
		assert_eq!((Balances::free_balance(SPONSOR), leftovers()), (FUNDS, 0));
	});
}

#[test]
fn a_sponsor_cannot_undo_what_the_administrator_set() {
	let stricter = Policy { quota: 1, ..BASIC.policy };
	for (policy, capacity, manager) in
		[(stricter, 5, None), (BASIC.policy, 1, None), (BASIC.policy, 5, Some(TEACHER))]
	{
		run(|| {
			assert_ok!(create(SPONSOR, "club", 5));
			assert_ok!(invite(SPONSOR, [0]));
			Plain::put_group(&club(), policy, capacity, manager);
			assert_noop!(resize(5), Error::Overruled);
			assert_noop!(send(SPONSOR, narrow(0b011)), Error::Overruled);
			assert_noop!(invite(SPONSOR, [1]), Error::Overruled);
			assert_eq!(accept(10, 0), Err(Refusal::InvitationVoid));

			assert_ok!(close());
			pass_blocks(WINDOW + 1);
			assert_eq!(held(SPONSOR), 0);
			pass_blocks(LIFETIME);
			assert_eq!(leftovers(), 0);
			assert_eq!(Groups::get()[&club()], (policy, capacity, manager));
		});
	}
}

#[test]
fn closing_takes_bounded_steps_and_stake_waits_a_window_after_the_last() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 200));
		assert_ok!(invite(SPONSOR, 0..100));
		assert_ok!(invite(SPONSOR, 100..200));
		(0..150).for_each(|number| accept(1_000 + number, number).unwrap());
		assert_ok!(govern(Call::close { group: club() }));
		assert_noop!(close(), Error::NotOpen);
		assert_noop!(resize(201), Error::NotOpen);
		assert_eq!(accept(10, 199), Err(Refusal::InvitationVoid));
		assert_eq!(Sponsors::on_idle(1, Weight::zero()), Weight::zero());

		pass_blocks(1);
		assert_eq!(Members::get().len() as u32, 200 - STEPS_PER_BLOCK);
		pass_blocks(1);
		System::assert_last_event(Event::Closed { group: club(), released_at: 2 + WINDOW }.into());
		assert!(Members::get().is_empty());
		pass_blocks(WINDOW - 1);
		assert_eq!(held(SPONSOR), 1_000);
		assert_noop!(create(SPONSOR, "club", 1), Error::NameTaken);
		pass_blocks(1);
		assert_eq!((held(SPONSOR), leftovers(), Groups::get().len()), (0, 0, 0));
		assert_ok!(create(RIVAL, "club", 500));
	});
}

#[test]
fn closing_spares_those_who_have_gone_elsewhere_and_those_whom_the_administrator_admitted() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 2));
		assert_ok!(invite(SPONSOR, [0]));
		assert_eq!(accept(10, 0), Ok(()));
		Plain::put_member(10, Some(name("students")));
		Plain::put_member(11, Some(club()));
		for who in [10, 11] {
			assert_noop!(send(SPONSOR, Call::dismiss { group: club(), who }), Error::NotInvited);
		}
		assert_ok!(close());
		pass_blocks(WINDOW + 1);
		assert_eq!((Members::get().len(), held(SPONSOR), leftovers()), (2, 0, 0));
	});
}

#[test]
fn stake_waits_for_a_place_that_the_waiver_frees_late() {
	run(|| {
		assert_ok!(create(SPONSOR, "club", 1));
		Kept::set(&[((club(), 10), 3 * WINDOW)].into());
		assert_ok!(close());
		pass_blocks(3 * WINDOW - 1);
		assert_eq!(Sponsors::sponsorship(club()).unwrap().stage, Stage::Closed);
		pass_blocks(1);
		assert_eq!((held(SPONSOR), leftovers()), (0, 0));
	});
}
