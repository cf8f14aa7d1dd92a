//! What agents, their owners and payers try against checks, and what it gets them.

use crate::{checks::*, harness::*, released::on_upgraded_chain};
use pallet_bandwidth_reputation::{
	api::Duty,
	format::{receipt::SignedReceipt, request::ByteRange},
	Call, Error, Role, Verdict,
};
use pallet_fee_waiver::Membership;
use sp_core::Pair;
use tollfree_runtime::{config::fee_waiver::newcomers, *};

fn agent_score(suri: &str) -> u64 {
	Reputation::score(Role::Agent, &account(&key(suri)))
}

/// Has `keys` new puzzle keys check `//Agent1`, which needs no server to sign for one byte.
fn be_own_client(keys: u32) {
	for number in 0..keys {
		let puppet = key(&format!("//Puppet{number}"));
		let membership = Membership { group: Some(newcomers()), expires_at: None };
		FeeWaiver::set_membership(&account(&puppet), membership).unwrap();
		open(&puppet, &[1]);
	}
	assert!(play(&witnesses(4), honest(&[1])).0.contains(&Verdict::Passed));
}

#[test]
fn an_agent_that_is_its_own_client_scores_one_passed_check() {
	on_dev_chain(|| {
		for _ in 0..3 {
			be_own_client(8);
			let bob = key("//Bob");
			let [first, second] = ["//Agent1", "//Agent2"].map(|it| receipt(&key(it), &bob, &[1]));
			assert_eq!(send(&bob, Call::open_duplicate_check { first, second }), Ok(Ok(())));
			assert_eq!(agent_score("//Agent1"), Reputation::parameters().points.agent);
		}
	});
}

#[test]
fn so_it_does_on_an_upgraded_chain_whose_old_scores_open_and_decay() {
	on_upgraded_chain(|| {
		let voter = || Reputation::score(Role::Witness, &account(&key("//Witness1")));
		assert_eq!((agent_score("//Agent1"), voter()), (100, 100));
		// The check that the released runtime opened ends like any other.
		assert_eq!(Reputation::receipt_block(Reputation::overview().open_checks[0]), None);
		play(&witnesses(4), |check, _, duty| {
			matches!(duty, Duty::Commit { .. }).then_some(Call::abstain { check })
		});

		be_own_client(4);
		assert_eq!(agent_score("//Agent1"), 100);
		let now = System::block_number();
		System::set_block_number(now + 7 * DAYS);
		assert_eq!(agent_score("//Agent1"), 50);
		System::set_block_number(now);
	});
}

#[test]
fn a_caught_agents_receipts_are_refused() {
	on_dev_chain(|| {
		let (bob, cheat, accomplice) = (key("//Bob"), key("//Agent1"), key("//Agent2"));
		open(&bob, b"false");
		assert_eq!(play(&witnesses(4), honest(b"true")).0, [Verdict::Tampered]);

		let refused = Ok(Err(Error::<Runtime>::AgentCaught.into()));
		assert_eq!(
			send(&bob, Call::open_check { receipt: receipt(&cheat, &bob, b"true") }),
			refused
		);
		for body in [&b"false"[..], b"other"] {
			let (first, second) =
				(receipt(&accomplice, &bob, body), receipt(&cheat, &bob, b"false"));
			assert_eq!(send(&bob, Call::open_duplicate_check { first, second }), refused);
		}
		assert_eq!(agent_score("//Agent2"), 0);
	});
}

#[test]
fn an_agent_that_has_nothing_left_to_lose_is_not_convicted_again() {
	on_dev_chain(|| {
		let (bob, agent) = (key("//Bob"), key("//Agent1"));
		let overlong = || {
			let mut draft = receipt(&agent, &bob, b"too long").receipt;
			draft.request.range = Some(ByteRange { first: 0, last: 1 });
			let signature = agent.sign(&draft.payload()).into();
			Call::open_check { receipt: Box::new(SignedReceipt { receipt: draft, signature }) }
		};
		assert_eq!(send(&bob, overlong()), Ok(Ok(())));
		assert_eq!(send(&bob, overlong()), Ok(Err(Error::<Runtime>::AgentCaught.into())));
	});
}

/// Buys the rest of this block's bytes.
fn fill_with_remarks() {
	let (alice, mut size) = (key("//Alice"), 1 << 20);
	while size >= 64 {
		if send(&alice, frame_system::Call::remark { remark: vec![0; size] }).is_err() {
			size /= 4;
		}
	}
}

/// Buys the rest of its weight.
fn fill_with_transfers() {
	let (alice, dest) = (key("//Alice"), account(&key("//Bob")));
	let transfer = pallet_balances::Call::transfer_keep_alive { dest: dest.into(), value: 1 };
	for count in [500, 20, 1] {
		let batch = pallet_utility::Call::batch { calls: vec![transfer.clone().into(); count] };
		while send(&alice, batch.clone()).is_ok() {}
	}
	while send(&alice, frame_system::Call::remark { remark: vec![] }).is_ok() {}
}

#[test]
fn paid_transactions_that_fill_a_phase_earn_no_witness_a_strike() {
	let fillers: [(fn(), u32); 3] = [(fill_with_remarks, 0), (fill_with_transfers, 0), (|| (), 1)];
	for ((fill, strikes), proving) in fillers.into_iter().flat_map(|it| [(it, false), (it, true)]) {
		on_dev_chain(|| {
			let mut parameters = Box::new(Reputation::parameters());
			(parameters.commit_period, parameters.prove_period) = (2, 2);
			sudo(Call::set_parameters { parameters });
			let (check, voters) = (open(&key("//Bob"), b"body"), witnesses(4));
			while Reputation::check(check).is_some() {
				let seats = voters
					.iter()
					.filter_map(|it| Some((it, Reputation::seats(account(it)).pop()?)));
				let duties: Vec<_> = seats.map(|(voter, seat)| (voter, seat.duty)).collect();
				next_block();
				let is_target = |duty: &Duty<_>| match duty {
					Duty::Commit { .. } => !proving,
					Duty::Prove { .. } => proving,
					Duty::Wait { .. } | Duty::Done => false,
				};
				if duties.iter().any(|(_, duty)| is_target(duty)) {
					fill();
				}
				for (voter, duty) in duties {
					let is_kept_out = is_target(&duty);
					// Without a filler the witnesses are truly absent.
					let call = honest(b"body")(check, voter, duty)
						.filter(|_| !is_kept_out || strikes == 0);
					assert!(call.is_none_or(|call| send(voter, call).is_err() == is_kept_out));
				}
			}
			let struck = voters.iter().map(|it| Reputation::standing(account(it)).witness.strikes);
			assert_eq!(struck.collect::<Vec<_>>(), [strikes; 4]);
		});
	}
}

#[test]
fn a_full_block_excuses_only_while_answers_may_be_catching_up() {
	for (blocks_with_room, strikes) in [(7, 0), (8, 1)] {
		on_dev_chain(|| {
			let (check, voter) = (open(&key("//Bob"), b"body"), account(&key("//Witness1")));
			let deadline = loop {
				match Reputation::seats(voter.clone()).pop().map(|seat| seat.duty) {
					Some(Duty::Commit { deadline }) => break deadline,
					_ => next_block(),
				}
			};
			run_to_block(deadline - blocks_with_room);
			fill_with_remarks();
			while Reputation::check(check).is_some() {
				next_block();
			}
			assert_eq!(Reputation::standing(voter).witness.strikes, strikes);
		});
	}
}
