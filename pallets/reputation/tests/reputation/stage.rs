//! Agents, clients and witnesses, played through the pallet's calls and its runtime API.

use crate::mock::*;
use pallet_bandwidth_reputation::{
	api::Duty,
	format::{
		content::{seat_salt, Commitment, Content},
		hash,
		proof::prove,
		receipt::{Receipt, SignedReceipt},
		request::{Request, Url},
		CheckId,
	},
	types::{Answer, Phase},
	AgentStatus, Bench, NextCheckId, Role, SignedReceiptOf, Verdict,
};
use sp_runtime::testing::TestSignature;
use std::cell::Cell;

/// The length of [`file`]: five chunks.
pub const LENGTH: u64 = 10_000;

/// `length` bytes in which no two chunks are alike.
pub fn bytes(length: usize, variant: u64) -> Vec<u8> {
	let block = |index: u64| hash(&[variant.to_le_bytes(), index.to_le_bytes()].concat());
	(0..).flat_map(block).take(length).collect()
}

/// What the origin serves.
pub fn file() -> Vec<u8> {
	bytes(LENGTH as usize, 0)
}

/// The file with one byte more.
pub fn padded() -> Vec<u8> {
	[file(), vec![0]].concat()
}

pub fn url(text: &str) -> Url {
	Request::new(text, None).unwrap().url
}

/// A receipt with a fresh nonce, before it is signed.
pub fn draft(agent: u64, body: &[u8]) -> Receipt<u64, u64> {
	thread_local!(static NONCE: Cell<u128> = const { Cell::new(0) });
	Receipt {
		chain: System::block_hash(0).0,
		agent,
		client: CLIENT,
		request: Request::new(&format!("{ORIGIN}/file.bin"), None).unwrap(),
		status: 200,
		content: Content::of(body),
		block: System::block_number(),
		nonce: NONCE.replace(NONCE.get() + 1).to_le_bytes(),
	}
}

pub fn sign(receipt: Receipt<u64, u64>) -> Box<SignedReceiptOf<Test>> {
	Box::new(SignedReceipt { signature: TestSignature(receipt.agent, receipt.payload()), receipt })
}

pub fn receipt(agent: u64, body: &[u8]) -> Box<SignedReceiptOf<Test>> {
	sign(draft(agent, body))
}

pub fn last_check() -> CheckId {
	NextCheckId::<Test>::get() - 1
}

/// Opens a witnessed check as the receipt's client.
pub fn open_with(receipt: Receipt<u64, u64>) -> CheckId {
	Reputation::open_check(signed(receipt.client), sign(receipt)).unwrap();
	last_check()
}

/// Opens a witnessed check on [`AGENT`], who delivered `body`.
pub fn open(body: &[u8]) -> CheckId {
	open_with(draft(AGENT, body))
}

/// What a witness does with a seat.
#[derive(Clone, Debug)]
pub enum Conduct {
	/// Commits to this body and proves it.
	Holds(Vec<u8>),
	/// Commits to this body and sends no proof.
	Vanishes(Vec<u8>),
	/// Repeats the first commitment in the check, and the proof of that body by its author.
	Copies(Vec<u8>),
	/// Commits to this body from a reply with a sign of change, and proves it.
	Doubts(Vec<u8>),
	Disputes,
	Abstains,
	Absent,
}

pub fn honest(_: u64) -> Conduct {
	Conduct::Holds(file())
}

pub fn duty(check: CheckId, who: u64) -> Option<Duty<u64>> {
	Reputation::seats(who).into_iter().find(|seat| seat.check == check).map(|seat| seat.duty)
}

/// The witnesses of a check, voting seats first.
pub fn seated(check: CheckId) -> Vec<u64> {
	let seats = Reputation::check(check).map(|view| view.state.seats).unwrap_or_default();
	seats.iter().map(|seat| seat.witness).collect()
}

pub fn phase(check: CheckId) -> Phase<u64> {
	Reputation::check(check).unwrap().state.phase
}

pub fn until_drawn(check: CheckId) -> Vec<u64> {
	while seated(check).is_empty() {
		assert!(Reputation::check(check).is_some(), "the check ended without a draw");
		next_block();
	}
	seated(check)
}

/// The call with which `who` does what its seat asks now, if it would send one.
pub fn answer(check: CheckId, who: u64, conduct: &Conduct) -> Option<Call> {
	let salt = seat_salt(check, &who);
	Some(match (duty(check, who)?, conduct) {
		(Duty::Commit { .. }, Conduct::Holds(body) | Conduct::Vanishes(body)) => {
			Call::commit { check, commitment: Commitment::of(body, &salt) }
		},
		(Duty::Commit { .. }, Conduct::Doubts(body)) => {
			Call::commit_unstable { check, commitment: Commitment::of(body, &salt) }
		},
		(Duty::Commit { .. }, Conduct::Disputes) => Call::dispute { check },
		(Duty::Commit { .. }, Conduct::Abstains) => Call::abstain { check },
		(Duty::Commit { .. }, Conduct::Copies(_)) => {
			let seats = Reputation::check(check)?.state.seats;
			let commitment = seats.iter().find_map(|seat| match seat.answer {
				Answer::Committed(commitment) => Some(commitment),
				_ => None,
			})?;
			Call::commit { check, commitment }
		},
		(Duty::Prove { chunks, .. }, Conduct::Holds(body) | Conduct::Doubts(body)) => {
			Call::prove { check, proof: prove(body, &salt, &chunks)? }
		},
		// The best a copier can do: its own chunks, opened under the other's roots.
		(Duty::Prove { chunks, commitment, .. }, Conduct::Copies(body)) => {
			let mut salts = seated(check).into_iter().map(|other| seat_salt(check, &other));
			let salt = salts.find(|salt| Commitment::of(body, salt) == commitment)?;
			Call::prove { check, proof: prove(body, &salt, &chunks)? }
		},
		_ => return None,
	})
}

/// Sends a call that must have a pass, and so must succeed and use the pass up.
pub fn send_free(who: u64, call: Call) {
	use frame_support::traits::UnfilteredDispatchable;
	assert!(matches!(Reputation::seat_pass(&who, &call), Ok(Some(_))), "{call:?} has no pass");
	call.clone().dispatch_bypass_filter(signed(who)).unwrap();
	assert!(Reputation::seat_pass(&who, &call).is_err(), "{call:?} is still free");
}

/// Lets every seat of a check act, in this block.
pub fn act(check: CheckId, conduct: &impl Fn(u64) -> Conduct) {
	if matches!(phase(check), Phase::Committing { .. } | Phase::Proving { .. }) {
		for who in seated(check) {
			if let Some(call) = answer(check, who, &conduct(who)) {
				send_free(who, call);
			}
		}
	}
}

/// Plays a check to the block that settles it, and returns its verdicts.
pub fn play(check: CheckId, conduct: impl Fn(u64) -> Conduct) -> Vec<Verdict> {
	while Reputation::check(check).is_some() {
		act(check, &conduct);
		next_block();
	}
	let verdict = |event| match event {
		Event::VerdictReached { check: id, verdict, .. } if id == check => Some(verdict),
		_ => None,
	};
	events().into_iter().filter_map(verdict).collect()
}

/// One whole check that an honest agent passes.
pub fn pass_check() {
	assert_eq!(play(open(&file()), honest), [Verdict::Passed]);
}

/// Everyone is honest but `odd`.
pub fn all_but(odd: u64, conduct: Conduct) -> impl Fn(u64) -> Conduct {
	move |who| if who == odd { conduct.clone() } else { honest(who) }
}

pub fn join(who: u64) {
	Reputation::join_pool(signed(who)).unwrap();
}

pub fn add_voter(who: u64) {
	Reputation::set_approval(root(), who, true).unwrap();
	join(who);
}

pub fn score(role: Role, who: u64) -> u64 {
	Reputation::score(role, &who)
}

pub fn status(agent: u64) -> Option<AgentStatus> {
	Reputation::standing(agent).agent.map(|agent| agent.status)
}

pub fn bench(who: u64) -> Option<Bench> {
	Reputation::standing(who).witness.bench
}

pub fn strikes(who: u64) -> u32 {
	Reputation::standing(who).witness.strikes
}

/// The agents whose bodies this block says were not found.
pub fn not_found() -> Vec<u64> {
	let agent = |event| match event {
		Event::BodyNotFound { agent, .. } => Some(agent),
		_ => None,
	};
	events().into_iter().filter_map(agent).collect()
}
