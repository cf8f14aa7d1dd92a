//! What a verdict and a page of the ranking cost, with many scored accounts.

use crate::{
	harness::{account, key, next_block, send},
	members::bystander,
	report::Report,
	wasm::{undone, Cost, Frozen, Wasm},
	FEW, MANY,
};
use frame_support::traits::Get;
use pallet_bandwidth_reputation::{
	api::{Cursor, Duty, RankingPage},
	format::{
		content::{seat_salt, Commitment, Content},
		proof::prove,
		receipt::{Receipt, SignedReceipt},
		request::Request,
	},
	rules::score::{Level, Step},
	types::{Expiry, Score},
	Call, Config, Expiries, Ranking, Role, Scores,
};
use sp_core::Pair;
use tollfree_runtime::*;

const PAGE: u32 = 100;
const BODY: &[u8] = &[7; 20_000];

/// Scores each account in every role, as the pallet would have.
fn seed_scores(accounts: u32) {
	let expires = u64::from(<<Runtime as Config>::HalfLife as Get<u32>>::get()).to_be_bytes();
	for number in 0..accounts {
		let level = Level::new(1 + u64::from(number % 1_000), Step(0));
		for role in [Role::Agent, Role::Client, Role::Witness] {
			let who = bystander(number);
			Scores::<Runtime>::insert(role, &who, Score { level, ..Default::default() });
			Expiries::<Runtime>::insert(expires, Expiry::Score(role, who.clone()), ());
			Ranking::<Runtime>::insert(role, Cursor { key: level.rank_key(), account: who }, ());
		}
	}
}

/// Opens a check and answers it honestly, until the next block brings the verdict.
fn play_to_verdict() {
	let (agent, client) = (key("//Agent1"), key("//Bob"));
	let receipt = Receipt {
		chain: System::block_hash(0).0,
		agent: account(&agent),
		client: account(&client),
		request: Request::new("http://127.0.0.1:8088/file", None).expect("it is a plain URL"),
		status: 200,
		content: Content::of(BODY),
		block: System::block_number(),
		nonce: [0; 16],
	};
	let signature = agent.sign(&receipt.payload()).into();
	let receipt = Box::new(SignedReceipt { receipt, signature });
	assert_eq!(send(&client, Call::open_check { receipt }), Ok(Ok(())));

	let is_open_in_next_block = || {
		next_block();
		!Reputation::overview().open_checks.is_empty()
	};
	while undone(is_open_in_next_block) {
		next_block();
		for witness in (1..=4).map(|number| key(&format!("//Witness{number}"))) {
			for seat in Reputation::seats(account(&witness)) {
				let (check, salt) = (seat.check, seat_salt(seat.check, &account(&witness)));
				let answer = match seat.duty {
					Duty::Commit { .. } => {
						Call::commit { check, commitment: Commitment::of(BODY, &salt) }
					},
					Duty::Prove { chunks, .. } => {
						let proof = prove(BODY, &salt, &chunks).expect("the chunks are the body's");
						Call::prove { check, proof }
					},
					Duty::Wait { .. } | Duty::Done => continue,
				};
				assert_eq!(send(&witness, answer), Ok(Ok(())));
			}
		}
	}
}

/// A chain with scored accounts, before a block with a verdict and before an empty one.
struct Scored {
	due: Frozen,
	quiet: Frozen,
	/// The middle of the agents' ranking.
	middle: Cursor<AccountId>,
}

impl Scored {
	fn seed(accounts: u32) -> Self {
		let (quiet, (due, middle)) = Frozen::seed(|| {
			// In this order, since each native block hashes all that was seeded again.
			play_to_verdict();
			seed_scores(accounts);
			let due = Frozen::here();
			next_block();
			assert!(Reputation::score(Role::Agent, &account(&key("//Agent1"))) > 0);
			next_block();
			(due, Ranking::<Runtime>::iter_key_prefix(Role::Agent).nth(accounts as usize / 2))
		});
		Self { due, quiet, middle: middle.expect("every account is ranked") }
	}

	fn verdict(&self, wasm: &Wasm) -> Cost {
		let (cost, written) = wasm.block(&self.due, &[]);
		let agent = Scores::<Runtime>::hashed_key_for(Role::Agent, account(&key("//Agent1")));
		assert!(written.changes().any(|(key, _)| *key == agent));
		cost.less(wasm.block(&self.quiet, &[]).0)
	}

	fn page(&self, wasm: &Wasm) -> Cost {
		let input = (Role::Agent, Some(&self.middle), PAGE);
		let (cost, page): (_, RankingPage<AccountId>) =
			wasm.ask(&self.quiet, "ReputationApi_ranking", input);
		assert_eq!(page.entries.len(), PAGE as usize);
		cost
	}
}

pub fn measure(wasm: &Wasm, report: &mut Report) {
	let (few, many) = (Scored::seed(FEW), Scored::seed(MANY));
	let mut compare = |what, step: fn(&Scored, &Wasm) -> Cost| {
		let (many, few) = (|| step(&many, wasm), || step(&few, wasm));
		report.accesses(what, many().accesses, few().accesses);
		report.ratio((what, || many().time), ("at 1,000", || few().time), 1.3);
	};
	compare("A verdict at 100,000 scored accounts", Scored::verdict);
	compare("A page of 100 at 100,000 scored accounts", Scored::page);
}
