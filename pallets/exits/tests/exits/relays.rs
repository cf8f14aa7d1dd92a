//! Bonds and approvals.

use crate::mock::*;
use frame_support::{assert_noop, assert_ok};
use pallet_exits::{Departure, Error, Refusal, RelayRights, Role};
use sp_runtime::DispatchError;

#[test]
fn a_bond_makes_a_relay_until_it_is_given_up_and_comes_back_later() {
	run(|| {
		refused(FUNDED, as_relay(FUNDED), Refusal::NotRelay);
		assert_noop!(dispatch(FUNDED, Call::unbond_relay {}), Error::<Test>::NotBonded);
		assert!(!accepted(FUNDED, Call::bond_relay {}));
		assert!(accepted(FUNDED, as_relay(FUNDED)));
		assert_eq!((listed(Role::Relay), Balances::free_balance(FUNDED)), (vec![FUNDED], 2 * BOND));

		accepted(FUNDED, Call::unbond_relay {});
		assert!(listed(Role::Relay).is_empty());
		assert_noop!(dispatch(FUNDED, Call::unbond_relay {}), Error::<Test>::NotBonded);
		assert_noop!(dispatch(FUNDED, Call::bond_relay {}), Error::<Test>::AlreadyBonded);

		go_to(PARAMETERS.unbond_period);
		assert_eq!(Balances::free_balance(FUNDED), 2 * BOND);
		go_to(now() + 1);
		assert_eq!(Balances::free_balance(FUNDED), 3 * BOND);
		assert!(events().contains(&Event::Delisted { agent: FUNDED, reason: Departure::NotRelay }));
		assert!(!RelayRights::<Test>::contains_key(FUNDED));
	});
}

#[test]
fn a_bond_needs_funds() {
	run(|| {
		assert!(dispatch(EXIT, Call::bond_relay {}).is_err());
		refused(EXIT, as_relay(EXIT), Refusal::NotRelay);
	});
}

#[test]
fn an_approval_is_the_administrators_to_give_and_to_withdraw() {
	run(|| {
		let own = Call::approve_relay { relay: EXIT, approved: true };
		assert_noop!(dispatch(EXIT, own), DispatchError::BadOrigin);
		accepted(APPROVED, as_relay(APPROVED));
		assert_eq!(listed(Role::Relay), [APPROVED]);

		assert_ok!(Exits::approve_relay(RuntimeOrigin::root(), APPROVED, false));
		assert!(listed(Role::Relay).is_empty());
		assert!(!RelayRights::<Test>::contains_key(APPROVED));
	});
}
