use crate::mock::*;
use frame_support::{assert_noop, assert_ok, traits::Hooks};
use pallet_login_gate::{CurrentParameters, Error, Parameters, Purpose};
use sp_runtime::DispatchError::BadOrigin;

fn bad_parameters() -> [(Parameters, Error<Test>); 5] {
	[
		(Parameters { floor: 0, ..PARAMETERS }, Error::ZeroFloor),
		(Parameters { ceiling: 63, ..PARAMETERS }, Error::CeilingBelowFloor),
		(Parameters { target: 0, ..PARAMETERS }, Error::ZeroTarget),
		(Parameters { doubling: 0, ..PARAMETERS }, Error::ZeroDoubling),
		(Parameters { login_lifetime: 0, ..PARAMETERS }, Error::ZeroLoginLifetime),
	]
}

#[test]
fn bad_parameters_in_a_call_get_a_named_error() {
	run(|| {
		for (parameters, error) in bad_parameters() {
			assert_noop!(LoginGate::set_parameters(RuntimeOrigin::root(), parameters), error);
		}
	});
}

#[test]
fn bad_parameters_in_genesis_get_a_named_error() {
	for (parameters, error) in bad_parameters() {
		let panic = std::panic::catch_unwind(|| run_from_genesis(parameters, || ())).unwrap_err();
		let message = panic.downcast::<String>().unwrap();
		assert!(message.ends_with(<&str>::from(error)), "{message}");
	}
}

#[test]
fn only_an_administrator_sets_parameters() {
	run(|| {
		(0..10).for_each(|who| accepted(who, login(who, KEY)));
		let parameters = Parameters { floor: 10, login_lifetime: 3, ..PARAMETERS };
		assert_noop!(LoginGate::set_parameters(RuntimeOrigin::signed(BOB), parameters), BadOrigin);

		assert_ok!(LoginGate::set_parameters(RuntimeOrigin::root(), parameters));
		System::assert_last_event(Event::ParametersSet { parameters }.into());
		assert_eq!(puzzle(Purpose::Login).difficulty, 10);
		assert_eq!(LoginGate::live_login(ALICE).unwrap().expires_at, 25);
	});
}

#[test]
fn a_chain_that_adds_the_pallet_by_an_upgrade_has_usable_parameters() {
	run(|| {
		CurrentParameters::<Test>::kill();
		assert_eq!(CurrentParameters::<Test>::get().validate(), Ok(()));
	});
}

#[test]
#[should_panic(expected = "already too old")]
fn a_lifetime_too_short_to_use_fails_the_integrity_test() {
	SolutionLifetime::set(3);
	<LoginGate as Hooks<u64>>::integrity_test();
}

#[test]
#[should_panic(expected = "outlasts the block hashes")]
fn a_lifetime_beyond_the_kept_hashes_fails_the_integrity_test() {
	SolutionLifetime::set(1_000);
	<LoginGate as Hooks<u64>>::integrity_test();
}
