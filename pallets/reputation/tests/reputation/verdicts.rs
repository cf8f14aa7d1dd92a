//! What a check decides, and what that does to scores.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::{
	format::{
		content::{Content, CHUNK_SIZE},
		receipt::Receipt,
	},
	AgentStatus::*,
	Cause, Fault, Role,
	Verdict::*,
};

fn all_scores() -> Vec<u64> {
	let mut scores = vec![score(Role::Agent, AGENT), score(Role::Client, CLIENT)];
	scores.extend(VOTERS.map(|who| score(Role::Witness, who)));
	scores
}

#[test]
fn an_honest_agent_passes_and_everyone_gains() {
	on_chain(|| {
		pass_check();
		assert!(events().contains(&Event::VerdictReached {
			check: 0,
			agent: AGENT,
			client: CLIENT,
			cause: Cause::Witnessed,
			verdict: Passed,
			bytes: LENGTH,
			proven_bytes: Some(LENGTH),
		}));
		assert_eq!(all_scores(), [100, 20, 50, 50, 50, 50]);
		assert_eq!(status(AGENT), Some(Vetted));
		assert_eq!(Reputation::standing(VOTERS[0]).witness.progress.bytes, LENGTH);
	});
}

#[test]
fn every_way_to_tamper_is_caught() {
	let mut changed = file();
	changed[5_000] ^= 1;
	let inflated = Content { length: LENGTH + 1, ..Content::of(&file()) };
	let cut = Content::of(&file()[..9_999]);
	for content in [Content::of(&changed), Content::of(&padded()), cut, inflated] {
		on_chain(|| {
			pass_check();
			let check = open_with(Receipt { content, ..draft(AGENT, &[]) });
			assert_eq!(play(check, honest), [Tampered]);
			assert_eq!(all_scores(), [0, 40, 100, 100, 100, 100]);
			assert_eq!(status(AGENT), Some(Caught));
		});
	}
}

#[test]
fn empty_bodies_and_sizes_around_a_chunk_pass() {
	for length in [0, 1, CHUNK_SIZE - 1, CHUNK_SIZE, CHUNK_SIZE + 1, 4 * CHUNK_SIZE] {
		let body = bytes(length, 0);
		on_chain(|| assert_eq!(play(open(&body), |_| Conduct::Holds(body.clone())), [Passed]));
	}
}

#[test]
fn one_liar_of_four_changes_no_verdict_and_dissent_costs_nothing() {
	for (delivered, verdict) in [(file(), Passed), (padded(), Tampered)] {
		on_chain(|| {
			pass_check();
			let liar = all_but(VOTERS[0], Conduct::Holds(padded()));
			assert_eq!(play(open(&delivered), liar), [verdict]);
			assert_eq!((score(Role::Witness, VOTERS[0]), strikes(VOTERS[0])), (50, 0));
			assert_eq!(score(Role::Witness, VOTERS[1]), 100);
		});
	}
}

#[test]
fn a_witness_that_copies_a_commitment_and_its_proof_earns_nothing() {
	for body in [file(), bytes(10, 0)] {
		on_chain(|| {
			let check = open(&body);
			let copier = until_drawn(check)[3];
			let conduct = |who| match who == copier {
				true => Conduct::Copies(body.clone()),
				false => Conduct::Holds(body.clone()),
			};
			assert_eq!(play(check, conduct), [Passed]);
			let fault = Fault::FalseProof;
			assert!(events().contains(&Event::WitnessPenalised { check, witness: copier, fault }));
			assert_eq!(score(Role::Witness, copier), 0);
			assert_eq!(Reputation::standing(copier).witness.progress.bytes, 0);
		});
	}
}

#[test]
fn only_proven_commitments_count() {
	on_chain(|| {
		let conduct = |who| if who < VOTERS[2] { Conduct::Vanishes(file()) } else { honest(who) };
		assert_eq!(play(open(&file()), conduct), [Inconclusive]);
		assert_eq!(VOTERS.map(strikes), [1, 1, 0, 0]);
	});
}

#[test]
fn an_origin_that_gives_everyone_different_bytes_costs_nobody_anything() {
	on_chain(|| {
		pass_check();
		let before = all_scores();
		assert_eq!(play(open(&file()), |who| Conduct::Holds(bytes(5_000, who))), [Inconclusive]);
		assert_eq!(all_scores(), before);
		assert_eq!((status(AGENT), VOTERS.map(strikes)), (Some(Vetted), [0; 4]));
	});
}

#[test]
fn abstaining_ends_a_check_early_and_costs_nothing() {
	on_chain(|| {
		let check = open(&file());
		until_drawn(check);
		let drawn = System::block_number();
		assert_eq!(play(check, |_| Conduct::Abstains), [Inconclusive]);
		assert_eq!((System::block_number(), VOTERS.map(strikes)), (drawn + 1, [0; 4]));
	});
}

#[test]
fn witnesses_that_time_out_lose_and_the_agent_does_not() {
	on_chain(|| {
		(0..4).for_each(|_| pass_check());
		assert_eq!(play(open(&padded()), |_| Conduct::Absent), [Inconclusive]);
		assert_eq!(all_scores(), [400, 80, 50, 50, 50, 50]);
		assert_eq!(status(AGENT), Some(Vetted));
	});
}

#[test]
fn a_witness_that_restarts_between_commitment_and_proof_is_credited() {
	on_chain(|| {
		let check = open(&file());
		until_drawn(check);
		// It is down from its commitment until the last block for a proof, and then knows only the
		// body and what the runtime API tells it.
		let late = VOTERS[0];
		let mut proof = None;
		while proof.is_none() {
			act(check, &all_but(late, Conduct::Vanishes(file())));
			next_block();
			proof = answer(check, late, &honest(late));
		}
		act(check, &all_but(late, Conduct::Absent));
		run_blocks(Reputation::parameters().prove_period);
		send_free(late, proof.unwrap());
		assert_eq!(play(check, honest), [Passed]);
		assert_eq!((score(Role::Witness, late), strikes(late)), (50, 0));
	});
}

#[test]
fn newcomers_earn_credit_but_have_no_vote() {
	on_chain(|| {
		join(NEWCOMER);
		join(NEWCOMER + 1);
		let two_voters = |who| if who < VOTERS[2] { Conduct::Abstains } else { honest(who) };
		assert_eq!(play(open(&file()), two_voters), [Inconclusive]);
		assert_eq!(play(open(&file()), all_but(NEWCOMER + 1, Conduct::Holds(padded()))), [Passed]);
		assert_eq!([NEWCOMER, NEWCOMER + 1].map(|who| score(Role::Witness, who)), [50, 0]);
	});
}

#[test]
fn a_decoy_mismatch_is_judged_by_witnesses_and_recorded_with_its_cause() {
	// A client's wrong expectation does not hurt an honest agent.
	for (delivered, expected, verdict) in [(padded(), file(), Tampered), (file(), padded(), Passed)]
	{
		on_chain(|| {
			let report = |expected: &[u8]| {
				let receipt = receipt(AGENT, &delivered);
				Reputation::open_decoy_check(signed(CLIENT), receipt, Content::of(expected))
			};
			assert_noop!(report(&delivered), Error::DecoyMatches);
			assert_ok!(report(&expected));
			assert_eq!(play(0, honest), [verdict]);
			assert!(matches!(events()[0], Event::VerdictReached { cause: Cause::Decoy, .. }));
		});
	}
}

#[test]
fn receipts_that_agree_credit_both_agents_a_little_and_vet_neither() {
	on_chain(|| {
		let (first, second) = (receipt(AGENT, &file()), receipt(OTHER_AGENT, &file()));
		assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first.clone(), second));
		let agents = [AGENT, OTHER_AGENT];
		assert_eq!(events(), [Event::ReceiptsAgreed { client: CLIENT, agents, bytes: LENGTH }]);
		assert_eq!(
			agents.map(|who| (score(Role::Agent, who), status(who))),
			[(10, Some(Unvetted)); 2]
		);
		assert!(Reputation::overview().open_checks.is_empty());
		assert_noop!(Reputation::open_check(signed(CLIENT), first), Error::ReceiptUsed);
	});
}

#[test]
fn a_duplicate_conflict_blames_only_whom_the_witnesses_find_against() {
	for (first, verdict, after) in [(file(), Passed, Vetted), (vec![1], Tampered, Caught)] {
		on_chain(|| {
			let (first, second) = (receipt(AGENT, &first), receipt(OTHER_AGENT, &padded()));
			assert_ok!(Reputation::open_duplicate_check(signed(CLIENT), first, second));
			assert_eq!([AGENT, OTHER_AGENT].map(status), [Some(Unvetted); 2]);
			assert_eq!(play(0, honest), [verdict, Tampered]);
			assert_eq!([AGENT, OTHER_AGENT].map(status), [Some(after), Some(Caught)]);
			assert_eq!(score(Role::Client, CLIENT), 20);
		});
	}
}

#[test]
fn an_inconclusive_check_is_reopened_once_by_its_client_in_time() {
	on_chain(|| {
		let reopen = |who, check| Reputation::reopen_check(signed(who), check);
		let inconclusive = |check| assert_eq!(play(check, |_| Conduct::Abstains), [Inconclusive]);
		inconclusive(open(&padded()));
		assert_noop!(reopen(NEWCOMER, 0), Error::NotTheClient);
		assert_ok!(reopen(CLIENT, 0));
		assert_noop!(reopen(CLIENT, 0), Error::NotReopenable);
		inconclusive(1);
		assert_noop!(reopen(CLIENT, 1), Error::NotReopenable);

		inconclusive(open(&padded()));
		run_blocks(20);
		assert_noop!(reopen(CLIENT, 2), Error::NotReopenable);

		inconclusive(open(&padded()));
		run_blocks(19);
		assert_ok!(reopen(CLIENT, 3));
		assert_eq!(play(4, honest), [Tampered]);
		assert_noop!(reopen(CLIENT, 4), Error::NotReopenable);
	});
}

#[test]
fn removing_an_origin_voids_its_open_checks() {
	on_chain(|| {
		let check = open(&padded());
		assert_ok!(Reputation::remove_origin(root(), url(ORIGIN)));
		assert_eq!(play(check, honest), [Inconclusive]);
		assert_noop!(Reputation::reopen_check(signed(CLIENT), check), Error::UnknownOrigin);
	});
}

#[test]
fn one_owner_of_client_agent_and_witnesses_gains_no_more_than_the_cap() {
	on_chain(|| {
		configure(|p| p.points.epoch_cap = 120);
		(0..8).for_each(|_| pass_check());
		assert!(System::block_number() < 100);
		assert_eq!(all_scores(), [120; 6]);
		jump_to(100);
		pass_check();
		assert_eq!(all_scores(), [220, 140, 170, 170, 170, 170]);
	});
}
