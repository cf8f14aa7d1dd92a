//! # Exits
//!
//! Lists the exits and relays of a VPN, and answers one question: which exit should I use?
//!
//! ## Terms
//!
//! - An **agent** is an account that the runtime lets announce ([`Config::Agents`]). It announces
//!   an address and a transport key, as an **exit** or as a **relay**. A relay must be bonded or
//!   approved.
//! - Time runs in **rounds**. Before a round's randomness exists, a **voter** may commit to a
//!   secret. The secret and the randomness fix its **audits**: see [`rules::draw`].
//! - After the round the voter **reports** the secret and an outcome for each audit.
//! - Each outcome that is not void is a **sample** of its exit. The latest samples make the exit's
//!   **standing**: see [`rules::samples`].
//! - A **pass** is a call's right to be free. [`Pallet::check_pass`] tells a transaction extension
//!   which calls have one. Without such an extension the calls are paid for, and work the same.
//!
//! ## Properties
//!
//! - A voter cannot choose what it audits. A round draws from the exits as they were listed when its
//!   randomness was fixed, whatever is announced or delisted later.
//! - Nobody gains by reporting first or last. A round's samples count together, once it has closed,
//!   and are ordered by the block that the draw gave them.
//! - Nothing but reports moves a score, and no report holds a URL.
//! - A call whose pass is valid does not fail.
//! - Queries need no hook to be right. The hooks draw rounds, tell the runtime and free storage.
//!
//! Block numbers are kept as `u32`.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod api;
pub mod rules;
pub mod weights;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod chain;
mod listing;
mod parameters;
mod pass;
mod traits;
mod types;

pub use listing::{
	proof_payload, Announcement, Host, Ports, Role, Service, TransportKey, MAX_PORTS,
};
pub use pallet::*;
pub use parameters::{BadParameter, Parameters, MAX_AUDITS, MAX_SAMPLES};
pub use pass::{Pass, Refusal, FREE_ANNOUNCEMENTS};
pub use rules::{
	draw::{Digest, Round, RoundIndex},
	samples::{Outcome, Standing, MAX_SCORE},
};
#[cfg(feature = "runtime-benchmarks")]
pub use traits::BenchmarkHelper;
pub use traits::OnAudits;
pub use types::{Bond, Departure, RelayRight};
pub use weights::WeightInfo;

use frame_support::traits::fungible;

type AccountOf<T> = <T as frame_system::Config>::AccountId;

/// An amount of the currency in which relays are bonded.
pub type BalanceOf<T> = <<T as Config>::Currency as fungible::Inspect<AccountOf<T>>>::Balance;

/// A report's outcomes, in the order of its audits.
pub type Outcomes = frame_support::BoundedVec<Outcome, frame_support::traits::ConstU32<MAX_AUDITS>>;

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use crate::{
		rules::samples::Samples,
		types::{Entry, Upcoming},
	};
	use alloc::vec::Vec;
	use frame_support::{
		pallet_prelude::*,
		traits::{Contains, Randomness},
	};
	use frame_system::pallet_prelude::*;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	/// A directory of exits and relays, and the audits that rank the exits.
	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime.
	#[pallet::config]
	pub trait Config: frame_system::Config<RuntimeEvent: From<Event<Self>>> {
		/// The runtime's reasons for holding funds.
		type RuntimeHoldReason: From<HoldReason>;

		/// Holds relays' bonds.
		type Currency: fungible::Mutate<Self::AccountId>
			+ fungible::MutateHold<Self::AccountId, Reason = Self::RuntimeHoldReason>;

		/// Who may set the parameters and approve relays.
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// Who may be listed. A listing holds no deposit and takes a share of all audits, so it
		/// must cost something to be in this set.
		type Agents: Contains<Self::AccountId>;

		/// Who may audit. The ranking is the word of a majority of those who do.
		type Voters: Contains<Self::AccountId>;

		/// Fresh randomness for each block, with that block's number. Its author must not be able
		/// to choose it: BABE's `ParentBlockRandomness` fits, with VRF secondary slots.
		type Randomness: Randomness<Option<Self::Hash>, BlockNumberFor<Self>>;

		/// Told of new scores and of withheld reports.
		type OnAudits: OnAudits<Self::AccountId>;

		/// The parameters of a chain that has set none, such as one that gained the pallet by an
		/// upgrade.
		type DefaultParameters: Get<Parameters<BalanceOf<Self>>> + 'static;

		/// The weights of calls, checks and hooks.
		type WeightInfo: WeightInfo;

		/// Makes agents, voters and randomness for the benchmarks.
		#[cfg(feature = "runtime-benchmarks")]
		type BenchmarkHelper: BenchmarkHelper<Self::AccountId>;
	}

	/// Why the pallet holds funds.
	#[pallet::composite_enum]
	pub enum HoldReason {
		/// A relay's bond.
		#[codec(index = 0)]
		RelayBond,
	}

	/// The governed parameters.
	#[pallet::storage]
	pub type Params<T: Config> =
		StorageValue<_, Parameters<BalanceOf<T>>, ValueQuery, T::DefaultParameters>;

	/// What each agent has announced. An entry that has lapsed stays for a while, so ask the
	/// runtime API for the live ones.
	#[pallet::storage]
	pub type Entries<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, Entry>;

	/// The agents of each role, numbered from zero without gaps.
	#[pallet::storage]
	pub type Places<T: Config> = StorageMap<_, Twox64Concat, (Role, u32), T::AccountId>;

	/// How many places each role has.
	#[pallet::storage]
	pub type Counts<T> = StorageMap<_, Twox64Concat, Role, u32, ValueQuery>;

	/// Who held an exit's place when a round was drawn, where it has changed hands since.
	#[pallet::storage]
	pub type FormerExits<T: Config> =
		StorageDoubleMap<_, Twox64Concat, RoundIndex, Twox64Concat, u32, T::AccountId>;

	/// The approvals and the bonds of relays.
	#[pallet::storage]
	pub type RelayRights<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, RelayRight<BalanceOf<T>>, ValueQuery>;

	/// The bonds that were given up, by the block (big-endian) of their release.
	#[pallet::storage]
	pub type Releases<T: Config> =
		StorageDoubleMap<_, Identity, [u8; 4], Blake2_128Concat, T::AccountId, ()>;

	/// The round that is drawn next. The pallet's first block sets it.
	#[pallet::storage]
	pub type NextRound<T> = StorageValue<_, Upcoming>;

	/// The rounds that were drawn, until they are swept up. One without commitments, exits or
	/// randomness is not drawn.
	#[pallet::storage]
	pub type Rounds<T> = StorageMap<_, Twox64Concat, RoundIndex, Round>;

	/// How many blocks of a round's time for reports ended without room for one.
	#[pallet::storage]
	pub type Crowded<T> = StorageMap<_, Twox64Concat, RoundIndex, u32, ValueQuery>;

	/// The commitments that wait for their report.
	#[pallet::storage]
	pub type Commitments<T: Config> =
		StorageDoubleMap<_, Twox64Concat, RoundIndex, Blake2_128Concat, T::AccountId, Digest>;

	/// Each exit's latest samples.
	#[pallet::storage]
	pub type Sampled<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, Samples<T::AccountId>, ValueQuery>;

	/// The first round that is not yet swept up.
	#[pallet::storage]
	pub type Unswept<T> = StorageValue<_, RoundIndex, ValueQuery>;

	/// The place that the next block reviews, counting the exits and then the relays.
	#[pallet::storage]
	pub type NextReview<T> = StorageValue<_, u32, ValueQuery>;

	/// The pallet's state at genesis.
	#[pallet::genesis_config]
	pub struct GenesisConfig<T: Config> {
		/// The first parameters.
		pub parameters: Parameters<BalanceOf<T>>,
		/// The approved relays.
		pub relays: Vec<T::AccountId>,
	}

	impl<T: Config> Default for GenesisConfig<T> {
		fn default() -> Self {
			Self { parameters: T::DefaultParameters::get(), relays: Vec::new() }
		}
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way in which a genesis builder can refuse.
			if let Err(bad) = self.parameters.validate() {
				panic!("the exits pallet's parameters are unusable: {bad:?}");
			}
			Params::<T>::put(self.parameters);
			self.relays.iter().for_each(|relay| Pallet::<T>::approve(relay.clone(), true));
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	pub enum Event<T: Config> {
		/// An agent was listed, or changed or renewed its listing.
		Announced {
			/// The agent.
			agent: T::AccountId,
			/// What it serves as.
			role: Role,
			/// The first block in which it is no longer listed, unless it announces again.
			expires_at: u32,
		},
		/// A listing was removed, with its samples. This can come some time after it lapsed.
		Delisted {
			/// The agent.
			agent: T::AccountId,
			/// Why.
			reason: Departure,
		},
		/// A relay's approval was given or withdrawn.
		RelayApprovalSet {
			/// The account.
			relay: T::AccountId,
			/// Whether it is approved now.
			approved: bool,
		},
		/// A relay's bond was put on hold.
		RelayBonded {
			/// The account.
			relay: T::AccountId,
			/// The bond.
			amount: BalanceOf<T>,
		},
		/// A relay gave up its bond.
		RelayUnbonded {
			/// The account.
			relay: T::AccountId,
			/// The first block in which the bond can be released.
			released_at: u32,
		},
		/// A relay's bond was released.
		BondReleased {
			/// The account.
			relay: T::AccountId,
			/// The bond.
			amount: BalanceOf<T>,
		},
		/// A voter will audit in a round.
		Committed {
			/// The round.
			round: RoundIndex,
			/// The voter.
			voter: T::AccountId,
		},
		/// A round's randomness and exits were fixed.
		RoundDrawn {
			/// The round.
			round: RoundIndex,
			/// Its first block.
			starts_at: u32,
			/// The first block after it, from which it takes reports.
			ends_at: u32,
		},
		/// A voter reported one audit.
		Audited {
			/// The round.
			round: RoundIndex,
			/// The voter.
			voter: T::AccountId,
			/// The exit that the draw gave it.
			exit: T::AccountId,
			/// What it found.
			outcome: Outcome,
		},
		/// A voter made the report that it owed.
		Reported {
			/// The round.
			round: RoundIndex,
			/// The voter.
			voter: T::AccountId,
		},
		/// A voter that had committed made no report in time. Unless that is excused, its
		/// commitments for later rounds are void.
		ReportWithheld {
			/// The round.
			round: RoundIndex,
			/// The voter.
			voter: T::AccountId,
			/// Whether full blocks may have kept the report out. Then the runtime is not told.
			excused: bool,
		},
		/// The runtime was told an exit's score. This can come some time after it changed.
		Scored {
			/// The exit.
			exit: T::AccountId,
			/// Its standing.
			standing: Standing,
		},
		/// The parameters changed.
		ParametersSet {
			/// The new parameters.
			parameters: Parameters<BalanceOf<T>>,
		},
	}

	#[pallet::error]
	pub enum Error<T> {
		/// The account is not an agent in good standing.
		NotAgent,
		/// A relay must be bonded or approved.
		NotRelay,
		/// The host is not a name or an IP address, or the port is 0.
		BadAddress,
		/// The ports must be at least one, in rising order, and not 0.
		BadPorts,
		/// The transport key has not signed for this account.
		BadKeyProof,
		/// The account is not a voter.
		NotVoter,
		/// This is not the round that takes commitments now.
		RoundNotOpen,
		/// The voter has committed for this round already.
		AlreadyCommitted,
		/// The voter owes no report for this round.
		NothingOwed,
		/// The round is not over yet.
		TooEarly,
		/// The time for this round's reports is over.
		TooLate,
		/// The secret is not the one that was committed to.
		WrongSecret,
		/// A report needs one outcome for each of the round's audits.
		WrongCount,
		/// The report has more void outcomes than the round allows.
		TooManyVoids,
		/// The account has a bond, or one that is not yet released.
		AlreadyBonded,
		/// The account has no bond to give up.
		NotBonded,
		/// A draw must mix at least two blocks, and a round must be four times as long.
		BadRoundLength,
		/// A round needs from 1 to 16 audits, of which not all may be void.
		BadAuditCount,
		/// The samples that rank an exit must be from 1 to 64.
		BadSampleCount,
		/// The share of failures that is borne must be below a half.
		BadFailureShare,
		/// Samples and listings must last at least three rounds.
		LifetimeTooShort,
		/// The cap on speed, the bond and the time until its release must not be zero.
		ZeroParameter,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(_: BlockNumberFor<T>) -> Weight {
			Self::start_block()
		}

		fn on_idle(_: BlockNumberFor<T>, limit: Weight) -> Weight {
			Self::sweep_within(limit)
		}

		fn on_finalize(_: BlockNumberFor<T>) {
			Self::note_crowding();
		}

		fn integrity_test() {
			assert_eq!(T::DefaultParameters::get().validate(), Ok(()), "DefaultParameters");
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// List the signer as an exit or a relay for one lease, in place of what it announced before.
		///
		/// `proof` is the transport key's ed25519 signature of `tollfree/transport/1` followed by
		/// the signer's account. An exit keeps its samples unless it becomes a relay.
		#[pallet::call_index(0)]
		#[pallet::weight(T::WeightInfo::announce())]
		pub fn announce(
			origin: OriginFor<T>,
			announcement: Announcement,
			proof: [u8; 64],
		) -> DispatchResult {
			let agent = ensure_signed(origin)?;
			Self::check_announcement(&agent, &announcement, &proof).map_err(Error::<T>::from)?;
			Self::list(agent, announcement);
			Ok(())
		}

		/// Promise to audit in `round`, which must be the open one, as a voter.
		///
		/// A voter that commits and then makes no report gets a strike.
		#[pallet::call_index(1)]
		#[pallet::weight(T::WeightInfo::commit())]
		pub fn commit(
			origin: OriginFor<T>,
			round: RoundIndex,
			commitment: Digest,
		) -> DispatchResult {
			let voter = ensure_signed(origin)?;
			Self::check_commitment(&voter, round).map_err(Error::<T>::from)?;
			Commitments::<T>::insert(round, &voter, commitment);
			Self::deposit_event(Event::Committed { round, voter });
			Ok(())
		}

		/// Reveal the `secret` of `round` and say how each audit went, during the next round.
		#[pallet::call_index(2)]
		#[pallet::weight(T::WeightInfo::report(outcomes.len() as u32))]
		pub fn report(
			origin: OriginFor<T>,
			round: RoundIndex,
			secret: Digest,
			outcomes: Outcomes,
		) -> DispatchResult {
			let voter = ensure_signed(origin)?;
			let drawn =
				Self::check_report(&voter, round, &secret, &outcomes).map_err(Error::<T>::from)?;
			Self::take_report(voter, drawn, &secret, &outcomes);
			Ok(())
		}

		/// Put the relay's bond on hold, so that the signer may announce as a relay.
		#[pallet::call_index(3)]
		#[pallet::weight(T::WeightInfo::bond_relay())]
		pub fn bond_relay(origin: OriginFor<T>) -> DispatchResult {
			Self::hold_bond(ensure_signed(origin)?)
		}

		/// Give up the bond. It counts no longer, and is released after `unbond_period`.
		#[pallet::call_index(4)]
		#[pallet::weight(T::WeightInfo::unbond_relay())]
		pub fn unbond_relay(origin: OriginFor<T>) -> DispatchResult {
			Self::give_up_bond(ensure_signed(origin)?)
		}

		/// Let `relay` announce as one without a bond, or withdraw that, as an administrator.
		#[pallet::call_index(5)]
		#[pallet::weight(T::WeightInfo::approve_relay())]
		pub fn approve_relay(
			origin: OriginFor<T>,
			relay: T::AccountId,
			approved: bool,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::approve(relay, approved);
			Ok(())
		}

		/// Replace the parameters, as an administrator.
		///
		/// Rounds that have their dates keep them, as do leases and bonds.
		#[pallet::call_index(6)]
		#[pallet::weight(T::WeightInfo::set_parameters())]
		pub fn set_parameters(
			origin: OriginFor<T>,
			parameters: Parameters<BalanceOf<T>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			parameters.validate().map_err(Error::<T>::from)?;
			Params::<T>::put(parameters);
			Self::deposit_event(Event::ParametersSet { parameters });
			Ok(())
		}
	}

	impl<T> From<Refusal> for Error<T> {
		fn from(refusal: Refusal) -> Self {
			match refusal {
				Refusal::NotAgent => Self::NotAgent,
				Refusal::NotRelay => Self::NotRelay,
				Refusal::BadAddress => Self::BadAddress,
				Refusal::BadPorts => Self::BadPorts,
				Refusal::BadKeyProof => Self::BadKeyProof,
				Refusal::NotVoter => Self::NotVoter,
				Refusal::RoundNotOpen => Self::RoundNotOpen,
				Refusal::AlreadyCommitted => Self::AlreadyCommitted,
				Refusal::NothingOwed => Self::NothingOwed,
				Refusal::TooEarly => Self::TooEarly,
				Refusal::TooLate => Self::TooLate,
				Refusal::WrongSecret => Self::WrongSecret,
				Refusal::WrongCount => Self::WrongCount,
				Refusal::TooManyVoids => Self::TooManyVoids,
			}
		}
	}

	impl<T> From<BadParameter> for Error<T> {
		fn from(bad: BadParameter) -> Self {
			match bad {
				BadParameter::RoundLength => Self::BadRoundLength,
				BadParameter::AuditCount => Self::BadAuditCount,
				BadParameter::SampleCount => Self::BadSampleCount,
				BadParameter::FailureShare => Self::BadFailureShare,
				BadParameter::Lifetime => Self::LifetimeTooShort,
				BadParameter::Zero => Self::ZeroParameter,
			}
		}
	}
}
