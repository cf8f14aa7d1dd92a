//! `tollfree clear-agent` and `end-login`.

use super::order::{Order, Target};
use crate::{context::Context, reputation};
use pallet_bandwidth_reputation::{types::Agent, AgentStatus};
use tollfree_client::{gate::live_login, Call, Result};

pub async fn clear_agent(context: &Context, target: Target) -> Result<()> {
	let (who, desk) = target.open(context).await?;
	let agent: Option<Agent<u128, u32>> =
		desk.block.entry(reputation::PALLET, "Agents", &who).await?;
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
	let call = Call::new(reputation::PALLET, "clear_agent", &who);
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
