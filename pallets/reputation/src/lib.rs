//! # Bandwidth reputation
//!
//! A *client* fetches through a VPN exit, the *agent*, which signs a *receipt* for each response.
//! With it the client can open a *check*: *witnesses*, drawn at random, fetch the same resource,
//! commit to it and prove that they hold it. What a quorum proves is the *verdict* on the receipt,
//! and moves the *scores* of all three roles. For a newcomer, the bandwidth spent on checks is the
//! work that leads to *graduation*.
//!
//! ## Properties
//!
//! - Seats are drawn from the pool as it was when the check opened. No later change moves a seat.
//! - Each draw mixes the randomness of several blocks that follow the step before it.
//! - Checks settle, and everything that no deposit pays for expires, without anyone's help.
//! - No call, hook or page of a ranking costs more as the population grows.
//! - An answer for which [`Pallet::seat_pass`] finds a pass cannot fail, and uses the pass up.
//!
//! ## Where things are
//!
//! - [`format`](mod@format): receipts, requests, roots and proofs, shared with off-chain programs.
//! - [`rules`]: draws, quorum, decay and graduation, as arithmetic without storage.
//! - [`api`]: the runtime API.
//! - `chain`: what the calls and hooks do to storage.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub mod api;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod chain;
mod errors;
mod events;
pub mod format;
pub mod parameters;
pub mod pass;
pub mod rules;
pub mod traits;
pub mod types;
mod verdict;
pub mod weights;

pub use pallet::*;
pub use parameters::{Parameters, Points};
pub use pass::{SeatPass, SeatRefusal};
pub use rules::graduation::Graduation;
pub use traits::OnProvenWork;
pub use types::{AgentStatus, Bench, Cause, Departure, Fault, Role, Verdict};
pub use weights::WeightInfo;

use frame_support::{pallet_macros::import_section, traits::fungible};
use frame_system::pallet_prelude::BlockNumberFor;

type AccountOf<T> = <T as frame_system::Config>::AccountId;

/// The balance type of a runtime's deposits and bonds.
pub type BalanceOf<T> = <<T as Config>::Currency as fungible::Inspect<AccountOf<T>>>::Balance;

/// A signed receipt, in a runtime's types.
pub type SignedReceiptOf<T> =
	format::receipt::SignedReceipt<AccountOf<T>, BlockNumberFor<T>, <T as Config>::Signature>;

type CheckOf<T> = types::Check<AccountOf<T>, BlockNumberFor<T>>;
type WitnessOf<T> = types::Witness<BlockNumberFor<T>>;

#[import_section(events::events)]
#[import_section(errors::errors)]
#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use crate::{
		api::Cursor,
		format::{
			content::{Commitment, Content},
			proof::Proof,
			request::{Request, Url, WebOrigin},
			CheckId, Digest,
		},
		parameters::MAX_SEATS,
		types::{Agent, Bond, Case, Expiry, OpenCheck, Place, Score},
	};
	use alloc::{boxed::Box, string::String, vec::Vec};
	use frame_support::{pallet_prelude::*, traits::Randomness};
	use frame_system::pallet_prelude::*;
	use sp_runtime::traits::{IdentifyAccount, Verify};

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	#[pallet::config]
	pub trait Config: frame_system::Config<RuntimeEvent: From<Event<Self>>> {
		/// The runtime's reasons for holding funds.
		type RuntimeHoldReason: From<HoldReason>;

		/// Holds agents' deposits and voters' bonds.
		type Currency: fungible::Mutate<Self::AccountId>
			+ fungible::MutateHold<Self::AccountId, Reason = Self::RuntimeHoldReason>;

		/// Governs parameters, origins and voters, and clears caught agents.
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// An agent's signature on a receipt.
		type Signature: Verify<Signer = Self::Signer> + Parameter;

		/// The key behind such a signature.
		type Signer: IdentifyAccount<AccountId = Self::AccountId>;

		/// Fresh randomness for each block, with that block's number. Its author must not be able
		/// to choose it: BABE's `ParentBlockRandomness` fits, with VRF secondary slots.
		type Randomness: Randomness<Option<Self::Hash>, BlockNumberFor<Self>>;

		/// Told of each witness's proven work.
		type OnProvenWork: OnProvenWork<Self::AccountId>;

		/// For how many blocks after its own a receipt can open a check. It is not governed: a
		/// longer life would revive used receipts that were already forgotten.
		#[pallet::constant]
		type ReceiptLifetime: Get<u32>;

		/// The blocks in which a score halves. Stored scores depend on it, so a change needs a
		/// migration.
		#[pallet::constant]
		type HalfLife: Get<u32>;

		/// The most open checks.
		#[pallet::constant]
		type MaxOpenChecks: Get<u32>;

		/// The most seats in all open checks together.
		#[pallet::constant]
		type MaxOpenSeats: Get<u32>;

		/// The most origins.
		#[pallet::constant]
		type MaxOrigins: Get<u32>;

		/// The weights of calls and hooks.
		type WeightInfo: WeightInfo;

		/// Signs receipts for the benchmarks.
		#[cfg(feature = "runtime-benchmarks")]
		type BenchmarkHelper: crate::traits::BenchmarkHelper<Self::AccountId, Self::Signature>;
	}

	/// Why the pallet holds funds.
	#[pallet::composite_enum]
	pub enum HoldReason {
		/// An agent's deposit.
		#[codec(index = 0)]
		AgentDeposit,
		/// A voter's bond.
		#[codec(index = 1)]
		VoterBond,
	}

	/// The governed parameters.
	#[pallet::storage]
	pub type Params<T: Config> = StorageValue<_, Parameters<BalanceOf<T>>, ValueQuery>;

	/// The origins that checks may name, by id.
	#[pallet::storage]
	pub type Origins<T: Config> = CountedStorageMap<_, Identity, Digest, WebOrigin>;

	/// The registered agents.
	#[pallet::storage]
	pub type Agents<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, Agent<BalanceOf<T>, BlockNumberFor<T>>>;

	/// The ids of receipts that have counted, until they expire.
	#[pallet::storage]
	pub type UsedReceipts<T: Config> = StorageMap<_, Identity, Digest, ()>;

	/// Accounts that are, or lately were, witnesses.
	#[pallet::storage]
	pub type Witnesses<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, WitnessOf<T>>;

	/// Voters' bonds.
	#[pallet::storage]
	pub type Bonds<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, Bond<BalanceOf<T>, BlockNumberFor<T>>>;

	/// Who holds each place in the pool.
	#[pallet::storage]
	pub type Pool<T: Config> = StorageMap<_, Twox64Concat, Place, T::AccountId>;

	/// How many places each bench has.
	#[pallet::storage]
	pub type PoolSize<T: Config> = StorageMap<_, Twox64Concat, Bench, u32, ValueQuery>;

	/// Who held a place until it changed hands, by the number (big-endian) of the first check
	/// that opened after the change. Earlier checks draw their seats from here.
	#[pallet::storage]
	pub type FormerHolders<T: Config> =
		StorageDoubleMap<_, Twox64Concat, Place, Identity, [u8; 8], T::AccountId>;

	/// The number of the next check.
	#[pallet::storage]
	pub type NextCheckId<T: Config> = StorageValue<_, CheckId, ValueQuery>;

	/// The open checks, oldest first.
	#[pallet::storage]
	pub type OpenChecks<T: Config> =
		StorageValue<_, BoundedVec<OpenCheck<T::AccountId>, T::MaxOpenChecks>, ValueQuery>;

	/// The phase and the seats of each open check.
	#[pallet::storage]
	pub type Checks<T: Config> = StorageMap<_, Twox64Concat, CheckId, CheckOf<T>>;

	/// What each open check is to decide.
	#[pallet::storage]
	pub type Cases<T: Config> = StorageMap<_, Twox64Concat, CheckId, Case<T::AccountId>>;

	/// Inconclusive checks, each with the first block in which it can no longer be reopened.
	#[pallet::storage]
	pub type Reopenable<T: Config> =
		StorageMap<_, Twox64Concat, CheckId, (Case<T::AccountId>, BlockNumberFor<T>)>;

	/// Until when an agent's inconclusive checks can be reopened. It cannot retire before that.
	#[pallet::storage]
	pub type ReopenableUntil<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, BlockNumberFor<T>>;

	/// Scores. The runtime API gives them in points.
	#[pallet::storage]
	pub type Scores<T: Config> =
		StorageDoubleMap<_, Twox64Concat, Role, Blake2_128Concat, T::AccountId, Score>;

	/// One key per score, in the order of the ranking.
	#[pallet::storage]
	pub type Ranking<T: Config> =
		StorageDoubleMap<_, Twox64Concat, Role, Identity, Cursor<T::AccountId>, ()>;

	/// What is to be removed, by block (big-endian), so the earliest comes first.
	#[pallet::storage]
	pub type Expiries<T: Config> =
		StorageDoubleMap<_, Identity, [u8; 8], Blake2_128Concat, Expiry<T::AccountId>, ()>;

	/// The pallet's first state.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The governed parameters.
		pub parameters: Parameters<BalanceOf<T>>,
		/// The origins, each as `scheme://host[:port]`.
		pub origins: Vec<String>,
		/// Approved voters, who start in the pool.
		pub voters: Vec<T::AccountId>,
		/// Agents, who start registered and pay no deposit.
		pub agents: Vec<T::AccountId>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			if let Err(error) = Pallet::<T>::build_genesis(self) {
				panic!("the reputation pallet's genesis is invalid: {error:?}");
			}
		}
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			Self::advance_checks(now).saturating_add(Self::expire_some(now))
		}

		fn on_idle(now: BlockNumberFor<T>, limit: Weight) -> Weight {
			Self::expire_within(now, limit)
		}

		fn integrity_test() {
			assert!(T::ReceiptLifetime::get() > 0, "`ReceiptLifetime` is zero");
			assert!(T::HalfLife::get() > 0, "`HalfLife` is zero");
			assert!(T::MaxOpenChecks::get() > 0, "`MaxOpenChecks` is zero");
			assert!(T::MaxOpenSeats::get() > 0, "`MaxOpenSeats` is zero");
			assert!(
				Self::max_hook_weight().all_lte(T::BlockWeights::get().max_block),
				"settling `MaxOpenSeats` seats at once does not fit a block"
			);
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	#[pallet::call(weight(<T as Config>::WeightInfo))]
	impl<T: Config> Pallet<T> {
		/// Opens a witnessed check on a receipt of the sender's. This publishes its URL.
		#[pallet::call_index(0)]
		pub fn open_check(
			origin: OriginFor<T>,
			receipt: Box<SignedReceiptOf<T>>,
		) -> DispatchResult {
			Self::open_single(ensure_signed(origin)?, *receipt, Cause::Witnessed)
		}

		/// Opens a witnessed check on a receipt that differs from the content that the sender
		/// `expected`. The witnesses decide: what was expected is no evidence.
		#[pallet::call_index(1)]
		#[pallet::weight(T::WeightInfo::open_check())]
		pub fn open_decoy_check(
			origin: OriginFor<T>,
			receipt: Box<SignedReceiptOf<T>>,
			expected: Content,
		) -> DispatchResult {
			let client = ensure_signed(origin)?;
			ensure!(receipt.receipt.content != expected, Error::<T>::DecoyMatches);
			Self::open_single(client, *receipt, Cause::Decoy)
		}

		/// Compares two agents' receipts for one request. If they agree, both agents gain a
		/// little. If not, a witnessed check opens and judges both.
		#[pallet::call_index(2)]
		#[pallet::weight(T::WeightInfo::duplicate_agreement().max(T::WeightInfo::duplicate_conflict()))]
		pub fn open_duplicate_check(
			origin: OriginFor<T>,
			first: Box<SignedReceiptOf<T>>,
			second: Box<SignedReceiptOf<T>>,
		) -> DispatchResult {
			Self::open_duplicate(ensure_signed(origin)?, *first, *second)
		}

		/// Repeats the sender's inconclusive check, once, with new seats and a new number.
		#[pallet::call_index(3)]
		pub fn reopen_check(origin: OriginFor<T>, check: CheckId) -> DispatchResult {
			Self::reopen(ensure_signed(origin)?, check)
		}

		/// Commits the sender's seat to the body that it downloaded.
		#[pallet::call_index(4)]
		pub fn commit(
			origin: OriginFor<T>,
			check: CheckId,
			commitment: Commitment,
		) -> DispatchResult {
			Self::answer(ensure_signed(origin)?, check, Some(commitment))
		}

		/// Gives up the sender's seat, at no loss, in place of a commitment.
		#[pallet::call_index(5)]
		#[pallet::weight(T::WeightInfo::commit())]
		pub fn abstain(origin: OriginFor<T>, check: CheckId) -> DispatchResult {
			Self::answer(ensure_signed(origin)?, check, None)
		}

		/// Opens the chunks that were picked for the sender's seat. A seat has one try: the call
		/// succeeds with a false proof too, and the witness is penalised when the check settles.
		#[pallet::call_index(6)]
		pub fn prove(origin: OriginFor<T>, check: CheckId, proof: Proof) -> DispatchResult {
			Self::check_proof(ensure_signed(origin)?, check, &proof)
		}

		/// Joins the pool: as a voter if the sender is approved or bonded, else as a newcomer.
		#[pallet::call_index(7)]
		pub fn join_pool(origin: OriginFor<T>) -> DispatchResult {
			Ok(Self::join(&ensure_signed(origin)?)?)
		}

		/// Leaves the pool. The sender still owes its seats in checks that are open now.
		#[pallet::call_index(8)]
		pub fn leave_pool(origin: OriginFor<T>) -> DispatchResult {
			Self::leave(&ensure_signed(origin)?)
		}

		/// Puts the voter's bond on hold, which lets a graduate vote.
		#[pallet::call_index(9)]
		pub fn bond(origin: OriginFor<T>) -> DispatchResult {
			Self::hold_bond(ensure_signed(origin)?)
		}

		/// Gives up the vote that the bond bought. The bond is released after the unbond period.
		#[pallet::call_index(10)]
		pub fn unbond(origin: OriginFor<T>) -> DispatchResult {
			Self::give_up_bond(ensure_signed(origin)?)
		}

		/// Registers the sender as an agent, and puts the agent's deposit on hold.
		#[pallet::call_index(11)]
		pub fn register_agent(origin: OriginFor<T>) -> DispatchResult {
			Self::register(ensure_signed(origin)?)
		}

		/// Ends the sender's registration. Its deposit is released once its receipts have expired
		/// and its checks are final, but not while it is caught.
		#[pallet::call_index(12)]
		pub fn deregister_agent(origin: OriginFor<T>) -> DispatchResult {
			Self::deregister(ensure_signed(origin)?)
		}

		/// Sets the parameters. Open checks keep their seats and their current deadline.
		#[pallet::call_index(13)]
		pub fn set_parameters(
			origin: OriginFor<T>,
			parameters: Box<Parameters<BalanceOf<T>>>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Ok(Self::store_parameters(&parameters)?)
		}

		/// Lets checks name the origin `scheme://host[:port]`. Its files must never change:
		/// whoever controls it can frame an agent.
		#[pallet::call_index(14)]
		pub fn add_origin(origin: OriginFor<T>, url: Url) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Ok(Self::list_origin(&url)?)
		}

		/// Removes an origin. Its open checks end as inconclusive.
		#[pallet::call_index(15)]
		pub fn remove_origin(origin: OriginFor<T>, url: Url) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Ok(Self::unlist_origin(&url)?)
		}

		/// Lets a witness vote without a bond, or withdraws that. A witness in the pool changes
		/// bench at once; any other still has to join.
		#[pallet::call_index(16)]
		pub fn set_approval(
			origin: OriginFor<T>,
			witness: T::AccountId,
			approved: bool,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::approve(&witness, approved);
			Ok(())
		}

		/// Removes a witness from the pool and bars it for `period` blocks. Zero lifts a bar.
		#[pallet::call_index(17)]
		pub fn bar_witness(
			origin: OriginFor<T>,
			witness: T::AccountId,
			period: u32,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::bar(witness, period);
			Ok(())
		}

		/// Clears a caught agent. It starts again from zero, not vetted.
		#[pallet::call_index(18)]
		pub fn clear_agent(origin: OriginFor<T>, agent: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Self::clear(agent)
		}
	}
}
