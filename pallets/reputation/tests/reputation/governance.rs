//! Parameters and origins, by call and in genesis.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{Parameters, Verdict};
use sp_runtime::DispatchError::BadOrigin;

type Spoil = fn(&mut Parameters<u64>);

fn bad_parameters() -> Vec<(Spoil, Error)> {
	vec![
		(|p| p.voting_seats = 0, Error::ZeroVotingSeats),
		(|p| p.voting_seats = 31, Error::TooManySeats),
		(|p| p.newcomer_seats = u32::MAX, Error::TooManySeats),
		(|p| p.entropy_blocks = 1, Error::TooFewEntropyBlocks),
		(|p| p.commit_period = 1, Error::PhaseTooShort),
		(|p| p.prove_period = 0, Error::PhaseTooShort),
		(|p| p.epoch_length = 0, Error::ZeroEpochLength),
		(|p| p.reopen_period = 0, Error::ZeroPeriod),
		(|p| p.bar_period = 0, Error::ZeroPeriod),
		(|p| p.newcomer_term = 0, Error::ZeroPeriod),
		(|p| p.record_lifetime = 0, Error::ZeroPeriod),
		(|p| p.unbond_period = 0, Error::ZeroPeriod),
		(|p| p.max_checks_per_client = 0, Error::ZeroCheckLimit),
		(|p| p.max_checks_per_origin = 0, Error::ZeroCheckLimit),
		(|p| p.max_strikes = 0, Error::ZeroStrikes),
		(|p| p.points.epoch_cap = 99, Error::CapBelowGain),
		(|p| p.graduation.byte_cost = 0, Error::ZeroGraduationTerm),
		(|p| p.graduation.threshold = 0, Error::ZeroGraduationTerm),
		(|p| p.graduation.min_bytes = 0, Error::ZeroGraduationTerm),
		(|p| p.graduation.min_epochs = 0, Error::ZeroGraduationTerm),
		(|p| p.graduation.min_checks = 0, Error::ZeroGraduationTerm),
		(|p| p.graduation.epoch_byte_cap = 0, Error::ZeroGraduationTerm),
		(|p| p.voter_bond = 0, Error::ZeroDeposit),
		(|p| p.agent_deposit = 0, Error::ZeroDeposit),
	]
}

#[track_caller]
fn genesis_fails(spoil: impl FnOnce(&mut Genesis), error: &Error) {
	let mut genesis = genesis();
	spoil(&mut genesis);
	let build = std::panic::AssertUnwindSafe(|| on_chain_from(genesis, || ()));
	let message = *std::panic::catch_unwind(build).unwrap_err().downcast::<String>().unwrap();
	assert!(message.ends_with(&format!("invalid: {error:?}")), "{message}");
}

#[test]
fn a_bad_parameter_gets_a_named_error_by_call_and_in_genesis() {
	for (spoil, error) in bad_parameters() {
		genesis_fails(|genesis| spoil(&mut genesis.parameters), &error);
		on_chain(|| {
			let mut parameters = Box::new(Reputation::parameters());
			spoil(&mut parameters);
			assert_noop!(Reputation::set_parameters(root(), parameters), error);
		});
	}
}

#[test]
fn a_bad_list_in_genesis_gets_a_named_error() {
	genesis_fails(|genesis| genesis.origins.push("files.example".into()), &Error::MalformedUrl);
	genesis_fails(|genesis| genesis.origins.push(ORIGIN.into()), &Error::OriginExists);
	genesis_fails(|genesis| genesis.voters.push(VOTERS[0]), &Error::AlreadyInPool);
	genesis_fails(|genesis| genesis.agents.push(AGENT), &Error::AlreadyRegistered);
}

#[test]
fn origins_are_parsed_listed_once_and_bounded() {
	on_chain(|| {
		let add = |text| Reputation::add_origin(root(), url(text));
		assert_noop!(add("https://FILES.example:443/"), Error::OriginExists);
		assert_noop!(add("https://a.example/pub"), Error::OriginHasPath);
		assert_noop!(add("ftp://a.example"), Error::MalformedUrl);
		assert_noop!(Reputation::remove_origin(root(), url("http://a")), Error::UnknownOrigin);
		assert_ok!(add("http://a"));
		assert_ok!(add("http://[::1]:81"));
		assert_noop!(add("http://b"), Error::TooManyOrigins);
		assert_ok!(Reputation::remove_origin(root(), url("http://a:80")));
		let mut listed: Vec<_> = Reputation::origins().iter().map(ToString::to_string).collect();
		listed.sort();
		assert_eq!(listed, ["http://[::1]:81", "https://files.example:443"]);
	});
}

#[test]
fn only_the_administrator_governs() {
	on_chain(|| {
		let user = || signed(CLIENT);
		assert_noop!(Reputation::set_parameters(user(), Default::default()), BadOrigin);
		assert_noop!(Reputation::add_origin(user(), url("http://a")), BadOrigin);
		assert_noop!(Reputation::remove_origin(user(), url(ORIGIN)), BadOrigin);
		assert_noop!(Reputation::set_approval(user(), CLIENT, true), BadOrigin);
		assert_noop!(Reputation::bar_witness(user(), VOTERS[0], 1), BadOrigin);
		assert_noop!(Reputation::clear_agent(user(), AGENT), BadOrigin);
	});
}

#[test]
fn an_open_check_keeps_its_seats_and_its_quorum() {
	on_chain(|| {
		let check = open(&file());
		configure(|p| p.voting_seats = 16);
		assert_eq!(play(check, all_but(VOTERS[0], Conduct::Abstains)), [Verdict::Passed]);
	});
}
