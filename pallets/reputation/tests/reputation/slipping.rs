//! What a cheating agent cannot gain.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{
	format::{
		content::Content,
		receipt::Receipt,
		request::{ByteRange, Request},
	},
	Admission,
	AgentStatus::*,
	Cause, Role,
	Verdict::{self, *},
};
use sp_runtime::DispatchError::BadOrigin;

const EXIT: u64 = FUNDED[0];

/// A receipt for the bytes 10 to 109, with a body of `length`.
fn ranged(agent: u64, length: usize) -> Receipt<u64, u64> {
	let range = Some(ByteRange { first: 10, last: 109 });
	let request = Request::new(&format!("{ORIGIN}/file.bin"), range).unwrap();
	Receipt { request, status: 206, ..draft(agent, &bytes(length, 0)) }
}

fn verdicts() -> Vec<Verdict> {
	let verdict = |event| match event {
		Event::VerdictReached { verdict, .. } => Some(verdict),
		_ => None,
	};
	events().into_iter().filter_map(verdict).collect()
}

fn agree() {
	let (first, second) = (receipt(AGENT, &[]), receipt(OTHER_AGENT, &[]));
	assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first, second));
}

#[test]
fn a_receipt_longer_than_its_range_convicts_at_once_and_burns_the_deposit() {
	let ways: [fn(_) -> _; 3] = [
		|receipt| Reputation::open_check(signed(CLIENT), receipt),
		|receipt| Reputation::open_decoy_check(signed(CLIENT), receipt, Content::of(&[])),
		|receipt| Reputation::queue_check(signed(CLIENT), receipt, None, Admission::Free),
	];
	for (send, http_status) in ways.into_iter().zip([206, 200, 206]) {
		on_chain(|| {
			assert_ok!(Reputation::register_agent(signed(EXIT)));
			// It needs no voter, no room and no listed origin.
			VOTERS.into_iter().for_each(|who| Reputation::leave_pool(signed(who)).unwrap());
			assert_ok!(Reputation::remove_origin(root(), url(ORIGIN)));
			let issued = Balances::total_issuance();

			assert_ok!(send(sign(Receipt { status: http_status, ..ranged(EXIT, 101) })));
			assert_eq!((verdicts(), status(EXIT)), (vec![Tampered], Some(Caught)));
			assert!(events().contains(&Event::DepositForfeited { agent: EXIT, amount: 100 }));
			assert!(Reputation::overview().open_checks.is_empty());

			assert_ok!(Reputation::clear_agent(root(), EXIT));
			assert_ok!(Reputation::deregister_agent(signed(EXIT)));
			run_blocks(RECEIPT_LIFETIME + 1);
			assert_eq!((status(EXIT), Balances::free_balance(EXIT)), (None, BALANCE - 100));
			assert_eq!(Balances::total_issuance(), issued - 100);
		});
	}
}

#[test]
fn a_full_range_a_long_error_page_and_a_false_body_forfeit_nothing() {
	on_chain(|| {
		assert_ok!(Reputation::register_agent(signed(EXIT)));
		let error_page = sign(Receipt { status: 404, ..ranged(EXIT, 500) });
		assert_noop!(Reputation::open_check(signed(CLIENT), error_page), Error::StatusNotCheckable);
		let endless = Request {
			range: Some(ByteRange { first: 0, last: u64::MAX }),
			..ranged(EXIT, 0).request
		};
		assert!(!Receipt { request: endless, ..ranged(EXIT, 500) }.is_overlong());
		assert_eq!(play(open_with(ranged(EXIT, 100)), honest), [Tampered]);
		assert_eq!(Balances::reserved_balance(EXIT), 100);
	});
}

#[test]
fn an_overlong_receipt_is_no_better_for_being_one_of_two() {
	for (other, expected) in [(101, [Tampered, Tampered]), (100, [Tampered, Inconclusive])] {
		on_chain(|| {
			let (first, second) = (sign(ranged(AGENT, 101)), sign(ranged(OTHER_AGENT, other)));
			assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first, second.clone()));
			assert_eq!(verdicts(), expected);
			// A receipt that was not judged is still evidence.
			let is_usable = Reputation::open_check(signed(CLIENT), second).is_ok();
			assert_eq!(is_usable, expected[1] == Inconclusive);
		});
	}
}

#[test]
fn a_true_receipt_that_came_with_a_false_body_earns_nothing() {
	on_chain(|| {
		let received = Content::of(&padded());
		assert_ok!(Reputation::open_decoy_check(signed(CLIENT), receipt(AGENT, &file()), received));
		assert_eq!(play(0, honest), [Passed]);
		assert!(matches!(events()[0], Event::VerdictReached { cause: Cause::Decoy, .. }));
		assert_eq!((score(Role::Agent, AGENT), status(AGENT)), (0, Some(Unvetted)));
	});
}

#[test]
fn a_caught_agents_receipts_earn_neither_an_accomplice_nor_a_client_anything() {
	on_chain(|| {
		assert_eq!(play(open(&padded()), honest), [Tampered]);
		next_block();
		agree();
		assert_eq!(events(), []);
		assert_eq!(play(open(&padded()), honest), [Tampered]);
		assert_eq!((score(Role::Agent, OTHER_AGENT), score(Role::Client, CLIENT)), (0, 20));
		let queued =
			|| Reputation::queue_check(signed(CLIENT), receipt(AGENT, &[]), None, Admission::Free);
		assert_noop!(queued(), Error::AgentCaught);
	});
}

#[test]
fn the_cap_holds_for_checks_and_agreements_and_lets_a_higher_score_decay() {
	on_chain(|| {
		(0..3).for_each(|_| pass_check());
		assert_noop!(Reputation::set_check_cap(signed(CLIENT), Some(1)), BadOrigin);
		assert_ok!(Reputation::set_check_cap(root(), Some(1)));
		let scores = || [AGENT, OTHER_AGENT].map(|agent| score(Role::Agent, agent));
		let farm = || {
			agree();
			for agent in [AGENT, OTHER_AGENT, AGENT, OTHER_AGENT] {
				play(open_with(draft(agent, &file())), honest);
			}
			agree();
		};
		farm();
		assert_eq!(scores(), [300, 100]);
		jump_to(HALF_LIFE.into());
		assert_eq!(scores(), [150, 50]);
		farm();
		assert_eq!(scores(), [150, 100]);

		assert_ok!(Reputation::set_check_cap(root(), None));
		pass_check();
		assert_eq!(scores(), [250, 100]);
	});
}

#[test]
fn audit_points_lie_on_top_of_those_from_checks_and_go_without_them() {
	on_chain(|| {
		assert_ok!(Reputation::set_check_cap(root(), Some(1)));
		let agent = || score(Role::Agent, AGENT);
		Reputation::set_audit_points(&AGENT, 8_000);
		pass_check();
		pass_check();
		assert_eq!(agent(), 8_100);
		Reputation::set_audit_points(&AGENT, 4_000);
		assert_eq!(agent(), 4_100);
		jump_to(HALF_LIFE.into());
		assert_eq!(agent(), 2_050);
		Reputation::set_audit_points(&AGENT, 0);
		assert_eq!(agent(), 50);

		Reputation::set_audit_points(&CLIENT, 8_000);
		assert_eq!(score(Role::Agent, CLIENT), 0);
	});
}
