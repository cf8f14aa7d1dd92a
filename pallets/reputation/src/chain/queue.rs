//! Receipts that wait for their check. [`crate::queue`] has the rules of admission.

use crate::{
	format::{CheckId, Digest},
	queue::{self, Share, Waiting},
	types::Notes,
	Admission, BalanceOf, Bench, Cause, Config, Error, Event, HoldReason, Pallet, Params, PoolSize,
	Queue, Round, Shares, SignedReceiptOf, Turns, WaitingOf, WeightInfo,
};
use frame_support::{pallet_prelude::*, traits::fungible::MutateHold};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::Saturating;

/// What a turn did for the receipt at the front.
enum Served {
	Opened(CheckId),
	/// No check can ever open on it.
	Dropped,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn enqueue(
		client: T::AccountId,
		signed: SignedReceiptOf<T>,
		cause: Cause,
		admission: Admission,
	) -> DispatchResult {
		if signed.receipt.is_overlong() {
			return Self::open_single(client, signed, cause);
		}
		let (agent, id) = (signed.receipt.agent.clone(), signed.receipt.id());
		let receipt = Self::use_receipt(&client, signed)?;
		ensure!(!Self::is_caught(&agent), Error::<T>::AgentCaught);
		let signed_at = receipt.block;
		let case = Self::case_of(cause, receipt, None);
		Self::plan(&case)?;

		let mut share = Shares::<T>::get(&agent)
			.unwrap_or_else(|| Share { turn: Self::take_turn(&agent), ..Default::default() });
		let deposit = Self::admit(&share, admission, &client, &id, signed_at)?;
		share.unpaid.saturating_accrue(deposit.is_none().into());
		let number = share.receipts.push();
		Queue::<T>::insert(&agent, number, Waiting { case, signed_at, deposit });
		Shares::<T>::insert(&agent, share);
		Self::deposit_event(Event::ReceiptQueued { agent, client, number });
		Ok(())
	}

	/// Takes the price of a place in `share`, and returns the deposit if that was it.
	fn admit(
		share: &Share,
		admission: Admission,
		client: &T::AccountId,
		receipt: &Digest,
		signed_at: BlockNumberFor<T>,
	) -> Result<Option<BalanceOf<T>>, DispatchError> {
		match (share.effort(), admission) {
			(0, _) => Ok(None),
			(_, Admission::Free) => Err(Error::<T>::ShareFull.into()),
			(asked, Admission::Puzzle(counter)) => {
				// The current block has no hash yet, so its puzzle could be solved ahead of time.
				ensure!(signed_at < Self::now(), Error::<T>::ReceiptFromFuture);
				let seed = queue::seed(receipt, &frame_system::Pallet::<T>::block_hash(signed_at));
				ensure!(queue::effort(&seed, counter) >= asked, Error::<T>::ShareFull);
				Ok(None)
			},
			(_, Admission::Deposit) => {
				let amount = Params::<T>::get().agent_deposit;
				T::Currency::hold(&HoldReason::QueueDeposit.into(), client, amount)?;
				Ok(Some(amount))
			},
		}
	}

	/// Gives the next agent its turn. The front is never passed over for lack of room, or calls
	/// could take each place that it needs as soon as that comes free.
	pub(crate) fn serve_queue() -> Weight {
		let mut round = Round::<T>::get();
		if round.is_empty() {
			return Weight::zero();
		}
		let weight = T::WeightInfo::serve_queue();
		let front = || {
			let agent = Turns::<T>::get(round.first)?;
			let share = Shares::<T>::get(&agent)?;
			Some((Queue::<T>::get(&agent, share.receipts.first)?, agent, share))
		};
		let Some((waiting, agent, mut share)) = front() else {
			defensive!("each turn has a share, and each share a receipt");
			return weight;
		};
		let check = match Self::serve(&agent, &waiting) {
			None => return weight,
			Some(Served::Opened(check)) => Some(check),
			Some(Served::Dropped) => None,
		};

		let (client, number) = (waiting.case.client, share.receipts.first);
		match waiting.deposit {
			Some(amount) => Self::release(HoldReason::QueueDeposit, &client, amount),
			None => share.unpaid.saturating_dec(),
		}
		Queue::<T>::remove(&agent, number);
		share.receipts.pop();
		Turns::<T>::remove(round.first);
		round.pop();
		if round.is_empty() {
			Round::<T>::kill();
		} else {
			Round::<T>::put(round);
		}
		if share.receipts.is_empty() {
			Shares::<T>::remove(&agent);
		} else {
			Shares::<T>::insert(&agent, Share { turn: Self::take_turn(&agent), ..share });
		}
		Self::deposit_event(Event::ReceiptDequeued { agent, client, number, check });
		weight
	}

	/// `None` if the receipt has to wait.
	fn serve(agent: &T::AccountId, waiting: &WaitingOf<T>) -> Option<Served> {
		if Self::is_caught(agent) {
			return Some(Served::Dropped);
		}
		let notes =
			Notes { signed_at: Some(waiting.signed_at), queued: true, ..Default::default() };
		let lacks_voters = || PoolSize::<T>::get(Bench::Voters) < Params::<T>::get().voting_seats;
		match Self::open(waiting.case.clone(), notes) {
			Ok(check) => Some(Served::Opened(check)),
			Err(Error::<T>::TooManyChecks | Error::<T>::TooManyChecksForOrigin) => None,
			Err(Error::<T>::TooFewVoters) if lacks_voters() => None,
			Err(_) => Some(Served::Dropped),
		}
	}

	pub(crate) fn take_turn(agent: &T::AccountId) -> u64 {
		let turn = Round::<T>::mutate(|round| round.push());
		Turns::<T>::insert(turn, agent);
		turn
	}
}
