//! A sponsorship that a command needs.

use crate::operator::{order::Desk, registry::Name};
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
