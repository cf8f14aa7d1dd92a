//! Answers for the runtime APIs: this pallet's, and the stock fee quotes.
//!
//! A runtime API runs on a finished block, but a transaction lands in a later one. So, like the
//! pool, these look one block ahead. They are for runtime APIs only, not for use inside a block.

use crate::{
	decision::Decision, AccountIdLookupOf, Accounts, BalanceOf, CallOf, Config, Pallet, Payment,
	PaymentExtension, Quota, Reason, Status, WaiveFees,
};
use frame_support::{
	dispatch::{DispatchInfo, GetDispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use sp_runtime::{
	generic::{Preamble, UncheckedExtrinsic},
	traits::{Dispatchable, StaticLookup, TransactionExtension},
	Saturating,
};

type Extrinsic<T, Signature, Extensions> =
	UncheckedExtrinsic<AccountIdLookupOf<T>, CallOf<T>, Signature, Extensions>;

/// Runs `query` with the block number advanced by one, and undoes that.
fn in_next_block<T: Config, R>(query: impl FnOnce() -> R) -> R {
	sp_io::storage::start_transaction();
	let next = frame_system::Pallet::<T>::block_number().saturating_add(One::one());
	// A block's own hash is not in its state, so the parent's hash is unknown here.
	frame_system::Pallet::<T>::initialize(&next, &Default::default(), &Default::default());
	let answer = query();
	sp_io::storage::rollback_transaction();
	answer
}

impl<T: Config> Pallet<T> {
	/// Answers [`crate::FeeWaiverApi::status`].
	pub fn status(who: &T::AccountId) -> Status<T::CallKind, T::AccountId> {
		in_next_block::<T, _>(|| {
			let now = Self::now();
			let record = Accounts::<T>::get(who).unwrap_or_default();
			let membership = record.membership_at(now).cloned();
			let policy = membership.as_ref().and_then(|_| Self::policy_for(who, &record));

			let (mut remaining, mut next_refill, mut full_refill) = (Quota::default(), None, None);
			if let Some(policy) = &policy {
				let refills = || record.log.refills(policy.window, now);
				remaining = policy.quota.saturating_sub(record.log.used(policy.window, now));
				(next_refill, full_refill) = (refills().next(), refills().last());
			}
			let barred = Self::usable_policy(who, &record, now).err();

			Status {
				block: now,
				membership,
				policy,
				remaining,
				next_refill,
				full_refill,
				suspended_until: record.conduct.suspended_until(now),
				offences: record.conduct.offences(now),
				forgiven_at: record.conduct.forgiven_at(now),
				not_free: barred.or(remaining.is_empty().then_some(Reason::QuotaUsedUp)),
			}
		})
	}
}

/// The quotes for any payment extension. Fees are in the native token, as in the stock quotes. In
/// each of these, `waiver` picks this extension out of the runtime's.
impl<T: Config + Send + Sync, P: PaymentExtension<T>> WaiveFees<T, P>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// Answers [`crate::FeeWaiverApi::payment`].
	pub fn payment<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: &Extrinsic<T, Signature, Extensions>,
		waiver: fn(&Extensions) -> &Self,
	) -> Payment {
		let Preamble::Signed(address, _, extensions) = &transaction.preamble else {
			return Payment::Tokens(Reason::NotMember);
		};
		let Ok(who) = T::Lookup::lookup(address.clone()) else {
			return Payment::Refused(InvalidTransaction::BadSigner);
		};
		let (info, len) = (transaction.get_dispatch_info(), transaction.encoded_size());
		let quoted = waiver(extensions).transaction(&who, &transaction.function, &info, len);
		match in_next_block::<T, _>(|| Pallet::<T>::decide(&quoted)) {
			Ok(Decision::Quota { .. }) => Payment::Quota,
			Ok(Decision::Pass(..)) => Payment::Pass,
			Ok(Decision::Tokens { reason, .. }) => Payment::Tokens(reason),
			Ok(Decision::Offence { .. }) => Payment::Offence,
			Err(error) => Payment::Refused(error),
		}
	}

	/// Answers `TransactionPaymentApi::query_info`, with no fee for a free transaction.
	pub fn query_info<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: Extrinsic<T, Signature, Extensions>,
		len: u32,
		waiver: fn(&Extensions) -> &Self,
	) -> RuntimeDispatchInfo<BalanceOf<T>> {
		let free = Self::payment(&transaction, waiver).is_free();
		let stock = pallet_transaction_payment::Pallet::<T>::query_info(transaction, len);
		RuntimeDispatchInfo {
			partial_fee: if free { Zero::zero() } else { stock.partial_fee },
			..stock
		}
	}

	/// Answers `TransactionPaymentApi::query_fee_details`, with no fee for a free transaction.
	pub fn query_fee_details<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: Extrinsic<T, Signature, Extensions>,
		len: u32,
		waiver: fn(&Extensions) -> &Self,
	) -> FeeDetails<BalanceOf<T>> {
		if Self::payment(&transaction, waiver).is_free() {
			return FeeDetails { inclusion_fee: None, tip: Zero::zero() };
		}
		pallet_transaction_payment::Pallet::<T>::query_fee_details(transaction, len)
	}
}

/// The quotes for `ChargeTransactionPayment`. In each of these, `waiver` picks [`WaiveFees`] out
/// of the runtime's extensions.
impl<T: Config + Send + Sync> Pallet<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// Answers [`crate::FeeWaiverApi::payment`].
	pub fn payment<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: &Extrinsic<T, Signature, Extensions>,
		waiver: fn(&Extensions) -> &WaiveFees<T>,
	) -> Payment {
		WaiveFees::<T>::payment(transaction, waiver)
	}

	/// Answers `TransactionPaymentApi::query_info`, with no fee for a free transaction.
	pub fn query_info<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: Extrinsic<T, Signature, Extensions>,
		len: u32,
		waiver: fn(&Extensions) -> &WaiveFees<T>,
	) -> RuntimeDispatchInfo<BalanceOf<T>> {
		WaiveFees::<T>::query_info(transaction, len, waiver)
	}

	/// Answers `TransactionPaymentApi::query_fee_details`, with no fee for a free transaction.
	pub fn query_fee_details<Signature: Encode, Extensions: TransactionExtension<CallOf<T>>>(
		transaction: Extrinsic<T, Signature, Extensions>,
		len: u32,
		waiver: fn(&Extensions) -> &WaiveFees<T>,
	) -> FeeDetails<BalanceOf<T>> {
		WaiveFees::<T>::query_fee_details(transaction, len, waiver)
	}
}
