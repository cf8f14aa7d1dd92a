//! What must hold between any two blocks.

use crate::{
	parameters,
	types::{Expiry, Phase},
	AgentStatus, Agents, BalanceOf, Bench, Bonds, Cases, Checks, Config, Expiries, FormerHolders,
	HoldReason, Idleness, NextCheckId, Notes, OpenChecks, Origins, Pallet, Params, Pool, PoolSize,
	Queue, Ranking, Reopenable, Role, Round, Scores, Shares, Turns, UsedReceipts, Witnesses,
};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};
use frame_support::{pallet_prelude::*, traits::fungible::InspectHold};
use sp_runtime::Saturating;

impl<T: Config> Pallet<T> {
	/// Checks the invariants of all the pallet's storage. Its cost is not bounded.
	pub fn do_try_state() -> DispatchResult {
		parameters::validate::<T>(&Params::<T>::get())?;
		ensure!(
			Origins::<T>::iter().all(|(id, origin)| id == origin.id()),
			"an origin is misfiled"
		);
		ensure!(
			Origins::<T>::iter().count() == Origins::<T>::count() as usize,
			"origins miscounted"
		);
		Self::try_checks()?;
		Self::try_queue()?;
		Self::try_pool()?;
		Self::try_holds()?;
		Self::try_ranking()?;
		Self::try_expiries()
	}

	fn try_checks() -> DispatchResult {
		let open = OpenChecks::<T>::get();
		ensure!(open.is_sorted_by(|a, b| a.id < b.id), "open checks are out of order");
		ensure!(Checks::<T>::iter_keys().count() == open.len(), "a check's state is left over");
		ensure!(Cases::<T>::iter_keys().count() == open.len(), "a check's case is left over");
		ensure!(Self::undrawn_seats(&open) <= T::MaxOpenSeats::get(), "too many seats wait");
		let is_live = |id| Cases::<T>::contains_key(id) || Reopenable::<T>::contains_key(id);
		ensure!(Notes::<T>::iter_keys().all(is_live), "a check's notes are left over");

		for entry in open {
			let view = Self::check(entry.id).ok_or("an open check has no state")?;
			let (case, state) = (view.case, view.state);
			ensure!(entry.id < NextCheckId::<T>::get(), "a check's number was never issued");
			ensure!(entry.client == case.client, "a check has two clients");
			ensure!(
				case.claims.iter().all(|claim| Agents::<T>::contains_key(&claim.agent)),
				"an agent retired during its check"
			);
			let (deadline, drawn) = match state.phase {
				Phase::Drawing(entropy) => (entropy.deadline, false),
				Phase::Sampling(entropy) => (entropy.deadline, true),
				Phase::Committing { deadline } | Phase::Proving { deadline, .. } => {
					(deadline, true)
				},
			};
			// Each block settles at least one of the checks that are due.
			let settled_by = deadline.saturating_add(T::MaxOpenChecks::get().into());
			ensure!(Self::now() < settled_by, "a check is past its deadline");

			let seated: BTreeSet<_> = state.seats.iter().map(|seat| &seat.witness).collect();
			let voting = state.seats.iter().filter(|seat| seat.voting).count();
			let expected = if drawn { (entry.seats, state.voters.seats) } else { (0, 0) };
			ensure!(seated.len() == state.seats.len(), "a witness has two seats in a check");
			ensure!(seated.len() == expected.0 as usize, "a check has the wrong number of seats");
			ensure!(voting == expected.1 as usize, "a check has the wrong number of votes");
			ensure!(case.parties().all(|party| !seated.contains(party)), "a party has a seat");
		}
		Ok(())
	}

	fn try_queue() -> DispatchResult {
		let round = Round::<T>::get();
		ensure!(Turns::<T>::iter_keys().count() as u64 == round.len(), "turns are miscounted");
		ensure!(Shares::<T>::iter_keys().count() as u64 == round.len(), "a share has no turn");
		let mut deposits = BTreeMap::<_, BalanceOf<T>>::new();
		let mut receipts = 0usize;
		for turn in round.first..round.end {
			let agent = Turns::<T>::get(turn).ok_or("the round has a gap")?;
			let share = Shares::<T>::get(&agent).ok_or("a turn has no share")?;
			ensure!(share.turn == turn && !share.receipts.is_empty(), "a share is out of turn");
			ensure!(Agents::<T>::contains_key(&agent), "an agent retired from the queue");
			let mut unpaid = 0u32;
			for number in share.receipts.first..share.receipts.end {
				let waiting = Queue::<T>::get(&agent, number).ok_or("a share has a gap")?;
				receipts.saturating_inc();
				match waiting.deposit {
					Some(sum) => {
						deposits.entry(waiting.case.client).or_default().saturating_accrue(sum)
					},
					None => unpaid.saturating_inc(),
				}
			}
			ensure!(share.unpaid == unpaid, "a share's price is wrong");
		}
		ensure!(Queue::<T>::iter_keys().count() == receipts, "a receipt is in no share");
		for (client, sum) in deposits {
			let held = T::Currency::balance_on_hold(&HoldReason::QueueDeposit.into(), &client);
			ensure!(held == sum, "a deposit for the queue is not held");
		}
		Ok(())
	}

	fn try_pool() -> DispatchResult {
		ensure!(
			Idleness::<T>::iter_keys().all(Witnesses::<T>::contains_key),
			"idleness is left over"
		);
		for bench in [Bench::Voters, Bench::Newcomers] {
			let places = Pool::<T>::iter_keys().filter(|place| place.bench == bench).count();
			ensure!(places == PoolSize::<T>::get(bench) as usize, "a bench is miscounted");
		}
		for (place, who) in Pool::<T>::iter() {
			let record = Witnesses::<T>::get(who).ok_or("a place's holder has no record")?;
			ensure!(place.index < PoolSize::<T>::get(place.bench), "a bench has a gap");
			ensure!(record.place == Some(place), "a place's holder is elsewhere");
			ensure!(record.bench() == place.bench, "a witness is on the wrong bench");
			ensure!(record.barred_until <= Self::now(), "a barred witness is in the pool");
		}
		for (who, record) in Witnesses::<T>::iter() {
			let holds = |place| Pool::<T>::get(place).as_ref() == Some(&who);
			ensure!(record.place.is_none_or(holds), "a witness's place is another's");
			let bonded = Bonds::<T>::get(&who).is_some_and(|bond| bond.released_at.is_none());
			ensure!(record.bonded == bonded, "a witness's bond and its vote differ");
			ensure!(
				record.expires_at.is_some() == (record.bench() == Bench::Newcomers),
				"a record expires exactly if it has no vote"
			);
		}
		Ok(())
	}

	fn try_holds() -> DispatchResult {
		let held = |reason: HoldReason, who| T::Currency::balance_on_hold(&reason.into(), &who);
		for (who, agent) in Agents::<T>::iter() {
			let is_caught = agent.status == AgentStatus::Caught;
			ensure!(
				!is_caught || Self::score(Role::Agent, &who) == 0,
				"a caught agent has a score"
			);
			ensure!(held(HoldReason::AgentDeposit, who) == agent.deposit, "a deposit is not held");
		}
		for (who, bond) in Bonds::<T>::iter() {
			ensure!(
				bond.released_at.is_some() || Witnesses::<T>::contains_key(&who),
				"a bond has no witness"
			);
			ensure!(held(HoldReason::VoterBond, who) == bond.amount, "a bond is not held");
		}
		Ok(())
	}

	fn try_ranking() -> DispatchResult {
		ensure!(
			Scores::<T>::iter_keys().count() == Ranking::<T>::iter_keys().count(),
			"a rank has no score"
		);
		for (role, who, score) in Scores::<T>::iter() {
			ensure!(
				Ranking::<T>::contains_key(role, Self::cursor(&score, &who)),
				"a score has no rank"
			);
		}
		Ok(())
	}

	/// Whatever no deposit pays for is on its way out.
	fn try_expiries() -> DispatchResult {
		let queued: BTreeSet<Vec<u8>> =
			Expiries::<T>::iter_keys().map(|(_, expiry)| expiry.encode()).collect();
		let is_queued = |expiry: Expiry<T::AccountId>| queued.contains(&expiry.encode());

		let mut needed: Vec<Expiry<T::AccountId>> = Vec::new();
		needed.extend(UsedReceipts::<T>::iter_keys().map(Expiry::Receipt));
		needed.extend(Reopenable::<T>::iter_keys().map(Expiry::Reopening));
		needed.extend(Scores::<T>::iter_keys().map(|(role, who)| Expiry::Score(role, who)));
		needed.extend(
			FormerHolders::<T>::iter_keys()
				.map(|(place, before)| Expiry::FormerHolder(place, u64::from_be_bytes(before))),
		);
		needed.extend(
			Agents::<T>::iter()
				.filter(|(_, agent)| {
					agent.retires_at.is_some() && agent.status != AgentStatus::Caught
				})
				.map(|(who, _)| Expiry::Agent(who)),
		);
		needed.extend(
			Bonds::<T>::iter()
				.filter(|(_, bond)| bond.released_at.is_some())
				.map(|(who, _)| Expiry::Bond(who)),
		);
		needed.extend(
			Witnesses::<T>::iter()
				.filter(|(_, record)| record.expires_at.is_some())
				.map(|(who, _)| Expiry::Witness(who)),
		);
		ensure!(needed.into_iter().all(is_queued), "something will never expire");

		// These two act without a second look, so a stray one would do harm.
		for (at, expiry) in Expiries::<T>::iter_keys() {
			let due = match expiry {
				Expiry::Witness(who) => {
					Witnesses::<T>::get(who).and_then(|record| record.expires_at)
				},
				Expiry::Bond(who) => Bonds::<T>::get(who).and_then(|bond| bond.released_at),
				_ => continue,
			};
			ensure!(due.map(Self::expiry_key) == Some(at), "an expiry is stray");
		}
		Ok(())
	}
}
