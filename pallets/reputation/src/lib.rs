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
//! - A receipt in the queue gets its check, whoever else opens checks and however many.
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
pub mod queue;
pub mod rules;
pub mod traits;
pub mod types;
mod verdict;
pub mod weights;

pub use pallet::*;
pub use parameters::{Parameters, Points};
pub use pass::{SeatPass, SeatRefusal};
pub use queue::Admission;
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
type NotesOf<T> = types::Notes<BlockNumberFor<T>>;
type WaitingOf<T> = queue::Waiting<AccountOf<T>, BalanceOf<T>, BlockNumberFor<T>>;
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
		queue::Share,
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

		/// The most seats that wait for their draw, and the most that one block settles.
		#[pallet::constant]
		type MaxOpenSeats: Get<u32>;

		/// The most origins.
		#[pallet::constant]
		type MaxOrigins: Get<u32>;

		/// The cap on an agent's score from checks, until [`Pallet::set_check_cap`] sets another.
		const CHECK_CAP: Option<u32> = None;

		/// Whether a caught agent's receipts are refused. If not, they open checks that take room
		/// and earn neither an agent nor the client anything.
		const REFUSE_CAUGHT: bool = false;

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
		/// A client's deposit for a place in a full share of the queue.
		#[codec(index = 2)]
		QueueDeposit,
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

	/// What else is known of each check that is open or can be reopened.
	#[pallet::storage]
	pub type Notes<T: Config> = StorageMap<_, Twox64Concat, CheckId, NotesOf<T>, ValueQuery>;

	/// While any check is open: the first whose seats may not be drawn yet.
	#[pallet::storage]
	pub type FirstUndrawn<T: Config> = StorageValue<_, CheckId, ValueQuery>;

	/// The last block that ended without room for a seat's answer, while that excuses an absence.
	#[pallet::storage]
	pub type Crowded<T: Config> = StorageValue<_, BlockNumberFor<T>>;

	/// How near a voter is to a strike for adding nothing to quorums.
	#[pallet::storage]
	pub type Idleness<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, u32, ValueQuery>;

	/// The cap that governance has set in place of [`Config::CHECK_CAP`].
	#[pallet::storage]
	pub type CheckCap<T: Config> = StorageValue<_, Option<u32>>;

	/// The share of the queue of each agent that has receipts in it.
	#[pallet::storage]
	pub type Shares<T: Config> = StorageMap<_, Blake2_128Concat, T::AccountId, Share>;

	/// The receipts in the queue, by agent and by their number in its share.
	#[pallet::storage]
	pub type Queue<T: Config> =
		StorageDoubleMap<_, Blake2_128Concat, T::AccountId, Twox64Concat, u64, WaitingOf<T>>;

	/// The agents that have a share, by the number of their turn.
	#[pallet::storage]
	pub type Turns<T: Config> = StorageMap<_, Twox64Concat, u64, T::AccountId>;

	/// The numbers of those turns, unless there are none.
	#[pallet::storage]
	pub type Round<T: Config> = StorageValue<_, queue::Line, ValueQuery>;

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

	/// The part of an agent's score that audits gave it. It decays with the whole.
	#[pallet::storage]
	pub type AuditPoints<T: Config> =
		StorageMap<_, Blake2_128Concat, T::AccountId, crate::rules::score::Level>;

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
			// The queue comes after the settlements and before every call, so room goes to it first.
			Self::advance_checks(now)
				.saturating_add(Self::serve_queue())
				.saturating_add(Self::expire_some(now))
		}

		fn on_finalize(_: BlockNumberFor<T>) {
			Self::note_crowding();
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
		///
		/// A receipt that is longer than its range needs no witness: its verdict comes at once, and
		/// its agent forfeits the deposit.
		#[pallet::call_index(0)]
		#[pallet::weight(T::WeightInfo::open_check().max(T::WeightInfo::convict()))]
		pub fn open_check(
			origin: OriginFor<T>,
			receipt: Box<SignedReceiptOf<T>>,
		) -> DispatchResult {
			Self::open_single(ensure_signed(origin)?, *receipt, Cause::Witnessed)
		}

		/// Opens a witnessed check on a receipt that differs from the content that the sender
		/// `expected`. The witnesses decide: what was expected is no evidence. If the receipt
		/// passes, its agent gains nothing, so this also fits a receipt that came with another body.
		#[pallet::call_index(1)]
		#[pallet::weight(T::WeightInfo::open_check().max(T::WeightInfo::convict()))]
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
		#[pallet::weight(T::WeightInfo::duplicate_agreement()
			.max(T::WeightInfo::duplicate_conflict())
			.max(T::WeightInfo::convict().saturating_mul(2)))]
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
			Self::answer(ensure_signed(origin)?, check, Some(commitment))?;
			Ok(())
		}

		/// Gives up the sender's seat, in place of a commitment. That counts against a voter only if
		/// a quorum proves a body without it.
		#[pallet::call_index(5)]
		#[pallet::weight(T::WeightInfo::commit())]
		pub fn abstain(origin: OriginFor<T>, check: CheckId) -> DispatchResult {
			Self::answer(ensure_signed(origin)?, check, None)?;
			Ok(())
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

		/// Commits the sender's seat to a body that may have changed since the receipt. The vote can
		/// confirm a receipt, and convicts nobody.
		#[pallet::call_index(19)]
		#[pallet::weight(T::WeightInfo::doubt())]
		pub fn commit_unstable(
			origin: OriginFor<T>,
			check: CheckId,
			commitment: Commitment,
		) -> DispatchResult {
			Self::doubt(ensure_signed(origin)?, check, Some(commitment))
		}

		/// Abstains, and says that the origin answered with no body that could be the receipt's.
		#[pallet::call_index(20)]
		#[pallet::weight(T::WeightInfo::doubt())]
		pub fn dispute(origin: OriginFor<T>, check: CheckId) -> DispatchResult {
			Self::doubt(ensure_signed(origin)?, check, None)
		}

		/// Puts a receipt of the sender's in the queue, from which its check opens by itself. There
		/// it does not expire, and its agent cannot retire. With `expected` it is a decoy check.
		/// `admission` matters only if the agent's share is full.
		#[pallet::call_index(21)]
		#[pallet::weight(T::WeightInfo::queue_check().max(T::WeightInfo::convict()))]
		pub fn queue_check(
			origin: OriginFor<T>,
			receipt: Box<SignedReceiptOf<T>>,
			expected: Option<Content>,
			admission: Admission,
		) -> DispatchResult {
			let client = ensure_signed(origin)?;
			ensure!(Some(receipt.receipt.content) != expected, Error::<T>::DecoyMatches);
			let cause = expected.map_or(Cause::Witnessed, |_| Cause::Decoy);
			Self::enqueue(client, *receipt, cause, admission)
		}

		/// Lets checks raise an agent's score only up to the points of so many passed `checks`, or
		/// lifts that cap. A higher score stays, and decays.
		#[pallet::call_index(22)]
		pub fn set_check_cap(origin: OriginFor<T>, checks: Option<u32>) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			CheckCap::<T>::put(checks);
			Self::deposit_event(Event::CheckCapSet { checks });
			Ok(())
		}
	}
}
