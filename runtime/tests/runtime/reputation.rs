//! Bandwidth checks with real signatures, BABE's randomness and the fee waiver.

use crate::{checks::*, harness::*};
use codec::Encode;
use frame_support::{traits::Get, weights::constants::WEIGHT_REF_TIME_PER_MILLIS};
use pallet_bandwidth_reputation::{
	api::Duty,
	format::{
		content::{Commitment, Content, CHUNK_SIZE, MAX_DEPTH, MAX_LENGTH},
		proof::{Opening, Proof, MAX_OPENINGS},
	},
	Call, SeatRefusal, Verdict,
};
use pallet_fee_waiver::Membership;
use pallet_validators::WeightInfo as _;
use sp_runtime::{transaction_validity::TransactionValidityError, BoundedVec};
use tollfree_runtime::{
	config::{
		fee_waiver::{graduates, newcomers},
		login_gate::NewcomerLifetime,
		reputation::SeatRoom,
		system::INITIALIZATION_SHARE,
	},
	*,
};

/// Sixteen voting seats, and as many voters. Twelve of them have no account and are not members.
fn production_committee() -> Vec<Key> {
	let voters = witnesses(16);
	for voter in &voters[4..] {
		Reputation::set_approval(RuntimeOrigin::root(), account(voter), true).unwrap();
		Reputation::join_pool(RuntimeOrigin::signed(account(voter))).unwrap();
	}
	let mut parameters = Box::new(Reputation::parameters());
	parameters.voting_seats = 16;
	parameters.max_checks_per_client = 6;
	sudo(Call::set_parameters { parameters });
	voters
}

fn newcomer(suri: &str) -> Key {
	let newcomer = key(suri);
	let membership = Membership { group: Some(newcomers()), expires_at: Some(1_000) };
	FeeWaiver::set_membership(&account(&newcomer), membership).unwrap();
	newcomer
}

#[test]
fn a_prompt_check_takes_eleven_blocks_and_no_tokens() {
	on_dev_chain(|| {
		let (body, client, issuance) = (file(20), newcomer("//Client"), Balances::total_issuance());
		open(&client, &body);
		assert_eq!(play(&witnesses(4), honest(&body)).0, [Verdict::Passed]);
		assert_eq!(System::block_number(), 1 + 11);
		assert_eq!(Balances::total_issuance(), issuance);
	});
}

#[test]
fn an_answer_without_a_seat_is_refused_and_never_charged() {
	on_dev_chain(|| {
		let bob = key("//Bob");
		let check = open(&bob, &[]);
		run_to_block(6);
		let refusal = |it: SeatRefusal| TransactionValidityError::Invalid(it.into());
		assert_eq!(
			validate(sign(&bob, Call::abstain { check })),
			Err(refusal(SeatRefusal::NotSeated))
		);
		assert_eq!(send(&bob, Call::abstain { check }), Err(refusal(SeatRefusal::NotSeated)));

		let witness = key("//Witness1");
		assert_eq!(send(&witness, Call::abstain { check }), Ok(Ok(())));
		assert_eq!(
			send(&witness, Call::abstain { check }),
			Err(refusal(SeatRefusal::AlreadyAnswered))
		);
	});
}

#[test]
fn proven_bandwidth_renews_a_newcomer_and_graduation_raises_its_quota() {
	on_dev_chain(|| {
		let (body, newcomer) = (file(128), newcomer("//Newcomer"));
		assert_eq!(send(&newcomer, Call::join_pool {}), Ok(Ok(())));
		let everyone = [witnesses(4), vec![newcomer.clone()]].concat();
		let work = || {
			open(&key("//Bob"), &body);
			assert_eq!(play(&everyone, honest(&body)).0, [Verdict::Passed]);
			FeeWaiver::membership(&account(&newcomer)).unwrap()
		};

		let renewed = work();
		let expires_at = Some(System::block_number() + NewcomerLifetime::get());
		assert_eq!(renewed, Membership { group: Some(newcomers()), expires_at });
		assert_eq!(work(), Membership { group: Some(graduates()), expires_at: None });
		assert_eq!(FeeWaiver::membership(&account(&everyone[0])).unwrap().expires_at, None);

		// A newcomer has ten transactions in all.
		for _ in 0..20 {
			assert_eq!(send(&newcomer, frame_system::Call::remark { remark: vec![] }), Ok(Ok(())));
		}
		assert_eq!(Balances::free_balance(account(&newcomer)), 0);
	});
}

#[test]
fn a_graduate_waits_as_a_newcomer_while_the_graduates_group_is_full() {
	on_dev_chain(|| {
		let (body, newcomer) = (file(128), newcomer("//Newcomer"));
		let graduate = Membership { group: Some(graduates()), expires_at: None };
		FeeWaiver::update_group(RuntimeOrigin::root(), graduates(), None, 1, None).unwrap();
		FeeWaiver::set_membership(&account(&key("//Graduate")), graduate).unwrap();
		assert_eq!(send(&newcomer, Call::join_pool {}), Ok(Ok(())));
		let everyone = [witnesses(4), vec![newcomer.clone()]].concat();
		for _ in 0..2 {
			open(&key("//Bob"), &body);
			play(&everyone, honest(&body));
		}
		assert!(Reputation::standing(account(&newcomer)).witness.graduated);
		let expires_at = Some(System::block_number() + NewcomerLifetime::get());
		let renewed = Membership { group: Some(newcomers()), expires_at };
		assert_eq!(FeeWaiver::membership(&account(&newcomer)), Some(renewed));
	});
}

#[test]
fn a_check_with_sixteen_seats_fits_its_blocks() {
	on_dev_chain(|| {
		let (body, voters) = (file(64), production_committee());
		open(&key("//Bob"), &body);
		assert_eq!(play(&voters, honest(&body)).0, [Verdict::Passed]);
		assert_eq!(System::block_number(), 1 + 11);
	});
}

#[test]
fn every_open_seat_can_send_the_longest_proof_in_one_block() {
	let path = BoundedVec::truncate_from(vec![[0; 32]; MAX_DEPTH as usize]);
	let chunk = BoundedVec::truncate_from(vec![0; CHUNK_SIZE]);
	let opening = Opening { chunk, content_path: path.clone(), seat_path: path };
	let proof = Proof::truncate_from(vec![opening; MAX_OPENINGS as usize]);
	let content = Content { length: MAX_LENGTH, root: [0; 32] };
	let commitment = Commitment { content, seat_root: [0; 32] };
	on_dev_chain(|| {
		let voters = production_committee();
		for _ in 0..6 {
			open(&key("//Bob"), &[]);
		}
		assert_eq!(Reputation::overview().open_seats, Reputation::overview().max_open_seats);
		let (verdicts, fullest) = play(&voters, |check, _, duty| match duty {
			Duty::Commit { .. } => Some(Call::commit { check, commitment }),
			Duty::Prove { .. } => Some(Call::prove { check, proof: proof.clone() }),
			Duty::Wait { .. } | Duty::Done => None,
		});
		assert_eq!(verdicts, [Verdict::Inconclusive; 6]);
		assert!((96 * proof.encoded_size()..=SeatRoom::get().length as usize).contains(&fullest));
	});
}

#[test]
fn members_borrow_only_the_room_that_no_open_seat_can_use() {
	use crate::capacity::{fill_with_transfers, unleash_students};
	use pallet_fee_waiver::Room;
	on_dev_chain(|| {
		unleash_students();
		let (body, voters) = (file(64), production_committee());
		let own_room = || FeeWaiver::room_limit(Room::Members);
		let idle = own_room();
		open(&key("//Bob"), &body);
		next_block();
		let seats = Reputation::overview();
		let one_seat = SeatRoom::get().weight / u64::from(seats.max_open_seats);
		assert_eq!(idle.weight - own_room().weight, one_seat * u64::from(seats.open_seats));

		// The members go first in the block that has the proofs.
		let mut filled = false;
		while !Reputation::overview().open_checks.is_empty() {
			let duties: Vec<_> = (voters.iter())
				.flat_map(|it| {
					Reputation::seats(account(it)).into_iter().map(move |seat| (it, seat))
				})
				.collect();
			next_block();
			for (witness, seat) in duties {
				if matches!(seat.duty, Duty::Prove { .. }) && !std::mem::replace(&mut filled, true)
				{
					assert!(fill_with_transfers() > 500);
				}
				if let Some(call) = honest(&body)(seat.check, witness, seat.duty) {
					assert_eq!(send(witness, call), Ok(Ok(())));
				}
			}
			let used = pallet_fee_waiver::LaneUsed::<Runtime>::get().total();
			assert!(used.fits(FeeWaiver::lane_limit()));
		}
		assert!(filled);
	});
}

#[test]
fn the_seats_room_and_the_hook_leave_most_of_a_block_to_others() {
	let room = SeatRoom::get();
	assert!(room.weight.ref_time() <= 150 * WEIGHT_REF_TIME_PER_MILLIS, "{room:?}");
	assert!(room.length <= 1_500_000, "{room:?}");

	let limits: frame_system::limits::BlockWeights =
		<Runtime as frame_system::Config>::BlockWeights::get();
	let rotation = <Runtime as pallet_validators::Config>::WeightInfo::rotate_session();
	let hooks = Reputation::max_hook_weight() + Exits::max_hook_weight() + rotation;
	let share = INITIALIZATION_SHARE * limits.max_block;
	assert!(hooks.all_lte(share), "{hooks:?} of {share:?}");
}

#[test]
fn bytes_on_chain_grow_with_the_logarithm_of_the_file() {
	let proof_bytes = |kib| {
		let (body, mut bytes) = (file(kib), 0);
		on_dev_chain(|| {
			open(&key("//Bob"), &body);
			let (verdicts, fullest) = play(&witnesses(4), honest(&body));
			assert_eq!(verdicts, [Verdict::Passed]);
			bytes = fullest;
		});
		bytes
	};
	let [small, medium, large] = [16, 256, 4096].map(proof_bytes);
	// Four doublings add four hashes to both paths of four openings, for each of four seats.
	assert_eq!([medium - small, large - medium], [4 * 32 * 2 * 4 * 4; 2]);
}

#[test]
fn an_answer_that_is_sent_again_cannot_outrank_the_first() {
	on_dev_chain(|| {
		let check = open(&key("//Bob"), &[]);
		let priorities = [6, 9].map(|block| {
			run_to_block(block);
			validate(sign(&key("//Witness1"), Call::abstain { check })).unwrap().priority
		});
		assert_eq!(priorities[0], priorities[1]);
	});
}

#[test]
fn one_proven_byte_extends_a_membership_by_its_share() {
	on_dev_chain(|| {
		let newcomer = newcomer("//Newcomer");
		assert_eq!(send(&newcomer, Call::join_pool {}), Ok(Ok(())));
		open(&key("//Bob"), &[1]);
		play(&[witnesses(4), vec![newcomer.clone()]].concat(), honest(&[1]));
		let expires_at = FeeWaiver::membership(&account(&newcomer)).unwrap().expires_at;
		assert_eq!(expires_at, Some(1_000 + NewcomerLifetime::get() / (128 * 1024)));
	});
}
