//! `tollfree quota`.

use crate::{
	amounts::{Amounts, Span},
	context::Context,
	output::{plural, to_hex},
};
use clap::Args;
use serde::Serialize;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{chain::Moment, gate::live_login, key::parse_address, member, Block, Result};

#[derive(Args)]
pub struct Quota {
	/// The account, as an SS58 address or a 0x public key [default: your own]
	address: Option<String>,
}

impl Quota {
	pub async fn run(self, context: &Context) -> Result<()> {
		let who = match self.address {
			Some(address) => parse_address(&address)?,
			None => context.key()?.account(),
		};
		let report = Report::read(&context.connect().await?.best().await?, &who).await?;
		context.output().result(&report, &report);
		Ok(())
	}
}

#[derive(Serialize)]
struct Report {
	address: String,
	block: u32,
	member: bool,
	group: Option<String>,
	expires: Option<Moment>,
	quota: Option<Amounts>,
	window: Option<Span>,
	remaining: Amounts,
	next_refill: Option<Moment>,
	full_refill: Option<Moment>,
	suspended_until: Option<Moment>,
	offences: u32,
	forgiven: Option<Moment>,
	needs_login: bool,
	login: Option<Login>,
	not_free: Option<String>,
}

#[derive(Serialize)]
struct Login {
	key: String,
	expires: Moment,
}

impl Report {
	async fn read(block: &Block, who: &AccountId32) -> Result<Self> {
		let status = member::status(block, who).await?;
		let login = match live_login(block, who).await? {
			Some(it) => Some(Login { key: to_hex(it.key), expires: block.moment(it.expires_at)? }),
			None => None,
		};
		let moment = |number: Option<u32>| number.map(|it| block.moment(it)).transpose();
		let (membership, policy) = (status.membership.as_ref(), status.policy.as_ref());
		let group = membership.and_then(|it| it.group.as_ref());
		Ok(Self {
			address: who.to_string(),
			block: block.number(),
			member: membership.is_some(),
			group: group.map(|name| String::from_utf8_lossy(name).into_owned()),
			expires: moment(membership.and_then(|it| it.expires_at))?,
			quota: policy.map(|policy| policy.quota.into()),
			window: policy.map(|policy| policy.window.into()),
			remaining: status.remaining.into(),
			next_refill: moment(status.next_refill)?,
			full_refill: moment(status.full_refill)?,
			suspended_until: moment(status.suspended_until)?,
			offences: status.offences,
			forgiven: moment(status.forgiven_at)?,
			needs_login: policy.is_some_and(|policy| policy.needs_login),
			login,
			not_free: status.not_free.map(|reason| format!("{reason:?}")),
		})
	}
}

impl fmt::Display for Report {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "{} at block {}", self.address, self.block)?;
		let mut row = |name: &str, text: String| write!(f, "\n  {name:<11}{text}");

		if self.member {
			let group = self.group.as_ref().map(|name| format!("of {name:?}"));
			let until = self.expires.map(|moment| format!(" until {moment}")).unwrap_or_default();
			row("Member", format!("{}{until}", group.as_deref().unwrap_or("of no group")))?;
		} else {
			row("Member", "no; `tollfree join` gets a free quota".into())?;
		}
		if let Some(until) = self.suspended_until {
			row("Suspended", format!("until {until}"))?;
		}
		if let (Some(all), Some(window)) = (&self.quota, &self.window) {
			let left = &self.remaining;
			let share = |left: u64, all: u64| (u128::from(left) * 100).checked_div(all.into());
			let weight =
				share(left.ref_time, all.ref_time).min(share(left.proof_size, all.proof_size));
			let text = format!(
				"{} of {}, {} of {} bytes, {}% of the weight",
				left.transactions,
				plural(all.transactions, "transaction"),
				left.bytes,
				all.bytes,
				weight.unwrap_or(0),
			);
			row("Left", text)?;
			row("Window", format!("{}, {}", window.kind, plural(window.blocks, "block")))?;
		}
		if let Some(next) = self.next_refill.filter(|next| Some(*next) != self.full_refill) {
			row("Refills", format!("from {next}"))?;
		}
		if let Some(full) = self.full_refill {
			row("Full", format!("at {full}"))?;
		}
		if let Some(forgiven) = self.forgiven {
			row("Offences", format!("{}, forgiven at {forgiven}", self.offences))?;
		}
		match &self.login {
			Some(login) => row("Login", format!("live until {}", login.expires)),
			None if self.needs_login => {
				row("Login", "none, so nothing is free; run `tollfree login`".into())
			},
			None => row("Login", "none".into()),
		}
	}
}
