//! Builds the genesis state through the same checks as the calls.

use crate::{
	members::Entrance, Config, DefaultPolicy, Error, GenesisConfig, GroupName, Groups, Membership,
	Pallet, Policy,
};
use alloc::{string::String, vec::Vec};
use frame_support::ensure;
use serde::{Deserialize, Serialize};

/// A group in a chain spec.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GenesisGroup<Kind, AccountId> {
	/// 1 to 32 bytes.
	pub name: String,
	/// The members' policy. Without one, the chain's default applies.
	pub policy: Option<Policy<Kind, AccountId>>,
	/// The number of places.
	pub capacity: u32,
	/// Who may admit and remove members, besides the administrator.
	pub manager: Option<AccountId>,
	/// The first members.
	pub members: Vec<AccountId>,
}

fn admit<T: Config>(members: &[T::AccountId], group: Option<GroupName>) -> Result<(), Error<T>> {
	members.iter().try_for_each(|who| {
		ensure!(Pallet::<T>::membership(who).is_none(), Error::AlreadyMember);
		let membership = Membership { group: group.clone(), expires_at: None };
		Pallet::<T>::put_membership(who, membership, Entrance::Ordinary)
	})
}

fn create<T: Config>(group: &GenesisGroup<T::CallKind, T::AccountId>) -> Result<(), Error<T>> {
	let name =
		GroupName::try_from(group.name.clone().into_bytes()).map_err(|_| Error::BadGroupName)?;
	ensure!(!Groups::<T>::contains_key(&name), Error::GroupExists);
	Pallet::<T>::put_group(&name, group.policy.clone(), group.capacity, group.manager.clone())?;
	admit::<T>(&group.members, Some(name))
}

/// Genesis has no way to fail but to panic.
fn require<T: Config>(place: &str, result: Result<(), Error<T>>) {
	if let Err(error) = result {
		panic!("fee waiver genesis, {place}: {}", error.as_str());
	}
}

impl<T: Config> GenesisConfig<T> {
	pub(crate) fn write(&self) {
		if let Some(policy) = &self.default_policy {
			require::<T>("default policy", policy.validate().map_err(Into::into));
			DefaultPolicy::<T>::put(policy);
		}
		for group in &self.groups {
			require(&alloc::format!("group '{}'", group.name), create::<T>(group));
		}
		require("members", admit::<T>(&self.members, None));
		for (who, policy) in &self.overrides {
			require("overrides", Pallet::<T>::put_override(who, Some(policy.clone())));
		}
	}
}
