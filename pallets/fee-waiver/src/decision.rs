//! The one function that decides how a transaction is paid, and the writes that follow from it.

use crate::{
	Accounts, CallOf, Config, Event, Load, Pallet, Pass, Passes, Penalty, PolicyOf, Quota, Reason,
	RecordOf, Room, Window,
};
use frame_support::{
	dispatch::DispatchClass,
	ensure,
	traits::{Contains, Get},
	weights::Weight,
};
use sp_runtime::{transaction_validity::InvalidTransaction, PerThing};

/// What the decision needs to know about a signed transaction.
pub(crate) struct Transaction<'a, T: Config> {
	pub who: &'a T::AccountId,
	pub call: &'a CallOf<T>,
	pub class: DispatchClass,
	pub load: Load,
	pub tipped: bool,
	pub mortal: bool,
	/// How many of the sender's transactions must run first. Zero in a block and in a quote.
	pub pending: u32,
}

impl<T: Config> Transaction<'_, T> {
	/// The conditions that hold for quota and passes alike.
	fn check_form(&self, room: Room) -> Result<(), Reason> {
		ensure!(!self.tipped, Reason::Tip);
		ensure!(self.mortal, Reason::Immortal);
		ensure!(self.class == DispatchClass::Normal, Reason::NotNormalClass);
		ensure!(self.load.fits(Pallet::<T>::room_limit(room)), Reason::AboveLane);
		Ok(())
	}
}

/// How a transaction is paid.
pub(crate) enum Decision<T: Config> {
	Pass(Pass),
	Quota {
		record: RecordOf<T>,
		window: Window,
		/// Higher for members who have used less of their quota.
		rank: u32,
	},
	/// Paid in tokens if the sender can. If not, included only to record the offence.
	Offence {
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

impl<T: Config> Pallet<T> {
	/// Decides how `tx` is paid. An error refuses it, whatever the sender's balance.
	///
	/// This writes nothing. The pool, block execution, fee quotes and the runtime API all use it.
	pub(crate) fn decide(tx: &Transaction<T>) -> Result<Decision<T>, InvalidTransaction> {
		let decision = match T::Passes::check(tx.who, tx.call)? {
			Some(pass) => tx.check_form(pass.room).map(|()| Decision::Pass(pass)),
			None => Self::decide_by_quota(tx),
		};
		let crowded = tx.pending >= T::MaxPending::get();
		match decision.unwrap_or_else(Decision::from) {
			// The chain hands seats out, and bounds them. Refusing one would mark a witness absent.
			decision @ Decision::Pass(Pass { room: Room::Seats, .. }) => Ok(decision),
			Decision::Pass(_) | Decision::Quota { .. } if crowded => {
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
		let mut record = Accounts::<T>::get(tx.who).ok_or(Reason::NotMember)?;
		let now = Self::now();
		record.catch_up(now);
		let policy = Self::usable_policy(tx.who, &record)?;
		let membership = record.membership.as_ref().ok_or(Reason::NotMember)?;

		let needed = Quota::from(tx.load);
		tx.check_form(Room::Members)?;
		ensure!(tx.load.fits(policy.max_transaction), Reason::AboveTransactionLimit);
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
			return Ok(Decision::Quota { record, window: policy.window, rank });
		}

		// Where it fits now, the pending ones fit first, which makes excess an offence again.
		let is_offence = policy.penalty != Penalty::None
			&& tx.pending <= left.transactions
			&& (fits_now || record.conduct.can_offend());
		Ok(if is_offence {
			Decision::Offence { record, policy }
		} else {
			Decision::Tokens { reason: Reason::QuotaUsedUp, might_run_free: fits_now }
		})
	}

	/// The account's policy, unless the account may send nothing under quota just now.
	pub(crate) fn usable_policy(
		who: &T::AccountId,
		record: &RecordOf<T>,
	) -> Result<PolicyOf<T>, Reason> {
		let now = Self::now();
		ensure!(record.membership_at(now).is_some(), Reason::NotMember);
		ensure!(record.conduct.suspended_until(now).is_none(), Reason::Suspended);
		let policy = Self::policy_for(who, record).ok_or(Reason::NotMember)?;
		ensure!(!policy.needs_login || T::LoggedIn::contains(who), Reason::LoggedOut);
		Ok(policy)
	}

	pub(crate) fn use_quota(
		who: &T::AccountId,
		mut record: RecordOf<T>,
		window: Window,
		load: Load,
	) {
		record.log.charge(window, Self::now(), load.into());
		record.conduct.note_fit();
		Accounts::<T>::insert(who, record);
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
