//! # Sponsors
//!
//! Lets anyone have their own users transact for free, without the administrator.
//!
//! ## Terms
//!
//! - The **waiver** is the pallet that keeps groups and makes their members' transactions free. This
//!   one reaches it through [`Waiver`], and takes no part in a member's transactions.
//! - The administrator defines **plans**: a policy, and a stake for each place.
//! - A **sponsor** puts stake on hold and gets a group with so many places of a plan.
//! - An **invitation** is a one-time key whose public half is on the chain. It holds a place. A
//!   sponsor issues them for its group, and so does the **manager** of one of the administrator's.
//! - A **pass** is a call's right to be free. [`Pallet::check_pass`] tells a transaction extension
//!   that an acceptance has one.
//!
//! ## Properties
//!
//! - The places sold, each at its worst, fit the governed share of the members' room.
//! - Stake and share come back no sooner than a window after a place could last be used.
//! - A sponsor admits nobody unasked: its group has no manager in the waiver.
//! - A place takes one acceptance in a window at most.
//! - A sponsor cannot undo what the administrator sets for its group.
//! - A call whose pass is valid does not fail.
//! - Everything stored is bounded by places, and is freed without anyone's help.
//!
//! Block numbers are kept as `u32`, on the waiver's clock.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod api;
pub mod weights;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod chain;
mod pass;
mod rate;
mod traits;
mod types;

pub use chain::{REVIEW_WINDOWS, STEPS_PER_BLOCK};
pub use pallet::*;
pub use pass::{proof_payload, Pass, Refusal};
pub use rate::Rate;
#[cfg(feature = "runtime-benchmarks")]
pub use traits::BenchmarkHelper;
pub use traits::Waiver;
pub use types::{
	is_plain_name, Appraisal, Chore, Group, Invitation, InvitationKey, Keys, Name, Plan,
	Sponsorship, Stage, MAX_KEYS,
};
pub use weights::WeightInfo;

use frame_support::traits::fungible;

type AccountOf<T> = <T as frame_system::Config>::AccountId;

/// An amount of the currency in which sponsors stake.
pub type BalanceOf<T> = <<T as Config>::Currency as fungible::Inspect<AccountOf<T>>>::Balance;
/// A runtime's policy type.
pub type PolicyOf<T> = <<T as Config>::Waiver as Waiver<AccountOf<T>>>::Policy;
/// A runtime's plan type.
pub type PlanOf<T> = Plan<PolicyOf<T>, BalanceOf<T>>;
/// A runtime's sponsorship type.
pub type SponsorshipOf<T> = Sponsorship<AccountOf<T>, PolicyOf<T>, BalanceOf<T>>;

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use alloc::{string::String, vec::Vec};
	use frame_support::{pallet_prelude::*, traits::Contains};
	use frame_system::pallet_prelude::*;
	use sp_runtime::Perbill;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	/// Groups that anyone can stake for, and invitations to them.
	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime.
	#[pallet::config]
	pub trait Config: frame_system::Config<RuntimeEvent: From<Event<Self>>> {
		/// The runtime's reasons for holding funds.
		type RuntimeHoldReason: From<HoldReason>;

		/// Holds sponsors' stakes.
		type Currency: fungible::Mutate<Self::AccountId>
			+ fungible::MutateHold<Self::AccountId, Reason = Self::RuntimeHoldReason>;

		/// Who may set the plans and the share, close any sponsored group and revoke any invitation.
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// Keeps the groups and their members.
		type Waiver: Waiver<Self::AccountId>;

		/// The names that no sponsor gets, even while no group has them: all that the runtime
		/// itself admits accounts to.
		type ReservedNames: Contains<Name>;

		/// The groups whose members may accept an invitation without leaving first.
		type Newcomers: Contains<Name>;

		/// The sponsors' share of the members' room, until the administrator sets another.
		type DefaultShare: Get<Perbill> + 'static;

		/// The most blocks for which an invitation lasts.
		#[pallet::constant]
		type MaxLifetime: Get<u32>;

		/// The weights of calls, checks and chores.
		type WeightInfo: WeightInfo;

		/// Makes a policy and an invitee for the benchmarks.
		#[cfg(feature = "runtime-benchmarks")]
		type BenchmarkHelper: BenchmarkHelper<Self::AccountId, PolicyOf<Self>>;
	}

	/// Why the pallet holds funds.
	#[pallet::composite_enum]
	pub enum HoldReason {
		/// The stake for a group's places.
		#[codec(index = 0)]
		Stake,
	}

	/// The plans that are on sale.
	#[pallet::storage]
	pub type Plans<T: Config> = StorageMap<_, Blake2_128Concat, Name, PlanOf<T>>;

	/// The share of the members' room that all places sold must fit.
	#[pallet::storage]
	pub type Share<T: Config> = StorageValue<_, Perbill, ValueQuery, T::DefaultShare>;

	/// What all places that stake is held for can take, at their worst.
	#[pallet::storage]
	pub type Sold<T> = StorageValue<_, Rate, ValueQuery>;

	/// The sponsored groups, by name.
	#[pallet::storage]
	pub type Sponsorships<T: Config> = StorageMap<_, Blake2_128Concat, Name, SponsorshipOf<T>>;

	/// The invitations, by group. A key means nothing in another group, so nobody gains by copying it.
	#[pallet::storage]
	pub type Invitations<T: Config> = StorageDoubleMap<
		_,
		Blake2_128Concat,
		Name,
		Blake2_128Concat,
		InvitationKey,
		Invitation<T::AccountId>,
	>;

	/// Who has accepted a sponsor's invitation, and the block of its next review. An account that
	/// has left stays here until then.
	#[pallet::storage]
	pub type Rolls<T: Config> =
		StorageDoubleMap<_, Blake2_128Concat, Name, Blake2_128Concat, T::AccountId, u32>;

	/// Chores by the block at which they fall due, big-endian so that storage keeps them in order.
	#[pallet::storage]
	pub type Agenda<T: Config> =
		StorageDoubleMap<_, Identity, [u8; 4], Blake2_128Concat, Chore<T::AccountId>, ()>;

	/// The pallet's state at genesis.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first plans, by name.
		pub plans: Vec<(String, PlanOf<T>)>,
		/// The sponsors' share, if it is not the default.
		pub share: Option<Perbill>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			if let Some(share) = self.share {
				Share::<T>::put(share);
			}
			for (name, plan) in &self.plans {
				let stored = Name::try_from(name.clone().into_bytes())
					.map_err(|_| DispatchError::from(Error::<T>::BadName))
					.and_then(|name| Pallet::<T>::put_plan(name, plan.clone()));
				// A panic is the only way in which a genesis builder can refuse.
				if let Err(error) = stored {
					panic!("sponsors genesis, plan '{name}': {}", <&str>::from(error));
				}
			}
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	pub enum Event<T: Config> {
		/// A plan was put on sale, or its terms were changed.
		PlanSet {
			/// The plan.
			plan: Name,
		},
		/// A plan is no longer on sale.
		PlanWithdrawn {
			/// The plan.
			plan: Name,
		},
		/// The sponsors' share of the members' room was set.
		ShareSet {
			/// The share.
			share: Perbill,
		},
		/// A sponsor got a group.
		Created {
			/// The group.
			group: Name,
			/// Its sponsor.
			sponsor: T::AccountId,
			/// Its plan.
			plan: Name,
			/// The number of places.
			places: u32,
		},
		/// A sponsored group got another number of places.
		Resized {
			/// The group.
			group: Name,
			/// The number of places.
			places: u32,
		},
		/// A sponsor chose which of its plan's calls and recipients are free.
		Narrowed {
			/// The group.
			group: Name,
		},
		/// A sponsored group began to close.
		Closing {
			/// The group.
			group: Name,
		},
		/// The last membership of a closing group has ended.
		Closed {
			/// The group.
			group: Name,
			/// The first block in which its stake can come back.
			released_at: u32,
		},
		/// Stake came back, after a group shrank or closed.
		StakeReleased {
			/// The group.
			group: Name,
			/// Its sponsor.
			sponsor: T::AccountId,
			/// The stake.
			amount: BalanceOf<T>,
		},
		/// Invitations were issued.
		Invited {
			/// The group.
			group: Name,
			/// How many.
			count: u32,
			/// The first block in which they cannot be accepted.
			expires_at: u32,
		},
		/// An account accepted an invitation, and is a member.
		Accepted {
			/// The group.
			group: Name,
			/// The invitation.
			key: InvitationKey,
			/// The account.
			who: T::AccountId,
		},
		/// An invitation was revoked, or ended with its group.
		Revoked {
			/// The group.
			group: Name,
			/// The invitation.
			key: InvitationKey,
		},
		/// An invitation was removed. This can come some time after it expired.
		Expired {
			/// The group.
			group: Name,
			/// The invitation.
			key: InvitationKey,
		},
	}

	#[pallet::error]
	pub enum Error<T> {
		/// A plan's name must be 1 to 32 bytes of UTF-8.
		BadName,
		/// A sponsor's group must be named with ASCII letters and digits, and spaces, hyphens,
		/// underscores or dots between them.
		BadGroupName,
		/// A plan needs a stake.
		ZeroStake,
		/// No plan has this name.
		UnknownPlan,
		/// The plan was changed or withdrawn, so this group cannot grow.
		PlanChanged,
		/// The places that are sold would not fit this share.
		ShareBelowSold,
		/// The sponsors' share of the chain has no room for so many places.
		SoldOut,
		/// A group has this name, or the chain keeps it for itself.
		NameTaken,
		/// A group needs at least one place.
		ZeroPlaces,
		/// No sponsored group has this name.
		NotSponsored,
		/// The signer is not this group's sponsor.
		NotSponsor,
		/// The group is closing.
		NotOpen,
		/// The administrator has changed the group, so its sponsor can no longer change it or invite.
		Overruled,
		/// More places than that are held, or were vacated less than a window ago.
		PlacesInUse,
		/// The policy is not the plan's with the same or fewer calls and recipients.
		NotNarrower,
		/// The signer neither sponsors nor manages this group.
		NotIssuer,
		/// An invitation must last at least one block, and no longer than the chain allows.
		BadLifetime,
		/// The group has an invitation with this key already.
		KeyInUse,
		/// The account is not one of the members that this sponsor invited.
		NotInvited,
		/// The group has no such invitation.
		UnknownInvitation,
		/// The invitation has expired.
		InvitationExpired,
		/// The invitation's key has not signed for this chain, group and account.
		BadProof,
		/// The group is closing, or the invitation's issuer no longer has a say in it.
		InvitationVoid,
		/// The account is a member, and must leave first.
		AlreadyMember,
		/// The account left this group less than a window ago.
		TooSoon,
		/// The administrator's expiry for the account has passed, so no manager can admit it.
		Barred,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_idle(_: BlockNumberFor<T>, limit: Weight) -> Weight {
			Self::do_chores(limit)
		}

		fn integrity_test() {
			assert!(T::MaxLifetime::get() > 0, "MaxLifetime is zero, so nobody could be invited");
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	/// `None` for the administrator.
	fn admin_or_signer<T: Config>(
		origin: OriginFor<T>,
	) -> Result<Option<T::AccountId>, DispatchError> {
		match T::AdminOrigin::try_origin(origin) {
			Ok(_) => Ok(None),
			Err(origin) => Ok(Some(ensure_signed(origin)?)),
		}
	}

	#[pallet::call(weight(<T as Config>::WeightInfo))]
	impl<T: Config> Pallet<T> {
		/// Put a plan on sale or change it, or with no `terms` withdraw it. For the administrator.
		///
		/// Groups keep the terms on which they were created, but can no longer grow on them.
		#[pallet::call_index(0)]
		pub fn set_plan(
			origin: OriginFor<T>,
			plan: Name,
			terms: Option<PlanOf<T>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			match terms {
				Some(terms) => Self::put_plan(plan, terms),
				None => Self::withdraw_plan(plan),
			}
		}

		/// Set the share of the members' room that sponsors can buy. It must hold what is sold. For
		/// the administrator.
		#[pallet::call_index(1)]
		pub fn set_share(origin: OriginFor<T>, share: Perbill) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let fits = Sold::<T>::get().fits(T::Waiver::room().share(share));
			ensure!(fits, Error::<T>::ShareBelowSold);
			Share::<T>::put(share);
			Self::deposit_event(Event::ShareSet { share });
			Ok(())
		}

		/// Put the stake for `places` of `plan` on hold, and get a group with that many.
		#[pallet::call_index(2)]
		pub fn create(
			origin: OriginFor<T>,
			group: Name,
			plan: Name,
			places: u32,
		) -> DispatchResult {
			Self::open_group(ensure_signed(origin)?, group, plan, places)
		}

		/// Change the number of places, to no fewer than are taken. The stake for those that are given
		/// up comes back a window after the latest change. For the group's sponsor.
		#[pallet::call_index(3)]
		pub fn resize(origin: OriginFor<T>, group: Name, places: u32) -> DispatchResult {
			Self::resize_group(&ensure_signed(origin)?, group, places)
		}

		/// Give the group `policy`, which is its plan's with the same or fewer calls and recipients.
		/// For the group's sponsor.
		#[pallet::call_index(4)]
		pub fn narrow(origin: OriginFor<T>, group: Name, policy: PolicyOf<T>) -> DispatchResult {
			Self::narrow_group(&ensure_signed(origin)?, group, policy)
		}

		/// Void the group's invitations, and end its memberships over the next blocks. The stake comes
		/// back a window after the last. For the group's sponsor or the administrator.
		#[pallet::call_index(5)]
		pub fn close(origin: OriginFor<T>, group: Name) -> DispatchResult {
			Self::close_group(admin_or_signer::<T>(origin)?.as_ref(), group)
		}

		/// Issue an invitation for each of the ed25519 `keys`. Each holds a place for `lifetime`
		/// blocks. For the group's sponsor or manager.
		#[pallet::call_index(6)]
		#[pallet::weight(T::WeightInfo::invite(keys.len() as u32))]
		pub fn invite(
			origin: OriginFor<T>,
			group: Name,
			keys: Keys,
			lifetime: u32,
		) -> DispatchResult {
			Self::issue(ensure_signed(origin)?, group, &keys, lifetime)
		}

		/// Revoke those of these invitations that are still there, which frees their places at once.
		/// For the group's sponsor or manager, or the administrator.
		#[pallet::call_index(7)]
		#[pallet::weight(T::WeightInfo::revoke(keys.len() as u32))]
		pub fn revoke(origin: OriginFor<T>, group: Name, keys: Keys) -> DispatchResult {
			Self::revoke_keys(admin_or_signer::<T>(origin)?.as_ref(), &group, &keys)
		}

		/// Become a member of `group` by the invitation `key`. A newcomer moves, and any other member
		/// must leave first.
		///
		/// `proof` is that key's signature of `tollfree/invitation/1`, the genesis hash, the group and
		/// the signer's account, in SCALE.
		#[pallet::call_index(8)]
		pub fn accept(
			origin: OriginFor<T>,
			group: Name,
			key: InvitationKey,
			proof: [u8; 64],
		) -> DispatchResult {
			let who = ensure_signed(origin)?;
			let invitation =
				Self::check_acceptance(&who, &group, &key, &proof).map_err(Error::<T>::from)?;
			Self::admit(who, group, key, &invitation)
		}

		/// End the membership of an account that accepted an invitation. Its place stays taken for
		/// one window. For the group's sponsor.
		#[pallet::call_index(9)]
		pub fn dismiss(origin: OriginFor<T>, group: Name, who: T::AccountId) -> DispatchResult {
			Self::sponsored_by(&ensure_signed(origin)?, &group)?;
			ensure!(Self::strike_off(&group, &who), Error::<T>::NotInvited);
			Ok(())
		}
	}

	impl<T> From<Refusal> for Error<T> {
		fn from(refusal: Refusal) -> Self {
			match refusal {
				Refusal::UnknownInvitation => Self::UnknownInvitation,
				Refusal::InvitationExpired => Self::InvitationExpired,
				Refusal::BadProof => Self::BadProof,
				Refusal::InvitationVoid => Self::InvitationVoid,
				Refusal::AlreadyMember => Self::AlreadyMember,
				Refusal::TooSoon => Self::TooSoon,
				Refusal::Barred => Self::Barred,
			}
		}
	}
}
