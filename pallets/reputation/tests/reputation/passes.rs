//! A seat as the right to one free answer.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_storage_noop, traits::UnfilteredDispatchable};
use pallet_bandwidth_reputation::{
	api::Duty,
	format::content::{Commitment, Content, MAX_LENGTH},
	Fault, SeatPass,
	SeatRefusal::{self, *},
	Verdict,
};

/// What the pool says on top of the current block: the number is one more, and no hook has run.
fn in_pool(who: u64, call: &Call) -> Result<Option<SeatPass<u64>>, SeatRefusal> {
	let best = System::block_number();
	System::set_block_number(best + 1);
	let pass = Reputation::seat_pass(&who, call);
	System::set_block_number(best);
	pass
}

#[track_caller]
fn refused(who: u64, call: Call, refusal: SeatRefusal) {
	assert_eq!(Reputation::seat_pass(&who, &call), Err(refusal));
	assert_eq!(SeatRefusal::from_code(refusal as u8), Some(refusal));
	let result = || call.dispatch_bypass_filter(signed(who)).map_err(|failure| failure.error);
	assert_noop!(result(), Error::from(refusal));
}

fn commit(length: u64) -> Call {
	let content = Content { length, root: [1; 32] };
	Call::commit { check: 0, commitment: Commitment { content, seat_root: [2; 32] } }
}

fn empty_proof() -> Call {
	Call::prove { check: 0, proof: Default::default() }
}

#[test]
fn the_pass_and_the_call_refuse_alike() {
	on_chain(|| {
		let [first, second, third, _] = VOTERS;
		assert_eq!(Reputation::seat_pass(&first, &Call::join_pool {}), Ok(None));
		refused(first, commit(1), UnknownCheck);
		open(&[]);
		refused(first, commit(1), TooEarly);
		until_drawn(0);
		refused(NEWCOMER, commit(1), NotSeated);
		refused(first, commit(MAX_LENGTH + 1), BodyTooLong);
		refused(first, empty_proof(), NothingCommitted);
		send_free(first, commit(MAX_LENGTH));
		send_free(second, Call::abstain { check: 0 });
		refused(first, Call::abstain { check: 0 }, AlreadyAnswered);
		refused(second, commit(1), AlreadyAnswered);
		refused(first, empty_proof(), TooEarly);
		run_blocks(7);
		refused(third, commit(1), TooLate);
	});
}

#[test]
fn a_false_proof_succeeds_uses_the_seat_up_and_costs_the_witness() {
	on_chain(|| {
		let (check, witness) = (open(&file()), VOTERS[0]);
		until_drawn(check);
		act(check, &honest);
		run_blocks(4);
		let true_proof = answer(check, witness, &honest(witness)).unwrap();
		send_free(witness, empty_proof());
		assert!(events().contains(&Event::ProofChecked { check, witness, valid: false }));
		refused(witness, true_proof, AlreadyAnswered);
		assert_eq!(play(check, honest), [Verdict::Passed]);
		let fault = Fault::FalseProof;
		assert!(events().contains(&Event::WitnessPenalised { check, witness, fault }));
	});
}

#[test]
fn whatever_the_api_asks_for_is_taken_by_the_pool_and_by_the_next_block() {
	for commit_delay in 0..6 {
		for prove_delay in 0..4 {
			on_chain(|| {
				let (check, who) = (open(&file()), VOTERS[0]);
				for delay in [commit_delay, prove_delay] {
					while answer(check, who, &honest(who)).is_none() {
						act(check, &all_but(who, Conduct::Absent));
						next_block();
					}
					act(check, &all_but(who, Conduct::Absent));
					run_blocks(delay);
					let call = answer(check, who, &honest(who)).unwrap();
					assert_storage_noop!(assert!(matches!(in_pool(who, &call), Ok(Some(_)))));
					next_block();
					send_free(who, call);
				}
				assert_eq!((play(check, honest), strikes(who)), (vec![Verdict::Passed], 0));
			});
		}
	}
}

#[test]
fn a_pool_that_is_one_block_behind_the_witness_takes_its_answer() {
	on_chain(|| {
		let (check, who) = (open(&file()), VOTERS[0]);
		for call in [commit(1), empty_proof()] {
			run_blocks(3);
			assert!(matches!(duty(check, who), None | Some(Duty::Wait { .. })));
			assert!(matches!(in_pool(who, &call), Ok(Some(_))));
			next_block();
			assert!(matches!(duty(check, who), Some(Duty::Commit { .. } | Duty::Prove { .. })));
			act(check, &honest);
		}
	});
}

#[test]
fn the_api_stops_asking_when_the_pool_stops_taking() {
	on_chain(|| {
		let (check, who) = (open(&file()), VOTERS[0]);
		until_drawn(check);
		run_blocks(6);
		assert_eq!(duty(check, who), Some(Duty::Done));
		assert_eq!(in_pool(who, &commit(1)), Err(TooLate));
	});
}
