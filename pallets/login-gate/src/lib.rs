//! # Login gate
//!
//! Lets a key that has never held a token buy its way in with work, and gives each account at most
//! one live login.
//!
//! ## Terms
//!
//! - A **puzzle** is hashcash over Blake2b, bound to the chain, an account, a purpose and a recent
//!   block, its **anchor**. See [`puzzle`].
//! - Its **difficulty** follows demand between a floor and a ceiling. See [`difficulty`].
//! - To **enrol** is to join the newcomers, a group that the runtime keeps ([`Members`]).
//! - A **login** names the key of one client. Services read it through [`LoginGateApi`] and have
//!   the client sign with it.
//! - A **pass** is a call's single-use right to be free. [`Pallet::check_pass`] tells a transaction
//!   extension which calls have one and which to keep out of the pool. Without such an extension
//!   the calls are paid for, and work the same.
//!
//! ## Properties
//!
//! - A solution serves one chain, one account and one purpose, once, for
//!   [`Config::SolutionLifetime`] blocks.
//! - A solution at the difficulty that was asked stays good until that difficulty has doubled. The
//!   choice of anchor has no effect on the effort that is needed.
//! - A call whose pass is valid does not fail.
//! - Expiry and the fall of the difficulty need no hook. The one hook frees storage and displaces.
//! - Where the runtime's list allows [`Turnover`], a full group does not close enrolment. The
//!   ceiling's work displaces an earlier newcomer, but none before its tenure is over.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod api;
pub mod difficulty;
pub mod puzzle;
pub mod weights;

#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod checks;
mod records;
mod turnover;
mod types;

pub use api::*;
pub use difficulty::{BadParameter, Parameters, Places};
pub use pallet::*;
pub use puzzle::{Purpose, Puzzle, Solution};
pub use types::{Backlog, Due, Login, LoginKey, Members, Pass, Refusal, Turnover};
pub use weights::WeightInfo;

/// How many blocks before the best one a puzzle is anchored. A block's own hash is not in its
/// state, and a short fork should not void a solution.
pub const ANCHOR_DEPTH: u32 = 2;

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use frame_support::{pallet_prelude::*, weights::WeightMeter};
	use frame_system::pallet_prelude::*;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	/// Puzzle-priced enrolment and one live login per account.
	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime.
	#[pallet::config]
	pub trait Config: frame_system::Config<RuntimeEvent: From<Event<Self>>> {
		/// Who may set the parameters and end any login.
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// The list that enrolment adds to.
		type Members: Members<Self::AccountId>;

		/// How many blocks after its anchor a solution is too old.
		///
		/// Spent solutions are filed under their expiry. An upgrade that changes this lets those
		/// of the last lifetime be used once more, by the accounts that found them.
		#[pallet::constant]
		type SolutionLifetime: Get<BlockNumberFor<Self>>;

		/// The most spent solutions, and the most expired logins, that one block prunes. Keep it
		/// above the solutions that a block usually holds.
		#[pallet::constant]
		type MaxPruned: Get<u32>;

		/// The weights of calls, checks and pruning.
		type WeightInfo: WeightInfo;
	}

	/// The difficulty curve and the lifetime of a login.
	#[pallet::storage]
	pub type CurrentParameters<T> = StorageValue<_, Parameters, ValueQuery>;

	/// The recent demand for each purpose.
	#[pallet::storage]
	pub type Backlogs<T: Config> =
		StorageMap<_, Twox64Concat, Purpose, Backlog<BlockNumberFor<T>>, ValueQuery>;

	/// The seeds of the puzzles that have been solved, in the order in which they age.
	#[pallet::storage]
	pub type Spent<T> = StorageDoubleMap<_, Identity, Due, Identity, puzzle::Seed, ()>;

	/// Each account's login. One that has expired stays until it is pruned, so ask the runtime
	/// API for the live one.
	#[pallet::storage]
	pub type Logins<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, Login<BlockNumberFor<T>>>;

	/// The accounts that have a login, in the order in which those expire.
	#[pallet::storage]
	pub type Expiries<T: Config> =
		StorageDoubleMap<_, Identity, Due, Blake2_128Concat, T::AccountId, ()>;

	/// Those who enrolled, in the order in which they are displaced: by whether they have proved
	/// their worth, and then by when they enrolled.
	#[pallet::storage]
	pub type Queue<T: Config> = StorageNMap<
		_,
		(NMapKey<Identity, bool>, NMapKey<Identity, Due>, NMapKey<Blake2_128Concat, T::AccountId>),
		(),
	>;

	/// Where each account is in the queue.
	#[pallet::storage]
	pub type Standings<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, (bool, Due)>;

	/// The account whose standing was last checked for having gone.
	#[pallet::storage]
	pub type Swept<T: Config> = StorageValue<_, T::AccountId>;

	/// The enrolments into a full group for which nobody has been displaced yet.
	#[pallet::storage]
	pub type Displacements<T> = StorageValue<_, u32, ValueQuery>;

	/// The pallet's state at genesis.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first parameters.
		pub parameters: Parameters,
		/// Ties the type to a runtime.
		#[serde(skip)]
		pub _config: PhantomData<T>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way in which a genesis builder can refuse.
			if let Err(bad) = self.parameters.validate() {
				panic!("the login gate's parameters are unusable: {bad:?}");
			}
			CurrentParameters::<T>::put(self.parameters);
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	pub enum Event<T: Config> {
		/// An account joined the newcomers.
		Enrolled {
			/// The account.
			who: T::AccountId,
		},
		/// A login began.
		LoggedIn {
			/// The account.
			who: T::AccountId,
			/// The client's key.
			key: LoginKey,
			/// The first block in which the login is no longer live.
			expires_at: BlockNumberFor<T>,
		},
		/// An account ended its login.
		LoggedOut {
			/// The account.
			who: T::AccountId,
		},
		/// An administrator ended a login.
		LoginEnded {
			/// The account.
			who: T::AccountId,
		},
		/// An expired login was removed. This can come some blocks after it expired.
		LoginExpired {
			/// The account.
			who: T::AccountId,
		},
		/// The parameters changed, and both difficulties started again from the floor.
		ParametersSet {
			/// The new parameters.
			parameters: Parameters,
		},
		/// A newcomer lost its place to a later one.
		Displaced {
			/// The account.
			who: T::AccountId,
		},
	}

	#[pallet::error]
	pub enum Error<T> {
		/// The account already has a live login.
		LoginLive,
		/// The account has no live login.
		NotLoggedIn,
		/// The account is a member already.
		AlreadyMember,
		/// There is no newcomers' group, or it is full and this solution displaces nobody.
		NoPlace,
		/// The solution's anchor is not an earlier block.
		UnknownAnchor,
		/// The solution's anchor is too old.
		SolutionAged,
		/// The solution has too little effort for this chain, account, purpose and anchor.
		BadSolution,
		/// The account has already used a solution to this puzzle.
		SolutionSpent,
		/// The account's membership has only just ended.
		TooSoon,
		/// The floor of the difficulty must be at least 1.
		ZeroFloor,
		/// The ceiling of the difficulty must be at least its floor.
		CeilingBelowFloor,
		/// The target must be at least 1, or the difficulty would never fall.
		ZeroTarget,
		/// The number of solutions that doubles the difficulty must be at least 1.
		ZeroDoubling,
		/// A login must live for at least one block.
		ZeroLoginLifetime,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_idle(now: BlockNumberFor<T>, limit: Weight) -> Weight {
			let mut meter = WeightMeter::with_limit(limit);
			Self::prune(now, &mut meter);
			meter.consumed()
		}

		fn integrity_test() {
			let lifetime = T::SolutionLifetime::get();
			assert!(
				lifetime > ANCHOR_DEPTH.saturating_add(1).into(),
				"SolutionLifetime is so short that a new puzzle is already too old"
			);
			assert!(
				lifetime <= T::BlockHashCount::get(),
				"SolutionLifetime outlasts the block hashes that the system keeps"
			);
			assert!(T::MaxPruned::get() > 0, "MaxPruned must be at least 1");
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// Join the newcomers with a solution to the enrolment puzzle.
		///
		/// The signer needs no balance, and must not be a member. Where the group is full, the
		/// solution needs the ceiling's effort, and displaces an earlier newcomer.
		#[pallet::call_index(0)]
		#[pallet::weight(T::WeightInfo::enrol())]
		pub fn enrol(
			origin: OriginFor<T>,
			solution: Solution<BlockNumberFor<T>>,
		) -> DispatchResult {
			let who = ensure_signed(origin)?;
			let accepted = Self::check_enrol(&who, &solution).map_err(Error::<T>::from)?;
			let displacing = accepted.displacing;
			Self::spend(accepted);
			Self::admit(&who, displacing)?;
			Self::deposit_event(Event::Enrolled { who });
			Ok(())
		}

		/// Register one client's ed25519 `key`, with a solution to the login puzzle.
		///
		/// The signer must have no live login. This is free for members.
		#[pallet::call_index(1)]
		#[pallet::weight(T::WeightInfo::login())]
		pub fn login(
			origin: OriginFor<T>,
			key: LoginKey,
			solution: Solution<BlockNumberFor<T>>,
		) -> DispatchResult {
			let who = ensure_signed(origin)?;
			Self::spend(Self::check_login(&who, &solution).map_err(Error::<T>::from)?);
			Self::start_login(who, key);
			Ok(())
		}

		/// End the signer's live login. This needs neither a solution nor the login key.
		#[pallet::call_index(2)]
		#[pallet::weight(T::WeightInfo::logout())]
		pub fn logout(origin: OriginFor<T>) -> DispatchResult {
			let who = ensure_signed(origin)?;
			ensure!(Self::is_logged_in(&who), Error::<T>::NotLoggedIn);
			Self::remove_login(&who);
			Self::deposit_event(Event::LoggedOut { who });
			Ok(())
		}

		/// End the live login of `who`, as an administrator.
		#[pallet::call_index(3)]
		#[pallet::weight(T::WeightInfo::end_login())]
		pub fn end_login(origin: OriginFor<T>, who: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			ensure!(Self::is_logged_in(&who), Error::<T>::NotLoggedIn);
			Self::remove_login(&who);
			Self::deposit_event(Event::LoginEnded { who });
			Ok(())
		}

		/// Replace the parameters, as an administrator.
		///
		/// Both difficulties start again from the new floor. Live logins keep their expiry.
		#[pallet::call_index(4)]
		#[pallet::weight(T::WeightInfo::set_parameters())]
		pub fn set_parameters(origin: OriginFor<T>, parameters: Parameters) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			parameters.validate().map_err(Error::<T>::from)?;
			Self::replace_parameters(parameters);
			Ok(())
		}
	}

	impl<T> From<Refusal> for Error<T> {
		fn from(refusal: Refusal) -> Self {
			match refusal {
				Refusal::LoginLive => Self::LoginLive,
				Refusal::NotLoggedIn => Self::NotLoggedIn,
				Refusal::AlreadyMember => Self::AlreadyMember,
				Refusal::NoPlace => Self::NoPlace,
				Refusal::UnknownAnchor => Self::UnknownAnchor,
				Refusal::SolutionAged => Self::SolutionAged,
				Refusal::BadSolution => Self::BadSolution,
				Refusal::SolutionSpent => Self::SolutionSpent,
				Refusal::TooSoon => Self::TooSoon,
			}
		}
	}

	impl<T> From<BadParameter> for Error<T> {
		fn from(bad: BadParameter) -> Self {
			match bad {
				BadParameter::ZeroFloor => Self::ZeroFloor,
				BadParameter::CeilingBelowFloor => Self::CeilingBelowFloor,
				BadParameter::ZeroTarget => Self::ZeroTarget,
				BadParameter::ZeroDoubling => Self::ZeroDoubling,
				BadParameter::ZeroLoginLifetime => Self::ZeroLoginLifetime,
			}
		}
	}
}
