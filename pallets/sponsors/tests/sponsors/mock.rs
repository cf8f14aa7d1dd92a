//! The mock runtime, and helpers that drive it.

pub use crate::waiver::*;
pub use frame_support::{assert_noop, assert_ok};
pub use pallet_sponsors::{Refusal, Stage, Waiver};

use frame_support::{
	derive_impl, parameter_types,
	traits::{fungible::InspectHold, ConstU32, Equals, Hooks},
	weights::{constants::ParityDbWeight, Weight},
};
use frame_system::EnsureRoot;
use pallet_sponsors::{proof_payload, weights::SubstrateWeight, HoldReason, Keys, Name, Plan};
use sp_core::{ed25519, Pair};
use sp_runtime::{traits::Dispatchable, BuildStorage, DispatchResult, Perbill};

pub type Call = pallet_sponsors::Call<Test>;
pub type Error = pallet_sponsors::Error<Test>;
pub type Event = pallet_sponsors::Event<Test>;

pub const SPONSOR: u64 = 1;
pub const RIVAL: u64 = 2;
pub const TEACHER: u64 = 3;
pub const FUNDS: u64 = 10_000;
pub const LIFETIME: u32 = 50;

/// A place takes 2 bytes a block, so half of the room holds 500.
pub const BASIC: Plan<Policy, u64> = Plan { policy: Policy { quota: 15, calls: 0b011 }, stake: 5 };

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		Sponsors: pallet_sponsors,
	}
);

parameter_types! {
	pub const Half: Perbill = Perbill::from_percent(50);
	pub Newcomers: Name = name("newcomers");
}

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = frame_system::mocking::MockBlock<Test>;
	type DbWeight = ParityDbWeight;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
}

impl pallet_sponsors::Config for Test {
	type AdminOrigin = EnsureRoot<u64>;
	type Currency = Balances;
	type DefaultShare = Half;
	type MaxLifetime = ConstU32<LIFETIME>;
	type Newcomers = Equals<Newcomers>;
	type ReservedNames = Equals<Newcomers>;
	type RuntimeHoldReason = RuntimeHoldReason;
	type Waiver = Plain;
	type WeightInfo = SubstrateWeight<Test>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = Plain;
}

pub fn name(text: &str) -> Name {
	Name::truncate_from(text.into())
}

pub fn club() -> Name {
	name("club")
}

/// Runs `test` in block 1, then checks the invariants.
pub fn run(test: impl FnOnce()) {
	let genesis = RuntimeGenesisConfig {
		balances: pallet_balances::GenesisConfig {
			balances: vec![(SPONSOR, FUNDS), (RIVAL, FUNDS)],
			..Default::default()
		},
		sponsors: pallet_sponsors::GenesisConfig {
			plans: vec![("basic".into(), BASIC)],
			share: None,
		},
		..Default::default()
	};
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		System::set_block_number(1);
		test();
		assert_ok!(Sponsors::do_try_state());
	})
}

/// Ends so many blocks, each with all its weight to spare.
pub fn pass_blocks(count: u32) {
	for _ in 0..count {
		Plain::free_places();
		Sponsors::on_idle(System::block_number(), Weight::MAX);
		System::set_block_number(System::block_number() + 1);
	}
}

fn dispatch(origin: RuntimeOrigin, call: Call) -> DispatchResult {
	RuntimeCall::from(call).dispatch(origin).map(drop).map_err(|failure| failure.error)
}

pub fn send(who: u64, call: Call) -> DispatchResult {
	dispatch(RuntimeOrigin::signed(who), call)
}

pub fn govern(call: Call) -> DispatchResult {
	dispatch(RuntimeOrigin::root(), call)
}

pub fn create(who: u64, group: &str, places: u32) -> DispatchResult {
	send(who, Call::create { group: name(group), plan: name("basic"), places })
}

pub fn resize(places: u32) -> DispatchResult {
	send(SPONSOR, Call::resize { group: club(), places })
}

pub fn close() -> DispatchResult {
	send(SPONSOR, Call::close { group: club() })
}

pub fn held(who: u64) -> u64 {
	Balances::balance_on_hold(&HoldReason::Stake.into(), &who)
}

/// The secret half of the invitation with this number.
pub fn code(number: u64) -> ed25519::Pair {
	ed25519::Pair::from_seed(&sp_io::hashing::blake2_256(&number.to_le_bytes()))
}

pub fn keys(numbers: impl IntoIterator<Item = u64>) -> Keys {
	Keys::truncate_from(numbers.into_iter().map(|number| code(number).public().0).collect())
}

pub fn invite(who: u64, numbers: impl IntoIterator<Item = u64>) -> DispatchResult {
	send(who, Call::invite { group: club(), keys: keys(numbers), lifetime: LIFETIME })
}

pub fn acceptance(who: u64, group: &Name, number: u64) -> Call {
	let (pair, genesis) = (code(number), System::block_hash(0));
	let proof = pair.sign(&proof_payload(&genesis, group, &who)).0;
	Call::accept { group: group.clone(), key: pair.public().0, proof }
}

/// Sends an acceptance, and requires the call to do what the check of its pass foretold.
pub fn submit(who: u64, call: Call) -> Result<(), Refusal> {
	let foretold = Sponsors::check_pass(&who, &call).map(|pass| assert!(pass.is_some()));
	assert_eq!(send(who, call), foretold.map_err(|refusal| Error::from(refusal).into()));
	foretold
}

pub fn accept(who: u64, number: u64) -> Result<(), Refusal> {
	submit(who, acceptance(who, &club(), number))
}

/// The pallet's storage, apart from its plans, its share and its version.
pub fn leftovers() -> usize {
	use pallet_sponsors::{Agenda, Invitations, Rolls, Sold, Sponsorships};
	Agenda::<Test>::iter_keys().count()
		+ Invitations::<Test>::iter_keys().count()
		+ Rolls::<Test>::iter_keys().count()
		+ Sponsorships::<Test>::iter_keys().count()
		+ usize::from(Sold::<Test>::exists())
}
