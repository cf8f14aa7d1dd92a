//! The transaction extension.

use crate::{
	decision::{Decision, Transaction},
	pool::{self, Band},
	Accounts, BalanceOf, CallOf, Config, Pallet, Passes, Reason, Room, WeightInfo,
};
use alloc::{vec, vec::Vec};
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
};
use frame_system::{CheckMortality, CheckNonce};
use pallet_transaction_payment::{self as payment, ChargeTransactionPayment};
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
/// It takes the place of `CheckMortality`, `CheckNonce` and `ChargeTransactionPayment`, and shows
/// their metadata instead of its own, so wallets need to know nothing about it. Put `CheckWeight`
/// after it, so that the block gets back the weight that it refunds.
#[derive(CloneNoBound, DebugNoBound, EqNoBound, PartialEqNoBound)]
#[derive(Decode, DecodeWithMemTracking, Encode, TypeInfo)]
#[scale_info(skip_type_params(T))]
pub struct WaiveFees<T: Config + Send + Sync> {
	mortality: CheckMortality<T>,
	nonce: CheckNonce<T>,
	payment: ChargeTransactionPayment<T>,
}

/// What `validate` hands to `prepare`.
pub struct Val<T: Config> {
	/// The signer and how it pays. Other origins are left to the stock extensions.
	signed: Option<(T::AccountId, Decision<T>)>,
	/// Present if tokens pay.
	payment: Option<payment::Val<T>>,
}

/// What `prepare` hands to `post_dispatch`.
pub enum Pre<T: Config> {
	/// Tokens paid. Beside them are the signer and the transaction's nonce.
	Tokens(payment::Pre<T>, Option<(T::AccountId, T::Nonce)>),
	/// This member's quota paid, on a path that spared this much of the extension's weight.
	Quota(T::AccountId, Weight),
	/// A pass paid, in this room.
	Pass(Room),
	/// Nothing paid, and the call was filtered.
	UnpaidOffence,
}

impl<T: Config + Send + Sync> WaiveFees<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	/// The extension for a transaction with this era, nonce and tip.
	pub fn new(era: Era, nonce: T::Nonce, tip: BalanceOf<T>) -> Self {
		Self {
			mortality: CheckMortality::from(era),
			nonce: CheckNonce::from(nonce),
			payment: ChargeTransactionPayment::from(tip),
		}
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

impl<T: Config + Send + Sync> TransactionExtension<CallOf<T>> for WaiveFees<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
	T::RuntimeOrigin: AsSystemOriginSigner<T::AccountId> + Clone,
{
	const IDENTIFIER: &'static str = "WaiveFees";
	/// That of `CheckMortality`. The other two have none.
	type Implicit = T::Hash;
	type Val = Val<T>;
	type Pre = Pre<T>;

	fn implicit(&self) -> Result<T::Hash, TransactionValidityError> {
		self.mortality.implicit()
	}

	fn metadata() -> Vec<TransactionExtensionMetadata> {
		<(CheckMortality<T>, CheckNonce<T>, ChargeTransactionPayment<T>)>::metadata()
	}

	fn weight(&self, call: &CallOf<T>) -> Weight {
		Pallet::<T>::dearest_path()
			.saturating_add(Pallet::<T>::coverage_weight(call, true))
			.saturating_add(T::Passes::weight(call))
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
	) -> ValidateResult<Val<T>, CallOf<T>> {
		let (lifetime, (), mut origin) =
			self.mortality.validate(origin, call, info, len, birth_hash, implication, source)?;
		let from_block = source == TransactionSource::InBlock;
		if !from_block {
			pool::check_length::<T>(info, len)?;
		}
		let charge = |origin| {
			let (validity, val, _) =
				self.payment.validate(origin, call, info, len, (), implication, source)?;
			Ok::<_, TransactionValidityError>((validity.priority, val))
		};

		let Some(who) = origin.as_system_origin_signer().cloned() else {
			let (stock, val) = charge(origin.clone())?;
			let priority = Band::Paid.by_fee(stock);
			let val = Val { signed: None, payment: Some(val) };
			return Ok((ValidTransaction { priority, ..lifetime }, val, origin));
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
			let (stock, val) = charge(origin.clone())?;
			let band = transaction.paid_band(self.payment.tip())?.min(highest);
			Ok::<_, TransactionValidityError>((band.by_fee(stock), val))
		};
		let lowest = Room::Members.priority(0);
		let (priority, payment) = match &decision {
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
				Ok((_, val)) if pending > 0 => (lowest, Some(val)),
				Ok((priority, val)) => (priority, Some(val)),
				Err(error) if *too_long => return Err(name_cause(error, Reason::QuotaUsedUp)),
				Err(_) => {
					origin.add_filter(|_| false);
					(lowest, None)
				},
			},
			Decision::Tokens { reason, might_run_free } => {
				let highest = if *might_run_free { Band::Surplus } else { Band::Paid };
				let (priority, val) =
					try_tokens(highest).map_err(|error| name_cause(error, *reason))?;
				let ranks_as_free = *might_run_free && pending < T::MaxPending::get();
				(if ranks_as_free { lowest } else { priority }, Some(val))
			},
		};
		validity.priority = priority;
		Ok((validity, Val { signed: Some((who, decision)), payment }, origin))
	}

	fn prepare(
		self,
		val: Val<T>,
		origin: &T::RuntimeOrigin,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
	) -> Result<Pre<T>, TransactionValidityError> {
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
				Ok(Pre::Pass(pass.room))
			},
			Some((who, Decision::Quota { claim, charged, spared, .. })) => {
				Pallet::<T>::enter_lane(claim)?;
				Accounts::<T>::insert(&who, charged);
				Ok(Pre::Quota(who, spared))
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
		pre: Pre<T>,
		info: &DispatchInfo,
		post_info: &PostDispatchInfo,
		len: usize,
		result: &DispatchResult,
	) -> Result<Weight, TransactionValidityError> {
		let unused = post_info.calc_unspent(info);
		match pre {
			Pre::Tokens(pre, signer) => {
				let unspent = ChargeTransactionPayment::<T>::post_dispatch_details(
					pre, info, post_info, len, result,
				)?;
				if let Some((who, nonce)) = signer {
					keep_nonce_if_reaped::<T>(&who, nonce, info);
				}
				Ok(unspent)
			},
			Pre::UnpaidOffence => {
				Pallet::<T>::refund_lane(Room::Members, info.call_weight);
				Ok(info.call_weight)
			},
			Pre::Pass(room) => {
				if !unused.is_zero() {
					Pallet::<T>::refund_lane(room, unused);
				}
				Ok(Weight::zero())
			},
			Pre::Quota(who, spared) => {
				// A quota is sized by declared weights, so `spared` alone is not worth a second
				// write of the record.
				if !unused.is_zero() {
					Pallet::<T>::refund_lane(Room::Members, unused);
					Pallet::<T>::refund_quota(&who, unused.saturating_add(spared));
				}
				Ok(spared)
			},
		}
	}
}

/// An account that spends all it has is deleted with its nonce. Were it then admitted, anyone could
/// send its old transactions again, for free and up to a suspension. So the nonce is put back.
fn keep_nonce_if_reaped<T: Config>(who: &T::AccountId, used: T::Nonce, info: &DispatchInfo) {
	// One that an earlier record keeps alive needs that record for longer.
	if frame_system::Pallet::<T>::providers(who) > 0 {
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
