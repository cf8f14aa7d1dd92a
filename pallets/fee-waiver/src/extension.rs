//! The transaction extension.

use crate::{
	decision::{Decision, Transaction},
	pool::{self, Band},
	Accounts, BalanceOf, CallOf, Config, Pallet, Passes, PaymentExtension, Reason, Room,
	WeightInfo,
};
use alloc::{vec, vec::Vec};
use core::fmt::Debug;
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
};
use frame_system::{CheckMortality, CheckNonce};
use pallet_transaction_payment::ChargeTransactionPayment;
use sp_runtime::{
	generic::Era,
	traits::{
		AsSystemOriginSigner, Dispatchable, Implication, TransactionExtension,
		TransactionExtensionMetadata,
	},
	SaturatedConversion, Saturating,
};

/// Pays for a transaction by pass, quota or tokens.
///
/// It takes the place of `CheckMortality`, `CheckNonce` and the [`PaymentExtension`] `P`, and shows
/// their metadata instead of its own, so wallets need to know nothing about it. Put `CheckWeight`
/// after it, so that the block gets back the weight that it refunds.
#[derive(CloneNoBound, DebugNoBound, EqNoBound, PartialEqNoBound)]
#[derive(Decode, DecodeWithMemTracking, Encode, TypeInfo)]
#[scale_info(skip_type_params(T, P))]
pub struct WaiveFees<T: Config + Send + Sync, P = ChargeTransactionPayment<T>>
where
	P: Clone + Debug + Eq,
{
	mortality: CheckMortality<T>,
	nonce: CheckNonce<T>,
	payment: P,
}

/// What `validate` hands to `prepare`.
pub struct Val<T: Config, PaymentVal> {
	/// The signer and how it pays. Other origins are left to the stock extensions.
	signed: Option<(T::AccountId, Decision<T>)>,
	/// Present if tokens pay.
	payment: Option<PaymentVal>,
}

/// What `prepare` hands to `post_dispatch`.
pub enum Pre<T: Config, PaymentPre> {
	/// Tokens paid. Beside them are the signer and the transaction's nonce.
	Tokens(PaymentPre, Option<(T::AccountId, T::Nonce)>),
	/// This member's quota paid. That spared this much of the extension's own weight, and that of
	/// the payment, which the quota was never charged.
	Quota(T::AccountId, Weight, Weight),
	/// A pass paid, in this room. That spared the weight of the payment.
	Pass(Room, Weight),
	/// Nothing paid, and the call was filtered.
	UnpaidOffence,
}

impl<T: Config + Send + Sync> WaiveFees<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// The extension for a transaction with this era, nonce and tip.
	pub fn new(era: Era, nonce: T::Nonce, tip: BalanceOf<T>) -> Self {
		Self::wrapping(era, nonce, ChargeTransactionPayment::from(tip))
	}
}

impl<T: Config + Send + Sync, P: PaymentExtension<T>> WaiveFees<T, P>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// The extension for a transaction with this era and nonce. If it is not free, `payment` charges.
	pub fn wrapping(era: Era, nonce: T::Nonce, payment: P) -> Self {
		Self { mortality: CheckMortality::from(era), nonce: CheckNonce::from(nonce), payment }
	}

	/// The transaction with these extensions, as a quote sees it: nothing is pending.
	pub(crate) fn transaction<'a>(
		&self,
		who: &'a T::AccountId,
		call: &'a CallOf<T>,
		info: &'a DispatchInfo,
		len: usize,
	) -> Transaction<'a, T> {
		let (tipped, era) = (!self.payment.tip().is_zero(), self.mortality.0);
		Transaction {
			who,
			call,
			info,
			len,
			tipped,
			payment_weight: self.payment.added_weight(call),
			era,
			may_have_record: true,
			pending: 0,
			from_block: false,
		}
	}

	/// The pool tags of `CheckNonce`, which would read the account again to make them.
	fn nonce_tags(&self, who: &T::AccountId, pending: u32) -> ValidTransaction {
		let (nonce, tag) = (self.nonce.0, |nonce: T::Nonce| vec![(who, nonce).encode()]);
		let requires = if pending > 0 { tag(nonce.saturating_less_one()) } else { Vec::new() };
		ValidTransaction { provides: tag(nonce), requires, ..Default::default() }
	}
}

/// `CheckNonce` refuses a sender that has no account. Here a pass needs none.
fn check_stranger<T: Config>(
	decision: &Decision<T>,
	pending: u32,
) -> Result<(), InvalidTransaction> {
	match decision {
		Decision::Pass(..) if pending == 0 => Ok(()),
		Decision::Pass(..) => Err(InvalidTransaction::Future),
		Decision::Tokens { reason, .. } => Err((*reason).into()),
		_ => Err(InvalidTransaction::Payment),
	}
}

impl<T, P> TransactionExtension<CallOf<T>> for WaiveFees<T, P>
where
	T: Config + Send + Sync,
	P: PaymentExtension<T>,
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
	T::RuntimeOrigin: AsSystemOriginSigner<T::AccountId> + Clone,
{
	const IDENTIFIER: &'static str = "WaiveFees";
	/// That of `CheckMortality`. The other two have none.
	type Implicit = T::Hash;
	type Val = Val<T, P::Val>;
	type Pre = Pre<T, P::Pre>;

	fn implicit(&self) -> Result<T::Hash, TransactionValidityError> {
		self.mortality.implicit()
	}

	fn metadata() -> Vec<TransactionExtensionMetadata> {
		<(CheckMortality<T>, CheckNonce<T>, P)>::metadata()
	}

	fn weight(&self, call: &CallOf<T>) -> Weight {
		Pallet::<T>::dearest_path()
			.saturating_add(Pallet::<T>::coverage_weight(call, true))
			.saturating_add(T::Passes::weight(call))
			.saturating_add(self.payment.added_weight(call))
	}

	fn validate(
		&self,
		origin: T::RuntimeOrigin,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
		birth_hash: T::Hash,
		implication: &impl Implication,
		source: TransactionSource,
	) -> ValidateResult<Self::Val, CallOf<T>> {
		let (lifetime, (), mut origin) =
			self.mortality.validate(origin, call, info, len, birth_hash, implication, source)?;
		let from_block = source == TransactionSource::InBlock;
		if !from_block {
			pool::check_length::<T>(info, len)?;
		}
		let charge =
			|origin| self.payment.validate(origin, call, info, len, (), implication, source);

		let Some(who) = origin.as_system_origin_signer().cloned() else {
			let (stock, val, origin) = charge(origin)?;
			let priority = Band::Paid.by_fee(stock.priority);
			let validity = ValidTransaction { priority, ..lifetime.combine_with(stock) };
			return Ok((validity, Val { signed: None, payment: Some(val) }, origin));
		};

		let account = frame_system::Account::<T>::get(&who);
		ensure!(self.nonce.0 >= account.nonce, InvalidTransaction::Stale);
		let pending = self.nonce.0.saturating_sub(account.nonce).saturated_into();
		let transaction = Transaction {
			may_have_record: account.sufficients > 0,
			pending,
			from_block,
			..self.transaction(&who, call, info, len)
		};
		let decision = Pallet::<T>::decide(&transaction)?;
		if account.providers == 0 && account.sufficients == 0 {
			check_stranger(&decision, pending)?;
		}
		let mut validity = lifetime.combine_with(self.nonce_tags(&who, pending));

		let try_tokens = |highest: Band| {
			// A stock chain would refuse every transaction of an account that only this pallet keeps
			// alive, so it must not get those that cost no fee (`Pays::No`) outside its quota.
			let kept_by_waiver_alone = (account.providers, account.sufficients) == (0, 1)
				&& Accounts::<T>::contains_key(&who);
			ensure!(!kept_by_waiver_alone, InvalidTransaction::Payment);
			let charged = charge(origin.clone())?;
			let band = transaction.paid_band(&self.payment)?.min(highest);
			Ok::<_, TransactionValidityError>((band.by_fee(charged.0.priority), charged))
		};
		let lowest = Room::Members.priority(0);
		let (priority, charged) = match &decision {
			Decision::Pass(pass, _) => {
				validity.provides.push(pass.tag.clone());
				validity.longevity = validity.longevity.min(pass.longevity);
				// A pending one may have the same tag. Outranking it would evict it from the pool
				// and leave this one without its predecessor, so that neither ran.
				let rank = if pending > 0 { 0 } else { pass.priority };
				(pass.room.priority(rank), None)
			},
			Decision::Quota { rank, .. } => (Room::Members.priority(*rank), None),
			Decision::Offence { too_long, .. } => match try_tokens(Band::Paid) {
				// The pending ones may leave it quota, or take the balance that would pay for it.
				Ok((_, charged)) if pending > 0 => (lowest, Some(charged)),
				Ok((priority, charged)) => (priority, Some(charged)),
				Err(error) if *too_long => return Err(name_cause(error, Reason::QuotaUsedUp)),
				Err(_) => {
					origin.add_filter(|_| false);
					(lowest, None)
				},
			},
			Decision::Tokens { reason, might_run_free } => {
				let highest = if *might_run_free { Band::Surplus } else { Band::Paid };
				let (priority, charged) =
					try_tokens(highest).map_err(|error| name_cause(error, *reason))?;
				let ranks_as_free = *might_run_free && pending < T::MaxPending::get();
				(if ranks_as_free { lowest } else { priority }, Some(charged))
			},
		};
		let (mut validity, payment, origin) = match charged {
			Some((stock, val, origin)) => (validity.combine_with(stock), Some(val), origin),
			None => (validity, None, origin),
		};
		validity.priority = priority;
		Ok((validity, Val { signed: Some((who, decision)), payment }, origin))
	}

	fn prepare(
		self,
		val: Self::Val,
		origin: &T::RuntimeOrigin,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
	) -> Result<Self::Pre, TransactionValidityError> {
		if let Some((who, _)) = &val.signed {
			CheckNonce::<T>::prepare_nonce_for_account(who, self.nonce.0)?;
		}
		if let Some(payment) = val.payment {
			let signer = val.signed.as_ref().map(|(who, _)| (who.clone(), self.nonce.0));
			let pre = self.payment.prepare(payment, origin, call, info, len)?;
			if let Some((who, Decision::Offence { record, policy, .. })) = val.signed {
				Pallet::<T>::record_offence(&who, record, &policy);
			}
			return Ok(Pre::Tokens(pre, signer));
		}

		match val.signed {
			Some((who, Decision::Pass(pass, claim))) => {
				Pallet::<T>::enter_lane(claim)?;
				Pallet::<T>::keep_nonce(&who);
				Ok(Pre::Pass(pass.room, self.payment.added_weight(call)))
			},
			Some((who, Decision::Quota { claim, charged, spared, .. })) => {
				Pallet::<T>::enter_lane(claim)?;
				Accounts::<T>::insert(&who, charged);
				Ok(Pre::Quota(who, spared, self.payment.added_weight(call)))
			},
			Some((who, Decision::Offence { claim, mut record, policy, .. })) => {
				Pallet::<T>::enter_lane(claim)?;
				Pallet::<T>::charge_offence(&mut record, &policy, claim.load.length);
				Pallet::<T>::record_offence(&who, record, &policy);
				Ok(Pre::UnpaidOffence)
			},
			// `validate` pairs these with a payment.
			Some((_, Decision::Tokens { .. })) | None => Err(InvalidTransaction::Payment.into()),
		}
	}

	fn post_dispatch_details(
		pre: Self::Pre,
		info: &DispatchInfo,
		post_info: &PostDispatchInfo,
		len: usize,
		result: &DispatchResult,
	) -> Result<Weight, TransactionValidityError> {
		let unused = post_info.calc_unspent(info);
		match pre {
			Pre::Tokens(pre, signer) => {
				let unspent = P::post_dispatch_details(pre, info, post_info, len, result)?;
				if let Some((who, nonce)) = signer {
					keep_nonce_if_reaped::<T>(&who, nonce, info);
				}
				Ok(unspent)
			},
			Pre::UnpaidOffence => {
				Pallet::<T>::refund_lane(Room::Members, info.call_weight);
				Ok(info.call_weight)
			},
			Pre::Pass(room, payment_weight) => {
				if !unused.is_zero() {
					Pallet::<T>::refund_lane(room, unused);
				}
				Ok(payment_weight)
			},
			Pre::Quota(who, spared, payment_weight) => {
				// A quota is sized by declared weights, so `spared` alone is not worth a second
				// write of the record.
				if !unused.is_zero() {
					Pallet::<T>::refund_lane(Room::Members, unused);
					Pallet::<T>::refund_quota(&who, unused.saturating_add(spared));
				}
				Ok(spared.saturating_add(payment_weight))
			},
		}
	}
}

/// An account that spends all it has is deleted with its nonce. Were it then admitted, anyone could
/// send its old transactions again, for free and up to a suspension. So the nonce is put back.
fn keep_nonce_if_reaped<T: Config>(who: &T::AccountId, used: T::Nonce, info: &DispatchInfo) {
	let account = frame_system::Account::<T>::get(who);
	// An asset can keep it alive as well. One that only an earlier record keeps alive needs that
	// record for longer.
	let kept_by_asset = || account.sufficients > u32::from(Accounts::<T>::contains_key(who));
	// A swap or a refund can have made it anew, and then its nonce is gone although it is alive.
	if account.nonce > used && (account.providers > 0 || kept_by_asset()) {
		return;
	}
	Pallet::<T>::keep_nonce(who);
	frame_system::Account::<T>::mutate(who, |account| {
		account.nonce = account.nonce.max(used.saturating_plus_one())
	});
	// It is too rare to be part of every fee, and it costs no more than a pass, which does the same.
	let weight = <T as Config>::WeightInfo::use_pass();
	frame_system::Pallet::<T>::register_extra_weight_unchecked(weight, info.class);
}

/// Turns "cannot pay" into the reason why the sender had to.
fn name_cause(error: TransactionValidityError, reason: Reason) -> TransactionValidityError {
	match error {
		TransactionValidityError::Invalid(InvalidTransaction::Payment) => {
			InvalidTransaction::from(reason).into()
		},
		other => other,
	}
}
