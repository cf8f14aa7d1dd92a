//! Benchmarks of every call and hook, each at its worst case.

use crate::{
	format::{
		content::{self, Commitment, Content, CHUNK_SIZE, MAX_LENGTH},
		hash, merkle,
		proof::{self, Opening, Proof},
		receipt::{Receipt, SignedReceipt},
		request::{ByteRange, Request, Url, WebOrigin, MAX_URL_LENGTH},
		CheckId, Digest,
	},
	parameters::MAX_SEATS,
	traits::BenchmarkHelper,
	types::{Answer, Case, Check, Claim, Draw, Expiry, OpenCheck, Phase, Seat},
	*,
};
use alloc::{boxed::Box, collections::BTreeMap, format, string::String, vec, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::{
	pallet_prelude::*,
	traits::fungible::{Inspect, Mutate},
};
use frame_system::{pallet_prelude::BlockNumberFor, RawOrigin};
use sp_runtime::Saturating;

const ORIGIN: &str = "https://files.example";
const BODY: Content = Content { length: MAX_LENGTH, root: [1; 32] };
const OTHER_BODY: Content = Content { length: MAX_LENGTH, root: [2; 32] };

/// Parameters under which nothing is refused, every credit graduates and every fault removes.
fn prepare<T: Config>() {
	frame_system::Pallet::<T>::set_block_number(1u32.into());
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
	Pallet::<T>::list_origin(ORIGIN.as_bytes()).expect("the origin is new");
	let _ = Expiries::<T>::clear(u32::MAX, None);
}

fn longest_request() -> Request {
	let mut url = format!("{ORIGIN}/");
	url.extend(core::iter::repeat_n('a', MAX_URL_LENGTH as usize - url.len()));
	Request::new(&url, Some(ByteRange { first: 0, last: MAX_LENGTH - 1 })).expect("it fits")
}

fn longest_origin() -> Url {
	let host: String = core::iter::repeat_n('a', 253).collect();
	Request::new(&format!("https://{host}:65535"), None).expect("it fits").url
}

fn funded<T: Config>(who: T::AccountId) -> T::AccountId {
	let amount = Params::<T>::get().voter_bond.saturating_mul(100u32.into());
	T::Currency::set_balance(&who, amount);
	who
}

/// An agent with a score, so that a change has a rank to remove.
fn agent<T: Config>(who: T::AccountId) -> T::AccountId {
	Pallet::<T>::register(funded::<T>(who.clone())).expect("it is new and funded");
	Pallet::<T>::gain(Role::Agent, &who, 1);
	who
}

fn witnesses<T: Config>(name: &'static str, count: u32, bench: Bench) -> Vec<T::AccountId> {
	let join = |index| {
		let who = account(name, index, 0);
		Pallet::<T>::approve(&who, bench == Bench::Voters);
		Pallet::<T>::join(&who).expect("it is new");
		Pallet::<T>::gain(Role::Witness, &who, 1);
		who
	};
	(0..count).map(join).collect()
}

/// A witness whose leaving moves another while a check is open.
fn entangled_witness<T: Config>(bench: Bench) -> T::AccountId {
	let who = witnesses::<T>("witness", 2, bench).remove(0);
	fill_open_checks::<T>(T::MaxOpenChecks::get());
	frame_system::Pallet::<T>::set_block_number(2u32.into());
	funded::<T>(who)
}

fn graduate<T: Config>(who: &T::AccountId) {
	Witnesses::<T>::mutate(who, |record| record.as_mut().expect("it joined").graduated = true);
}

fn receipt<T: Config>(client: &T::AccountId, content: Content) -> Box<SignedReceiptOf<T>> {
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

fn case<T: Config>(agents: [T::AccountId; 2]) -> Case<T::AccountId> {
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

fn judged_agents<T: Config>() -> [T::AccountId; 2] {
	[0, 1].map(|index| agent::<T>(account("agent", index, 0)))
}

/// Adds entries to the list of open checks, with their cases and no seats.
fn fill_open_checks<T: Config>(count: u32) {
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
fn last_client<T: Config>() -> T::AccountId {
	prepare::<T>();
	witnesses::<T>("voter", 1, Bench::Voters);
	fill_open_checks::<T>(T::MaxOpenChecks::get() - 1);
	account("client", 0, 0)
}

fn is_full<T: Config>() -> bool {
	OpenChecks::<T>::get().len() == T::MaxOpenChecks::get() as usize
}

/// A check in which the first of `seated` has the only vote.
fn state<T: Config>(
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
fn fullest_check<T: Config>(phase: Phase<BlockNumberFor<T>>, last: Answer) -> T::AccountId {
	let seated: Vec<T::AccountId> = (0..MAX_SEATS).map(|index| account("seat", index, 0)).collect();
	let committed = Answer::Committed(Commitment { content: BODY, seat_root: [3; 32] });
	let mut state = state::<T>(phase, &seated, committed);
	state.seats.iter_mut().last().expect("there are seats").answer = last;
	Checks::<T>::insert(0, state);
	account("seat", MAX_SEATS - 1, 0)
}

fn last_answer<T: Config>() -> Option<Answer> {
	Some(Checks::<T>::get(0)?.seats.last()?.answer)
}

fn committing<T: Config>() -> Phase<BlockNumberFor<T>> {
	Phase::Committing { deadline: Pallet::<T>::after(10) }
}

fn proving<T: Config>() -> Phase<BlockNumberFor<T>> {
	Phase::Proving { seed: [0; 32], deadline: Pallet::<T>::after(10) }
}

/// The root of the deepest tree, and the paths of `leaves`. Subtrees without any are made up.
fn sparse_tree(leaves: BTreeMap<u64, Digest>) -> (Digest, Vec<proof::Path>) {
	let mut paths: Vec<_> = leaves.keys().map(|index| (*index, Vec::new())).collect();
	let mut level = leaves;
	for height in 0..content::MAX_DEPTH {
		let node = |position: u64| level.get(&position).copied().unwrap_or([0; 32]);
		for (index, path) in &mut paths {
			path.push(node((*index >> height) ^ 1));
		}
		let parent = |at: &u64| (at / 2, merkle::parent(&node(at & !1), &node(at | 1)));
		level = level.keys().map(parent).collect();
	}
	let paths = paths.into_iter().map(|(_, path)| BoundedVec::truncate_from(path)).collect();
	(content::root(MAX_LENGTH, &level[&0]), paths)
}

fn longest_proof(check: CheckId, witness: &impl Encode) -> (Commitment, Proof) {
	let salt = content::seat_salt(check, witness);
	let indices = proof::sampled_chunks(&[0; 32], &salt, MAX_LENGTH);
	let chunk = vec![7; CHUNK_SIZE];
	let (root, content_paths) = sparse_tree(indices.iter().map(|at| (*at, hash(&chunk))).collect());
	let (seat_root, seat_paths) = sparse_tree(
		indices.iter().map(|at| (*at, content::seat_leaf(&salt, *at, &chunk))).collect(),
	);
	let openings = content_paths.into_iter().zip(seat_paths).map(|(content_path, seat_path)| {
		Opening { chunk: BoundedVec::truncate_from(chunk.clone()), content_path, seat_path }
	});
	let commitment = Commitment { content: Content { length: MAX_LENGTH, root }, seat_root };
	(commitment, BoundedVec::truncate_from(openings.collect()))
}

/// A check on two agents that is ready to settle, while other checks stay open.
fn settling<T: Config>(seats: u32, answer: Answer) -> (OpenCheck<T::AccountId>, CheckOf<T>) {
	prepare::<T>();
	let seated = witnesses::<T>("seat", seats, Bench::Newcomers);
	witnesses::<T>("bystander", seats, Bench::Newcomers);
	fill_open_checks::<T>(T::MaxOpenChecks::get());
	let open = OpenChecks::<T>::get()[0].clone();
	Cases::<T>::insert(open.id, case::<T>(judged_agents::<T>()));
	frame_system::Pallet::<T>::set_block_number(2u32.into());
	(open, state::<T>(proving::<T>(), &seated, answer))
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

fn bench_of<T: Config>(who: T::AccountId) -> Option<Bench> {
	Pallet::<T>::standing(who).witness.bench
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn open_check() {
		let client = last_client::<T>();
		let receipt = receipt::<T>(&client, BODY);
		#[extrinsic_call]
		_(RawOrigin::Signed(client), receipt);
		assert!(is_full::<T>());
	}

	#[benchmark]
	fn duplicate_agreement() {
		let client = last_client::<T>();
		let (first, second) = (receipt::<T>(&client, BODY), receipt::<T>(&client, BODY));
		let agent = first.receipt.agent.clone();
		#[extrinsic_call]
		open_duplicate_check(RawOrigin::Signed(client), first, second);
		assert!(Pallet::<T>::score(Role::Agent, &agent) > 1);
	}

	#[benchmark]
	fn duplicate_conflict() {
		let client = last_client::<T>();
		let (first, second) = (receipt::<T>(&client, BODY), receipt::<T>(&client, OTHER_BODY));
		#[extrinsic_call]
		open_duplicate_check(RawOrigin::Signed(client), first, second);
		assert!(is_full::<T>());
	}

	#[benchmark]
	fn reopen_check() {
		let client = last_client::<T>();
		let check = CheckId::MAX;
		Reopenable::<T>::insert(check, (case::<T>(judged_agents::<T>()), Pallet::<T>::after(10)));
		#[extrinsic_call]
		_(RawOrigin::Signed(client), check);
		assert!(is_full::<T>());
	}

	#[benchmark]
	fn commit() {
		let witness = fullest_check::<T>(committing::<T>(), Answer::Awaited);
		let commitment = Commitment { content: BODY, seat_root: [3; 32] };
		#[extrinsic_call]
		_(RawOrigin::Signed(witness), 0, commitment);
		assert_eq!(last_answer::<T>(), Some(Answer::Committed(commitment)));
	}

	#[benchmark]
	fn prove() {
		let (commitment, proof) =
			longest_proof(0, &account::<T::AccountId>("seat", MAX_SEATS - 1, 0));
		let witness = fullest_check::<T>(proving::<T>(), Answer::Committed(commitment));
		#[extrinsic_call]
		_(RawOrigin::Signed(witness), 0, proof);
		assert_eq!(last_answer::<T>(), Some(Answer::Proven(commitment.content)));
	}

	#[benchmark]
	fn seat_pass() {
		let witness = fullest_check::<T>(committing::<T>(), Answer::Awaited);
		let call = Call::<T>::abstain { check: 0 };
		let pass;
		#[block]
		{
			pass = Pallet::<T>::seat_pass(&witness, &call);
		}
		assert!(matches!(pass, Ok(Some(_))));
	}

	#[benchmark]
	fn join_pool() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let who = entangled_witness::<T>(Bench::Newcomers);
		Pallet::<T>::leave(&who)?;
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert_eq!(bench_of::<T>(who), Some(Bench::Newcomers));
		Ok(())
	}

	#[benchmark]
	fn leave_pool() {
		prepare::<T>();
		let who = entangled_witness::<T>(Bench::Newcomers);
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert_eq!(bench_of::<T>(who), None);
	}

	#[benchmark]
	fn bond() {
		prepare::<T>();
		let who = entangled_witness::<T>(Bench::Newcomers);
		graduate::<T>(&who);
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert_eq!(bench_of::<T>(who), Some(Bench::Voters));
	}

	#[benchmark]
	fn unbond() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let who = funded::<T>(witnesses::<T>("graduate", 1, Bench::Newcomers).remove(0));
		graduate::<T>(&who);
		Pallet::<T>::hold_bond(who.clone())?;
		entangled_witness::<T>(Bench::Voters);
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert_eq!(bench_of::<T>(who), Some(Bench::Newcomers));
		Ok(())
	}

	#[benchmark]
	fn register_agent() {
		prepare::<T>();
		let who = funded::<T>(account("agent", 0, 0));
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert!(Agents::<T>::contains_key(who));
	}

	#[benchmark]
	fn deregister_agent() {
		prepare::<T>();
		let who = agent::<T>(account("agent", 0, 0));
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert!(Agents::<T>::get(who).is_some_and(|agent| agent.retires_at.is_some()));
	}

	#[benchmark]
	fn set_parameters() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let origin = admin::<T>()?;
		let parameters = Parameters { max_strikes: 7, ..Params::<T>::get() };
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, Box::new(parameters));
		assert_eq!(Params::<T>::get().max_strikes, 7);
		Ok(())
	}

	#[benchmark]
	fn add_origin() -> Result<(), BenchmarkError> {
		let (origin, url, before) = (admin::<T>()?, longest_origin(), Origins::<T>::count());
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, url);
		assert_eq!(Origins::<T>::count(), before + 1);
		Ok(())
	}

	#[benchmark]
	fn remove_origin() -> Result<(), BenchmarkError> {
		let (origin, url, before) = (admin::<T>()?, longest_origin(), Origins::<T>::count());
		Pallet::<T>::list_origin(&url).map_err(DispatchError::from)?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, url);
		assert_eq!(Origins::<T>::count(), before);
		Ok(())
	}

	#[benchmark]
	fn set_approval() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let (origin, who) = (admin::<T>()?, entangled_witness::<T>(Bench::Newcomers));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone(), true);
		assert_eq!(bench_of::<T>(who), Some(Bench::Voters));
		Ok(())
	}

	#[benchmark]
	fn bar_witness() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let (origin, who) = (admin::<T>()?, entangled_witness::<T>(Bench::Newcomers));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone(), 10);
		assert_eq!(bench_of::<T>(who), None);
		Ok(())
	}

	#[benchmark]
	fn clear_agent() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let (origin, who) = (admin::<T>()?, agent::<T>(account("agent", 0, 0)));
		Pallet::<T>::deregister(who.clone())?;
		Agents::<T>::mutate(&who, |agent| {
			agent.as_mut().expect("it registered").status = AgentStatus::Caught;
		});
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());
		assert!(Agents::<T>::get(who).is_some_and(|agent| agent.status == AgentStatus::Unvetted));
		Ok(())
	}

	#[benchmark]
	fn list_checks() {
		fill_open_checks::<T>(T::MaxOpenChecks::get());
		let open;
		#[block]
		{
			open = OpenChecks::<T>::get();
		}
		assert_eq!(open.len(), T::MaxOpenChecks::get() as usize);
	}

	#[benchmark]
	fn advance_check() {
		prepare::<T>();
		fill_open_checks::<T>(1);
		let entropy = Pallet::<T>::start_entropy(0, Zero::zero());
		fullest_check::<T>(
			Phase::Sampling(types::Entropy { missing: 0, ..entropy }),
			Answer::Abstained,
		);
		#[block]
		{
			Pallet::<T>::advance_checks(Pallet::<T>::now());
		}
		assert!(
			Checks::<T>::get(0).is_some_and(|state| matches!(state.phase, Phase::Proving { .. }))
		);
	}

	#[benchmark]
	fn draw_seats(s: Linear<1, MAX_SEATS>) -> Result<(), BenchmarkError> {
		prepare::<T>();
		Params::<T>::mutate(|params| params.voting_seats = s);
		// Every party is on the bench, where the draw has to pass over it.
		witnesses::<T>("voter", s, Bench::Voters);
		witnesses::<T>("client", 1, Bench::Voters);
		witnesses::<T>("agent", 2, Bench::Voters);
		Pallet::<T>::open(case::<T>(judged_agents::<T>()))?;
		Checks::<T>::mutate(0, |state| {
			if let Some(Check { phase: Phase::Drawing(entropy), .. }) = state {
				entropy.missing = 0;
			}
		});
		#[block]
		{
			Pallet::<T>::advance_checks(Pallet::<T>::now());
		}
		assert_eq!(Checks::<T>::get(0).map(|state| state.seats.len()), Some(s as usize));
		Ok(())
	}

	#[benchmark]
	fn settle_credited(s: Linear<1, MAX_SEATS>) {
		let (open, state) = settling::<T>(s, Answer::Proven(BODY));
		#[block]
		{
			Pallet::<T>::settle(&open, state);
		}
		assert_eq!(Pallet::<T>::standing(account("seat", s - 1, 0)).witness.progress.checks, 1);
	}

	#[benchmark]
	fn settle_penalised(s: Linear<1, MAX_SEATS>) {
		let (open, state) = settling::<T>(s, Answer::Disproven);
		#[block]
		{
			Pallet::<T>::settle(&open, state);
		}
		assert_eq!(bench_of::<T>(account("seat", s - 1, 0)), None);
	}

	#[benchmark]
	fn peek_expiry() {
		prepare::<T>();
		Pallet::<T>::schedule(Pallet::<T>::after(1), Expiry::Receipt([0; 32]));
		#[block]
		{
			Pallet::<T>::expire(Pallet::<T>::now(), 1);
		}
		assert_eq!(Expiries::<T>::iter_keys().count(), 1);
	}

	#[benchmark]
	fn expire_agent() -> Result<(), BenchmarkError> {
		prepare::<T>();
		let who = funded::<T>(account("agent", 0, 0));
		Pallet::<T>::register(who.clone())?;
		Pallet::<T>::deregister(who.clone())?;
		fill_open_checks::<T>(T::MaxOpenChecks::get());
		let due = Pallet::<T>::after(T::ReceiptLifetime::get() + 1);
		frame_system::Pallet::<T>::set_block_number(due);
		#[block]
		{
			Pallet::<T>::expire(due, 1);
		}
		assert!(!Agents::<T>::contains_key(who));
		Ok(())
	}

	#[benchmark]
	fn expire_witness() {
		prepare::<T>();
		let who = entangled_witness::<T>(Bench::Newcomers);
		Pallet::<T>::schedule(Zero::zero(), Expiry::Witness(who.clone()));
		#[block]
		{
			Pallet::<T>::expire(Pallet::<T>::now(), 1);
		}
		assert_eq!(bench_of::<T>(who), None);
	}
}
