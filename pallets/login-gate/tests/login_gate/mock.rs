//! The mock runtime, and helpers that drive it.

use codec::Encode;
use frame_support::{
	assert_noop, assert_ok, derive_impl, parameter_types, storage_alias,
	traits::{ConstU32, Hooks},
	weights::{constants::ParityDbWeight, Weight},
	Blake2_128Concat,
};
use frame_system::EnsureRoot;
use pallet_login_gate::{
	puzzle::effort, weights::SubstrateWeight, Error, Members, Parameters, Pass, Places, Purpose,
	Puzzle, Refusal, Solution,
};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sp_runtime::{
	testing::H256, traits::Dispatchable, BuildStorage, DispatchError, DispatchResult,
};
use std::ops::RangeBounds;

pub type Call = pallet_login_gate::Call<Test>;
pub type Event = pallet_login_gate::Event<Test>;

pub const ALICE: u64 = 1;
pub const BOB: u64 = 2;
pub const KEY: [u8; 32] = [1; 32];
pub const OTHER_KEY: [u8; 32] = [2; 32];
pub const MAX_PRUNED: u32 = 5;
pub const PARAMETERS: Parameters =
	Parameters { floor: 64, ceiling: 1024, target: 2, doubling: 8, login_lifetime: 20 };

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		LoginGate: pallet_login_gate,
	}
);

parameter_types! {
	pub static Capacity: u32 = 1_000_000;
	pub static LeftLately: Option<u64> = None;
	pub static SolutionLifetime: u64 = 10;
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type Block = frame_system::mocking::MockBlock<Test>;
	type DbWeight = ParityDbWeight;
}

impl pallet_login_gate::Config for Test {
	type AdminOrigin = EnsureRoot<u64>;
	type Members = Club;
	type SolutionLifetime = SolutionLifetime;
	type MaxPruned = ConstU32<MAX_PRUNED>;
	type WeightInfo = SubstrateWeight<Test>;
}

#[storage_alias]
type Roll = StorageMap<TestClub, Blake2_128Concat, u64, ()>;

/// A list of members that is all newcomers.
pub struct Club;

impl Club {
	pub fn leave(who: u64) {
		Roll::remove(who);
	}
}

impl Members<u64> for Club {
	fn contains(who: &u64) -> bool {
		Roll::contains_key(who)
	}

	fn left_lately(who: &u64) -> bool {
		LeftLately::get() == Some(*who)
	}

	fn places() -> Places {
		Places { taken: Roll::iter_keys().count() as u32, capacity: Capacity::get() }
	}

	fn can_admit(_: &u64) -> bool {
		Self::places().taken < Capacity::get()
	}

	fn admit(who: &u64) -> DispatchResult {
		frame_support::ensure!(Self::can_admit(who), DispatchError::Exhausted);
		Roll::insert(who, ());
		Ok(())
	}
}

/// Runs `test` at the genesis block, then checks the invariants.
pub fn run_from_genesis(parameters: Parameters, test: impl FnOnce()) {
	let login_gate = pallet_login_gate::GenesisConfig { parameters, ..Default::default() };
	let genesis = RuntimeGenesisConfig { login_gate, ..Default::default() };
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		test();
		assert_ok!(LoginGate::do_try_state());
	});
}

/// Runs `test` in block 5, then checks the invariants.
pub fn run(test: impl FnOnce()) {
	run_from_genesis(PARAMETERS, || {
		advance(5);
		test();
	});
}

/// A seeded property-test runner.
pub fn runner(cases: u32) -> TestRunner {
	let config = Config { cases, failure_persistence: None, ..Config::default() };
	TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

pub fn now() -> u64 {
	System::block_number()
}

pub fn hash_of(block: u64) -> H256 {
	block.using_encoded(sp_io::hashing::blake2_256).into()
}

/// Ends `blocks` blocks, each with all the idle weight that it can use.
pub fn advance(blocks: u64) {
	for _ in 0..blocks {
		LoginGate::on_idle(now(), Weight::MAX);
		advance_unpruned(1);
	}
}

/// Ends `blocks` blocks without running a hook, as the pool does.
pub fn advance_unpruned(blocks: u64) {
	for _ in 0..blocks {
		System::reset_events();
		System::initialize(&(now() + 1), &hash_of(now()), &Default::default());
	}
}

pub fn puzzle(purpose: Purpose) -> Puzzle<u64, H256> {
	LoginGate::puzzle(purpose).unwrap()
}

/// The first solution to `puzzle` whose effort is in `efforts`.
pub fn solve_with(
	puzzle: &Puzzle<u64, H256>,
	who: u64,
	efforts: impl RangeBounds<u64>,
) -> Solution<u64> {
	let seed = puzzle.seed(&who);
	let counter = (0..).find(|counter| efforts.contains(&effort(&seed, *counter))).unwrap();
	Solution { anchor: puzzle.anchor, counter }
}

pub fn solve(purpose: Purpose, who: u64) -> Solution<u64> {
	let puzzle = puzzle(purpose);
	solve_with(&puzzle, who, puzzle.difficulty..)
}

pub fn enrol(who: u64) -> Call {
	Call::enrol { solution: solve(Purpose::Enrol, who) }
}

pub fn login(who: u64, key: [u8; 32]) -> Call {
	Call::login { key, solution: solve(Purpose::Login, who) }
}

pub fn logout() -> Call {
	Call::logout {}
}

pub fn dispatch(who: u64, call: Call) -> DispatchResult {
	let outcome = RuntimeCall::from(call).dispatch(RuntimeOrigin::signed(who));
	outcome.map(drop).map_err(|failure| failure.error)
}

#[track_caller]
pub fn pass(who: u64, call: &Call) -> Pass {
	LoginGate::check_pass(&who, call).expect("the call is valid").expect("the call is free")
}

/// The pool's check lets `call` through, and the call succeeds.
#[track_caller]
pub fn accepted(who: u64, call: Call) {
	LoginGate::check_pass(&who, &call).expect("the call is valid");
	dispatch(who, call).expect("the call succeeds");
}

/// The pool's check refuses `call`, and the call itself fails likewise and changes nothing.
#[track_caller]
pub fn refused(who: u64, call: Call, refusal: Refusal) {
	assert_eq!(LoginGate::check_pass(&who, &call), Err(refusal));
	assert_noop!(dispatch(who, call), Error::<Test>::from(refusal));
}
