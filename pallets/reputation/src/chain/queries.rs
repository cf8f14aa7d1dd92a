//! The functions behind [`crate::api::ReputationApi`].

use crate::{
	api::{
		Assignment, CheckView, Cursor, Duty, Overview, Progress, QueueView, Ranked, RankingPage,
		Standing, WitnessStanding, MAX_PAGE,
	},
	format::{content, proof, request::WebOrigin, CheckId},
	types::{Answer, Phase},
	Agents, BalanceOf, Bench, Bonds, Cases, Checks, Config, Notes, OpenChecks, Origins, Pallet,
	Parameters, Params, PoolSize, Ranking, Role, Round, Shares, Witnesses,
};
use alloc::vec::Vec;
use frame_support::traits::Get;
use frame_system::pallet_prelude::BlockNumberFor;

impl<T: Config> Pallet<T> {
	/// The entries of a role's ranking that follow `after`, or its first entries.
	pub fn ranking(
		role: Role,
		after: Option<Cursor<T::AccountId>>,
		limit: u32,
	) -> RankingPage<T::AccountId> {
		let mut cursors = match after {
			Some(after) => {
				Ranking::<T>::iter_key_prefix_from(role, Ranking::<T>::hashed_key_for(role, after))
			},
			None => Ranking::<T>::iter_key_prefix(role),
		};
		let page: Vec<_> = cursors.by_ref().take(limit.clamp(1, MAX_PAGE) as usize).collect();
		let next = cursors.next().and(page.last().cloned());
		let entry = |Cursor { account, .. }: Cursor<T::AccountId>| Ranked {
			score: Self::score(role, &account),
			status: match role {
				Role::Agent => Agents::<T>::get(&account).map(|agent| agent.status),
				Role::Client | Role::Witness => None,
			},
			account,
		};
		RankingPage { entries: page.into_iter().map(entry).collect(), next }
	}

	/// An account's scores, and its state as an agent and as a witness.
	pub fn standing(who: T::AccountId) -> Standing<BalanceOf<T>, BlockNumberFor<T>> {
		let record = Witnesses::<T>::get(&who).unwrap_or_default();
		let work = record.work;
		let value = work.value(&Params::<T>::get().graduation);
		Standing {
			agent_score: Self::score(Role::Agent, &who),
			client_score: Self::score(Role::Client, &who),
			witness_score: Self::score(Role::Witness, &who),
			agent: Agents::<T>::get(&who),
			witness: WitnessStanding {
				bench: record.place.map(|place| place.bench),
				approved: record.approved,
				bond: Bonds::<T>::get(&who),
				graduated: record.graduated,
				progress: Progress {
					bytes: work.bytes,
					epochs: work.epochs,
					checks: work.checks,
					value,
				},
				strikes: record.strikes,
				barred_until: Some(record.barred_until).filter(|until| *until > Self::now()),
				term_ends_at: record.place.and(record.expires_at),
			},
		}
	}

	/// A witness's seats in the open checks, and what each asks of it in the next block.
	pub fn seats(who: T::AccountId) -> Vec<Assignment<BlockNumberFor<T>>> {
		let now = Self::now();
		let assignment = |check: CheckId| {
			let state = Checks::<T>::get(check)?;
			let seat = state.seats.iter().find(|seat| seat.witness == who)?;
			let duty = match (state.phase, seat.answer) {
				(Phase::Committing { deadline }, Answer::Awaited) if now < deadline => {
					Duty::Commit { deadline }
				},
				(Phase::Committing { .. } | Phase::Sampling(_), Answer::Committed(commitment)) => {
					Duty::Wait { commitment }
				},
				(Phase::Proving { seed, deadline }, Answer::Committed(commitment))
					if now < deadline =>
				{
					let salt = content::seat_salt(check, &who);
					let chunks = proof::sampled_chunks(&seed, &salt, commitment.content.length);
					Duty::Prove { deadline, commitment, chunks }
				},
				_ => Duty::Done,
			};
			let request = Cases::<T>::get(check)?.request;
			Some(Assignment { check, voting: seat.voting, request, duty })
		};
		OpenChecks::<T>::get().iter().filter_map(|open| assignment(open.id)).collect()
	}

	/// An open check.
	pub fn check(id: CheckId) -> Option<CheckView<T::AccountId, BlockNumberFor<T>>> {
		Some(CheckView { case: Cases::<T>::get(id)?, state: Checks::<T>::get(id)? })
	}

	/// The origins that checks may name.
	pub fn origins() -> Vec<WebOrigin> {
		Origins::<T>::iter_values().collect()
	}

	/// The governed parameters.
	pub fn parameters() -> Parameters<BalanceOf<T>> {
		Params::<T>::get()
	}

	/// The size of the pool, the open checks and the fixed limits.
	pub fn overview() -> Overview {
		let open = OpenChecks::<T>::get();
		Overview {
			voters: PoolSize::<T>::get(Bench::Voters),
			newcomers: PoolSize::<T>::get(Bench::Newcomers),
			open_checks: open.iter().map(|check| check.id).collect(),
			max_open_checks: T::MaxOpenChecks::get(),
			open_seats: Self::undrawn_seats(&open),
			max_open_seats: T::MaxOpenSeats::get(),
			receipt_lifetime: T::ReceiptLifetime::get(),
		}
	}

	/// The block of an open check's oldest receipt.
	pub fn receipt_block(check: CheckId) -> Option<BlockNumberFor<T>> {
		Notes::<T>::get(check).signed_at
	}

	/// The queue, as it stands for the receipts of `agent`.
	pub fn queue(agent: T::AccountId) -> QueueView {
		let (round, share) = (Round::<T>::get(), Shares::<T>::get(agent));
		let turn = share.map_or(round.end, |share| share.turn);
		let share = share.unwrap_or_default();
		QueueView {
			receipts: share.receipts,
			effort: share.effort(),
			agents: round.len(),
			agents_ahead: turn.saturating_sub(round.first),
		}
	}
}
