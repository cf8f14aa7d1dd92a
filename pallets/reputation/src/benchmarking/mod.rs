//! Benchmarks of every call and hook, each at its worst case.

mod proofs;
mod setup;

use crate::{
	format::{
		content::{Commitment, Content},
		CheckId,
	},
	parameters::MAX_SEATS,
	types::{Answer, Case, Check, Draw, Expiry, Phase},
	*,
};
use alloc::{boxed::Box, vec::Vec};
use frame_benchmarking::v2::*;
use frame_support::pallet_prelude::*;
use frame_system::RawOrigin;
use proofs::longest_proof;
use setup::*;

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
		assert!(Pallet::<T>::score(Role::Agent, &agent) > POINTS);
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

	/// The agent has a score to lose and a deposit to burn, and the client a score to add to.
	#[benchmark]
	fn convict() {
		let client = last_client::<T>();
		Pallet::<T>::gain(Role::Client, &client, POINTS);
		let receipt = receipt::<T>(&client, Content { length: BODY.length + 1, ..BODY });
		let agent = receipt.receipt.agent.clone();
		#[extrinsic_call]
		open_check(RawOrigin::Signed(client), receipt);
		assert!(Agents::<T>::get(agent).is_some_and(|agent| agent.deposit.is_zero()));
	}

	/// A deposit, which costs more than checking a puzzle, into a share that is full and yet has no
	/// turn, so that the benchmark also covers the writes of a first receipt.
	#[benchmark]
	fn queue_check() {
		let client = funded::<T>(last_client::<T>());
		let receipt = receipt::<T>(&client, BODY);
		let agent = receipt.receipt.agent.clone();
		Shares::<T>::insert(
			&agent,
			queue::Share { unpaid: queue::FREE_PLACES, ..Default::default() },
		);
		#[block]
		{
			Pallet::<T>::take_turn(&agent);
			let origin = RawOrigin::Signed(client).into();
			Pallet::<T>::queue_check(origin, receipt, Some(OTHER_BODY), Admission::Deposit)
				.expect("the client is funded");
		}
		assert!(Queue::<T>::get(agent, 0).is_some_and(|waiting| waiting.deposit.is_some()));
	}

	/// The last check opens, a deposit is released, and the agent takes another turn.
	#[benchmark]
	fn serve_queue() -> Result<(), BenchmarkError> {
		let client = funded::<T>(last_client::<T>());
		let receipt = receipt::<T>(&client, BODY);
		let agent = receipt.receipt.agent.clone();
		let full = queue::Share { unpaid: queue::FREE_PLACES, ..Default::default() };
		Shares::<T>::insert(&agent, queue::Share { turn: Pallet::<T>::take_turn(&agent), ..full });
		Pallet::<T>::enqueue(client, *receipt, Cause::Witnessed, Admission::Deposit)?;
		Shares::<T>::mutate(&agent, |share| share.as_mut().expect("it is set").receipts.push());
		for open in OpenChecks::<T>::get() {
			Notes::<T>::mutate(open.id, |notes| notes.opened_at = Some(Zero::zero()));
		}
		#[block]
		{
			Pallet::<T>::serve_queue();
		}
		assert!(is_full::<T>() && Round::<T>::get().len() == 1);
		Ok(())
	}

	#[benchmark]
	fn set_check_cap() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, Some(7));
		assert_eq!(Pallet::<T>::check_cap(), Some(7));
		Ok(())
	}

	#[benchmark]
	fn doubt() {
		let witness = fullest_check::<T>(committing::<T>(), Answer::Awaited);
		let commitment = Commitment { content: BODY, seat_root: [3; 32] };
		#[extrinsic_call]
		commit_unstable(RawOrigin::Signed(witness), 0, commitment);
		assert!(Notes::<T>::get(0).doubting.contains(MAX_SEATS as usize - 1));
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

	/// What the hooks do once in every block, which here is full.
	#[benchmark]
	fn list_checks() {
		fill_open_checks::<T>(T::MaxOpenChecks::get());
		frame_system::Pallet::<T>::register_extra_weight_unchecked(
			T::BlockWeights::get().max_block,
			DispatchClass::Mandatory,
		);
		Crowded::<T>::put(Pallet::<T>::now());
		let open;
		#[block]
		{
			let sweep = Pallet::<T>::start_sweep();
			open = OpenChecks::<T>::get();
			Pallet::<T>::end_sweep(sweep);
			Pallet::<T>::serve_queue();
			Pallet::<T>::note_crowding();
		}
		assert!(open.len() == T::MaxOpenChecks::get() as usize && Crowded::<T>::exists());
	}

	/// The dearest step that neither draws nor settles: the fullest check gets its chunks. Excusing
	/// seats belongs to another such step, and is added.
	#[benchmark]
	fn advance_check() {
		prepare::<T>();
		let open = oldest_check::<T>();
		fullest_check::<T>(Phase::Sampling(last_entropy::<T>()), Answer::Abstained);
		#[block]
		{
			Notes::<T>::mutate(open.id, |notes| notes.excused.insert(0));
			advance::<T>(&open);
		}
		assert!(
			Checks::<T>::get(0).is_some_and(|state| matches!(state.phase, Phase::Proving { .. }))
		);
	}

	/// The client and both agents come up first, and have to be passed over.
	#[benchmark]
	fn draw_seats(s: Linear<1, MAX_SEATS>) {
		prepare::<T>();
		witnesses::<T>("voter", s + 3, Bench::Voters);
		let open = oldest_check::<T>();
		let drawing = |seats| Check {
			phase: Phase::Drawing(last_entropy::<T>()),
			voters: Draw { seats, among: PoolSize::<T>::get(Bench::Voters) },
			newcomers: Draw { seats: 0, among: 0 },
			seats: BoundedVec::new(),
		};
		let seated = || -> Vec<_> {
			let seats = Checks::<T>::get(open.id).expect("it is open").seats;
			seats.into_iter().map(|seat| seat.witness).collect()
		};
		Checks::<T>::insert(open.id, drawing(3));
		advance::<T>(&open);
		let [client, first, second] = seated().try_into().expect("three were drawn");
		Cases::<T>::insert(open.id, Case { client: client.clone(), ..case::<T>([first, second]) });
		Checks::<T>::insert(open.id, drawing(s));
		frame_system::Pallet::<T>::reset_events();
		#[block]
		{
			advance::<T>(&open);
		}
		assert!(seated().len() == s as usize && !seated().contains(&client));
	}

	/// Two verdicts, and every seat graduates and gets the runtime's reward.
	#[benchmark]
	fn settle_credited(s: Linear<1, MAX_SEATS>) {
		let open = settling::<T>(s, Answer::Proven(BODY), Answer::Proven(BODY));
		#[block]
		{
			advance::<T>(&open);
		}
		let last = Witnesses::<T>::get(account::<T::AccountId>("seat", s - 1, 0));
		assert!(last.is_some_and(|record| record.graduated));
		assert!(!Checks::<T>::contains_key(open.id) && !Reopenable::<T>::contains_key(open.id));
	}

	/// Two verdicts by one vote, and every other seat is removed from the pool.
	///
	/// `s` starts at 2: the tool fits a line to each storage item, so both ends must touch the pool.
	#[benchmark]
	fn settle_penalised(s: Linear<2, MAX_SEATS>) {
		let open = settling::<T>(s, Answer::Proven(BODY), Answer::Disproven);
		#[block]
		{
			advance::<T>(&open);
		}
		assert!((1..s).all(|seat| bench_of::<T>(account("seat", seat, 0)).is_none()));
		assert!(!Checks::<T>::contains_key(open.id) && !Reopenable::<T>::contains_key(open.id));
	}

	/// Every seat is removed from the pool, and the case is kept for reopening.
	#[benchmark]
	fn settle_inconclusive(s: Linear<1, MAX_SEATS>) {
		let open = settling::<T>(s, Answer::Disproven, Answer::Disproven);
		#[block]
		{
			advance::<T>(&open);
		}
		assert!((0..s).all(|seat| bench_of::<T>(account("seat", seat, 0)).is_none()));
		assert!(Reopenable::<T>::contains_key(open.id));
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

	/// Searches every open case, takes the agent's score and releases its deposit. The expiry of a
	/// bond, a score, a receipt or a note does a part of that.
	#[benchmark]
	fn expire_agent() {
		prepare::<T>();
		let who = agent::<T>(account("agent", 0, 0));
		let now = Pallet::<T>::now();
		Agents::<T>::mutate(&who, |agent| {
			agent.as_mut().expect("it registered").retires_at = Some(now);
		});
		ReopenableUntil::<T>::insert(&who, now);
		Pallet::<T>::schedule(Zero::zero(), Expiry::Agent(who.clone()));
		fill_open_checks::<T>(T::MaxOpenChecks::get());
		#[block]
		{
			Pallet::<T>::expire(now, 1);
		}
		assert!(!Agents::<T>::contains_key(&who) && Pallet::<T>::score(Role::Agent, &who) == 0);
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
