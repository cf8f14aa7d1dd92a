//! The sponsors pallet, and where it meets the fee waiver: its groups and places are the waiver's,
//! and an acceptance has a pass.

use super::{
	call_kind::CallKind,
	groups::{newcomers, GRADUATES, NEWCOMERS},
	load::load_of,
};
use crate::{
	AccountId, Balances, FeeWaiver, Runtime, RuntimeCall, RuntimeHoldReason, Sponsors,
	SponsorsConfig, DAYS, UNIT,
};
use alloc::vec;
use frame_support::{
	parameter_types,
	traits::{ConstU32, Contains, Equals},
	weights::Weight,
	BoundedVec,
};
use frame_system::EnsureRoot;
use pallet_fee_waiver::{
	Groups, Load, Pass, Passes, Penalty, PolicyOf, Quota, Recipients, Room, Window,
};
use pallet_sponsors::{weights::SubstrateWeight, Appraisal, Call, Group, Name, Plan, Rate, Waiver};
use sp_runtime::{
	transaction_validity::InvalidTransaction, DispatchError, DispatchResult, Perbill,
};

/// What a plan lets each member send.
pub type Policy = PolicyOf<Runtime>;

parameter_types! {
	/// The other half stays with the administrator's groups and the newcomers.
	pub const DefaultShare: Perbill = Perbill::from_percent(50);
	pub Newcomers: Name = newcomers();
}

impl pallet_sponsors::Config for Runtime {
	type RuntimeHoldReason = RuntimeHoldReason;
	type Currency = Balances;
	type AdminOrigin = EnsureRoot<AccountId>;
	type Waiver = WaiverGroups;
	type ReservedNames = ReservedNames;
	type Newcomers = Equals<Newcomers>;
	type DefaultShare = DefaultShare;
	type MaxLifetime = ConstU32<{ 90 * DAYS }>;
	type WeightInfo = SubstrateWeight<Runtime>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = super::benchmarking::Invitees;
}

/// The groups that enrolment and graduation fill, in any letter case. Root can remove one while it
/// is empty, and whoever took its name would be sent members unasked.
pub struct ReservedNames;

impl Contains<Name> for ReservedNames {
	fn contains(name: &Name) -> bool {
		[NEWCOMERS, GRADUATES].iter().any(|it| name.eq_ignore_ascii_case(it.as_bytes()))
	}
}

/// The fee waiver, as the sponsors pallet sees it.
pub struct WaiverGroups;

impl Waiver<AccountId> for WaiverGroups {
	type Policy = Policy;

	fn now() -> u32 {
		FeeWaiver::now()
	}

	fn room() -> Rate {
		let Load { weight, length } = FeeWaiver::members_room();
		Rate { weight, length }
	}

	fn appraise(policy: &Policy) -> Result<Appraisal, DispatchError> {
		policy.validate().map_err(pallet_fee_waiver::Error::<Runtime>::from)?;
		let group = Name::truncate_from(vec![0; Name::bound()]);
		let worst = (policy.worst_load())
			.saturating_add(load_of(&Call::accept { group, key: [0; 32], proof: [0; 64] }.into()))
			.saturating_add(load_of(&pallet_fee_waiver::Call::leave {}.into()));
		let window = policy.window.length();
		Ok(Appraisal { window, rate: Rate::spread(worst.weight, worst.length, window) })
	}

	fn narrows(policy: &Policy, plan: &Policy) -> bool {
		policy.narrows(plan)
	}

	fn group(name: &Name) -> Option<Group<Policy, AccountId>> {
		let group = Groups::<Runtime>::get(name)?;
		let (capacity, members, taken) = (group.capacity, group.members, group.places().taken);
		Some(Group { policy: group.policy, manager: group.manager, capacity, members, taken })
	}

	fn set_group(name: &Name, policy: Policy, capacity: u32) -> DispatchResult {
		FeeWaiver::set_group(name, policy, capacity)
	}

	fn remove_group(name: &Name) -> DispatchResult {
		FeeWaiver::delete_group(name)
	}

	fn hold_place(name: &Name, holder: &AccountId) -> DispatchResult {
		FeeWaiver::hold_place(name, holder)
	}

	fn release_place(name: &Name, holder: &AccountId) {
		FeeWaiver::release_place(name, holder);
	}

	fn keeps_place(name: &Name, who: &AccountId) -> bool {
		FeeWaiver::keeps_place(name, who)
	}

	fn membership(who: &AccountId) -> Option<Option<Name>> {
		FeeWaiver::membership(who).map(|held| held.group)
	}

	fn is_barred(who: &AccountId) -> bool {
		FeeWaiver::is_barred(who)
	}

	fn admit(who: &AccountId, name: &Name, holder: &AccountId, by_manager: bool) -> DispatchResult {
		FeeWaiver::admit_to_held_place(who, name, holder, by_manager)
	}

	fn dismiss(who: &AccountId) -> DispatchResult {
		FeeWaiver::end_membership(who)
	}
}

/// An acceptance ranks like a member who has used half of its quota. All rank alike, so nobody who
/// learns a code can push the first acceptance out of the pool.
const ACCEPTANCE_RANK: u32 = Perbill::from_percent(50).deconstruct();

/// Lets acceptances go free in the members' room, where their place has paid for them.
pub struct InvitationPasses;

impl Passes<AccountId, RuntimeCall> for InvitationPasses {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::Sponsors(call) = call else { return Ok(None) };
		Ok(Sponsors::check_pass(who, call)?.map(|pass| Pass {
			room: Room::Members,
			priority: ACCEPTANCE_RANK,
			tag: pass.tag,
			longevity: pass.longevity,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		match call {
			RuntimeCall::Sponsors(call) => Sponsors::pass_weight(call),
			_ => Weight::zero(),
		}
	}
}

/// The plan `basic`: the weight of ten plain transfers in 300 blocks, at ten tokens a place. Its
/// largest transaction is a batch of ten transfers.
pub fn dev_genesis() -> SponsorsConfig {
	use pallet_balances::Call::{transfer_all, transfer_allow_death, transfer_keep_alive};
	const TRANSFERS: u32 = 10;
	const LENGTH: u32 = 4096;

	let (dest, value) = (|| AccountId::new([0; 32]).into(), u128::MAX);
	let transfers: [RuntimeCall; 3] = [
		transfer_all { dest: dest(), keep_alive: false }.into(),
		transfer_allow_death { dest: dest(), value }.into(),
		transfer_keep_alive { dest: dest(), value }.into(),
	];
	let (mut one, mut batch) = (Weight::zero(), Weight::zero());
	for transfer in transfers {
		one = one.max(load_of(&transfer).weight);
		let calls = vec![transfer; TRANSFERS as usize];
		batch = batch.max(load_of(&pallet_utility::Call::batch_all { calls }.into()).weight);
	}
	let policy = Policy {
		quota: Quota {
			transactions: TRANSFERS,
			weight: one.saturating_mul(TRANSFERS.into()),
			bytes: TRANSFERS * LENGTH,
		},
		window: Window::Sliding(300),
		max_transaction: Load { weight: batch, length: LENGTH },
		calls: BoundedVec::truncate_from(vec![
			CallKind::Remark,
			CallKind::Transfer,
			CallKind::Batch,
		]),
		recipients: Recipients::Anyone,
		penalty: Penalty::Escalating { base: 15, cap: DAYS },
		forgive_after: DAYS,
		needs_login: false,
	};
	SponsorsConfig { plans: vec![("basic".into(), Plan { policy, stake: 10 * UNIT })], share: None }
}
