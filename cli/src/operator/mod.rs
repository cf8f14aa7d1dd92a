//! The commands of those who run a chain or a group. Each one's documentation is its `--help`.

pub mod dispatch;
pub mod registry;

mod group;
mod invite;
mod member;
mod order;
mod origin;
mod plan;
mod policy;
mod relay;
mod remedy;
mod roll;
mod sponsor;
mod units;
mod validator;
mod voter;

pub use units::Period;

use crate::context::Context;
use clap::Subcommand;
use tollfree_client::Result;

#[derive(Subcommand)]
pub enum Command {
	/// Create, change, show and remove groups
	#[command(subcommand)]
	Group(Box<group::Command>),
	/// Show and set the default policy, or an account's override
	#[command(subcommand)]
	Policy(Box<policy::Command>),
	/// Admit, remove and pardon members, and list them and their suspensions
	#[command(subcommand)]
	Member(member::Command),
	/// List and govern the plans that sponsors can buy places of
	#[command(subcommand)]
	Plan(plan::Command),
	/// Stake for a group of your own, whose members send for free
	#[command(subcommand)]
	Sponsor(sponsor::Command),
	/// Make, list and revoke the codes by which people join a group that you sponsor or manage
	#[command(subcommand)]
	Invite(invite::Command),
	/// Govern the web origins that bandwidth checks may name
	#[command(subcommand)]
	Origin(origin::Command),
	/// Govern the witnesses who vote in bandwidth checks
	#[command(subcommand)]
	Voter(voter::Command),
	/// Govern who may be a relay, or bond this account as one
	#[command(subcommand)]
	Relay(relay::Command),
	/// Govern who authors and finalises blocks
	#[command(subcommand)]
	Validator(validator::Command),
	/// Clear an agent that was caught tampering; it starts again from zero, not vetted
	#[command(after_help = "Example: tollfree clear-agent ADDRESS --key-file sudo.key")]
	ClearAgent(order::Target),
	/// End an account's login, so that it can log in again
	#[command(after_help = "Example: tollfree end-login ADDRESS --key-file sudo.key")]
	EndLogin(order::Target),
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		match self {
			Self::Group(command) => command.run(context).await,
			Self::Policy(command) => command.run(context).await,
			Self::Member(command) => command.run(context).await,
			Self::Plan(command) => command.run(context).await,
			Self::Sponsor(command) => command.run(context).await,
			Self::Invite(command) => command.run(context).await,
			Self::Origin(command) => command.run(context).await,
			Self::Voter(command) => command.run(context).await,
			Self::Relay(command) => command.run(context).await,
			Self::Validator(command) => command.run(context).await,
			Self::ClearAgent(target) => remedy::clear_agent(context, target).await,
			Self::EndLogin(target) => remedy::end_login(context, target).await,
		}
	}
}
