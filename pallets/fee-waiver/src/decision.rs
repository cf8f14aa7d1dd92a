//! The one function that decides how a transaction is paid, and the writes that follow from it.

use crate::{
	lane::Claim, Accounts, Blocks, CallOf, Config, Event, Load, Pallet, Pass, Passes, Penalty,
	PolicyOf, Quota, Reason, RecordOf, Room,
};
use frame_support::{
	dispatch::{DispatchClass, DispatchInfo, PostDispatchInfo},
	ensure,
	traits::{Contains, Get},
	weights::Weight,
};
use sp_runtime::{
	generic::Era, traits::Dispatchable, transaction_validity::InvalidTransaction, PerThing,
	SaturatedConversion,
};

/// What the decision needs to know about a signed transaction.
pub(crate) struct Transaction<'a, T: Config> {
	pub who: &'a T::AccountId,
	pub call: &'a CallOf<T>,
	pub info: &'a DispatchInfo,
	pub len: usize,
	pub tipped: bool,
	pub era: Era,
	/// Every record holds a `sufficients` reference, so a sender without one needs no look-up.
	pub may_have_record: bool,
	/// How many of the sender's transactions must run first. Zero in a block and in a quote.
	pub pending: u32,
}

impl<T: Config> Transaction<'_, T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// Checks the conditions that hold for quota and passes alike.
	fn claim(&self, room: Room) -> Result<Claim, Reason> {
		ensure!(!self.tipped, Reason::Tip);
		ensure!(self.expires_in_time(), Reason::Immortal);
		ensure!(self.info.class == DispatchClass::Normal, Reason::NotNormalClass);
		let (load, limit) = (self.load(), Pallet::<T>::room_limit(room));
		ensure!(load.fits(limit), Reason::AboveLane);
		Ok(Claim { room, load, limit })
	}

	/// Whether the transaction is invalid within `BlockHashCount` blocks, which pruning relies on.
	/// A longer era ends when the hash of its birth block is deleted, but that of genesis never is.
	fn expires_in_time(&self) -> bool {
		let Era::Mortal(period, _) = self.era else { return false };
		period <= T::BlockHashCount::get().saturated_into()
			|| self.era.birth(frame_system::Pallet::<T>::block_number().saturated_into()) > 0
	}

	/// The space that the transaction takes, exactly as `CheckWeight` counts it.
	fn load(&self) -> Load {
		let weight = frame_system::calculate_consumed_extrinsic_weight::<CallOf<T>>(
			&T::BlockWeights::get(),
			self.info,
			self.len,
		);
		Load { weight, length: self.len.saturated_into() }
	}
}

/// How a transaction is paid.
pub(crate) enum Decision<T: Config> {
	Pass(Pass, Claim),
	Quota {
		claim: Claim,
		/// The member's record as it is once this transaction is charged.
		charged: RecordOf<T>,
		/// Higher for members who have used less of their quota.
		rank: u32,
	},
	/// Paid in tokens if the sender can. If not, included only to record the offence.
	Offence {
		claim: Claim,
		record: RecordOf<T>,
		policy: PolicyOf<T>,
	},
	Tokens {
		reason: Reason,
		/// Whether it runs free depends on what the pending ones turn out to do.
		might_run_free: bool,
	},
}

impl<T: Config> From<Reason> for Decision<T> {
	fn from(reason: Reason) -> Self {
		Self::Tokens { reason, might_run_free: false }
	}
}

impl<T: Config> Pallet<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// Decides how `tx` is paid. An error refuses it, whatever the sender's balance.
	///
	/// This writes nothing. The pool, block execution, fee quotes and the runtime API all use it.
	pub(crate) fn decide(tx: &Transaction<T>) -> Result<Decision<T>, InvalidTransaction> {
		let decision = match T::Passes::check(tx.who, tx.call)? {
			Some(pass) => tx.claim(pass.room).map(|claim| Decision::Pass(pass, claim)),
			None => Self::decide_by_quota(tx),
		};
		let crowded = tx.pending >= T::MaxPending::get();
		match decision.unwrap_or_else(Decision::from) {
			// The chain hands seats out, and bounds them. Refusing one would mark a witness absent.
			decision @ Decision::Pass(Pass { room: Room::Seats, .. }, _) => Ok(decision),
			Decision::Pass(..) | Decision::Quota { .. } if crowded => {
				Err(Reason::TooManyPending.into())
			},
			Decision::Offence { .. } if crowded => {
				Ok(Decision::Tokens { reason: Reason::TooManyPending, might_run_free: true })
			},
			// One of the pending ones may be the login.
			Decision::Tokens { reason: reason @ Reason::LoggedOut, .. } => {
				Ok(Decision::Tokens { reason, might_run_free: tx.pending > 0 })
			},
			decision => Ok(decision),
		}
	}

	fn decide_by_quota(tx: &Transaction<T>) -> Result<Decision<T>, Reason> {
		ensure!(tx.may_have_record, Reason::NotMember);
		let mut record = Accounts::<T>::get(tx.who).ok_or(Reason::NotMember)?;
		let now = Self::now();
		record.catch_up(now);
		let policy = Self::usable_policy(tx.who, &record, now)?;
		let membership = record.membership.as_ref().ok_or(Reason::NotMember)?;

		let claim = tx.claim(Room::Members)?;
		let needed = Quota::from(claim.load);
		ensure!(claim.load.fits(policy.max_transaction), Reason::AboveTransactionLimit);
		ensure!(needed.fits(policy.quota), Reason::AboveQuota);
		Self::check_coverage(&policy, membership, tx.call, now)?;

		// Only the number of pending transactions is known, so each is taken to use quota.
		let used = record.log.used(policy.window, now);
		let left = policy.quota.saturating_sub(used);
		let fits_now = needed.fits(left);
		if fits_now && tx.pending < left.transactions {
			let pending = Quota { transactions: tx.pending, ..Quota::default() };
			let share = used.saturating_add(pending).share_of(policy.quota);
			let rank = share.left_from_one().deconstruct();
			record.log.charge(policy.window, now, needed);
			record.conduct.note_fit();
			return Ok(Decision::Quota { claim, charged: record, rank });
		}

		// Where it fits now, the pending ones fit first, which makes excess an offence again.
		let is_offence = policy.penalty != Penalty::None
			&& tx.pending <= left.transactions
			&& (fits_now || record.conduct.can_offend());
		Ok(if is_offence {
			Decision::Offence { claim, record, policy }
		} else {
			Decision::Tokens { reason: Reason::QuotaUsedUp, might_run_free: fits_now }
		})
	}
}

impl<T: Config> Pallet<T> {
	/// The account's policy, unless the account may send nothing under quota just now.
	pub(crate) fn usable_policy(
		who: &T::AccountId,
		record: &RecordOf<T>,
		now: Blocks,
	) -> Result<PolicyOf<T>, Reason> {
		ensure!(record.membership_at(now).is_some(), Reason::NotMember);
		ensure!(record.conduct.suspended_until(now).is_none(), Reason::Suspended);
		let policy = Self::policy_for(who, record).ok_or(Reason::NotMember)?;
		ensure!(!policy.needs_login || T::LoggedIn::contains(who), Reason::LoggedOut);
		Ok(policy)
	}

	pub(crate) fn refund_quota(who: &T::AccountId, unused: Weight) {
		if let Some(mut record) = Accounts::<T>::get(who) {
			record.log.refund(unused);
			Accounts::<T>::insert(who, record);
		}
	}

	pub(crate) fn record_offence(
		who: &T::AccountId,
		mut record: RecordOf<T>,
		policy: &PolicyOf<T>,
	) {
		let now = Self::now();
		let until = record.conduct.offend(policy.penalty, policy.window, policy.forgive_after, now);
		let offences = record.conduct.offences(now);
		Accounts::<T>::insert(who, record);
		Self::deposit_event(Event::Suspended { who: who.clone(), offences, until });
	}

	/// Keeps the nonce of a pass's user until the transaction has expired. A member's is kept
	/// anyway, and for as long after it departs.
	pub(crate) fn use_pass(who: &T::AccountId) {
		let mut record = Self::record_or_new(who);
		if record.membership.is_none() {
			record.replayable_until = Self::replay_horizon();
			Self::save(who, record);
		}
	}
}
