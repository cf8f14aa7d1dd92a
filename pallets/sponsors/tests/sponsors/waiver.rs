//! A waiver that keeps groups, members and places, in storage so that a failed call is undone.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{ensure, parameter_types, weights::Weight};
use pallet_sponsors::{Appraisal, Group, Name, Rate, Waiver};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::{DispatchError, DispatchResult};
use std::collections::BTreeMap;

pub const WINDOW: u32 = 10;
/// The members' room, in bytes a block.
pub const ROOM: u32 = 2_000;
pub const FULL: DispatchError = DispatchError::Other("the group is full");

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
pub struct Policy {
	/// Bytes a window.
	pub quota: u32,
	/// One bit for each kind of call.
	pub calls: u8,
}

parameter_types! {
	/// Each group's policy, capacity and manager.
	pub storage Groups: BTreeMap<Name, (Policy, u32, Option<u64>)> = BTreeMap::new();
	pub storage Members: BTreeMap<u64, Option<Name>> = BTreeMap::new();
	/// The places that are held or vacated, and the block at which each is free.
	pub storage Kept: BTreeMap<(Name, u64), u32> = BTreeMap::new();
	pub storage Barred: Vec<u64> = Vec::new();
}

macro_rules! edit {
	($item:ident, $change:expr) => {
		$item::set(&changed($item::get(), $change))
	};
}

fn changed<Value, Ignored>(mut value: Value, change: impl FnOnce(&mut Value) -> Ignored) -> Value {
	change(&mut value);
	value
}

pub struct Plain;

/// What the waiver's administrator can do, and its own upkeep.
impl Plain {
	pub fn put_group(name: &Name, policy: Policy, capacity: u32, manager: Option<u64>) {
		edit!(Groups, |it| it.insert(name.clone(), (policy, capacity, manager)));
	}

	pub fn put_member(who: u64, group: Option<Name>) {
		edit!(Members, |it| it.insert(who, group));
	}

	pub fn free_places() {
		edit!(Kept, |it| it.retain(|_, until| Self::now() < *until));
	}
}

impl Waiver<u64> for Plain {
	type Policy = Policy;

	fn now() -> u32 {
		crate::mock::System::block_number() as u32
	}

	fn room() -> Rate {
		Rate { weight: Weight::MAX, length: ROOM }
	}

	fn appraise(policy: &Policy) -> Result<Appraisal, DispatchError> {
		ensure!(policy.quota > 0, "the quota is zero");
		Ok(Appraisal { window: WINDOW, rate: Rate::spread(Weight::zero(), policy.quota, WINDOW) })
	}

	fn narrows(policy: &Policy, plan: &Policy) -> bool {
		policy.quota == plan.quota && policy.calls & !plan.calls == 0
	}

	fn group(name: &Name) -> Option<Group<Policy, u64>> {
		let (policy, capacity, manager) = Groups::get().remove(name)?;
		let members = Members::get().values().filter(|it| it.as_ref() == Some(name)).count() as u32;
		let kept = Kept::get().keys().filter(|(group, _)| group == name).count() as u32;
		Some(Group { policy: Some(policy), manager, capacity, members, taken: members + kept })
	}

	fn set_group(name: &Name, policy: Policy, capacity: u32) -> DispatchResult {
		Self::put_group(name, policy, capacity, None);
		Ok(())
	}

	fn remove_group(name: &Name) -> DispatchResult {
		ensure!(Self::group(name).unwrap().taken == 0, "the group is in use");
		edit!(Groups, |it| it.remove(name));
		Ok(())
	}

	fn hold_place(name: &Name, holder: &u64) -> DispatchResult {
		ensure!(Self::group(name).is_some_and(|group| group.taken < group.capacity), FULL);
		edit!(Kept, |it| it.insert((name.clone(), *holder), u32::MAX));
		Ok(())
	}

	fn release_place(name: &Name, holder: &u64) {
		edit!(Kept, |it| it.remove(&(name.clone(), *holder)));
	}

	fn keeps_place(name: &Name, who: &u64) -> bool {
		Kept::get().contains_key(&(name.clone(), *who))
	}

	fn membership(who: &u64) -> Option<Option<Name>> {
		Members::get().remove(who)
	}

	fn is_barred(who: &u64) -> bool {
		Barred::get().contains(who)
	}

	fn admit(who: &u64, name: &Name, holder: &u64, _: bool) -> DispatchResult {
		assert!(Self::keeps_place(name, holder));
		Self::release_place(name, holder);
		Self::put_member(*who, Some(name.clone()));
		Ok(())
	}

	fn dismiss(who: &u64) -> DispatchResult {
		if let Some(group) = Self::membership(who).ok_or("not a member")? {
			edit!(Kept, |it| it.insert((group, *who), Self::now() + WINDOW));
		}
		edit!(Members, |it| it.remove(who));
		Ok(())
	}
}

#[cfg(feature = "runtime-benchmarks")]
impl pallet_sponsors::BenchmarkHelper<u64, Policy> for Plain {
	fn policy() -> Option<Policy> {
		Some(Policy { quota: 1, calls: 1 })
	}

	fn prepare_invitee(_: &u64) {}
}
