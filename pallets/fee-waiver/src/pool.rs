//! What the transaction pool is told: which transactions it may hold, and in what order.
//!
//! The pool validates each transaction alone, at the best block. So a fee that it sees is only a
//! promise: the sender's earlier transactions may spend the balance first, and one that fits no
//! block is never charged. A promise that is cheap to break earns no rank here. A full pool drops
//! its lowest transaction with all that waits behind it, so such a promise displaces nobody.

use crate::{decision::Transaction, Config, Load, Pallet, PaymentExtension, Room};
use frame_support::{
	dispatch::{DispatchInfo, Pays, PostDispatchInfo},
	ensure,
	traits::Get,
};
use pallet_transaction_payment as payment;
use sp_runtime::{
	traits::{Dispatchable, Zero},
	transaction_validity::{InvalidTransaction, TransactionPriority, TransactionValidityError},
	Perbill, SaturatedConversion, Saturating,
};

/// What the priority of a paid transaction is raised by. All free ones rank below it, in bands of
/// 2³² each.
pub const PAID_PRIORITY: TransactionPriority = 1 << 36;

/// The bytes of every block that are left to its header and its inherents.
pub const BLOCK_OVERHEAD: u32 = 4 * 1024;

/// How many of one sender's paid transactions rank as paid. One fee, for the first, can void the
/// others.
const PAID_DEPTH: u32 = 16;

/// The longest transaction that ranks as paid behind another, for the same reason.
const FOLLOWER_LENGTH: usize = 4 * 1024;

/// The most of a block that a transaction can take and rank as paid. Whoever buys the rest of each
/// block keeps it waiting, and that must not be cheap.
const PAID_SHARE: Perbill = Perbill::from_percent(80);

/// The bands of priority, lowest first.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Band {
	/// Paid, if it ever runs.
	Doubtful,
	/// The sender can pay, but it may run free, or be voided by one before it that does.
	Surplus,
	Members,
	Puzzles,
	Seats,
	/// All from [`PAID_PRIORITY`] up.
	Paid,
}

impl Band {
	fn priority(self, rank: u32) -> TransactionPriority {
		(self as TransactionPriority) << 32 | TransactionPriority::from(rank)
	}

	/// The place of a stock priority in this band. It keeps the order and at least the 26 leading
	/// bits, so that a higher tip still replaces a transaction.
	pub fn by_fee(self, stock: TransactionPriority) -> TransactionPriority {
		if self == Self::Paid {
			return stock.saturating_add(PAID_PRIORITY);
		}
		let dropped_bits = (u64::BITS - stock.leading_zeros()).saturating_sub(26);
		self.priority(dropped_bits << 26 | (stock >> dropped_bits) as u32)
	}
}

impl Room {
	/// The pool priority for `rank` within this room.
	pub fn priority(self, rank: u32) -> TransactionPriority {
		let band = match self {
			Self::Members => Band::Members,
			Self::Puzzles => Band::Puzzles,
			Self::Seats => Band::Seats,
		};
		band.priority(rank)
	}
}

/// Refuses what no block can hold. The stock check compares with a block that has no header.
pub(crate) fn check_length<T: Config>(
	info: &DispatchInfo,
	len: usize,
) -> Result<(), InvalidTransaction> {
	let room = T::BlockLength::get().max.get(info.class).saturating_sub(BLOCK_OVERHEAD);
	ensure!(len <= room as usize, InvalidTransaction::ExhaustsResources);
	Ok(())
}

impl<T: Config> Transaction<'_, T>
where
	T::RuntimeCall: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// The band of a transaction whose own fee the sender can pay. Fails unless the balance also
	/// covers the least that the pending ones can cost.
	pub(crate) fn paid_band(
		&self,
		charge: &impl PaymentExtension<T>,
	) -> Result<Band, TransactionValidityError> {
		if self.from_block {
			return Ok(Band::Paid);
		}
		let mut is_sure = self.leaves_room() && charge.has_sure_price();
		if self.pending > 0 {
			let can_pay = |total| charge.can_pay(self.who, self.call, self.info, self.len, total);
			let tip = charge.tip();
			let fee = payment::Pallet::<T>::compute_fee(self.len.saturated_into(), self.info, tip);
			if !fee.is_zero() {
				let empty = DispatchInfo { pays_fee: Pays::Yes, ..Default::default() };
				let least = payment::Pallet::<T>::compute_fee(0, &empty, Zero::zero());
				let free = if self.may_have_record { T::MaxPending::get() } else { 0 };
				let earlier = least.saturating_mul(self.pending.saturating_sub(free).into());
				can_pay(fee.saturating_add(earlier))?;
			}
			is_sure = is_sure
				&& self.pending < PAID_DEPTH
				&& self.len <= FOLLOWER_LENGTH
				&& can_pay(fee.saturating_mul(self.pending.saturating_add(1).into())).is_ok();
		}
		Ok(if !is_sure {
			Band::Doubtful
		} else if self.pending > 0 && self.may_have_record && Pallet::<T>::has_quota(self.who) {
			Band::Surplus
		} else {
			Band::Paid
		})
	}

	fn leaves_room(&self) -> bool {
		let weights = T::BlockWeights::get();
		let weight = weights.get(self.info.class).max_total.unwrap_or(weights.max_block);
		let length = *T::BlockLength::get().max.get(self.info.class);
		self.load().fits(Load { weight: PAID_SHARE * weight, length: PAID_SHARE * length })
	}
}
