//! The mock runtime, and helpers that drive it.

use codec::Encode;
use frame_support::{
	assert_noop, assert_ok, derive_impl, parameter_types,
	traits::{Contains, Hooks, Randomness},
	weights::{constants::ParityDbWeight, Weight},
};
use frame_system::EnsureRoot;
use pallet_exits::{
	proof_payload, rules::draw::commitment, weights::SubstrateWeight, Announcement, Digest, Error,
	OnAudits, Outcome, Parameters, Ports, Refusal, Role, Round, Service, Standing,
};
use sp_core::{ed25519, Pair, H256};
use sp_runtime::{traits::Dispatchable, BuildStorage, DispatchResult};
use std::{collections::BTreeSet, ops::Range};

pub type Call = pallet_exits::Call<Test>;
pub type Event = pallet_exits::Event<Test>;

/// Accounts are voters or agents by their number, unless they are `Expelled`.
pub const VOTERS: Range<u64> = 1..1_000;
pub const AGENTS: Range<u64> = 1_000..100_000;
pub const EXIT: u64 = 1_000;
pub const APPROVED: u64 = 9_000;
pub const FUNDED: u64 = 9_001;

pub const LENGTH: u32 = 10;
pub const BOND: u64 = 100;
pub const CAP: u32 = 1_000;
pub const PARAMETERS: Parameters<u64> = Parameters {
	round_length: LENGTH,
	entropy_blocks: 2,
	audits: 4,
	max_voids: 1,
	min_samples: 3,
	sample_lifetime: 10 * LENGTH,
	speed_cap: CAP,
	lease: 20 * LENGTH,
	unbond_period: 7,
	..Parameters::public(BOND)
};

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		Exits: pallet_exits,
	}
);

parameter_types! {
	pub const DefaultParameters: Parameters<u64> = Parameters::public(BOND);
	pub static Expelled: BTreeSet<u64> = BTreeSet::new();
	pub static Salt: Option<u64> = Some(0);
	pub static Scores: Vec<(u64, u32)> = vec![];
	pub static Struck: Vec<u64> = vec![];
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

impl pallet_exits::Config for Test {
	type AdminOrigin = EnsureRoot<u64>;
	type Agents = Among<{ AGENTS.start }, { AGENTS.end }>;
	type Currency = Balances;
	type DefaultParameters = DefaultParameters;
	type OnAudits = Log;
	type Randomness = ParentRandomness;
	type RuntimeHoldReason = RuntimeHoldReason;
	type Voters = Among<{ VOTERS.start }, { VOTERS.end }>;
	type WeightInfo = SubstrateWeight<Test>;
}

pub struct Among<const START: u64, const END: u64>;

impl<const START: u64, const END: u64> Contains<u64> for Among<START, END> {
	fn contains(who: &u64) -> bool {
		(START..END).contains(who) && !Expelled::get().contains(who)
	}
}

pub struct Log;

impl OnAudits<u64> for Log {
	fn on_score(exit: &u64, score: u32) {
		Scores::mutate(|scores| scores.push((*exit, score)));
	}

	fn on_withheld(voter: &u64) {
		Struck::mutate(|struck| struck.push(*voter));
	}
}

pub struct ParentRandomness;

impl Randomness<Option<H256>, u64> for ParentRandomness {
	fn random(_: &[u8]) -> (Option<H256>, u64) {
		let parent = System::block_number() - 1;
		(Salt::get().map(|salt| hash((salt, parent)).into()), parent)
	}
}

pub fn hash(value: impl Encode) -> Digest {
	value.using_encoded(sp_io::hashing::blake2_256)
}

/// Runs `test` in block 1, then checks the invariants. Round r starts at block 11 + 10 r, and takes
/// commitments until four blocks before.
pub fn run(test: impl FnOnce()) {
	run_with(PARAMETERS, test)
}

pub fn run_with<R>(parameters: Parameters<u64>, test: impl FnOnce() -> R) -> R {
	Expelled::take();
	Scores::take();
	Struck::take();
	let genesis = RuntimeGenesisConfig {
		balances: pallet_balances::GenesisConfig {
			balances: vec![(FUNDED, 3 * BOND)],
			..Default::default()
		},
		exits: pallet_exits::GenesisConfig { parameters, relays: vec![APPROVED] },
		..Default::default()
	};
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		go_to(1);
		let result = test();
		assert_ok!(Exits::do_try_state());
		result
	})
}

pub fn now() -> u32 {
	System::block_number() as u32
}

/// Runs the hooks up to the start of `block`. Events pile up.
pub fn go_to(block: u32) {
	while now() < block {
		Exits::on_idle(now().into(), Weight::MAX);
		Exits::on_finalize(now().into());
		System::set_block_number(u64::from(now()) + 1);
		assert!(Exits::on_initialize(now().into()).all_lte(Exits::max_hook_weight()));
	}
}

pub fn events() -> Vec<Event> {
	System::read_events_for_pallet()
}

pub fn dispatch(who: u64, call: Call) -> DispatchResult {
	let outcome = RuntimeCall::from(call).dispatch(RuntimeOrigin::signed(who));
	outcome.map(drop).map_err(|failure| failure.error)
}

/// The pool's check lets `call` through, and the call succeeds. Says whether it was free.
#[track_caller]
pub fn accepted(who: u64, call: Call) -> bool {
	let pass = Exits::check_pass(&who, &call).expect("the call is valid");
	dispatch(who, call).expect("the call succeeds");
	pass.is_some()
}

/// The pool's check refuses `call`, and the call itself fails likewise and changes nothing.
#[track_caller]
pub fn refused(who: u64, call: Call, refusal: Refusal) {
	assert_eq!(Exits::check_pass(&who, &call), Err(refusal));
	assert_noop!(dispatch(who, call), Error::<Test>::from(refusal));
}

pub fn announce_with(who: u64, service: Service, change: impl FnOnce(&mut Announcement)) -> Call {
	let pair = ed25519::Pair::from_seed(&hash(who));
	let host = b"hop.example".to_vec().try_into().unwrap();
	let mut announcement = Announcement { host, port: 443, key: pair.public().0, service };
	change(&mut announcement);
	Call::announce { announcement, proof: pair.sign(&proof_payload(&who)).0 }
}

pub fn as_exit(who: u64) -> Call {
	announce_with(who, Service::Exit(Ports::Any), |_| {})
}

pub fn as_relay(who: u64) -> Call {
	announce_with(who, Service::Relay, |_| {})
}

pub fn list_exits(count: u64) -> Vec<u64> {
	(EXIT..EXIT + count).inspect(|exit| assert!(accepted(*exit, as_exit(*exit)))).collect()
}

pub fn listed(role: Role) -> Vec<u64> {
	Exits::listings(role, 0).items.into_iter().map(|listing| listing.account).collect()
}

pub fn standing(exit: u64) -> Standing {
	Exits::listing(exit).expect("it is listed").standing
}

pub fn secret(voter: u64, round: u32) -> Digest {
	hash((b"secret", voter, round))
}

pub fn commit(voter: u64, round: u32) -> Call {
	Call::commit { round, commitment: commitment(round, &voter, &secret(voter, round)) }
}

/// The voters commit for the open round, which is then drawn. Ends at that round's first block.
pub fn start_round(voters: impl IntoIterator<Item = u64>) -> Round {
	let index = Exits::auditor(0).open_round;
	for voter in voters {
		assert!(accepted(voter, commit(voter, index)));
	}
	while pallet_exits::NextRound::<Test>::get().unwrap().index <= index {
		go_to(now() + 1);
	}
	let round = pallet_exits::Rounds::<Test>::get(index).expect("the round is drawn");
	go_to(round.starts_at);
	round
}

/// The exits that the voter must audit, as its program would work them out.
pub fn drawn(voter: u64, round: &Round) -> Vec<u64> {
	let candidates = Exits::candidates(round.index, 0).items;
	let audits = round.audits_of(&voter, &secret(voter, round.index));
	audits.map(|audit| candidates[audit.exit as usize]).collect()
}

pub fn report(voter: u64, round: &Round, outcomes: Vec<Outcome>) -> Call {
	let (round, outcomes) = (round.index, outcomes.try_into().unwrap());
	Call::report { round, secret: secret(voter, round), outcomes }
}

pub fn report_by(voter: u64, round: &Round, judge: impl FnMut(u64) -> Outcome) {
	let outcomes = drawn(voter, round).into_iter().map(judge).collect();
	assert!(accepted(voter, report(voter, round, outcomes)));
}

/// One whole round, in which `judge` says what a voter finds of an exit.
pub fn audit(voters: Range<u64>, mut judge: impl FnMut(u64, u64) -> Outcome) {
	let round = start_round(voters.clone());
	go_to(round.ends_at);
	voters.for_each(|voter| report_by(voter, &round, |exit| judge(voter, exit)));
}

pub const FAST: Outcome = Outcome::Success { speed: CAP };
