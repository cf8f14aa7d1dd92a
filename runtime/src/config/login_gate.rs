//! The login gate, and where it meets the fee waiver: enrolment joins the newcomers' group, solved
//! puzzles and logouts are passes, and a policy can ask for a live login.

use super::{groups::newcomers, load::load_of};
use crate::{
	AccountId, BlockNumber, FeeWaiver, LoginGate, LoginGateConfig, Runtime, RuntimeCall, DAYS,
	MINUTES,
};
use frame_support::{
	parameter_types,
	traits::{ConstU32, Contains, Defensive, Get},
	weights::Weight,
};
use frame_system::EnsureRoot;
use pallet_fee_waiver::{
	Accounts, DefaultPolicy, Groups, Load, Membership, Pass, Passes, Room, Vacancies,
};
use pallet_login_gate::{
	weights::SubstrateWeight, Call, Members, Parameters, Places, Solution, Turnover,
};
use sp_runtime::{transaction_validity::InvalidTransaction, DispatchResult, Perbill};

/// How many enrolments or logins a block has room for, free of charge.
pub const PUZZLES_PER_BLOCK: u32 = 20;

parameter_types! {
	/// For how long enrolment makes an account a member.
	pub const NewcomerLifetime: BlockNumber = 7 * DAYS;
	/// How long after its anchor a solution is too old.
	pub const SolutionLifetime: BlockNumber = MINUTES;
}

impl pallet_login_gate::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type Members = AllowList;
	type SolutionLifetime = SolutionLifetime;
	type MaxPruned = ConstU32<{ 4 * PUZZLES_PER_BLOCK }>;
	type WeightInfo = SubstrateWeight<Runtime>;
}

/// The fee waiver's members, as the login gate sees them.
pub struct AllowList;

impl AllowList {
	fn newcomer() -> Membership {
		let expires_at = crate::System::block_number().saturating_add(NewcomerLifetime::get());
		Membership { group: Some(newcomers()), expires_at: Some(expires_at) }
	}
}

impl Members<AccountId> for AllowList {
	fn contains(who: &AccountId) -> bool {
		FeeWaiver::membership(who).is_some()
	}

	/// A membership that has expired holds its place until the fee waiver sweeps it up.
	fn left_lately(who: &AccountId) -> bool {
		let unswept = Accounts::<Runtime>::get(who).is_some_and(|it| it.membership.is_some());
		(unswept && !Self::contains(who)) || Vacancies::<Runtime>::contains_key(newcomers(), who)
	}

	fn places() -> Places {
		FeeWaiver::places(&newcomers())
			.map(|places| Places { taken: places.taken, capacity: places.capacity })
			.unwrap_or_default()
	}

	fn can_admit(who: &AccountId) -> bool {
		FeeWaiver::can_set_membership(who, &Self::newcomer()).is_ok()
	}

	fn admit(who: &AccountId) -> DispatchResult {
		FeeWaiver::set_membership(who, Self::newcomer())
	}

	/// A newcomer's tenure is the group's window, so that it can use one whole quota.
	fn turnover() -> Option<Turnover> {
		let group = Groups::<Runtime>::get(newcomers())?;
		let tenure = group.policy.or_else(DefaultPolicy::<Runtime>::get)?.window.length();
		Some(Turnover { newcomers: group.members, capacity: group.capacity, tenure })
	}

	fn admit_beyond_capacity(who: &AccountId) -> DispatchResult {
		FeeWaiver::set_membership_beyond_capacity(who, Self::newcomer())
	}

	fn is_newcomer(who: &AccountId) -> bool {
		FeeWaiver::membership(who).is_some_and(|held| held.group == Some(newcomers()))
	}

	fn dismiss(who: &AccountId) {
		let _ = FeeWaiver::end_membership(who).defensive_proof("a newcomer is a member");
	}

	#[cfg(feature = "runtime-benchmarks")]
	fn set_benchmark_capacity(capacity: u32) {
		super::benchmarking::limit_newcomers(capacity);
	}

	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(who: &AccountId) {
		super::benchmarking::make_former_member(who);
	}
}

/// A logout ranks like a member who has used half of its quota. So saved-up logouts cannot hold
/// back light users, and heavy users cannot hold back a logout.
const LOGOUT_RANK: u32 = Perbill::from_percent(50).deconstruct();

/// Makes enrolments and members' logins free in the room for puzzles, and logouts in the members'.
pub struct PuzzlePasses;

impl Passes<AccountId, RuntimeCall> for PuzzlePasses {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::LoginGate(call) = call else { return Ok(None) };
		Ok(LoginGate::check_pass(who, call)?.map(|pass| Pass {
			room: if pass.priority.is_some() { Room::Puzzles } else { Room::Members },
			priority: pass.priority.unwrap_or(LOGOUT_RANK),
			tag: pass.tag,
			longevity: pass.longevity,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		match call {
			RuntimeCall::LoginGate(call) => LoginGate::pass_weight(call),
			_ => Weight::zero(),
		}
	}
}

/// The part of the free lane that holds [`PUZZLES_PER_BLOCK`] enrolments or logins.
pub struct PuzzleRoom;

impl Get<Load> for PuzzleRoom {
	fn get() -> Load {
		let solution = Solution { anchor: 0, counter: 0 };
		let calls = [Call::enrol { solution }, Call::login { key: [0; 32], solution }];
		let [enrol, login] = calls.map(|call| load_of(&call.into()));
		let weight = enrol.weight.max(login.weight);
		Load { weight, length: enrol.length.max(login.length) }.saturating_mul(PUZZLES_PER_BLOCK)
	}
}

/// The accounts that have a live login.
pub struct LoggedIn;

impl Contains<AccountId> for LoggedIn {
	fn contains(who: &AccountId) -> bool {
		LoginGate::is_logged_in(who)
	}
}

/// The dev chain's parameters. At the floor, the CLI takes about a second on two cores.
pub fn dev_genesis() -> LoginGateConfig {
	let parameters = Parameters {
		floor: 24_000_000,
		ceiling: 64 * 24_000_000,
		target: 2,
		// More than five full blocks, which is how long a solution can wait in a flood.
		doubling: 128,
		login_lifetime: DAYS,
	};
	LoginGateConfig { parameters, ..Default::default() }
}
