//! From receipts to an open check. Calls are transactional, so a refusal leaves a receipt unused.

use crate::{
	format::{receipt::Receipt, request::Request, CheckId, Digest},
	types::{Case, Check, Claim, Draw, Expiry, OpenCheck, Phase},
	Bench, Cases, Cause, Checks, Config, Error, Event, NextCheckId, OpenChecks, Origins, Pallet,
	Params, PoolSize, Reopenable, SignedReceiptOf, UsedReceipts, Witnesses,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{ArithmeticError, SaturatedConversion, Saturating};

impl<T: Config> Pallet<T> {
	pub(crate) fn open_single(
		client: T::AccountId,
		signed: SignedReceiptOf<T>,
		cause: Cause,
	) -> DispatchResult {
		let (request, claim) = Self::use_receipt(&client, signed)?;
		let claims = BoundedVec::truncate_from(vec![claim]);
		Self::open(Case { client, cause, request, claims, reopens: None })
	}

	pub(crate) fn open_duplicate(
		client: T::AccountId,
		first: SignedReceiptOf<T>,
		second: SignedReceiptOf<T>,
	) -> DispatchResult {
		ensure!(first.receipt.agent != second.receipt.agent, Error::<T>::SameAgent);
		ensure!(first.receipt.request == second.receipt.request, Error::<T>::DifferentRequests);
		let (request, first) = Self::use_receipt(&client, first)?;
		let (_, second) = Self::use_receipt(&client, second)?;

		if first.content != second.content {
			let claims = BoundedVec::truncate_from(vec![first, second]);
			let cause = Cause::Duplicate;
			return Self::open(Case { client, cause, request, claims, reopens: None });
		}
		Self::governed_origin(&request)?;
		let bytes = first.content.length;
		let agents = [first.agent, second.agent];
		agents.iter().for_each(Self::credit_agreement);
		Self::deposit_event(Event::ReceiptsAgreed { client, agents, bytes });
		Ok(())
	}

	pub(crate) fn reopen(client: T::AccountId, check: CheckId) -> DispatchResult {
		let (case, closes_at) = Reopenable::<T>::take(check).ok_or(Error::<T>::NotReopenable)?;
		ensure!(Self::now() < closes_at, Error::<T>::NotReopenable);
		ensure!(case.client == client, Error::<T>::NotTheClient);
		Self::unschedule(closes_at, Expiry::Reopening(check));
		Self::open(Case { reopens: Some(check), ..case })
	}

	/// Whether an open check is to judge `agent`.
	pub(super) fn is_under_check(agent: &T::AccountId) -> bool {
		OpenChecks::<T>::get()
			.iter()
			.filter_map(|open| Cases::<T>::get(open.id))
			.any(|case| case.claims.iter().any(|claim| claim.agent == *agent))
	}

	/// Verifies a receipt and marks it as used.
	fn use_receipt(
		client: &T::AccountId,
		signed: SignedReceiptOf<T>,
	) -> Result<(Request, Claim<T::AccountId>), Error<T>> {
		let receipt = &signed.receipt;
		let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
		let last_block = receipt.block.saturating_add(T::ReceiptLifetime::get().into());
		let id = receipt.id();

		ensure!(genesis.as_ref() == &receipt.chain[..], Error::<T>::WrongChain);
		ensure!(receipt.client == *client, Error::<T>::NotTheClient);
		ensure!(receipt.agent != *client, Error::<T>::OwnReceipt);
		ensure!(receipt.has_checkable_status(), Error::<T>::StatusNotCheckable);
		ensure!(receipt.block <= Self::now(), Error::<T>::ReceiptFromFuture);
		ensure!(Self::now() <= last_block, Error::<T>::ReceiptExpired);
		ensure!(!UsedReceipts::<T>::contains_key(id), Error::<T>::ReceiptUsed);
		Self::ensure_answerable(&receipt.agent)?;
		ensure!(signed.is_signed_by_agent(), Error::<T>::BadSignature);

		UsedReceipts::<T>::insert(id, ());
		Self::schedule(last_block.saturating_add(One::one()), Expiry::Receipt(id));
		let Receipt { request, agent, content, .. } = signed.receipt;
		Ok((request, Claim { agent, content }))
	}

	fn governed_origin(request: &Request) -> Result<Digest, Error<T>> {
		let id = request.origin()?.id();
		ensure!(Origins::<T>::contains_key(id), Error::<T>::UnknownOrigin);
		Ok(id)
	}

	/// Up to `wanted` seats from a bench as it is now, leaving out the parties to `case`.
	fn plan_draw(bench: Bench, wanted: u32, case: &Case<T::AccountId>) -> Draw {
		let among = PoolSize::<T>::get(bench);
		let parties = case
			.parties()
			.filter_map(|party| Witnesses::<T>::get(party)?.place)
			.filter(|place| place.bench == bench)
			.count();
		Draw { seats: wanted.min(among.saturating_sub(parties.saturated_into())), among }
	}

	pub(crate) fn open(case: Case<T::AccountId>) -> DispatchResult {
		let params = Params::<T>::get();
		let origin = Self::governed_origin(&case.request)?;
		let voters = Self::plan_draw(Bench::Voters, params.voting_seats, &case);
		let newcomers = Self::plan_draw(Bench::Newcomers, params.newcomer_seats, &case);
		ensure!(voters.seats == params.voting_seats, Error::<T>::TooFewVoters);

		let mut open = OpenChecks::<T>::get();
		let of_client = open.iter().filter(|other| other.client == case.client).count();
		let on_origin = open.iter().filter(|other| other.origin == origin).count();
		let seats = voters.seats.saturating_add(newcomers.seats);
		let all_seats = open.iter().map(|other| other.seats).fold(seats, u32::saturating_add);
		ensure!(
			of_client < params.max_checks_per_client as usize,
			Error::<T>::TooManyChecksForClient
		);
		ensure!(
			on_origin < params.max_checks_per_origin as usize,
			Error::<T>::TooManyChecksForOrigin
		);
		ensure!(all_seats <= T::MaxOpenSeats::get(), Error::<T>::TooManyChecks);

		let id = NextCheckId::<T>::get();
		open.try_push(OpenCheck { id, client: case.client.clone(), origin, seats })
			.map_err(|_| Error::<T>::TooManyChecks)?;
		NextCheckId::<T>::put(id.checked_add(1).ok_or(ArithmeticError::Overflow)?);
		OpenChecks::<T>::put(open);
		let phase = Phase::Drawing(Self::start_entropy(id, Self::now()));
		Checks::<T>::insert(id, Check { phase, voters, newcomers, seats: BoundedVec::new() });
		Cases::<T>::insert(id, &case);

		let Case { client, cause, request, claims, reopens } = case;
		let agents: Vec<_> = claims.into_iter().map(|claim| claim.agent).collect();
		let agents = BoundedVec::truncate_from(agents);
		Self::deposit_event(Event::CheckOpened {
			check: id,
			client,
			agents,
			cause,
			request,
			reopens,
		});
		Ok(())
	}
}
