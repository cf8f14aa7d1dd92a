//! Agents, clients and witnesses, played with signed transactions.

use crate::harness::*;
use codec::Encode;
use pallet_bandwidth_reputation::{
	api::Duty,
	format::{
		content::{seat_salt, Commitment, Content},
		proof::prove,
		receipt::{Receipt, SignedReceipt},
		request::Request,
		CheckId,
	},
	Call, Event, SignedReceiptOf, Verdict,
};
use sp_core::{sr25519, Pair};
use tollfree_runtime::*;

pub type Key = sr25519::Pair;

pub fn file(kib: usize) -> Vec<u8> {
	(0..kib * 1024).map(|at| (at % 251) as u8).collect()
}

pub fn witnesses(count: u32) -> Vec<Key> {
	(1..=count).map(|number| key(&format!("//Witness{number}"))).collect()
}

/// A receipt of this block, for a file of the dev chain's origin.
pub fn receipt(agent: &Key, client: &Key, body: &[u8]) -> Box<SignedReceiptOf<Runtime>> {
	let receipt = Receipt {
		chain: System::block_hash(0).0,
		agent: account(agent),
		client: account(client),
		request: Request::new("http://127.0.0.1:8088/file.bin", None).unwrap(),
		status: 200,
		content: Content::of(body),
		block: System::block_number(),
		nonce: u128::from(System::account_nonce(account(client))).to_le_bytes(),
	};
	let signature = agent.sign(&receipt.payload()).into();
	Box::new(SignedReceipt { receipt, signature })
}

/// Opens a check on `//Agent1`.
pub fn open(client: &Key, body: &[u8]) -> CheckId {
	let receipt = receipt(&key("//Agent1"), client, body);
	assert_eq!(send(client, Call::open_check { receipt }), Ok(Ok(())));
	*Reputation::overview().open_checks.last().unwrap()
}

/// What an honest witness that holds `body` sends for a duty.
pub fn honest(
	body: &[u8],
) -> impl Fn(CheckId, &Key, Duty<BlockNumber>) -> Option<Call<Runtime>> + '_ {
	move |check, witness, duty| {
		let salt = seat_salt(check, &account(witness));
		match duty {
			Duty::Commit { .. } => {
				Some(Call::commit { check, commitment: Commitment::of(body, &salt) })
			},
			Duty::Prove { chunks, .. } => {
				Some(Call::prove { check, proof: prove(body, &salt, &chunks)? })
			},
			Duty::Wait { .. } | Duty::Done => None,
		}
	}
}

/// Puts each answer in the block after the one that asked for it, until no check is open. Returns
/// the verdicts of the last block, and the most bytes of answers in any block.
pub fn play(
	witnesses: &[Key],
	answer: impl Fn(CheckId, &Key, Duty<BlockNumber>) -> Option<Call<Runtime>>,
) -> (Vec<Verdict>, usize) {
	let limits: frame_system::limits::BlockWeights =
		<Runtime as frame_system::Config>::BlockWeights::get();
	let mut fullest = 0;
	while !Reputation::overview().open_checks.is_empty() {
		let mut pending = Vec::new();
		for witness in witnesses {
			let seats = Reputation::seats(account(witness));
			let calls = seats.into_iter().filter_map(|seat| answer(seat.check, witness, seat.duty));
			let nonces = System::account_nonce(account(witness))..;
			pending.extend(
				calls.zip(nonces).map(|(call, nonce)| sign_with_nonce(witness, call, nonce)),
			);
		}
		if let Some(first) = pending.first() {
			validate(first.clone()).unwrap();
		}
		next_block();
		fullest = fullest.max(pending.iter().map(Encode::encoded_size).sum());
		pending.into_iter().for_each(|transaction| assert_eq!(apply(transaction), Ok(Ok(()))));
		assert!(System::block_weight().total().all_lte(limits.max_block));
	}
	let verdict = |event| match event {
		RuntimeEvent::Reputation(Event::VerdictReached { verdict, .. }) => Some(verdict),
		_ => None,
	};
	(events().into_iter().filter_map(verdict).collect(), fullest)
}
