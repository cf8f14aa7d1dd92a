//! What [`WaiveFees`](crate::WaiveFees) needs to know of the extension that charges fees.

use crate::{BalanceOf, CallOf, Config};
use codec::{Decode, Encode, HasCompact};
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo, RawOrigin},
	weights::Weight,
};
use pallet_transaction_payment::{self as payment, ChargeTransactionPayment, OnChargeTransaction};
use sp_runtime::{
	traits::{Bounded, Dispatchable, TransactionExtension, TxBaseImplication},
	transaction_validity::{InvalidTransaction, TransactionSource, TransactionValidityError},
	SaturatedConversion, Saturating,
};

/// A tip as the SDK's extensions encode it.
#[derive(Decode, Encode)]
struct Tip<Balance: HasCompact>(#[codec(compact)] Balance);

/// An extension that charges the fee of `pallet-transaction-payment`, in whatever asset.
///
/// The SDK's keep their tip private, and encode it first, as a compact balance. The provided
/// methods rely on that, so an empty `impl` serves both kinds of `ChargeAssetTxPayment`. An
/// extension that is encoded in another way must implement [`Self::tip`] and [`Self::with_tip`].
pub trait PaymentExtension<T: Config>: TransactionExtension<CallOf<T>, Implicit = ()>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// The tip, in the native token. Only a transaction without one can be free.
	fn tip(&self) -> BalanceOf<T> {
		let tip = self.using_encoded(|mut bytes| Tip::<BalanceOf<T>>::decode(&mut bytes));
		tip.map_or_else(|_| Bounded::max_value(), |tip| tip.0)
	}

	/// The same way of paying, with another tip.
	fn with_tip(&self, tip: BalanceOf<T>) -> Option<Self> {
		let own = self.encode();
		let mut rest = &own[..];
		Tip::<BalanceOf<T>>::decode(&mut rest).ok()?;
		Self::decode(&mut &[&Tip(tip).encode()[..], rest].concat()[..]).ok()
	}

	/// Whether `who` could pay `total` in this way. It is at least the fee and the tip of `call`.
	///
	/// The pool asks this to learn whether a balance also covers the sender's pending transactions.
	/// Only the extension knows the asset and its price, so it is validated with the difference
	/// added to its tip.
	fn can_pay(
		&self,
		who: &T::AccountId,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
		total: BalanceOf<T>,
	) -> Result<(), TransactionValidityError> {
		let tip = self.tip();
		let own = payment::Pallet::<T>::compute_fee(len.saturated_into(), info, tip);
		let raised = self.with_tip(tip.saturating_add(total.saturating_sub(own)));
		let origin: T::RuntimeOrigin = RawOrigin::Signed(who.clone()).into();
		let (implication, source) = (TxBaseImplication(call), TransactionSource::External);
		raised
			.ok_or(InvalidTransaction::Payment)?
			.validate(origin, call, info, len, (), &implication, source)
			.map(|_| ())
	}

	/// Whether the fee will keep its worth until it is charged. If not, the transaction still lands,
	/// but earns no rank in the pool. Say no for an asset that anyone can make: its maker could back
	/// a pool full of tips with one sum, and then take that away. Only the pool asks this.
	fn has_sure_price(&self) -> bool {
		true
	}

	/// What the extension adds to this pallet's weights, which are measured with
	/// `ChargeTransactionPayment`. A free transaction does not run it, and is spared this.
	fn added_weight(&self, call: &CallOf<T>) -> Weight {
		self.weight(call)
	}
}

impl<T: Config> PaymentExtension<T> for ChargeTransactionPayment<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	fn tip(&self) -> BalanceOf<T> {
		ChargeTransactionPayment::tip(self)
	}

	fn can_pay(
		&self,
		who: &T::AccountId,
		call: &CallOf<T>,
		info: &DispatchInfo,
		_: usize,
		total: BalanceOf<T>,
	) -> Result<(), TransactionValidityError> {
		T::OnChargeTransaction::can_withdraw_fee(who, call, info, total, self.tip())
	}

	fn added_weight(&self, _: &CallOf<T>) -> Weight {
		Weight::zero()
	}
}
