//! `tollfree clear-agent` and `end-login`.

use super::{
	order::{Order, Target},
	REPUTATION,
};
use crate::{commands::login::live_login, Call, Context, Result};
use pallet_bandwidth_reputation::{types::Agent, AgentStatus};

pub async fn clear_agent(context: &Context, target: Target) -> Result<()> {
	let (who, desk) = target.open(context).await?;
	let agent: Option<Agent<u128, u32>> = desk.block.entry(REPUTATION, "Agents", &who).await?;
	desk.require(
		agent.is_some(),
		"Reputation.UnknownAgent",
		format!("{who} is not a registered agent; check the address."),
	)?;
	desk.require(
		agent.is_none_or(|agent| agent.status == AgentStatus::Caught),
		"Reputation.NotCaught",
		format!("The agent {who} is not caught; check the address."),
	)?;
	let call = Call::new(REPUTATION, "clear_agent", &who);
	desk.enact(Order::new([call], format!("Cleared the agent {who}"))).await
}

pub async fn end_login(context: &Context, target: Target) -> Result<()> {
	let (who, desk) = target.open(context).await?;
	desk.require(
		live_login(&desk.block, &who).await?.is_some(),
		"LoginGate.NotLoggedIn",
		format!("{who} has no live login; check the address."),
	)?;
	let call = Call::new("LoginGate", "end_login", &who);
	desk.enact(Order::new([call], format!("Ended the login of {who}"))).await
}
