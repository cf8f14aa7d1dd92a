//! The worst state for the benchmarks to start from.

use crate::{
	chain::Sweep,
	format::{
		content::{Commitment, Content, MAX_LENGTH},
		receipt::{Receipt, SignedReceipt},
		request::{ByteRange, Request, Url, WebOrigin, MAX_URL_LENGTH},
	},
	parameters::MAX_SEATS,
	traits::BenchmarkHelper,
	types::{Answer, Case, Check, Claim, Draw, Entropy, OpenCheck, Phase, Seat},
	*,
};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::{
	pallet_prelude::*,
	traits::fungible::{Inspect, Mutate},
};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::Saturating;

pub const ORIGIN: &str = "https://files.example";
pub const POINTS: u64 = 100;
pub const BODY: Content = Content { length: MAX_LENGTH, root: [1; 32] };
pub const OTHER_BODY: Content = Content { length: MAX_LENGTH, root: [2; 32] };

/// Parameters under which nothing is refused, every credit graduates and every fault removes.
pub fn prepare<T: Config>() {
	// Scores take the most arithmetic late in a half-life.
	let start = T::HalfLife::get().saturating_sub(8).max(1);
	frame_system::Pallet::<T>::set_block_number(start.into());
	T::BenchmarkHelper::provide_randomness();
	let amount = T::Currency::minimum_balance().max(One::one());
	Params::<T>::put(Parameters {
		voting_seats: 1,
		newcomer_seats: 0,
		max_checks_per_client: u32::MAX,
		max_checks_per_origin: u32::MAX,
		max_strikes: 1,
		graduation: Graduation {
			byte_cost: 1,
			threshold: 1,
			min_bytes: 1,
			min_epochs: 1,
			min_checks: 1,
			epoch_byte_cap: u64::MAX,
		},
		voter_bond: amount,
		agent_deposit: amount,
		..Default::default()
	});
	CheckCap::<T>::put(Some(u32::MAX));
	Pallet::<T>::list_origin(ORIGIN.as_bytes()).expect("the origin is new");
	let _ = Expiries::<T>::clear(u32::MAX, None);
}

/// Starts the next block, without the events of the set-up.
pub fn next_block<T: Config>() {
	frame_system::Pallet::<T>::set_block_number(Pallet::<T>::after(1));
	frame_system::Pallet::<T>::reset_events();
}

/// Its path has many segments, of the character that the parser accepts last.
pub fn longest_request() -> Request {
	let mut url = format!("{ORIGIN}/");
	url.extend("@/".chars().cycle().take(MAX_URL_LENGTH as usize - url.len()));
	Request::new(&url, Some(ByteRange { first: 0, last: MAX_LENGTH - 1 })).expect("it fits")
}

pub fn longest_origin() -> Url {
	let host: String = core::iter::repeat_n('a', 253).collect();
	Request::new(&format!("https://{host}:65535"), None).expect("it fits").url
}

pub fn funded<T: Config>(who: T::AccountId) -> T::AccountId {
	let amount = Params::<T>::get().voter_bond.saturating_mul(100u32.into());
	T::Currency::set_balance(&who, amount);
	who
}

/// An agent with a score, so that a change has a rank to remove, and with a witness's record.
pub fn agent<T: Config>(who: T::AccountId) -> T::AccountId {
	Pallet::<T>::register(funded::<T>(who.clone())).expect("it is new and funded");
	Pallet::<T>::gain(Role::Agent, &who, POINTS);
	Pallet::<T>::approve(&who, false);
	who
}

pub fn witnesses<T: Config>(name: &'static str, count: u32, bench: Bench) -> Vec<T::AccountId> {
	let join = |index| {
		let who = account(name, index, 0);
		Pallet::<T>::approve(&who, bench == Bench::Voters);
		Pallet::<T>::join(&who).expect("it is new");
		Pallet::<T>::gain(Role::Witness, &who, POINTS);
		who
	};
	(0..count).map(join).collect()
}

/// A witness whose leaving moves another while a check is open.
pub fn entangled_witness<T: Config>(bench: Bench) -> T::AccountId {
	let who = witnesses::<T>("witness", 2, bench).remove(0);
	fill_open_checks::<T>(T::MaxOpenChecks::get());
	next_block::<T>();
	funded::<T>(who)
}

pub fn graduate<T: Config>(who: &T::AccountId) {
	Witnesses::<T>::mutate(who, |record| record.as_mut().expect("it joined").graduated = true);
}

pub fn receipt<T: Config>(client: &T::AccountId, content: Content) -> Box<SignedReceiptOf<T>> {
	let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
	let receipt = Receipt {
		chain: genesis.as_ref().try_into().expect("block hashes have 32 bytes"),
		agent: agent::<T>(T::BenchmarkHelper::new_signer()),
		client: client.clone(),
		request: longest_request(),
		status: 206,
		content,
		block: Pallet::<T>::now(),
		nonce: [0; 16],
	};
	let signature = T::BenchmarkHelper::sign(&receipt.agent, &receipt.payload());
	Box::new(SignedReceipt { receipt, signature })
}

pub fn case<T: Config>(agents: [T::AccountId; 2]) -> Case<T::AccountId> {
	let claims = agents.into_iter().zip([BODY, OTHER_BODY]);
	let claims: Vec<_> = claims.map(|(agent, content)| Claim { agent, content }).collect();
	Case {
		client: account("client", 0, 0),
		cause: Cause::Duplicate,
		request: longest_request(),
		claims: BoundedVec::truncate_from(claims),
		reopens: None,
	}
}

pub fn judged_agents<T: Config>() -> [T::AccountId; 2] {
	[0, 1].map(|index| agent::<T>(account("agent", index, 0)))
}

/// Adds entries to the list of open checks, with their cases and no seats.
pub fn fill_open_checks<T: Config>(count: u32) {
	let case = case::<T>([account("filler", 0, 0), account("filler", 1, 0)]);
	let origin = WebOrigin::parse(ORIGIN.as_bytes()).expect("it is an origin").id();
	for _ in 0..count {
		let id = NextCheckId::<T>::mutate(|next| core::mem::replace(next, *next + 1));
		let open = OpenCheck { id, client: case.client.clone(), origin, seats: 0 };
		OpenChecks::<T>::try_append(open).expect("there is room");
		Cases::<T>::insert(id, &case);
	}
}

/// A client for whom there is room for just one more check.
pub fn last_client<T: Config>() -> T::AccountId {
	prepare::<T>();
	witnesses::<T>("voter", 1, Bench::Voters);
	fill_open_checks::<T>(T::MaxOpenChecks::get() - 1);
	witnesses::<T>("client", 1, Bench::Newcomers).remove(0)
}

pub fn is_full<T: Config>() -> bool {
	OpenChecks::<T>::get().len() == T::MaxOpenChecks::get() as usize
}

/// Takes one check through the current block, which follows a full one.
pub fn advance<T: Config>(open: &OpenCheck<T::AccountId>) {
	let mut sweep = Sweep { crowded: true, unsettled: u32::MAX, undrawn: None };
	Pallet::<T>::advance(open, Pallet::<T>::now(), &mut sweep);
}

/// A check in which the first of `seated` has the only vote.
pub fn state<T: Config>(
	phase: Phase<BlockNumberFor<T>>,
	seated: &[T::AccountId],
	answer: Answer,
) -> CheckOf<T> {
	let seat = |(index, who): (usize, &T::AccountId)| Seat {
		witness: who.clone(),
		voting: index == 0,
		answer,
	};
	let draw = Draw { seats: 1, among: 1 };
	let seats = BoundedVec::truncate_from(seated.iter().enumerate().map(seat).collect());
	Check { phase, voters: draw, newcomers: draw, seats }
}

/// Stores check 0 with every seat taken, and returns the witness of the last.
pub fn fullest_check<T: Config>(phase: Phase<BlockNumberFor<T>>, last: Answer) -> T::AccountId {
	let seated: Vec<T::AccountId> = (0..MAX_SEATS).map(|index| account("seat", index, 0)).collect();
	let committed = Answer::Committed(Commitment { content: BODY, seat_root: [3; 32] });
	let mut state = state::<T>(phase, &seated, committed);
	state.seats.iter_mut().last().expect("there are seats").answer = last;
	Checks::<T>::insert(0, state);
	account("seat", MAX_SEATS - 1, 0)
}

pub fn last_answer<T: Config>() -> Option<Answer> {
	Some(Checks::<T>::get(0)?.seats.last()?.answer)
}

pub fn committing<T: Config>() -> Phase<BlockNumberFor<T>> {
	Phase::Committing { deadline: Pallet::<T>::after(10) }
}

pub fn proving<T: Config>() -> Phase<BlockNumberFor<T>> {
	Phase::Proving { seed: [0; 32], deadline: Pallet::<T>::after(10) }
}

/// The oldest of the most open checks.
pub fn oldest_check<T: Config>() -> OpenCheck<T::AccountId> {
	fill_open_checks::<T>(T::MaxOpenChecks::get());
	OpenChecks::<T>::get()[0].clone()
}

/// Entropy that is complete, and still mixes in this block's randomness.
pub fn last_entropy<T: Config>() -> Entropy<BlockNumberFor<T>> {
	Entropy { missing: 0, ..Pallet::<T>::start_entropy(0, Zero::zero()) }
}

/// A check on two agents that is ready to settle, while other checks stay open. The first seat
/// has the only vote. Each seat that leaves the pool moves another witness.
pub fn settling<T: Config>(seats: u32, first: Answer, others: Answer) -> OpenCheck<T::AccountId> {
	prepare::<T>();
	let seated = witnesses::<T>("seat", seats, Bench::Newcomers);
	witnesses::<T>("bystander", seats, Bench::Newcomers);
	seated.iter().for_each(T::OnProvenWork::prepare_benchmark);
	graduate::<T>(&seated[0]);
	let open = oldest_check::<T>();
	Cases::<T>::insert(open.id, case::<T>(judged_agents::<T>()));
	let mut state = state::<T>(proving::<T>(), &seated, others);
	state.seats[0].answer = first;
	Checks::<T>::insert(open.id, state);
	next_block::<T>();
	open
}

pub fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

pub fn bench_of<T: Config>(who: T::AccountId) -> Option<Bench> {
	Pallet::<T>::standing(who).witness.bench
}
