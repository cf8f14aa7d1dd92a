//! Calls the Wasm runtime on a frozen state, with the node's executor and trie cache.

use crate::harness::{next_block, on_dev_chain};
use codec::{Decode, Encode};
use frame_support::storage::unhashed;
use sc_client_db::BenchmarkingState;
use sc_executor::WasmExecutor;
use sp_core::{
	storage::Storage,
	traits::{CallContext, RuntimeCode, WrappedRuntimeCode},
};
use sp_runtime::{
	traits::{BlakeTwo256, Header as _},
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, Digest,
};
use sp_state_machine::{Backend, OverlayedChanges, StateMachine};
use std::time::{Duration, Instant};
use tollfree_runtime::{Executive, Extrinsic, Hash, Header, Runtime, System};

type Overlay = OverlayedChanges<BlakeTwo256>;

/// The state after a block, and what the next block starts with.
pub struct Frozen {
	state: BenchmarkingState<BlakeTwo256>,
	next: Header,
	timestamp: Extrinsic,
}

impl Frozen {
	/// Freezes the dev chain at the end of the block that `seed` leaves it in.
	pub fn seed<Seeded>(seed: impl FnOnce() -> Seeded) -> (Self, Seeded) {
		let mut frozen = None;
		on_dev_chain(|| {
			let seeded = seed();
			frozen = Some((Self::here(), seeded));
		});
		frozen.expect("the closure ran")
	}

	/// Freezes the chain at the end of the current block, and leaves it as it is.
	pub fn here() -> Self {
		let (next, timestamp) = undone(|| {
			next_block();
			let mut logs = System::digest().logs;
			logs.retain(|log| log.as_pre_runtime().is_some());
			let (number, parent) = (System::block_number(), System::parent_hash());
			let now = pallet_timestamp::Now::<Runtime>::get();
			(
				Header::new(number, Hash::zero(), Hash::zero(), parent, Digest { logs }),
				Extrinsic::new_bare(pallet_timestamp::Call::set { now }.into()),
			)
		});
		let top = undone(|| {
			Executive::finalize_block();
			whole_state().collect()
		});
		let state =
			BenchmarkingState::new(Storage { top, ..Default::default() }, None, false, true);
		Self { state: state.expect("the state is in memory"), next, timestamp }
	}
}

/// Runs `step` natively, and takes back what it wrote.
pub fn undone<Outcome>(step: impl FnOnce() -> Outcome) -> Outcome {
	sp_io::storage::start_transaction();
	let outcome = step();
	sp_io::storage::rollback_transaction();
	outcome
}

/// Every key of the native chain, with its value.
pub fn whole_state() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
	std::iter::successors(sp_io::storage::next_key(&[]), |key| sp_io::storage::next_key(key))
		.filter_map(|key| unhashed::get_raw(&key).map(|value| (key, value)))
}

/// How many distinct keys were read from the database, and how many written.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Accesses {
	pub reads: u32,
	pub writes: u32,
}

/// What a step cost.
#[derive(Clone, Copy)]
pub struct Cost {
	pub time: Duration,
	pub accesses: Accesses,
}

impl Cost {
	/// What this cost more than `base`.
	pub fn less(self, base: Self) -> Self {
		let accesses = Accesses {
			reads: self.accesses.reads.saturating_sub(base.accesses.reads),
			writes: self.accesses.writes.saturating_sub(base.accesses.writes),
		};
		Self { time: self.time.saturating_sub(base.time), accesses }
	}
}

pub struct Wasm {
	code: WrappedRuntimeCode<'static>,
	executor: WasmExecutor,
}

impl Wasm {
	pub fn new(code: Vec<u8>) -> Self {
		Self { code: WrappedRuntimeCode(code.into()), executor: WasmExecutor::builder().build() }
	}

	/// Builds the next block up to its state root. Every transaction must succeed.
	pub fn block(&self, on: &Frozen, transactions: &[Extrinsic]) -> (Cost, Overlay) {
		let body = std::iter::once(&on.timestamp).chain(transactions);
		let body: Vec<_> = body.map(Encode::encode).collect();
		measured(on, |overlay| {
			self.call::<()>(on, overlay, "Core_initialize_block", &on.next.encode());
			for bytes in &body {
				overlay.start_transaction();
				let outcome: ApplyExtrinsicResult =
					self.call(on, overlay, "BlockBuilder_apply_extrinsic", bytes);
				assert_eq!(outcome, Ok(Ok(())));
				overlay.commit_transaction().expect("one was started");
			}
			self.call::<Header>(on, overlay, "BlockBuilder_finalize_block", &[]);
		})
	}

	/// Asks what the pool asks.
	pub fn validate(&self, on: &Frozen, transaction: &Extrinsic) -> (Cost, TransactionValidity) {
		let input = (TransactionSource::External, transaction, on.next.parent_hash);
		self.ask(on, "TaggedTransactionQueue_validate_transaction", input)
	}

	/// Calls a runtime API.
	pub fn ask<Answer: Decode>(
		&self,
		on: &Frozen,
		method: &str,
		input: impl Encode,
	) -> (Cost, Answer) {
		let (input, mut answer) = (input.encode(), None);
		let (cost, _) =
			measured(on, |overlay| answer = Some(self.call(on, overlay, method, &input)));
		(cost, answer.expect("the closure ran"))
	}

	fn call<Output: Decode>(
		&self,
		on: &Frozen,
		overlay: &mut Overlay,
		method: &str,
		input: &[u8],
	) -> Output {
		let code = RuntimeCode { code_fetcher: &self.code, heap_pages: None, hash: vec![0] };
		let (mut extensions, context) =
			(Default::default(), CallContext::Onchain { import: false });
		let (state, executor) = (&on.state, &self.executor);
		let output = StateMachine::new(
			state,
			overlay,
			executor,
			method,
			input,
			&mut extensions,
			&code,
			context,
		)
		.execute()
		.unwrap_or_else(|error| panic!("{method} failed: {error}"));
		Output::decode(&mut &output[..]).expect("the Wasm is a build of this runtime")
	}
}

fn measured(on: &Frozen, step: impl FnOnce(&mut Overlay)) -> (Cost, Overlay) {
	on.state.reset_read_write_count();
	let mut overlay = Overlay::default();
	let start = Instant::now();
	step(&mut overlay);
	let time = start.elapsed();
	let (reads, ..) = on.state.read_write_count();
	let writes = overlay.changes().count() as u32;
	(Cost { time, accesses: Accesses { reads, writes } }, overlay)
}
