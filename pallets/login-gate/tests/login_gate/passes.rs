use crate::mock::*;
use frame_support::{assert_ok, assert_storage_noop, weights::Weight};
use pallet_login_gate::{difficulty::PAR_PRIORITY, Error, Members, Purpose, Refusal, Solution};
use sp_runtime::transaction_validity::InvalidTransaction;

#[test]
fn a_valid_login_is_free_for_members_and_paid_by_others() {
	run(|| {
		let call = login(ALICE, KEY);
		assert_eq!(LoginGate::check_pass(&ALICE, &call), Ok(None));
		assert_ok!(Club::admit(&ALICE));
		assert_storage_noop!(pass(ALICE, &call));
	});
}

#[test]
fn an_invalid_login_is_refused_for_members_and_others() {
	run(|| {
		assert_ok!(Club::admit(&ALICE));
		for who in [ALICE, BOB] {
			let solution = solve_with(&puzzle(Purpose::Login), who, ..PARAMETERS.floor);
			refused(who, Call::login { key: KEY, solution }, Refusal::BadSolution);
		}
	});
}

#[test]
fn an_account_has_one_tag_for_each_kind_of_call() {
	run(|| {
		let enrolment = pass(ALICE, &enrol(ALICE)).tag;
		assert_ok!(Club::admit(&ALICE));
		assert_ok!(Club::admit(&BOB));
		let first = pass(ALICE, &login(ALICE, KEY)).tag;
		advance(1);
		assert_eq!(pass(ALICE, &login(ALICE, OTHER_KEY)).tag, first);

		let bobs = pass(BOB, &login(BOB, KEY)).tag;
		accepted(ALICE, login(ALICE, KEY));
		let tags = [enrolment, first, bobs, pass(ALICE, &logout()).tag];
		assert_eq!(std::collections::BTreeSet::from(tags).len(), 4);
	});
}

#[test]
fn effort_buys_priority_and_a_logout_has_none() {
	run(|| {
		let puzzle = puzzle(Purpose::Enrol);
		let priority = |efforts| {
			pass(ALICE, &Call::enrol { solution: solve_with(&puzzle, ALICE, efforts) }).priority
		};
		assert_eq!(priority(64..65), Some(PAR_PRIORITY));
		assert_eq!(priority(128..129), Some(2 * PAR_PRIORITY));

		accepted(BOB, login(BOB, KEY));
		assert_eq!(pass(BOB, &logout()).priority, None);
	});
}

#[test]
fn a_pass_lasts_as_long_as_its_right() {
	run(|| {
		let call = enrol(ALICE);
		accepted(BOB, login(BOB, KEY));
		advance(pass(ALICE, &call).longevity - 1);
		assert_eq!(pass(ALICE, &call).longevity, 1);
		advance(1);
		refused(ALICE, call, Refusal::SolutionAged);
		advance(pass(BOB, &logout()).longevity);
		refused(BOB, logout(), Refusal::NotLoggedIn);
	});
}

#[test]
fn administrators_calls_have_no_pass() {
	run(|| {
		let calls =
			[Call::end_login { who: ALICE }, Call::set_parameters { parameters: PARAMETERS }];
		for call in calls {
			assert_eq!(LoginGate::check_pass(&ALICE, &call), Ok(None));
			assert_eq!(LoginGate::pass_weight(&call), Weight::zero());
		}
		let solution = Solution { anchor: 0, counter: 0 };
		for call in [Call::enrol { solution }, Call::login { key: KEY, solution }, logout()] {
			assert!(LoginGate::pass_weight(&call).all_gt(Weight::zero()));
		}
	});
}

#[test]
fn pool_codes_are_fixed_and_named_like_the_errors() {
	use Refusal::*;
	let refusals = [
		LoginLive,
		NotLoggedIn,
		AlreadyMember,
		NoPlace,
		UnknownAnchor,
		SolutionAged,
		BadSolution,
		SolutionSpent,
		TooSoon,
	];
	for (refusal, code) in refusals.into_iter().zip(64..) {
		assert_eq!(InvalidTransaction::from(refusal), InvalidTransaction::Custom(code));
		assert_eq!(<&str>::from(Error::<Test>::from(refusal)), format!("{refusal:?}"));
	}
}
