//! A transaction that goes through the whole extension, as it does in a block.

use crate::*;
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
	traits::Contains,
};
use frame_system::{pallet_prelude::BlockNumberFor, RawOrigin};
use pallet_transaction_payment::{self as payment, OnChargeTransaction};
use sp_runtime::{
	generic::Era,
	traits::{AsSystemOriginSigner, DispatchTransaction, Dispatchable, TransactionExtension},
	SaturatedConversion, Saturating,
};

const LENGTH: u32 = 200;

/// A mortal transaction without a tip.
pub struct Signed<T: Config + Send + Sync> {
	who: T::AccountId,
	call: CallOf<T>,
	extension: WaiveFees<T>,
}

impl<T: Config + Send + Sync> Signed<T>
where
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
	T::RuntimeOrigin: AsSystemOriginSigner<T::AccountId> + Clone,
{
	pub fn new(who: &T::AccountId, call: CallOf<T>) -> Self {
		let now = frame_system::Pallet::<T>::block_number().saturated_into();
		let era = Era::mortal(4, now);
		let birth: BlockNumberFor<T> = era.birth(now).saturated_into();
		frame_system::BlockHash::<T>::insert(birth, T::Hash::default());
		let extension = WaiveFees::new(era, Zero::zero(), Zero::zero());
		Self { who: who.clone(), call, extension }
	}

	/// Gives the sender enough tokens for the fee.
	pub fn funded(self) -> Self {
		let fee = payment::Pallet::<T>::compute_fee(LENGTH, &self.info(), Zero::zero());
		let least = T::OnChargeTransaction::minimum_balance();
		T::OnChargeTransaction::endow_account(&self.who, fee.saturating_add(least));
		self
	}

	fn info(&self) -> DispatchInfo {
		DispatchInfo {
			call_weight: Weight::from_parts(1_000_000, 1),
			extension_weight: self.extension.weight(&self.call),
			..Default::default()
		}
	}

	/// Weighs, validates, prepares and settles. The call is left out, and gives its weight back.
	pub fn apply(self) {
		// What a policy that needs a login adds.
		T::LoggedIn::contains(&self.who);
		self.apply_without_login();
	}

	/// The same under a policy that needs no login.
	pub fn apply_without_login(self) {
		let (info, origin) = (self.info(), RawOrigin::Signed(self.who).into());
		let unused = |_| Ok(Some(Weight::zero()).into());
		let outcome =
			self.extension.test_run(origin, &self.call, &info, LENGTH as usize, 0, unused);
		assert!(matches!(outcome, Ok(Ok(_))), "the transaction is refused: {outcome:?}");
	}
}
