//! Keeps the lane's count true where an extension corrects the block's weight afterwards.

use crate::{CallOf, Config, Lane, LaneUsed};
use alloc::vec::Vec;
use core::fmt::Debug;
use frame_support::{
	dispatch::{DispatchInfo, PostDispatchInfo},
	pallet_prelude::*,
};
use frame_system::ExtensionsWeightInfo;
use sp_runtime::traits::{
	Dispatchable, Implication, TransactionExtension, TransactionExtensionMetadata,
};

/// Makes the free lane count a transaction as the block does once `Inner` is through with it.
///
/// A parachain's `StorageWeightReclaim` replaces the proof size that a transaction declared with
/// what it added to the proof, but only in the block's weight. Left with the declared size, the
/// lane would fill early, and [`IgnoreFreeLane`](crate::IgnoreFreeLane) would hide paid traffic.
/// So put this around it. It has the encoding and the metadata of `Inner`.
#[derive(CloneNoBound, DebugNoBound, EqNoBound, PartialEqNoBound)]
#[derive(Decode, DecodeWithMemTracking, Encode, TypeInfo)]
#[scale_info(skip_type_params(T))]
pub struct SettleLane<T, Inner>(pub Inner, PhantomData<T>)
where
	Inner: Clone + Debug + Eq;

impl<T, Inner: Clone + Debug + Eq> From<Inner> for SettleLane<T, Inner> {
	fn from(inner: Inner) -> Self {
		Self(inner, PhantomData)
	}
}

/// What the lane and the block held before a transaction.
pub struct Before {
	lane: Lane,
	block: Weight,
}

impl Before {
	fn read<T: Config>() -> Self {
		Self { lane: LaneUsed::<T>::get(), block: Self::normal_weight::<T>() }
	}

	/// Free transactions are all of this class.
	fn normal_weight<T: Config>() -> Weight {
		*frame_system::BlockWeight::<T>::get().get(DispatchClass::Normal)
	}

	/// Gives the room that the transaction entered, if any, the weight that the block has gained.
	fn settle<T: Config>(self) {
		let mut lane = LaneUsed::<T>::get();
		let rooms = [
			(&mut lane.members, self.lane.members),
			(&mut lane.puzzles, self.lane.puzzles),
			(&mut lane.seats, self.lane.seats),
		];
		// Every transaction has a length, and none of it is given back.
		let entered = rooms.into_iter().find(|(now, before)| now.length > before.length);
		if let Some((room, before)) = entered {
			let gained = Self::normal_weight::<T>().saturating_sub(self.block);
			room.weight = before.weight.saturating_add(gained);
			LaneUsed::<T>::put(lane);
		}
	}
}

impl<T, Inner> TransactionExtension<CallOf<T>> for SettleLane<T, Inner>
where
	T: Config + Send + Sync,
	Inner: TransactionExtension<CallOf<T>>,
	CallOf<T>: Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
	const IDENTIFIER: &'static str = "SettleLane";
	type Implicit = Inner::Implicit;
	type Val = Inner::Val;
	type Pre = (Before, Inner::Pre);

	fn implicit(&self) -> Result<Inner::Implicit, TransactionValidityError> {
		self.0.implicit()
	}

	fn metadata() -> Vec<TransactionExtensionMetadata> {
		Inner::metadata()
	}

	fn weight(&self, call: &CallOf<T>) -> Weight {
		// `CheckWeight` reads and writes two values that are in memory, and this reads two twice.
		let own = T::ExtensionsWeightInfo::check_weight().saturating_mul(2);
		self.0.weight(call).saturating_add(own)
	}

	fn validate(
		&self,
		origin: T::RuntimeOrigin,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
		implicit: Inner::Implicit,
		implication: &impl Implication,
		source: TransactionSource,
	) -> ValidateResult<Inner::Val, CallOf<T>> {
		self.0.validate(origin, call, info, len, implicit, implication, source)
	}

	fn prepare(
		self,
		val: Inner::Val,
		origin: &T::RuntimeOrigin,
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
	) -> Result<Self::Pre, TransactionValidityError> {
		let before = Before::read::<T>();
		Ok((before, self.0.prepare(val, origin, call, info, len)?))
	}

	fn post_dispatch_details(
		(before, pre): Self::Pre,
		info: &DispatchInfo,
		post_info: &PostDispatchInfo,
		len: usize,
		result: &DispatchResult,
	) -> Result<Weight, TransactionValidityError> {
		let unspent = Inner::post_dispatch_details(pre, info, post_info, len, result)?;
		before.settle::<T>();
		Ok(unspent)
	}

	// Only here does a tuple show each of its extensions what those before it have refunded.
	fn post_dispatch(
		(before, pre): Self::Pre,
		info: &DispatchInfo,
		post_info: &mut PostDispatchInfo,
		len: usize,
		result: &DispatchResult,
	) -> Result<(), TransactionValidityError> {
		Inner::post_dispatch(pre, info, post_info, len, result)?;
		before.settle::<T>();
		Ok(())
	}

	fn bare_validate(call: &CallOf<T>, info: &DispatchInfo, len: usize) -> TransactionValidity {
		Inner::bare_validate(call, info, len)
	}

	fn bare_validate_and_prepare(
		call: &CallOf<T>,
		info: &DispatchInfo,
		len: usize,
	) -> Result<(), TransactionValidityError> {
		Inner::bare_validate_and_prepare(call, info, len)
	}

	fn bare_post_dispatch(
		info: &DispatchInfo,
		post_info: &mut PostDispatchInfo,
		len: usize,
		result: &DispatchResult,
	) -> Result<(), TransactionValidityError> {
		Inner::bare_post_dispatch(info, post_info, len, result)
	}
}
