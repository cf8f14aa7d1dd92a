//! From receipts to an open check. Calls are transactional, so a refusal leaves a receipt unused.

use crate::{
	format::{receipt::Receipt, request::Request, CheckId, Digest},
	types::{self, Case, Check, Claim, Draw, Expiry, OpenCheck, Phase},
	Bench, Cases, Cause, Checks, Config, Error, Event, NextCheckId, Notes, NotesOf, OpenChecks,
	Origins, Pallet, Params, PoolSize, Reopenable, SignedReceiptOf, UsedReceipts, Verdict,
	Witnesses,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{SaturatedConversion, Saturating};

type ReceiptOf<T> = Receipt<<T as frame_system::Config>::AccountId, BlockNumberFor<T>>;

/// Where a check would fetch from, and the seats that it would have.
pub(super) struct Plan {
	origin: Digest,
	voters: Draw,
	newcomers: Draw,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn open_single(
		client: T::AccountId,
		signed: SignedReceiptOf<T>,
		cause: Cause,
	) -> DispatchResult {
		Self::judge(cause, Self::use_receipt(&client, signed)?, None)
	}

	pub(crate) fn open_duplicate(
		client: T::AccountId,
		first: SignedReceiptOf<T>,
		second: SignedReceiptOf<T>,
	) -> DispatchResult {
		ensure!(first.receipt.agent != second.receipt.agent, Error::<T>::SameAgent);
		ensure!(first.receipt.request == second.receipt.request, Error::<T>::DifferentRequests);
		let first = Self::use_receipt(&client, first)?;
		let second = Self::use_receipt(&client, second)?;
		if first.content != second.content || first.is_overlong() {
			return Self::judge(Cause::Duplicate, first, Some(second));
		}

		Self::governed_origin(&first.request)?;
		let (bytes, agents) = (first.content.length, [first.agent, second.agent]);
		if agents.iter().any(Self::is_caught) {
			ensure!(!T::REFUSE_CAUGHT, Error::<T>::AgentCaught);
		} else {
			agents.iter().for_each(Self::gain_by_agreement);
			Self::deposit_event(Event::ReceiptsAgreed { client, agents, bytes });
		}
		Ok(())
	}

	pub(crate) fn reopen(client: T::AccountId, check: CheckId) -> DispatchResult {
		let (case, closes_at) = Reopenable::<T>::take(check).ok_or(Error::<T>::NotReopenable)?;
		ensure!(Self::now() < closes_at, Error::<T>::NotReopenable);
		ensure!(case.client == client, Error::<T>::NotTheClient);
		Self::unschedule(closes_at, Expiry::Reopening(check));
		let signed_at = Notes::<T>::take(check).signed_at;
		Self::open_now(Case { reopens: Some(check), ..case }, signed_at)
	}

	/// Has receipts for one request judged: at once if one convicts itself, and else by witnesses.
	fn judge(cause: Cause, first: ReceiptOf<T>, second: Option<ReceiptOf<T>>) -> DispatchResult {
		let receipts = || core::iter::once(&first).chain(&second);
		let overlong: Vec<_> = receipts().map(Receipt::is_overlong).collect();
		let signed_at = receipts().map(|receipt| receipt.block).min();
		if !overlong.contains(&true) {
			return Self::open_now(Self::case_of(cause, first, second), signed_at);
		}
		for receipt in receipts() {
			ensure!(
				!(T::REFUSE_CAUGHT && Self::has_forfeited(&receipt.agent)),
				Error::<T>::AgentCaught
			);
			// Nobody has judged it, so it can still open a check of its own.
			if !receipt.is_overlong() {
				UsedReceipts::<T>::remove(receipt.id());
				Self::unschedule(Self::expiry_of(receipt), Expiry::Receipt(receipt.id()));
			}
		}

		let case = Self::case_of(cause, first, second);
		let check = Self::announce(&case);
		let finding = |overlong: &bool| match overlong {
			true => (Verdict::Tampered, None),
			false => (Verdict::Inconclusive, None),
		};
		Self::pronounce(check, &case, overlong.iter().map(finding));
		for (claim, _) in case.claims.iter().zip(overlong).filter(|(_, overlong)| *overlong) {
			Self::forfeit(&claim.agent);
		}
		Ok(())
	}

	fn open_now(case: Case<T::AccountId>, signed_at: Option<BlockNumberFor<T>>) -> DispatchResult {
		let is_caught = || case.claims.iter().any(|claim| Self::is_caught(&claim.agent));
		ensure!(!(T::REFUSE_CAUGHT && is_caught()), Error::<T>::AgentCaught);
		Self::open(case, types::Notes { signed_at, ..Default::default() })?;
		Ok(())
	}

	pub(super) fn case_of(
		cause: Cause,
		first: ReceiptOf<T>,
		second: Option<ReceiptOf<T>>,
	) -> Case<T::AccountId> {
		let Receipt { client, request, agent, content, .. } = first;
		let second = second.map(|Receipt { agent, content, .. }| Claim { agent, content });
		let claims = core::iter::once(Claim { agent, content }).chain(second).collect();
		Case { client, cause, request, claims: BoundedVec::truncate_from(claims), reopens: None }
	}

	/// Whether an open check is to judge `agent`.
	pub(super) fn is_under_check(agent: &T::AccountId) -> bool {
		OpenChecks::<T>::get()
			.iter()
			.filter_map(|open| Cases::<T>::get(open.id))
			.any(|case| case.claims.iter().any(|claim| claim.agent == *agent))
	}

	/// Verifies a receipt and marks it as used.
	pub(super) fn use_receipt(
		client: &T::AccountId,
		signed: SignedReceiptOf<T>,
	) -> Result<ReceiptOf<T>, Error<T>> {
		let receipt = &signed.receipt;
		let genesis = frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero());
		let (id, expires_at) = (receipt.id(), Self::expiry_of(receipt));

		ensure!(genesis.as_ref() == &receipt.chain[..], Error::<T>::WrongChain);
		ensure!(receipt.client == *client, Error::<T>::NotTheClient);
		ensure!(receipt.agent != *client, Error::<T>::OwnReceipt);
		ensure!(receipt.has_checkable_status(), Error::<T>::StatusNotCheckable);
		ensure!(receipt.block <= Self::now(), Error::<T>::ReceiptFromFuture);
		ensure!(Self::now() < expires_at, Error::<T>::ReceiptExpired);
		ensure!(!UsedReceipts::<T>::contains_key(id), Error::<T>::ReceiptUsed);
		Self::ensure_answerable(&receipt.agent)?;
		ensure!(signed.is_signed_by_agent(), Error::<T>::BadSignature);

		UsedReceipts::<T>::insert(id, ());
		Self::schedule(expires_at, Expiry::Receipt(id));
		Ok(signed.receipt)
	}

	/// The first block in which `receipt` is too old.
	fn expiry_of(receipt: &ReceiptOf<T>) -> BlockNumberFor<T> {
		receipt.block.saturating_add(T::ReceiptLifetime::get().saturating_add(1).into())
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

	/// Fails if no check could open on `case`, however much room there were.
	pub(super) fn plan(case: &Case<T::AccountId>) -> Result<Plan, Error<T>> {
		let params = Params::<T>::get();
		let origin = Self::governed_origin(&case.request)?;
		let voters = Self::plan_draw(Bench::Voters, params.voting_seats, case);
		let newcomers = Self::plan_draw(Bench::Newcomers, params.newcomer_seats, case);
		ensure!(voters.seats == params.voting_seats, Error::<T>::TooFewVoters);
		Ok(Plan { origin, voters, newcomers })
	}

	/// Opens a check, or fails and writes nothing.
	pub(super) fn open(case: Case<T::AccountId>, notes: NotesOf<T>) -> Result<CheckId, Error<T>> {
		let Plan { origin, voters, newcomers } = Self::plan(&case)?;
		let (id, seats) = (NextCheckId::<T>::get(), voters.seats.saturating_add(newcomers.seats));
		let entry = OpenCheck { id, client: case.client.clone(), origin, seats };
		Self::ensure_room(&entry, notes.queued)?;
		OpenChecks::<T>::try_append(entry).map_err(|()| Error::<T>::TooManyChecks)?;

		let phase = Phase::Drawing(Self::start_entropy(id, Self::now()));
		Checks::<T>::insert(id, Check { phase, voters, newcomers, seats: BoundedVec::new() });
		Cases::<T>::insert(id, &case);
		Notes::<T>::insert(id, types::Notes { opened_at: Some(Self::now()), ..notes });
		Ok(Self::announce(&case))
	}

	/// Gives `case` the next number.
	fn announce(case: &Case<T::AccountId>) -> CheckId {
		let check = NextCheckId::<T>::get();
		NextCheckId::<T>::put(check.saturating_add(1));
		let Case { client, cause, request, claims, reopens } = case.clone();
		let agents = claims.into_iter().map(|claim| claim.agent).collect();
		let agents = BoundedVec::truncate_from(agents);
		Self::deposit_event(Event::CheckOpened { check, client, agents, cause, request, reopens });
		check
	}
}
