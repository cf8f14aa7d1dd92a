//! Announcing, and how listings end.

use crate::mock::*;
use frame_support::{assert_noop, assert_ok};
use pallet_exits::{
	api::PAGE, Departure, Entries, Error, Parameters, Ports, Refusal, Role, Sampled, Service,
	FREE_ANNOUNCEMENTS, MAX_SCORE,
};
use sp_runtime::{DispatchError, Percent};

#[test]
fn an_agent_is_listed_unranked_and_can_move() {
	run(|| {
		accepted(EXIT, as_exit(EXIT));
		let expires_at = 1 + PARAMETERS.lease;
		assert_eq!(events(), [Event::Announced { agent: EXIT, role: Role::Exit, expires_at }]);
		assert!(!standing(EXIT).ranked && !standing(EXIT).drawable());

		let web = Service::Exit(Ports::listed(vec![443, 80, 443]).unwrap());
		accepted(EXIT, announce_with(EXIT, web.clone(), |it| it.port = 9));
		let announcement = Exits::listing(EXIT).unwrap().announcement;
		assert_eq!((announcement.port, announcement.service), (9, web));
		assert_eq!((listed(Role::Exit), listed(Role::Relay)), (vec![EXIT], vec![]));
	});
}

#[test]
fn bad_announcements_are_refused_with_their_cause() {
	run(|| {
		let any = || Service::Exit(Ports::Any);
		refused(1, as_exit(1), Refusal::NotAgent);
		refused(EXIT, as_relay(EXIT), Refusal::NotRelay);
		refused(EXIT, announce_with(EXIT, any(), |it| it.port = 0), Refusal::BadAddress);
		for host in ["", "a b", "a/b", "u@h", "fe80::1%eth0", "[::1]", "a\u{1b}[2J", "é.example"] {
			let host = host.as_bytes().to_vec().try_into().unwrap();
			refused(EXIT, announce_with(EXIT, any(), |it| it.host = host), Refusal::BadAddress);
		}
		for ports in [vec![], vec![0], vec![443, 80], vec![80, 80]] {
			let service = Service::Exit(Ports::Listed(ports.try_into().unwrap()));
			refused(EXIT, announce_with(EXIT, service, |_| {}), Refusal::BadPorts);
		}
	});
}

#[test]
fn nobody_lists_anothers_key_even_with_its_announcement_from_the_pool() {
	run(|| refused(EXIT + 1, as_exit(EXIT), Refusal::BadKeyProof));
}

#[test]
fn a_few_announcements_a_round_are_free_whatever_their_role() {
	run(|| {
		for _ in 0..2 {
			let calls = [as_exit(APPROVED), as_relay(APPROVED)].into_iter().cycle().take(6);
			let free = calls.filter(|call| accepted(APPROVED, call.clone())).count();
			assert_eq!(free, FREE_ANNOUNCEMENTS as usize);
			let again = now() + LENGTH;
			assert_eq!(Exits::announces_free_at(APPROVED), Some(again));
			go_to(again - 1);
			assert_eq!(Exits::announces_free_at(APPROVED), None);
			go_to(again);
		}
	});
}

#[test]
fn a_listing_that_is_not_renewed_goes_with_its_samples_and_its_score() {
	run_with(Parameters { lease: 4 * LENGTH, ..PARAMETERS }, || {
		let exits = list_exits(2);
		audit(1..4, |_, _| FAST);
		accepted(exits[1], as_exit(exits[1]));
		go_to(4 * LENGTH);
		assert_eq!(listed(Role::Exit), exits);
		assert!(Scores::take().contains(&(EXIT, MAX_SCORE)));

		// The query does not wait for the hook.
		System::set_block_number(u64::from(now()) + 1);
		assert_eq!(listed(Role::Exit), [exits[1]]);
		go_to(now() + 2);
		assert!(events().contains(&Event::Delisted { agent: EXIT, reason: Departure::Expired }));
		assert!(!Entries::<Test>::contains_key(EXIT) && !Sampled::<Test>::contains_key(EXIT));
		assert_eq!(Scores::get(), [(EXIT, 0)]);
		assert_eq!(standing(exits[1]).score, MAX_SCORE);
	});
}

#[test]
fn an_agent_that_is_caught_is_left_out_at_once() {
	run(|| {
		list_exits(1);
		Expelled::set([EXIT].into());
		assert_eq!((Exits::listing(EXIT), listed(Role::Exit)), (None, vec![]));
		go_to(2);
		assert!(events().contains(&Event::Delisted { agent: EXIT, reason: Departure::NotAgent }));
	});
}

#[test]
fn pages_cover_a_long_directory_once() {
	run(|| {
		let exits = list_exits(u64::from(PAGE) + 3);
		let first = Exits::listings(Role::Exit, 0);
		let second = Exits::listings(Role::Exit, first.next.unwrap());
		assert_eq!(second.next, None);
		assert!(first.items.iter().chain(&second.items).map(|it| it.account).eq(exits));
		assert_eq!(Exits::listings(Role::Exit, u32::MAX).items, []);
	});
}

#[test]
fn only_the_administrator_sets_parameters_and_only_usable_ones() {
	run(|| {
		let set = |parameters| Exits::set_parameters(RuntimeOrigin::root(), parameters);
		let (good, half) = (PARAMETERS, Percent::from_percent(50));
		for (parameters, error) in [
			(Parameters { entropy_blocks: 1, ..good }, Error::<Test>::BadRoundLength),
			(Parameters { round_length: 7, ..good }, Error::BadRoundLength),
			(Parameters { audits: 17, ..good }, Error::BadAuditCount),
			(Parameters { max_voids: good.audits, ..good }, Error::BadAuditCount),
			(Parameters { min_samples: 0, ..good }, Error::BadSampleCount),
			(Parameters { min_samples: 65, ..good }, Error::BadSampleCount),
			(Parameters { max_failures: half, ..good }, Error::BadFailureShare),
			(Parameters { lease: 3 * LENGTH - 1, ..good }, Error::LifetimeTooShort),
			(Parameters { sample_lifetime: 0, ..good }, Error::LifetimeTooShort),
			(Parameters { speed_cap: 0, ..good }, Error::ZeroParameter),
			(Parameters { relay_bond: 0, ..good }, Error::ZeroParameter),
			(Parameters { unbond_period: 0, ..good }, Error::ZeroParameter),
		] {
			assert_noop!(set(parameters), error);
		}
		let parameters = Parameters::public(5);
		assert_noop!(dispatch(1, Call::set_parameters { parameters }), DispatchError::BadOrigin);
		assert_ok!(set(parameters));
		assert_eq!(Exits::parameters(), parameters);
	});
}
