//! A policy's fields as options, and how they change a policy.

use super::kinds::Kinds;
use crate::operator::{
	order::{parse_addresses, Desk},
	registry::{self, Name, Policy},
	units::{self, Period},
};
use clap::{value_parser, Args, ValueEnum};
use pallet_fee_waiver::{
	Penalty, PolicyFault, Quota, Recipients, Window, MAX_CALL_KINDS, MAX_RECIPIENTS,
};
use sp_runtime::AccountId32;
use std::{collections::BTreeSet, time::Duration};
use tollfree_client::{Error, Kind, Result};

#[derive(Args, Default, PartialEq)]
#[group(id = "policy")]
#[command(next_help_heading = "Policy (a DURATION is blocks, or a time such as 90m)")]
pub struct Edit {
	/// Start from a copy of this group's policy
	#[arg(long, value_name = "GROUP")]
	like: Option<Name>,
	/// Free transactions per window
	#[arg(long, value_name = "COUNT", value_parser = value_parser!(u32).range(1..))]
	transactions: Option<u32>,
	/// For how long a transaction counts against the quota
	#[arg(long, value_name = "DURATION")]
	window: Option<Period>,
	/// How usage ends
	#[arg(long, value_name = "KIND")]
	window_kind: Option<WindowKind>,
	/// The kinds of call that are free, such as remark,transfer,batch,open-check,witness or
	/// manage-group
	#[arg(long, value_name = "KINDS", value_delimiter = ',')]
	calls: Vec<String>,
	/// To whom free calls may send something: anyone, members, own-group, or addresses with commas
	/// between them
	#[arg(long, value_name = "WHO", value_delimiter = ',')]
	recipients: Vec<String>,
	/// What follows the first transaction beyond the quota
	#[arg(long, value_name = "KIND")]
	penalty: Option<PenaltyKind>,
	/// The length of a fixed suspension, or of the first of escalating ones
	#[arg(long, value_name = "DURATION")]
	suspension: Option<Period>,
	/// The longest of escalating suspensions
	#[arg(long, value_name = "DURATION")]
	max_suspension: Option<Period>,
	/// How long after a suspension offences are forgiven
	#[arg(long, value_name = "DURATION")]
	forgive_after: Option<Period>,
	/// Whether transactions are free only with a live login
	#[arg(long, value_name = "BOOL")]
	needs_login: Option<bool>,
	/// The longest free transaction, such as 4KiB
	#[arg(long, value_name = "SIZE", value_parser = units::size::<u32>)]
	max_bytes: Option<u32>,
	/// The most execution time of a free transaction: picoseconds, or a time such as 25ms
	#[arg(long, value_name = "TIME", value_parser = units::ref_time)]
	max_ref_time: Option<u64>,
	/// The largest proof size of a free transaction
	#[arg(long, value_name = "SIZE", value_parser = units::size::<u64>)]
	max_proof_size: Option<u64>,
	/// Free bytes per window
	#[arg(long, value_name = "SIZE", value_parser = units::size::<u32>)]
	bytes: Option<u32>,
	/// Free execution time per window
	#[arg(long, value_name = "TIME", value_parser = units::ref_time)]
	ref_time: Option<u64>,
	/// Free proof size per window
	#[arg(long, value_name = "SIZE", value_parser = units::size::<u64>)]
	proof_size: Option<u64>,
	/// Make those three totals, unless they are given, enough for --transactions of the largest
	/// size
	#[arg(long)]
	fit_totals: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum WindowKind {
	/// Each transaction counts for one window
	Sliding,
	/// Everyone's usage resets at shared boundaries
	Fixed,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PenaltyKind {
	/// No suspension
	None,
	/// Suspension until the next shared boundary, where a fixed window starts afresh
	SharedReset,
	/// Suspension for --suspension
	Fixed,
	/// Suspension for --suspension × n² at the nth offence, up to --max-suspension
	Escalating,
}

impl Edit {
	/// The options `--calls` and `--recipients` alone.
	pub fn of_scope(calls: Vec<String>, recipients: Vec<String>) -> Self {
		Self { calls, recipients, ..Self::default() }
	}

	/// Whether no option was given.
	pub fn is_empty(&self) -> bool {
		*self == Self::default()
	}

	/// A new group has no totals to keep, so they follow the count and the size that it is given.
	pub fn for_new_group(self) -> Self {
		let resized = self.transactions.or(self.max_bytes).is_some()
			|| self.max_ref_time.or(self.max_proof_size).is_some();
		Self { fit_totals: self.fit_totals || resized, ..self }
	}

	/// The policy that these options make of `current`.
	pub async fn apply(&self, desk: &Desk, current: Option<Policy>) -> Result<Policy> {
		let (block, block_time) = (&desk.block, desk.block.block_time()?);
		let base = match &self.like {
			Some(name) => {
				registry::effective_policy(block, &registry::group(block, name).await?).await?
			},
			None => current,
		};
		let fit_totals = self.fit_totals || base.is_none();
		let base = base.map_or_else(|| self.blank(), Ok)?;

		let mut policy = base.clone();
		self.resize(&mut policy, fit_totals);
		policy.window = self.window(base.window, block_time)?;
		policy.penalty = self.penalty(base.penalty, block_time)?;
		policy.forgive_after =
			blocks(self.forgive_after, block_time)?.unwrap_or(base.forgive_after);
		policy.needs_login = self.needs_login.unwrap_or(base.needs_login);
		policy.recipients = self.recipients()?.unwrap_or(policy.recipients);
		if !self.calls.is_empty() {
			let kinds = Kinds::read(block)?;
			let calls = self.calls.iter().map(|name| kinds.index(name));
			let calls = Vec::from_iter(calls.collect::<Result<BTreeSet<_>>>()?);
			policy.calls = calls.try_into().map_err(|_| too_many("--calls", MAX_CALL_KINDS))?;
		}
		policy.validate().map_err(explain)?;

		if full_totals(&base).fits(base.quota) && !full_totals(&policy).fits(policy.quota) {
			desk.output.note(format_args!(
				"Warning: The totals of bytes and weight are less than {} transactions of the \
				 largest size need; add --fit-totals to raise them.",
				policy.quota.transactions
			));
		}
		Ok(policy)
	}

	/// What a policy is made from where there is none to start from.
	fn blank(&self) -> Result<Policy> {
		let needed = [
			("--transactions", self.transactions.is_some()),
			("--window", self.window.is_some()),
			("--calls", !self.calls.is_empty()),
			("--max-bytes", self.max_bytes.is_some()),
			("--max-ref-time", self.max_ref_time.is_some()),
			("--max-proof-size", self.max_proof_size.is_some()),
		];
		let missing: Vec<_> = needed.iter().filter(|(_, given)| !given).map(|it| it.0).collect();
		if !missing.is_empty() {
			return Err(usage(format!(
				"The chain has no default policy to start from; copy a group's with --like, or add \
				 {}.",
				missing.join(", ")
			)));
		}
		Ok(Policy {
			quota: Default::default(),
			window: Window::Sliding(0),
			max_transaction: Default::default(),
			calls: Default::default(),
			recipients: Recipients::Anyone,
			penalty: Penalty::None,
			forgive_after: 0,
			needs_login: false,
		})
	}

	fn resize(&self, policy: &mut Policy, fit_totals: bool) {
		let largest = &mut policy.max_transaction;
		set(&mut largest.length, self.max_bytes);
		set(largest.weight.ref_time_mut(), self.max_ref_time);
		set(largest.weight.proof_size_mut(), self.max_proof_size);
		set(&mut policy.quota.transactions, self.transactions);
		if fit_totals {
			policy.quota = full_totals(policy);
		}
		set(&mut policy.quota.bytes, self.bytes);
		set(policy.quota.weight.ref_time_mut(), self.ref_time);
		set(policy.quota.weight.proof_size_mut(), self.proof_size);
	}

	fn window(&self, current: Window, block_time: Duration) -> Result<Window> {
		let length = blocks(self.window, block_time)?.unwrap_or(current.length());
		Ok(match (self.window_kind, current) {
			(Some(WindowKind::Fixed), _) | (None, Window::Fixed(_)) => Window::Fixed(length),
			(Some(WindowKind::Sliding), _) | (None, Window::Sliding(_)) => Window::Sliding(length),
		})
	}

	fn penalty(&self, current: Penalty, block_time: Duration) -> Result<Penalty> {
		let (kind, held, held_cap) = match current {
			Penalty::None => (PenaltyKind::None, None, None),
			Penalty::SharedReset => (PenaltyKind::SharedReset, None, None),
			Penalty::Fixed(length) => (PenaltyKind::Fixed, Some(length), None),
			Penalty::Escalating { base, cap } => (PenaltyKind::Escalating, Some(base), Some(cap)),
		};
		let kind = self.penalty.unwrap_or(kind);
		let given = blocks(self.suspension, block_time)?;
		let given_cap = blocks(self.max_suspension, block_time)?;
		let needed = |length: Option<u32>, flag: &str| {
			length.ok_or_else(|| usage(format!("This penalty needs a duration; add {flag}.")))
		};
		match kind {
			PenaltyKind::Escalating => Ok(Penalty::Escalating {
				base: needed(given.or(held), "--suspension")?,
				cap: needed(given_cap.or(held_cap), "--max-suspension")?,
			}),
			_ if given_cap.is_some() => Err(usage(
				"Only an escalating penalty has a --max-suspension; drop that, or use --penalty \
				 escalating.",
			)),
			PenaltyKind::Fixed => needed(given.or(held), "--suspension").map(Penalty::Fixed),
			_ if given.is_some() => Err(usage(
				"This penalty has no --suspension; drop that, or use --penalty fixed or escalating.",
			)),
			PenaltyKind::SharedReset => Ok(Penalty::SharedReset),
			PenaltyKind::None => Ok(Penalty::None),
		}
	}

	fn recipients(&self) -> Result<Option<Recipients<AccountId32>>> {
		let words: Vec<_> = self.recipients.iter().map(String::as_str).collect();
		Ok(Some(match words[..] {
			[] => return Ok(None),
			["anyone"] => Recipients::Anyone,
			["members"] => Recipients::Members,
			["own-group" | "own_group"] => Recipients::OwnGroup,
			_ => {
				let accounts = parse_addresses(&self.recipients).map_err(|_| {
					usage(
						"The value of --recipients has a word or an address that is not valid; \
						 give one of anyone, members and own-group, or only addresses.",
					)
				})?;
				let accounts = accounts.try_into();
				Recipients::Only(accounts.map_err(|_| too_many("--recipients", MAX_RECIPIENTS))?)
			},
		}))
	}
}

/// The quota that holds the policy's count of its largest transactions.
fn full_totals(policy: &Policy) -> Quota {
	let transactions = policy.quota.transactions;
	let all = policy.max_transaction.saturating_mul(transactions);
	Quota { transactions, weight: all.weight, bytes: all.length }
}

fn set<T>(field: &mut T, value: Option<T>) {
	if let Some(value) = value {
		*field = value;
	}
}

fn blocks(period: Option<Period>, block_time: Duration) -> Result<Option<u32>> {
	period.map(|period| period.blocks(block_time)).transpose()
}

fn explain(fault: PolicyFault) -> Error {
	let sentence = match fault {
		PolicyFault::ZeroWindow => "The policy's window has no length; give --window.",
		PolicyFault::ZeroQuota => "Part of the policy's quota is zero; add --fit-totals.",
		PolicyFault::ZeroTransactionLimit => {
			"No transaction is small enough for the policy; give --max-bytes, --max-ref-time and \
			 --max-proof-size."
		},
		PolicyFault::NoCalls => "The policy makes no kind of call free; give --calls.",
		PolicyFault::ZeroSuspension => "The policy's suspension has no length; give --suspension.",
		PolicyFault::CapBelowBase => {
			"The longest suspension would be shorter than the first; raise --max-suspension or \
			 lower --suspension."
		},
		PolicyFault::ZeroCleanPeriod => {
			"A policy with a penalty must say when offences are forgiven; add --forgive-after."
		},
	};
	usage(sentence).with_cause(format!("FeeWaiver.{fault:?}"))
}

fn too_many(flag: &str, most: u32) -> Error {
	usage(format!("A policy lists at most {most} of {flag}; give fewer."))
}

fn usage(sentence: impl Into<String>) -> Error {
	Error::new(Kind::Usage, sentence)
}
