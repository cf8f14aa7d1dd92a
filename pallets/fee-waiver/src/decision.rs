//! The one function that decides how a transaction is paid, and the writes that follow from it.

use crate::{
	lane::Claim, window::Unsliced, Accounts, Blocks, CallOf, Config, Event, Load, Pallet, Pass,
	Passes, Penalty, PolicyOf, Quota, Reason, Recipients, RecordOf, Room, RulesChangedAt,
	WeightInfo, LOG_ENTRIES,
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

/// An unpaid offence of up to this length is recorded even where no bytes are left for it. That is
/// enough for a signed transfer.
pub const SHORT_OFFENCE: u32 = 256;

/// What the decision needs to know about a signed transaction.
pub(crate) struct Transaction<'a, T: Config> {
	pub who: &'a T::AccountId,
	pub call: &'a CallOf<T>,
	pub info: &'a DispatchInfo,
	pub len: usize,
	pub tipped: bool,
	/// The part of the extension's weight that only a payment in tokens needs.
	pub payment_weight: Weight,
	pub era: Era,
	/// Every record holds a `sufficients` reference, so a sender without one needs no look-up.
	pub may_have_record: bool,
	/// How many of the sender's transactions must run first. Zero in a block and in a quote.
	pub pending: u32,
	/// It comes from a block. Where it has pending ones, a fork has retracted that block.
	pub from_block: bool,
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
		let (mut load, limit) = (self.load(), Pallet::<T>::known_room(room));
		load.weight.saturating_reduce(self.payment_weight);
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
	pub(crate) fn load(&self) -> Load {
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
		/// The extension's weight that this path does not need. `claim` is already without it.
		spared: Weight,
	},
	/// Paid in tokens if the sender can. If not, included only to record the offence.
	Offence {
		claim: Claim,
		record: RecordOf<T>,
		policy: PolicyOf<T>,
		/// Unpaid, it would carry more bytes than the quota has left, or fit no block, and is refused.
		too_long: bool,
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
		let crowded = tx.pending >= T::MaxPending::get() && !tx.from_block;
		match decision.unwrap_or_else(Decision::from) {
			// The call would fail before it used its right up, and so could be sent without end.
			Decision::Pass(..) if !T::BaseCallFilter::contains(tx.call) => {
				Err(InvalidTransaction::Call)
			},
			// The chain hands seats out, and bounds them. Refusing one would mark a witness absent.
			decision @ Decision::Pass(Pass { room: Room::Seats, .. }, _) => Ok(decision),
			Decision::Pass(..) | Decision::Quota { .. } | Decision::Offence { .. } if crowded => {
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
		let (policy, is_fallback) = Self::usable_policy(tx.who, &record, now)?;
		let membership = record.membership.as_ref().ok_or(Reason::NotMember)?;

		let mut claim = tx.claim(Room::Members)?;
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
			record.log.charge_keeping(policy.window, now, needed, now < record.usage_until);
			record.conduct.note_fit();
			let spared = Self::spared_weight(tx.call, &policy, is_fallback);
			claim.load.weight.saturating_reduce(spared);
			return Ok(Decision::Quota { claim, charged: record, rank, spared });
		}

		// Where it fits now, the pending ones fit first, which makes excess an offence again.
		let is_offence = policy.penalty != Penalty::None
			&& tx.pending <= left.transactions
			&& (fits_now || record.conduct.can_offend())
			&& Self::is_surely_excess(&record, &policy, now, needed, tx.pending);
		Ok(if is_offence {
			// A payment is tried first, so its weight is spent even if it fails.
			claim.load.weight.saturating_accrue(tx.payment_weight);
			let too_long =
				needed.bytes > left.bytes.max(SHORT_OFFENCE) || !claim.load.fits(claim.limit);
			Decision::Offence { claim, record, policy, too_long }
		} else {
			Decision::Tokens { reason: Reason::QuotaUsedUp, might_run_free: fits_now }
		})
	}
}

impl<T: Config> Pallet<T> {
	/// Whether `needed` is past the quota even if the log's merged usage is as old as it can be.
	fn is_surely_excess(
		record: &RecordOf<T>,
		policy: &PolicyOf<T>,
		now: Blocks,
		needed: Quota,
		pending: u32,
	) -> bool {
		let changed_at = RulesChangedAt::<T>::get();
		let unsliced = Unsliced {
			full: changed_at.max(record.usage_until),
			// A quota this small never overfilled a log.
			short: if policy.quota.transactions > LOG_ENTRIES { changed_at } else { 0 },
		};
		let used = record.log.surely_used(policy.window, now, unsliced);
		let pending = Quota { transactions: pending, ..Quota::default() };
		let mut left = policy.quota.saturating_sub(used.saturating_add(pending));
		// An upgrade can make the same transactions heavier, so for one window after it, weight
		// alone makes nobody an offender.
		if changed_at > 0 && now < changed_at.saturating_add(policy.window.length()) {
			left.weight = Weight::MAX;
		}
		!needed.fits(left)
	}

	/// The weight of the extension's dearest path, each measured with the stock extensions inside.
	pub(crate) fn dearest_path() -> Weight {
		<T as Config>::WeightInfo::use_quota()
			.max(<T as Config>::WeightInfo::use_pass())
			.max(<T as Config>::WeightInfo::unpaid_offence())
			.max(<T as Config>::WeightInfo::paid_offence())
			.max(<T as Config>::WeightInfo::pay_tokens())
	}

	/// How much less than it declares the extension needs to charge `call` to this quota.
	fn spared_weight(call: &CallOf<T>, policy: &PolicyOf<T>, is_fallback: bool) -> Weight {
		let path = match policy.needs_login || is_fallback {
			true => <T as Config>::WeightInfo::use_quota(),
			false => <T as Config>::WeightInfo::use_plain_quota(),
		};
		let coverage = Self::coverage_weight(call, policy.recipients != Recipients::Anyone);
		let declared = Self::dearest_path().saturating_add(Self::coverage_weight(call, true));
		declared.saturating_sub(path.saturating_add(coverage))
	}

	/// [`Self::find_policy`], unless the membership has ended or is suspended.
	fn policy_in_force(
		who: &T::AccountId,
		record: &RecordOf<T>,
		now: Blocks,
	) -> Result<(PolicyOf<T>, bool), Reason> {
		ensure!(record.membership_at(now).is_some(), Reason::NotMember);
		ensure!(record.conduct.suspended_until(now).is_none(), Reason::Suspended);
		Self::find_policy(who, record).ok_or(Reason::NotMember)
	}

	/// The same, unless the policy needs a login that the account does not have.
	pub(crate) fn usable_policy(
		who: &T::AccountId,
		record: &RecordOf<T>,
		now: Blocks,
	) -> Result<(PolicyOf<T>, bool), Reason> {
		let (policy, is_fallback) = Self::policy_in_force(who, record, now)?;
		ensure!(!policy.needs_login || T::LoggedIn::contains(who), Reason::LoggedOut);
		Ok((policy, is_fallback))
	}

	/// Whether the account's next transaction could run under quota, if need be after a login.
	pub(crate) fn has_quota(who: &T::AccountId) -> bool {
		let (Some(record), now) = (Accounts::<T>::get(who), Self::now()) else { return false };
		Self::policy_in_force(who, &record, now).is_ok_and(|(policy, _)| {
			!policy.quota.saturating_sub(record.log.used(policy.window, now)).is_empty()
		})
	}

	pub(crate) fn refund_quota(who: &T::AccountId, unused: Weight) {
		if let Some(mut record) = Accounts::<T>::get(who) {
			record.log.refund(unused);
			Accounts::<T>::insert(who, record);
		}
	}

	/// Counts an unpaid offence's bytes against the quota. A short one takes no entry of the log, so
	/// that small quotas stay exact. A long one counts as a transaction, from its own block.
	pub(crate) fn charge_offence(record: &mut RecordOf<T>, policy: &PolicyOf<T>, bytes: u32) {
		if bytes <= SHORT_OFFENCE {
			return record.log.add_bytes(bytes);
		}
		let (now, used) = (Self::now(), Load { weight: Weight::zero(), length: bytes });
		record.log.charge_keeping(policy.window, now, used.into(), now < record.usage_until);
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

	/// Keeps the account's nonce until its transactions have expired. A member's is kept anyway,
	/// and for as long after it departs.
	pub(crate) fn keep_nonce(who: &T::AccountId) {
		let mut record = Self::record_or_new(who);
		if record.membership.is_none() {
			record.replayable_until = Self::replay_horizon();
			Self::save(who, record);
		}
	}
}
