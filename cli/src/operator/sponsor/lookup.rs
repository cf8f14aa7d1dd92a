//! A sponsorship that a command needs.

use crate::operator::{
	order::Desk,
	registry::{self, Group, Name},
};
use tollfree_client::{
	sponsors::{self, Sponsorship, Stage},
	Block, Error, Kind, Result,
};

/// The group's sponsorship, which must exist.
pub async fn sponsorship(block: &Block, name: &Name) -> Result<Sponsorship> {
	sponsors::sponsorship(block, &name.0).await?.ok_or_else(|| {
		let message = format!("No sponsor has a group {name}; `tollfree sponsor list` shows them.");
		Error::new(Kind::Refused, message).with_cause("Sponsors.NotSponsored")
	})
}

/// Objects if the group is closing.
pub fn require_open(desk: &Desk, name: &Name, sponsorship: &Sponsorship) -> Result<()> {
	let message =
		format!("The group {name} is closing; `tollfree sponsor show` says when it is gone.");
	desk.require(sponsorship.stage == Stage::Open, "Sponsors.NotOpen", message)
}

/// Whether the administrator has changed or removed the fee waiver's `group`.
pub fn is_overruled(group: Option<&Group>, sponsorship: &Sponsorship) -> bool {
	!group.is_some_and(|group| {
		group.manager.is_none()
			&& group.capacity == sponsorship.places
			&& group.policy.as_ref() == Some(&sponsorship.policy)
	})
}

/// Objects if it has.
pub async fn require_intact(desk: &Desk, name: &Name, sponsorship: &Sponsorship) -> Result<()> {
	let group = registry::find_group(&desk.block, name).await?;
	let message = format!(
		"The chain's operator has changed the group {name}, so its sponsor can only revoke, dismiss \
		 and close; ask the operator, or create another group."
	);
	desk.require(!is_overruled(group.as_ref(), sponsorship), "Sponsors.Overruled", message)
}
