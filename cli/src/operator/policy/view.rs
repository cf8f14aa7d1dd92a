//! A policy as text and as JSON.

use super::kinds::{as_flag, Kinds};
use crate::{
	amounts::{Amounts, Span},
	operator::{
		registry::Policy,
		units::{describe, describe_ref_time},
	},
	output::plural,
};
use pallet_fee_waiver::{Penalty, Recipients};
use serde::Serialize;
use std::{fmt, time::Duration};
use tollfree_client::{Block, Result};

/// Every field of a policy. It displays as rows, each after a line break.
#[derive(Serialize)]
pub struct View {
	quota: Amounts,
	window: Span,
	max_transaction: Largest,
	calls: Vec<String>,
	recipients: Audience,
	penalty: Sanction,
	forgive_after: u32,
	needs_login: bool,
	#[serde(skip)]
	block_time: Duration,
}

#[derive(Serialize)]
struct Largest {
	bytes: u32,
	ref_time: u64,
	proof_size: u64,
}

#[derive(Serialize)]
struct Audience {
	kind: &'static str,
	addresses: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Sanction {
	kind: &'static str,
	suspension: Option<u32>,
	max_suspension: Option<u32>,
}

impl View {
	pub fn new(block: &Block, policy: &Policy) -> Result<Self> {
		let (kinds, largest) = (Kinds::read(block)?, policy.max_transaction);
		let (audience, addresses) = match &policy.recipients {
			Recipients::Anyone => ("anyone", None),
			Recipients::Members => ("members", None),
			Recipients::OwnGroup => ("own_group", None),
			Recipients::Only(list) => {
				("only", Some(list.iter().map(|it| it.to_string()).collect()))
			},
		};
		let (penalty, suspension, max_suspension) = match policy.penalty {
			Penalty::None => ("none", None, None),
			Penalty::SharedReset => ("shared_reset", None, None),
			Penalty::Fixed(length) => ("fixed", Some(length), None),
			Penalty::Escalating { base, cap } => ("escalating", Some(base), Some(cap)),
		};
		Ok(Self {
			quota: policy.quota.into(),
			window: policy.window.into(),
			max_transaction: Largest {
				bytes: largest.length,
				ref_time: largest.weight.ref_time(),
				proof_size: largest.weight.proof_size(),
			},
			calls: policy.calls.iter().map(|index| kinds.name(*index)).collect(),
			recipients: Audience { kind: audience, addresses },
			penalty: Sanction { kind: penalty, suspension, max_suspension },
			forgive_after: policy.forgive_after,
			needs_login: policy.needs_login,
			block_time: block.block_time()?,
		})
	}

	/// The quota and its window, in a few words.
	pub fn summary(&self) -> String {
		let window = describe(self.window.blocks, self.block_time);
		let count = plural(self.quota.transactions, "transaction");
		format!("{count} per {} window of {window}", self.window.kind)
	}
}

impl fmt::Display for View {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		let mut row = |name: &str, text: String| write!(f, "\n  {name:<12}{text}");
		let time = |blocks| describe(blocks, self.block_time);
		let load = |bytes: u32, ref_time, proof_size: u64| {
			let ref_time = describe_ref_time(ref_time);
			format!("{bytes} bytes, ref time {ref_time}, proof size {proof_size}")
		};
		let Self { quota, max_transaction: largest, recipients, penalty, .. } = self;

		row("Quota", self.summary())?;
		row("Totals", load(quota.bytes, quota.ref_time, quota.proof_size))?;
		row("Largest", load(largest.bytes, largest.ref_time, largest.proof_size))?;
		row("Calls", self.calls.iter().map(|it| as_flag(it)).collect::<Vec<_>>().join(", "))?;
		let list = recipients.addresses.as_ref().map(|list| format!(" {}", list.join(", ")));
		row("Recipients", as_flag(recipients.kind) + &list.unwrap_or_default())?;
		let lengths = match (penalty.suspension, penalty.max_suspension) {
			(Some(base), Some(cap)) => format!(", from {} up to {}", time(base), time(cap)),
			(Some(length), None) => format!(", {}", time(length)),
			(None, _) => String::new(),
		};
		row("Penalty", as_flag(penalty.kind) + &lengths)?;
		row("Forgiven", format!("{} after a suspension ends", time(self.forgive_after)))?;
		row("Login", if self.needs_login { "needed" } else { "not needed" }.into())
	}
}
