//! What `pallet-session` and the runtime ask of this pallet.

use crate::{Chosen, Config, Pallet};
use alloc::vec::Vec;
use core::marker::PhantomData;
use frame_support::traits::{Contains, IsSubType};
use frame_system::pallet_prelude::BlockNumberFor;
use pallet_session::{SessionManager, ShouldEndSession};

impl<T: Config> SessionManager<T::AccountId> for Pallet<T> {
	/// Names a set only if it differs from the one that is starting, since GRANDPA hands over to
	/// every set that is named. The list is empty on a chain that took this pallet by an upgrade
	/// and did not fill it, and such a chain keeps the validators that it has.
	fn new_session(_: u32) -> Option<Vec<T::AccountId>> {
		let chosen = Chosen::<T>::get().into_inner();
		let changed = chosen != pallet_session::Validators::<T>::get();
		(changed && !chosen.is_empty()).then_some(chosen)
	}

	fn new_session_genesis(_: u32) -> Option<Vec<T::AccountId>> {
		None
	}

	fn start_session(_: u32) {}

	fn end_session(_: u32) {}
}

/// Never: this pallet's own hook ends sessions, when [`Config::SessionClock`] says so.
impl<T: Config> ShouldEndSession<BlockNumberFor<T>> for Pallet<T> {
	fn should_end_session(_: BlockNumberFor<T>) -> bool {
		false
	}
}

/// A call filter that allows everything but `pallet-session`'s `purge_keys`, with which the
/// validators could leave the next session without any.
pub struct GuardKeys<T>(PhantomData<T>);

impl<T: Config> Contains<T::RuntimeCall> for GuardKeys<T>
where
	T::RuntimeCall: IsSubType<pallet_session::Call<T>>,
{
	fn contains(call: &T::RuntimeCall) -> bool {
		!matches!(call.is_sub_type(), Some(pallet_session::Call::purge_keys {}))
	}
}
