//! A list of validators that governance keeps, for `pallet-session`.
//!
//! A change to the list is queued when the current session ends, and is in force a session later.
//!
//! - **The set is never empty, and every validator has keys.** An account is added only once it
//!   has set its session keys, the last one cannot be removed, and one that is on the list cannot
//!   purge its keys. A call filter does not see the sender, so [`GuardKeys`] closes
//!   `pallet-session`'s own `purge_keys` to everyone, and [`Pallet::purge_keys`] stands in for it.
//! - **A session's first block has room for transactions.** `pallet-session` cannot know what a
//!   rotation costs, and charges it a whole block. Here the list is bounded, so this pallet starts
//!   each rotation itself and charges the weight of the largest.
//! - **The length of an epoch is set in genesis**, and no call changes it: see [`EpochSlots`].
//!
//! The first validators are those whose keys are in `pallet-session`'s genesis, so that pallet
//! must come before this one in the runtime.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod session;
pub mod weights;

pub use pallet::*;
pub use session::GuardKeys;
pub use weights::WeightInfo;

#[frame_support::pallet]
#[allow(missing_docs, reason = "the pallet macros generate public items without any")]
pub mod pallet {
	use crate::WeightInfo;
	use frame_support::pallet_prelude::*;
	use frame_system::pallet_prelude::*;
	use pallet_session::{NextKeys, ShouldEndSession};

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// Give this pallet to `pallet-session` as both its `SessionManager` and its
	/// `ShouldEndSession`, and put [`crate::GuardKeys`] in the runtime's `BaseCallFilter`.
	#[pallet::config]
	pub trait Config:
		frame_system::Config<RuntimeEvent: From<Event<Self>>>
		+ pallet_session::Config<ValidatorId = <Self as frame_system::Config>::AccountId>
	{
		/// Who may add and remove validators.
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// Says when a session is over, usually `pallet-babe`. It is asked in every block, and is
		/// charged one read: that of [`EpochSlots`].
		type SessionClock: ShouldEndSession<BlockNumberFor<Self>>;

		/// The most validators.
		#[pallet::constant]
		type MaxValidators: Get<u32>;

		/// The shortest epoch that genesis may set, in slots.
		#[pallet::constant]
		type MinEpochSlots: Get<u64>;

		/// The longest epoch that genesis may set, in slots.
		#[pallet::constant]
		type MaxEpochSlots: Get<u64>;

		/// The weights of the calls and of a rotation.
		type WeightInfo: WeightInfo;
	}

	/// The validators that governance chose. `Session::Validators` follows within two sessions.
	#[pallet::storage]
	pub type Chosen<T: Config> =
		StorageValue<_, BoundedVec<T::AccountId, T::MaxValidators>, ValueQuery>;

	/// The slots in an epoch, which is also a session. BABE stops for good if this ever changes.
	#[pallet::storage]
	pub type EpochSlots<T> = StorageValue<_, u64, ValueQuery>;

	#[pallet::genesis_config]
	pub struct GenesisConfig<T: Config> {
		/// The slots in an epoch. By default the most that are allowed.
		pub epoch_slots: u64,
		#[serde(skip)]
		pub _config: PhantomData<T>,
	}

	impl<T: Config> Default for GenesisConfig<T> {
		fn default() -> Self {
			Self { epoch_slots: T::MaxEpochSlots::get(), _config: PhantomData }
		}
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// Genesis has no way to fail but to panic.
			if let Err(error) = Pallet::<T>::build_genesis(self.epoch_slots) {
				panic!("validators genesis: {}", error.as_str());
			}
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(fn deposit_event)]
	pub enum Event<T: Config> {
		/// `who` validates from the session after next.
		#[codec(index = 0)]
		ValidatorAdded { who: T::AccountId },
		/// `who` validates until the next session ends.
		#[codec(index = 1)]
		ValidatorRemoved { who: T::AccountId },
	}

	// An error's index is its position: add new ones at the end.
	#[pallet::error]
	pub enum Error<T> {
		/// The account has no session keys. It must send `session.set_keys` first.
		NoSessionKeys,
		/// The account is on the list of validators already.
		AlreadyValidator,
		/// The account is not on the list of validators.
		NotValidator,
		/// The chain would stop without its last validator. Add another one first.
		LastValidator,
		/// The list of validators is full.
		TooManyValidators,
		/// A validator keeps its keys until governance has removed it.
		StillValidator,
		/// An epoch has fewer slots than `MinEpochSlots`.
		EpochTooShort,
		/// An epoch has more slots than `MaxEpochSlots`.
		EpochTooLong,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			let asking = <T as Config>::WeightInfo::check_session();
			if !T::SessionClock::should_end_session(now) {
				return asking;
			}
			pallet_session::Pallet::<T>::rotate_session();
			asking.saturating_add(<T as Config>::WeightInfo::rotate_session())
		}

		fn integrity_test() {
			assert!(T::MaxValidators::get() > 0, "a chain needs a validator");
			let epochs = 1..=T::MaxEpochSlots::get();
			assert!(epochs.contains(&T::MinEpochSlots::get()), "the bounds allow no epoch");
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	#[pallet::call(weight(<T as Config>::WeightInfo))]
	impl<T: Config> Pallet<T> {
		/// Makes `who` a validator from the session after next. It must have set its session keys.
		///
		/// Its node must be running by then: finality needs more than two thirds of the validators.
		#[pallet::call_index(0)]
		pub fn add_validator(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::choose(who.clone())?;
			Self::deposit_event(Event::ValidatorAdded { who });
			Ok(())
		}

		/// Takes `who` off the list. It validates until the next session ends.
		#[pallet::call_index(1)]
		pub fn remove_validator(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let mut chosen = Chosen::<T>::get();
			ensure!(chosen.contains(&who), Error::<T>::NotValidator);
			chosen.retain(|other| *other != who);
			ensure!(!chosen.is_empty(), Error::<T>::LastValidator);
			Chosen::<T>::put(chosen);
			Self::deposit_event(Event::ValidatorRemoved { who });
			Ok(())
		}

		/// Deletes the sender's session keys and releases their deposit, unless the sender is on
		/// the list of validators. Use this in place of `session.purge_keys`.
		#[pallet::call_index(2)]
		#[pallet::weight(
			<T as Config>::WeightInfo::purge_keys().saturating_add(T::DbWeight::get().reads(1))
		)]
		pub fn purge_keys(origin: OriginFor<T>) -> DispatchResult {
			let who = ensure_signed(origin.clone())?;
			let mut staying = Chosen::<T>::get().into_inner();
			if staying.is_empty() {
				// The set in force stays. The benchmark has a full list, and lacks this read.
				staying = pallet_session::Validators::<T>::get();
			}
			ensure!(!staying.contains(&who), Error::<T>::StillValidator);
			pallet_session::Pallet::<T>::purge_keys(origin)
		}
	}

	impl<T: Config> Pallet<T> {
		fn choose(who: T::AccountId) -> Result<(), Error<T>> {
			Chosen::<T>::try_mutate(|chosen| {
				ensure!(!chosen.contains(&who), Error::AlreadyValidator);
				ensure!(NextKeys::<T>::contains_key(&who), Error::NoSessionKeys);
				chosen.try_push(who).map_err(|_| Error::TooManyValidators)
			})
		}

		fn build_genesis(epoch_slots: u64) -> Result<(), Error<T>> {
			ensure!(epoch_slots >= T::MinEpochSlots::get(), Error::EpochTooShort);
			ensure!(epoch_slots <= T::MaxEpochSlots::get(), Error::EpochTooLong);
			EpochSlots::<T>::put(epoch_slots);
			for who in pallet_session::Validators::<T>::get() {
				// Purging keys gives up a consumer reference, which `pallet-session`'s genesis
				// does not take for an account that is funded after it.
				if frame_system::Pallet::<T>::consumers(&who) == 0 {
					let _ = frame_system::Pallet::<T>::inc_consumers(&who);
				}
				Self::choose(who)?;
			}
			Ok(())
		}

		/// Checks what this pallet promises of its storage.
		pub fn do_try_state() -> DispatchResult {
			let chosen = Chosen::<T>::get();
			ensure!(!chosen.is_empty(), "no validator is chosen");
			for (place, who) in chosen.iter().enumerate() {
				ensure!(!chosen.iter().take(place).any(|it| it == who), "one is chosen twice");
				ensure!(NextKeys::<T>::contains_key(who), "a chosen validator has no keys");
			}
			let queued = pallet_session::QueuedKeys::<T>::decode_len();
			ensure!(queued.is_some_and(|count| count > 0), "the next session has no validator");
			ensure!(EpochSlots::<T>::get() > 0, "an epoch has no slots");
			Ok(())
		}
	}
}
