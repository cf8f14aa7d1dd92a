#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod amounts;
mod api;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
pub mod config_preludes;
mod coverage;
mod decision;
mod delegation;
mod extension;
mod genesis;
mod invariants;
mod lane;
mod members;
mod payment;
mod penalty;
mod policy;
mod pool;
mod queries;
mod reason;
mod reclaim;
mod traits;
mod types;
mod upkeep;
pub mod weights;
mod window;

pub use amounts::{Load, Quota};
pub use api::*;
#[cfg(feature = "runtime-benchmarks")]
pub use benchmarking::BenchmarkHelper;
pub use decision::SHORT_OFFENCE;
pub use extension::WaiveFees;
pub use genesis::GenesisGroup;
pub use lane::{IgnoreFreeLane, Lane};
pub use pallet::*;
pub use payment::PaymentExtension;
pub use penalty::{Conduct, Penalty};
pub use policy::{Policy, PolicyFault, Recipients, MAX_CALL_KINDS, MAX_RECIPIENTS};
pub use pool::{BLOCK_OVERHEAD, PAID_PRIORITY};
pub use reason::Reason;
pub use reclaim::SettleLane;
pub use traits::{BasicKind, ClassifyCall, Pass, Passes, Room, Shape};
pub use types::*;
pub use weights::WeightInfo;
pub use window::{UsageLog, Window, LOG_ENTRIES};

#[frame_support::pallet]
#[allow(missing_docs, reason = "for what the macro generates")]
pub mod pallet {
	use super::*;
	use crate::members::Entrance;
	use alloc::vec::Vec;
	use frame_support::{pallet_prelude::*, traits::Contains, weights::WeightMeter};
	use frame_system::pallet_prelude::*;
	use sp_runtime::{
		traits::{BlockNumberProvider, StaticLookup},
		Perbill,
	};

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	/// Free transactions under a quota.
	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What a runtime provides. [`config_preludes`] has defaults for all but the classifier.
	#[pallet::config(with_default)]
	pub trait Config: frame_system::Config + pallet_transaction_payment::Config {
		/// Sets policies and groups, admits, removes and pardons.
		#[pallet::no_default_bounds]
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// The clock for windows, suspensions and expiry.
		type BlockNumberProvider: BlockNumberProvider;

		/// The kinds of call that a policy can make free, usually an enum.
		type CallKind: Parameter + Member + MaxEncodedLen + MaybeSerializeDeserialize;

		/// Says of which kind a call is.
		#[pallet::no_default]
		type Classifier: ClassifyCall<Self::CallKind, Self::AccountId, CallOf<Self>>;

		/// The calls that carry their own right to be free, or `()`.
		#[pallet::no_default_bounds]
		type Passes: Passes<Self::AccountId, CallOf<Self>>;

		/// The accounts with a live login, at one storage read each. `Nothing` on a chain
		/// without logins.
		#[pallet::no_default_bounds]
		type LoggedIn: Contains<Self::AccountId>;

		/// The share of a block's normal weight and length that free traffic may take.
		#[pallet::constant]
		type LaneShare: Get<Perbill>;

		/// The part of the free lane that is reserved for seats.
		#[pallet::constant]
		type SeatRoom: Get<Load>;

		/// The part of the free lane that is reserved for puzzles, and that bounds them.
		#[pallet::constant]
		type PuzzleRoom: Get<Load>;

		/// The most unpaid transactions that one account may have ready in the pool, seats aside.
		#[pallet::constant]
		type MaxPending: Get<u32>;

		/// How many levels of batches a free transaction may have.
		#[pallet::constant]
		type MaxBatchDepth: Get<u32>;

		/// The weights of the calls, the hooks and the extension.
		type WeightInfo: WeightInfo;

		/// Makes the calls that the benchmarks send.
		#[cfg(feature = "runtime-benchmarks")]
		#[pallet::no_default_bounds]
		type BenchmarkHelper: BenchmarkHelper<Self::AccountId, CallOf<Self>>;
	}

	/// The policy of members who have none from an override or a group.
	#[pallet::storage]
	pub type DefaultPolicy<T: Config> = StorageValue<_, PolicyOf<T>>;

	/// The groups, by name.
	#[pallet::storage]
	pub type Groups<T: Config> = StorageMap<_, Blake2_128Concat, GroupName, GroupOf<T>>;

	/// Members, and former members and users of passes until they are pruned.
	#[pallet::storage]
	pub type Accounts<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, RecordOf<T>>;

	/// Policies of single accounts, which go before all others.
	#[pallet::storage]
	pub type Overrides<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, PolicyOf<T>>;

	/// The places that former members left in a group or that invitations hold, and the block at
	/// which each is free.
	#[pallet::storage]
	pub type Vacancies<T: Config> =
		StorageDoubleMap<_, Blake2_128Concat, GroupName, Blake2_128Concat, T::AccountId, Blocks>;

	/// Chores by the block at which they fall due, big-endian so that storage keeps them in order.
	#[pallet::storage]
	pub type Agenda<T: Config> =
		StorageDoubleMap<_, Identity, [u8; 4], Blake2_128Concat, Chore<T::AccountId>, ()>;

	/// The space that free traffic took in this block.
	#[pallet::storage]
	#[pallet::whitelist_storage]
	pub type LaneUsed<T: Config> = StorageValue<_, Lane, ValueQuery>;

	/// The size that the members' room has in every block. A runtime may derive it from many
	/// weights, so it is worked out once a block and not for each transaction.
	#[pallet::storage]
	#[pallet::whitelist_storage]
	pub type MembersRoom<T: Config> = StorageValue<_, Load>;

	/// The part of the seats' room that members may fill in this block.
	#[pallet::storage]
	#[pallet::whitelist_storage]
	pub type Lent<T: Config> = StorageValue<_, Load, ValueQuery>;

	/// What outlasts an account's membership, for the accounts that have any such thing.
	#[pallet::storage]
	pub type Histories<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, History, ValueQuery>;

	/// The first block after the latest upgrade, or after a group or the default last got another
	/// window. Usage from before it may have been merged and weighed by other rules.
	#[pallet::storage]
	pub type RulesChangedAt<T: Config> = StorageValue<_, Blocks, ValueQuery>;

	/// The first policies, groups and members. A bad one stops genesis with its error's name.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The chain-wide policy.
		pub default_policy: Option<PolicyOf<T>>,
		/// Groups and their members.
		pub groups: Vec<GenesisGroup<T::CallKind, T::AccountId>>,
		/// Members without a group.
		pub members: Vec<T::AccountId>,
		/// Policies of single members.
		pub overrides: Vec<(T::AccountId, PolicyOf<T>)>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			self.write();
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	pub enum Event<T: Config> {
		/// The chain-wide policy was set.
		DefaultPolicySet,
		/// A group was created.
		GroupCreated { group: GroupName },
		/// A group's policy, capacity and manager were set.
		GroupUpdated { group: GroupName },
		/// An empty group was removed.
		GroupRemoved { group: GroupName },
		/// An account was admitted, moved to another group or given another expiry.
		MembershipSet { who: T::AccountId, group: Option<GroupName>, expires_at: Option<Blocks> },
		/// An account is no longer a member.
		Departed { who: T::AccountId, cause: Departure },
		/// An account got a policy of its own.
		OverrideSet { who: T::AccountId },
		/// An account no longer has a policy of its own.
		OverrideCleared { who: T::AccountId },
		/// A member went past its quota. It is reinstated at block `until`, with no event.
		Suspended { who: T::AccountId, offences: u32, until: Blocks },
		/// An account's suspension was ended and its offences forgotten.
		Pardoned { who: T::AccountId },
		/// The record of an account that is not a member was deleted.
		Pruned { who: T::AccountId },
	}

	#[pallet::error]
	pub enum Error<T> {
		/// The policy's window has no length.
		ZeroWindow,
		/// The policy's quota is zero in transactions, time, proof size or bytes.
		ZeroQuota,
		/// The policy's limit for one transaction is zero in time, proof size or length.
		ZeroTransactionLimit,
		/// The policy makes no kind of call free.
		NoCalls,
		/// The penalty's duration or base is zero.
		ZeroSuspension,
		/// The penalty's cap is below its base.
		CapBelowBase,
		/// The policy has a penalty, and `forgive_after` is zero.
		ZeroCleanPeriod,
		/// This would rely on the chain-wide policy, which is not set.
		NoDefaultPolicy,
		/// A group's name must be 1 to 32 bytes of UTF-8.
		BadGroupName,
		/// A group needs at least one place.
		ZeroCapacity,
		/// A group with this name exists.
		GroupExists,
		/// No group has this name.
		UnknownGroup,
		/// Every place in the group is held, or was vacated less than a window ago.
		GroupFull,
		/// The group has members, or places that were vacated less than a window ago.
		GroupInUse,
		/// The signer does not manage this group.
		NotManager,
		/// The account is a member elsewhere. Only the administrator can move it.
		AlreadyMember,
		/// The account is not a member.
		NotMember,
		/// The account has no offence to pardon.
		NoOffence,
		/// The membership would have expired already. Where a manager gets this, the
		/// administrator's expiry for the account has passed, and only it can admit the account.
		ExpiryInPast,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(_: BlockNumberFor<T>) -> Weight {
			Self::open_lane();
			<T as Config>::WeightInfo::reset_lane()
		}

		fn on_runtime_upgrade() -> Weight {
			RulesChangedAt::<T>::put(Self::now().saturating_add(1));
			T::DbWeight::get().reads_writes(1, 1)
		}

		fn on_idle(_: BlockNumberFor<T>, limit: Weight) -> Weight {
			let mut meter = WeightMeter::with_limit(limit);
			Self::do_chores(&mut meter);
			meter.consumed()
		}

		fn integrity_test() {
			assert_eq!(Self::check_config(), Ok(()));
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	/// A group is measured with the largest policy. With none, it looks for the default instead.
	fn with_default_lookup<T: Config>(measured: Weight) -> Weight {
		measured.saturating_add(T::DbWeight::get().reads(1))
	}

	#[pallet::call(weight(<T as Config>::WeightInfo))]
	impl<T: Config> Pallet<T> {
		/// Set the chain-wide policy. Usage and offences stay. For the administrator.
		#[pallet::call_index(0)]
		pub fn set_default_policy(origin: OriginFor<T>, policy: PolicyOf<T>) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			policy.validate().map_err(Error::<T>::from)?;
			if let Some(old) = DefaultPolicy::<T>::get() {
				Self::note_replaced(Some(&old), Some(&policy));
			}
			DefaultPolicy::<T>::put(policy);
			Self::deposit_event(Event::DefaultPolicySet);
			Ok(())
		}

		/// Create a group with `capacity` places. Without a `policy`, the chain-wide one applies.
		/// A `manager` can admit and remove its members. For the administrator.
		#[pallet::call_index(1)]
		#[pallet::weight(with_default_lookup::<T>(<T as Config>::WeightInfo::create_group()))]
		pub fn create_group(
			origin: OriginFor<T>,
			group: GroupName,
			policy: Option<PolicyOf<T>>,
			capacity: u32,
			manager: Option<AccountIdLookupOf<T>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			ensure!(!Groups::<T>::contains_key(&group), Error::<T>::GroupExists);
			Self::put_group(&group, policy, capacity, manager.map(T::Lookup::lookup).transpose()?)?;
			Self::deposit_event(Event::GroupCreated { group });
			Ok(())
		}

		/// Replace a group's policy, capacity and manager. Members, usage and offences stay, also
		/// where the capacity is now below the number of members. For the administrator.
		#[pallet::call_index(2)]
		#[pallet::weight(with_default_lookup::<T>(<T as Config>::WeightInfo::update_group()))]
		pub fn update_group(
			origin: OriginFor<T>,
			group: GroupName,
			policy: Option<PolicyOf<T>>,
			capacity: u32,
			manager: Option<AccountIdLookupOf<T>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			ensure!(Groups::<T>::contains_key(&group), Error::<T>::UnknownGroup);
			Self::put_group(&group, policy, capacity, manager.map(T::Lookup::lookup).transpose()?)?;
			Self::deposit_event(Event::GroupUpdated { group });
			Ok(())
		}

		/// Remove a group in which no place is taken. For the administrator.
		#[pallet::call_index(3)]
		pub fn remove_group(origin: OriginFor<T>, group: GroupName) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::delete_group(&group)
		}

		/// Put an account on the allow list, in a group or in none, with no expiry. Admitting a
		/// member to its own group changes nothing.
		///
		/// For the administrator, who can also move a member, or the group's manager. A manager's
		/// admission keeps the expiry and the override that the administrator gave the account.
		#[pallet::call_index(4)]
		pub fn admit(
			origin: OriginFor<T>,
			who: AccountIdLookupOf<T>,
			group: Option<GroupName>,
		) -> DispatchResult {
			let signer = Self::admin_or_signer(origin)?;
			let who = T::Lookup::lookup(who)?;
			if let Some(signer) = &signer {
				Self::ensure_manages(signer, group.as_ref())?;
			}
			let record = Accounts::<T>::get(&who).unwrap_or_default();
			match (record.membership_at(Self::now()), signer) {
				(Some(held), _) if held.group == group => {},
				(Some(_), Some(_)) => return Err(Error::<T>::AlreadyMember.into()),
				(None, Some(_)) => {
					let expires_at = Self::binding_expiry(&who, &record);
					Self::put_membership(
						&who,
						Membership { group, expires_at },
						Entrance::ByManager,
					)?;
				},
				(_, None) => {
					Self::set_membership(&who, Membership { group, expires_at: None })?;
					Self::edit_history(&who, |history| history.expires_at = None);
				},
			}
			Ok(())
		}

		/// Take an account off the allow list. Its place stays taken for one window.
		///
		/// For the administrator, which also ends the account's override and expiry, or the manager
		/// of the member's group.
		#[pallet::call_index(5)]
		pub fn remove(origin: OriginFor<T>, who: AccountIdLookupOf<T>) -> DispatchResult {
			let signer = Self::admin_or_signer(origin)?;
			let who = T::Lookup::lookup(who)?;
			let (record, membership) = match Self::member(&who) {
				// Or a manager could save an override by removing the member first.
				Err(_) if signer.is_none() && Overrides::<T>::contains_key(&who) => {
					Self::end_terms(&who);
					return Ok(());
				},
				member => member?,
			};
			if let Some(signer) = &signer {
				Self::ensure_manages(signer, membership.group.as_ref())?;
			}
			Self::depart(&who, record, Departure::Removed);
			if signer.is_none() {
				Self::end_terms(&who);
			}
			Ok(())
		}

		/// Leave the allow list. Usage and offences still count if you come back.
		#[pallet::call_index(6)]
		pub fn leave(origin: OriginFor<T>) -> DispatchResult {
			let who = ensure_signed(origin)?;
			let (record, _) = Self::member(&who)?;
			Self::depart(&who, record, Departure::Left);
			Ok(())
		}

		/// Set the block at which a membership ends, or let it last. For the administrator.
		#[pallet::call_index(7)]
		pub fn set_expiry(
			origin: OriginFor<T>,
			who: AccountIdLookupOf<T>,
			expires_at: Option<Blocks>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let who = T::Lookup::lookup(who)?;
			let (_, membership) = Self::member(&who)?;
			Self::set_membership(&who, Membership { expires_at, ..membership })?;
			Self::edit_history(&who, |history| history.expires_at = expires_at);
			Ok(())
		}

		/// Give a member a policy of its own, or clear it. A former member keeps it if a manager
		/// admits it, or if it comes back to the place that it vacated. For the administrator.
		#[pallet::call_index(8)]
		pub fn set_override(
			origin: OriginFor<T>,
			who: AccountIdLookupOf<T>,
			policy: Option<PolicyOf<T>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let who = T::Lookup::lookup(who)?;
			let is_set = policy.is_some();
			Self::put_override(&who, policy)?;
			Self::deposit_event(match is_set {
				true => Event::OverrideSet { who },
				false => Event::OverrideCleared { who },
			});
			Ok(())
		}

		/// End an account's suspension and forget its offences. This refills no quota. For the
		/// administrator.
		#[pallet::call_index(9)]
		pub fn pardon(origin: OriginFor<T>, who: AccountIdLookupOf<T>) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let who = T::Lookup::lookup(who)?;
			let now = Self::now();
			let mut record = Accounts::<T>::get(&who)
				.filter(|record| record.conduct.offences(now) > 0)
				.ok_or(Error::<T>::NoOffence)?;
			record.conduct.pardon();
			Self::save(&who, record);
			Self::deposit_event(Event::Pardoned { who });
			Ok(())
		}
	}
}
