//! `tollfree leave`.

use crate::{
	context::Context,
	operator::registry::{self, Name, PALLET},
	output::cost,
};
use serde_json::json;
use tollfree_client::{member, Call, Error, Kind, Result};

pub async fn run(context: &Context) -> Result<()> {
	let (output, key) = (context.output(), context.key()?);
	let (who, chain) = (key.account(), context.connect().await?);
	// A call that fails still pays its fee.
	let membership = registry::membership(&chain.best().await?, &who).await?.ok_or_else(|| {
		Error::new(
			Kind::Refused,
			"This account is not a member, so has nothing to leave; check the key.",
		)
		.with_cause("FeeWaiver.NotMember")
	})?;

	let waiting = output.progress("Waiting for a block");
	let sent = member::submit(&chain, &key, &Call::new(PALLET, "leave", ())).await;
	let included = sent.map_err(|error| {
		if !error.is("FeeWaiver.CallNotCovered") {
			return error;
		}
		let message = "Leaving is free once in a quota window, and this account has left lately; \
		               wait for that window to pass, or fund it.";
		Error { message: message.into(), ..error }
	})?;
	drop(waiting);

	let (block, fee) = (included.block.number(), included.fee()?);
	let what = membership.group.map_or("the allow list".into(), |name| Name(name).to_string());
	output.result(
		&json!({
			"address": who.to_string(),
			"block": block,
			"transaction": included.hash,
			"fee": fee.to_string(),
		}),
		format_args!("{who} left {what} in block {block}, {}.", cost(fee)),
	);
	Ok(())
}
