//! The runtime, its genesis, and its blocks.

use codec::Encode;
use frame_support::{
	derive_impl, parameter_types,
	traits::{ConstU32, Hooks, Randomness},
	weights::{constants::ParityDbWeight, Weight},
};
use pallet_bandwidth_reputation::{
	self as reputation, format::hash, weights::SubstrateWeight, Graduation, OnProvenWork,
	Parameters,
};
use proptest::test_runner::{Config, RngSeed};
use sp_core::H256;
use sp_runtime::{
	testing::{TestSignature, UintAuthorityId},
	BuildStorage,
};

pub type Error = reputation::Error<Test>;
pub type Event = reputation::Event<Test>;
pub type Call = reputation::Call<Test>;
pub type Genesis = reputation::GenesisConfig<Test>;

pub const CLIENT: u64 = 1;
pub const AGENT: u64 = 2;
pub const OTHER_AGENT: u64 = 3;
pub const VOTERS: [u64; 4] = [11, 12, 13, 14];
pub const NEWCOMER: u64 = 21;
/// The only accounts with a balance.
pub const FUNDED: [u64; 3] = [31, 32, 33];
pub const BALANCE: u64 = 1_000;
pub const ORIGIN: &str = "https://files.example";
pub const RECEIPT_LIFETIME: u32 = 50;
pub const HALF_LIFE: u32 = 16_000;

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		Reputation: reputation,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type Block = frame_system::mocking::MockBlock<Test>;
	type AccountData = pallet_balances::AccountData<u64>;
	type DbWeight = ParityDbWeight;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
}

parameter_types! {
	/// Selects one history of block randomness.
	pub storage Seed: u64 = 0;
	/// Blocks that have no randomness.
	pub storage Silent: Vec<u64> = Vec::new();
	/// A block whose randomness differs from the history's.
	pub storage Altered: u64 = 0;
	/// The calls of `OnProvenWork` so far.
	pub storage Rewards: Vec<(u64, bool)> = Vec::new();
}

/// Like BABE's `ParentBlockRandomness`.
pub struct ParentRandomness;

impl Randomness<Option<H256>, u64> for ParentRandomness {
	fn random(subject: &[u8]) -> (Option<H256>, u64) {
		let parent = System::block_number().saturating_sub(1);
		let random = (subject, Seed::get(), parent, parent == Altered::get()).using_encoded(hash);
		((!Silent::get().contains(&parent)).then_some(random.into()), parent)
	}
}

pub struct RecordRewards;

impl OnProvenWork<u64> for RecordRewards {
	fn on_proven_work(who: &u64, _: u64, graduated: bool) {
		if *who == NEWCOMER {
			Rewards::set(&[Rewards::get(), vec![(*who, graduated)]].concat());
		}
	}
}

#[cfg(feature = "runtime-benchmarks")]
impl reputation::traits::BenchmarkHelper<u64, TestSignature> for Test {
	fn new_signer() -> u64 {
		1_000 + reputation::Agents::<Test>::iter_keys().count() as u64
	}

	fn sign(signer: &u64, payload: &[u8]) -> TestSignature {
		TestSignature(*signer, payload.to_vec())
	}
}

impl reputation::Config for Test {
	type RuntimeHoldReason = RuntimeHoldReason;
	type Currency = Balances;
	type AdminOrigin = frame_system::EnsureRoot<u64>;
	type Signature = TestSignature;
	type Signer = UintAuthorityId;
	type Randomness = ParentRandomness;
	type OnProvenWork = RecordRewards;
	type ReceiptLifetime = ConstU32<RECEIPT_LIFETIME>;
	type HalfLife = ConstU32<HALF_LIFE>;
	type MaxOpenChecks = ConstU32<6>;
	type MaxOpenSeats = ConstU32<40>;
	type MaxOrigins = ConstU32<3>;
	type WeightInfo = SubstrateWeight<Test>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = Test;
}

pub fn genesis() -> Genesis {
	Genesis {
		parameters: Parameters {
			voting_seats: 4,
			newcomer_seats: 2,
			entropy_blocks: 3,
			commit_period: 6,
			prove_period: 4,
			reopen_period: 20,
			max_checks_per_client: 2,
			max_checks_per_origin: 4,
			epoch_length: 100,
			graduation: Graduation {
				byte_cost: 2,
				threshold: 100_000,
				min_bytes: 20_000,
				min_epochs: 2,
				min_checks: 3,
				epoch_byte_cap: 30_000,
			},
			bar_period: 40,
			newcomer_term: 200,
			record_lifetime: 500,
			unbond_period: 30,
			voter_bond: 300,
			agent_deposit: 100,
			..Default::default()
		},
		origins: vec![ORIGIN.into()],
		voters: VOTERS.into(),
		agents: vec![AGENT, OTHER_AGENT],
	}
}

/// Runs `test` in block 1, and checks the pallet's invariants after it.
pub fn on_chain<R>(test: impl FnOnce() -> R) -> R {
	on_chain_from(genesis(), test)
}

pub fn on_chain_from<R>(reputation: Genesis, test: impl FnOnce() -> R) -> R {
	let balances =
		BalancesConfig { balances: FUNDED.map(|who| (who, BALANCE)).into(), ..Default::default() };
	let genesis = RuntimeGenesisConfig { system: Default::default(), balances, reputation };
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		next_block();
		let result = test();
		Reputation::do_try_state().unwrap();
		result
	})
}

/// Starts the next block, and returns the weight of its hook.
pub fn next_block() -> Weight {
	jump_to(System::block_number() + 1)
}

/// Starts block `number`, and runs no hook for the blocks before it.
pub fn jump_to(number: u64) -> Weight {
	Reputation::on_idle(System::block_number(), Weight::MAX);
	Reputation::on_finalize(System::block_number());
	System::reset_events();
	System::set_block_number(number);
	let weight = Reputation::on_initialize(number);
	assert!(weight.all_lte(Reputation::max_hook_weight()));
	weight
}

pub fn run_blocks(count: u32) {
	for _ in 0..count {
		next_block();
	}
}

/// The pallet's events in the current block.
pub fn events() -> Vec<Event> {
	System::read_events_for_pallet()
}

pub fn signed(who: u64) -> RuntimeOrigin {
	RuntimeOrigin::signed(who)
}

pub fn root() -> RuntimeOrigin {
	RuntimeOrigin::root()
}

pub fn configure(change: impl FnOnce(&mut Parameters<u64>)) {
	let mut parameters = Reputation::parameters();
	change(&mut parameters);
	Reputation::set_parameters(root(), Box::new(parameters)).unwrap();
}

/// Property tests try the same cases in every run.
pub fn seeded(cases: u32) -> Config {
	Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
