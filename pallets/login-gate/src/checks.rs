//! The read-only rules. The pool, the calls and the runtime API all go through these.

use crate::{
	difficulty,
	puzzle::{self, Seed},
	Backlogs, Call, Config, CurrentParameters, Due, Login, Logins, Members, Pallet, Parameters,
	Pass, Purpose, Puzzle, Refusal, Solution, Spent, WeightInfo, ANCHOR_DEPTH,
};
use codec::Encode;
use frame_support::{ensure, traits::Get, weights::Weight};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{
	traits::{One, Saturating, Zero},
	SaturatedConversion,
};

type System<T> = frame_system::Pallet<T>;

/// A solution that has passed every check, and is yet to be spent.
pub(crate) struct Accepted<T: Config> {
	pub purpose: Purpose,
	pub seed: Seed,
	pub expires_at: BlockNumberFor<T>,
	pub priority: u32,
	/// It enrols into a full group.
	pub displacing: bool,
}

impl<T: Config> Pallet<T> {
	/// The puzzle to solve for the next block, or `None` at the genesis block.
	pub fn puzzle(purpose: Purpose) -> Option<Puzzle<BlockNumberFor<T>, T::Hash>> {
		let now = Some(System::<T>::block_number()).filter(|now| !now.is_zero())?;
		let anchor = now.saturating_sub(ANCHOR_DEPTH.into());
		let next = now.saturating_add(One::one());
		let parameters = CurrentParameters::<T>::get();
		let places = T::Members::places();
		let is_full = purpose == Purpose::Enrol && places.taken >= places.capacity;
		let difficulty = match is_full && Self::can_displace() {
			true => parameters.ceiling,
			false => Self::difficulty(&parameters, purpose, next),
		};
		Some(Puzzle {
			genesis: Self::genesis(),
			purpose,
			anchor,
			anchor_hash: System::<T>::block_hash(anchor),
			difficulty,
			expires_at: anchor.saturating_add(T::SolutionLifetime::get()),
		})
	}

	/// The account's login, if it is live in this block. One read.
	pub fn live_login(who: T::AccountId) -> Option<Login<BlockNumberFor<T>>> {
		Self::login_of(&who)
	}

	/// Whether the account has a live login. One read.
	pub fn is_logged_in(who: &T::AccountId) -> bool {
		Self::login_of(who).is_some()
	}

	/// Whether `call`, signed by `who`, has a right to be free. This writes nothing.
	///
	/// - `Ok(Some(_))`: it has, and dispatching it in this state succeeds and uses the right up.
	/// - `Ok(None)`: it is to be paid for. That is an administrator's call, or the valid login of
	///   an account that is not a member.
	/// - `Err(_)`: it would fail, and should be kept out of blocks.
	pub fn check_pass(who: &T::AccountId, call: &Call<T>) -> Result<Option<Pass>, Refusal> {
		let pass = |kind: &str, priority, expires_at: BlockNumberFor<T>| Pass {
			priority,
			tag: ("LoginGate", kind, who).encode(),
			longevity: expires_at.saturating_sub(System::<T>::block_number()).saturated_into(),
		};
		match call {
			Call::enrol { solution } => {
				let accepted = Self::check_enrol(who, solution)?;
				Ok(Some(pass("enrol", Some(accepted.priority), accepted.expires_at)))
			},
			Call::login { solution, .. } => {
				let accepted = Self::check_login(who, solution)?;
				let free = T::Members::contains(who);
				Ok(free.then(|| pass("login", Some(accepted.priority), accepted.expires_at)))
			},
			Call::logout {} => {
				let login = Self::login_of(who).ok_or(Refusal::NotLoggedIn)?;
				Ok(Some(pass("logout", None, login.expires_at)))
			},
			_ => Ok(None),
		}
	}

	/// The most that [`Self::check_pass`] costs for `call`. This reads no storage.
	pub fn pass_weight(call: &Call<T>) -> Weight {
		match call {
			Call::enrol { .. } => T::WeightInfo::check_enrol(),
			Call::login { .. } => T::WeightInfo::check_login(),
			Call::logout {} => T::WeightInfo::check_logout(),
			_ => Weight::zero(),
		}
	}

	pub(crate) fn check_enrol(
		who: &T::AccountId,
		solution: &Solution<BlockNumberFor<T>>,
	) -> Result<Accepted<T>, Refusal> {
		ensure!(!T::Members::contains(who), Refusal::AlreadyMember);
		ensure!(!T::Members::left_lately(who), Refusal::TooSoon);
		let displacing = !T::Members::can_admit(who);
		ensure!(!displacing || Self::can_displace(), Refusal::NoPlace);
		Self::check_solution(who, Purpose::Enrol, solution, displacing)
	}

	pub(crate) fn check_login(
		who: &T::AccountId,
		solution: &Solution<BlockNumberFor<T>>,
	) -> Result<Accepted<T>, Refusal> {
		ensure!(!Self::is_logged_in(who), Refusal::LoginLive);
		Self::check_solution(who, Purpose::Login, solution, false)
	}

	fn check_solution(
		who: &T::AccountId,
		purpose: Purpose,
		solution: &Solution<BlockNumberFor<T>>,
		displacing: bool,
	) -> Result<Accepted<T>, Refusal> {
		let now = System::<T>::block_number();
		let expires_at = solution.anchor.saturating_add(T::SolutionLifetime::get());
		ensure!(solution.anchor < now, Refusal::UnknownAnchor);
		ensure!(now < expires_at, Refusal::SolutionAged);

		let anchor_hash = System::<T>::block_hash(solution.anchor);
		let seed = puzzle::seed(&Self::genesis(), purpose, &anchor_hash, who);
		ensure!(!Spent::<T>::contains_key(Due::at(expires_at), seed), Refusal::SolutionSpent);

		let parameters = CurrentParameters::<T>::get();
		let difficulty = Self::difficulty(&parameters, purpose, now);
		let effort = puzzle::effort(&seed, solution.counter);
		ensure!(effort >= parameters.least_effort(difficulty), Refusal::BadSolution);
		// The ceiling cannot rise, so it needs no margin.
		ensure!(!displacing || effort >= parameters.ceiling, Refusal::NoPlace);
		let asked = if displacing { parameters.ceiling } else { difficulty };
		let priority = difficulty::priority(effort, asked);
		Ok(Accepted { purpose, seed, expires_at, priority, displacing })
	}

	pub(crate) fn login_of(who: &T::AccountId) -> Option<Login<BlockNumberFor<T>>> {
		Logins::<T>::get(who).filter(|login| System::<T>::block_number() < login.expires_at)
	}

	/// The solutions in the backlog in block `at`.
	pub(crate) fn backlog(parameters: &Parameters, purpose: Purpose, at: BlockNumberFor<T>) -> u32 {
		let backlog = Backlogs::<T>::get(purpose);
		parameters.drain(backlog.solutions, at.saturating_sub(backlog.at).saturated_into())
	}

	fn difficulty(parameters: &Parameters, purpose: Purpose, at: BlockNumberFor<T>) -> u64 {
		let difficulty = parameters.difficulty(Self::backlog(parameters, purpose, at));
		match purpose {
			Purpose::Enrol => parameters.with_scarcity(difficulty, T::Members::places()),
			Purpose::Login => difficulty,
		}
	}

	/// The system pallet never prunes the hash of block 0.
	fn genesis() -> T::Hash {
		System::<T>::block_hash(BlockNumberFor::<T>::zero())
	}
}
