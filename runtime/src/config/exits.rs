//! The exits pallet, and where it meets the others: its agents and voters are the reputation
//! pallet's, its scores and strikes go there, and its calls have passes.

use crate::{
	AccountId, Balance, Balances, Exits, ExitsConfig, Reputation, Runtime, RuntimeCall,
	RuntimeHoldReason, HOURS, MINUTES, UNIT,
};
use alloc::vec::Vec;
use frame_support::{parameter_types, traits::Contains, weights::Weight};
use frame_system::EnsureRoot;
use pallet_exits::{weights::SubstrateWeight, OnAudits, Parameters};
use pallet_fee_waiver::{Pass, Passes, Room};
use sp_runtime::{transaction_validity::InvalidTransaction, Perbill};

parameter_types! {
	/// A relay bonds what a voter does.
	pub const PublicParameters: Parameters<Balance> = Parameters::public(100 * UNIT);
}

impl pallet_exits::Config for Runtime {
	type RuntimeHoldReason = RuntimeHoldReason;
	type Currency = Balances;
	type AdminOrigin = EnsureRoot<AccountId>;
	type Agents = Agents;
	type Voters = Voters;
	type Randomness = pallet_babe::ParentBlockRandomness<Runtime>;
	type OnAudits = FeedReputation;
	type DefaultParameters = PublicParameters;
	type WeightInfo = SubstrateWeight<Runtime>;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = super::benchmarking::Audits;
}

/// The registered agents that are neither caught nor leaving. Their deposit pays for a listing.
pub struct Agents;

impl Contains<AccountId> for Agents {
	fn contains(who: &AccountId) -> bool {
		Reputation::is_agent(who)
	}
}

/// The voters in the pool of witnesses.
pub struct Voters;

impl Contains<AccountId> for Voters {
	fn contains(who: &AccountId) -> bool {
		Reputation::is_voter(who)
	}
}

/// Makes audits count in the reputation pallet.
pub struct FeedReputation;

impl OnAudits<AccountId> for FeedReputation {
	/// One step of an exit's score is worth more than a passed check, which is all that checks can
	/// add on this chain. So they can break a tie between exits, and no more.
	fn on_score(exit: &AccountId, score: u32) {
		let step = Reputation::parameters().points.agent.saturating_add(1);
		Reputation::set_audit_points(exit, step.saturating_mul(score.into()));
	}

	fn on_withheld(voter: &AccountId) {
		Reputation::strike(voter);
	}
}

/// An announcement ranks like a member who has used half of its quota.
const ANNOUNCEMENT_RANK: u32 = Perbill::from_percent(50).deconstruct();

/// Lets announcements, commitments and reports go free, in the members' room. The last two have a
/// deadline and go before all members. Only voters have them, once a round, so they need no room
/// of their own.
pub struct AuditPasses;

impl Passes<AccountId, RuntimeCall> for AuditPasses {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::Exits(call) = call else { return Ok(None) };
		Ok(Exits::check_pass(who, call)?.map(|pass| Pass {
			room: Room::Members,
			priority: if pass.urgent { u32::MAX } else { ANNOUNCEMENT_RANK },
			tag: pass.tag,
			longevity: pass.longevity,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		match call {
			RuntimeCall::Exits(call) => Exits::pass_weight(call),
			_ => Weight::zero(),
		}
	}
}

/// Rounds so short, and so few samples, that four voters rank the exits in a minute and a half.
pub fn dev_genesis(relays: Vec<AccountId>) -> ExitsConfig {
	let parameters = Parameters {
		round_length: 16,
		entropy_blocks: 2,
		min_samples: 3,
		sample_lifetime: HOURS,
		unbond_period: 10 * MINUTES,
		..PublicParameters::get()
	};
	ExitsConfig { parameters, relays }
}
