use crate::mock::*;
use frame_support::{assert_ok, assert_storage_noop, traits::Hooks, weights::Weight};
use pallet_login_gate::{weights::SubstrateWeight, Logins, Parameters, Purpose, Spent, WeightInfo};

type Weights = SubstrateWeight<Test>;

/// The numbers of spent solutions and of logins in storage.
fn stored() -> (usize, usize) {
	(Spent::<Test>::iter_keys().count(), Logins::<Test>::iter_keys().count())
}

#[test]
fn records_go_in_the_block_in_which_they_run_out() {
	// Block 256 is where an order by little-endian keys would go wrong.
	run_from_genesis(PARAMETERS, || {
		advance(235);
		let expires_at = puzzle(Purpose::Login).expires_at;
		accepted(ALICE, login(ALICE, KEY));
		advance(1);
		accepted(BOB, login(BOB, KEY));

		advance(expires_at - now());
		assert_eq!(stored(), (2, 2));
		advance(1);
		assert_eq!(stored(), (1, 2));

		advance(255 - now());
		assert_eq!(stored(), (0, 2));
		LoginGate::on_idle(now(), Weight::MAX);
		System::assert_last_event(Event::LoginExpired { who: ALICE }.into());
		assert_eq!(stored(), (0, 1));
	});
}

#[test]
fn a_block_prunes_no_more_than_the_limit() {
	run(|| {
		(0..12).for_each(|who| accepted(who, login(who, KEY)));
		advance_unpruned(30);
		for left in [7, 2, 0] {
			advance(1);
			assert_eq!(stored(), (left, left));
		}
	});
}

#[test]
fn pruning_stays_within_the_weight_that_is_left() {
	run(|| {
		(0..4).for_each(|who| accepted(who, login(who, KEY)));
		advance_unpruned(30);
		assert_storage_noop!(assert_eq!(LoginGate::on_idle(now(), Weight::zero()), Weight::zero()));

		let limit = Weights::prune_base() + Weights::prune_solution() * 3;
		assert_eq!(LoginGate::on_idle(now(), limit), limit);
		assert_eq!(stored(), (1, 4));

		let rest = Weights::prune_base() + Weights::prune_solution() + Weights::prune_login() * 4;
		assert_eq!(LoginGate::on_idle(now(), Weight::MAX), rest);
		assert_eq!(stored(), (0, 0));
	});
}

#[test]
fn a_long_login_does_not_hold_up_a_later_short_one() {
	run(|| {
		accepted(ALICE, login(ALICE, KEY));
		let parameters = Parameters { login_lifetime: 1, ..PARAMETERS };
		assert_ok!(LoginGate::set_parameters(RuntimeOrigin::root(), parameters));
		accepted(BOB, login(BOB, KEY));
		advance(2);
		assert_eq!(Logins::<Test>::iter_keys().collect::<Vec<_>>(), [ALICE]);
	});
}
