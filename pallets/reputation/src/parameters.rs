//! What governance sets.

use crate::{rules::graduation::Graduation, BalanceOf, Config, Error};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{ensure, traits::Get};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::traits::Zero;

/// The most seats in one check, voting or not.
pub const MAX_SEATS: u32 = 32;

/// The fewest blocks whose randomness a draw may mix.
pub const MIN_ENTROPY_BLOCKS: u32 = 2;

/// The shortest phase. A witness sees a phase's first block only once that is sealed.
pub const MIN_PHASE_BLOCKS: u32 = 2;

/// The blocks that newcomers have to answer in, after the last voter.
pub const NEWCOMER_GRACE: u32 = 4;

/// How scores move, in points.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Deserialize,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	Serialize,
	TypeInfo
)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Points {
	/// An agent's gain for a passed check.
	pub agent: u64,
	/// Each agent's gain when two receipts agree.
	pub agreement: u64,
	/// A client's gain for a check that was not inconclusive.
	pub client: u64,
	/// A witness's gain for proving what the quorum proved.
	pub witness: u64,
	/// A witness's loss for a false proof or an absence.
	pub penalty: u64,
	/// The most that an account gains in one role in one epoch.
	pub epoch_cap: u64,
}

/// The governed parameters. Periods are in blocks.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Deserialize,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	Serialize,
	TypeInfo
)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Parameters<Balance> {
	/// n: the voting seats of a check.
	pub voting_seats: u32,
	/// The most extra seats that a check gives to newcomers.
	pub newcomer_seats: u32,
	/// How many blocks' randomness each draw mixes.
	pub entropy_blocks: u32,
	/// How long witnesses have to download and commit.
	pub commit_period: u32,
	/// How long they have to prove.
	pub prove_period: u32,
	/// How long an inconclusive check can be reopened.
	pub reopen_period: u32,
	/// The most open checks with which a client can open another, other than through the queue.
	pub max_checks_per_client: u32,
	/// The most open checks on one origin.
	pub max_checks_per_origin: u32,
	/// The length of an epoch, for the caps and for graduation.
	pub epoch_length: u32,
	/// How scores move.
	pub points: Points,
	/// What graduation takes.
	pub graduation: Graduation,
	/// The strikes that remove a witness from the pool.
	pub max_strikes: u32,
	/// How long such a witness is barred from the pool.
	pub bar_period: u32,
	/// How long a newcomer stays in the pool without proven bytes.
	pub newcomer_term: u32,
	/// How long the record of a witness outside the pool is kept, unless it may vote.
	pub record_lifetime: u32,
	/// How long a bond stays held after `unbond`.
	pub unbond_period: u32,
	/// What a graduate puts on hold to vote.
	pub voter_bond: Balance,
	/// What an agent puts on hold to register.
	pub agent_deposit: Balance,
}

/// A starting point for a public chain with two-second blocks. The two amounts are placeholders:
/// only the chain knows what its token is worth.
impl<Balance: From<u32>> Default for Parameters<Balance> {
	fn default() -> Self {
		const HOUR: u32 = 1_800;
		const DAY: u32 = 24 * HOUR;
		const GIB: u64 = 1 << 30;
		Self {
			voting_seats: 16,
			newcomer_seats: 2,
			entropy_blocks: 8,
			commit_period: 150,
			prove_period: 30,
			reopen_period: HOUR,
			max_checks_per_client: 1,
			max_checks_per_origin: 12,
			epoch_length: DAY,
			points: Points {
				agent: 100,
				agreement: 10,
				client: 20,
				witness: 50,
				penalty: 150,
				epoch_cap: 1_000,
			},
			graduation: Graduation {
				byte_cost: 1,
				threshold: u128::from(5 * GIB),
				min_bytes: GIB,
				min_epochs: 3,
				min_checks: 10,
				epoch_byte_cap: GIB,
			},
			max_strikes: 3,
			bar_period: DAY,
			newcomer_term: DAY,
			record_lifetime: 30 * DAY,
			unbond_period: 7 * DAY,
			voter_bond: 1_000_000_000u32.into(),
			agent_deposit: 1_000_000_000u32.into(),
		}
	}
}

/// Names the first thing that is wrong with `p`.
pub(crate) fn validate<T: Config>(p: &Parameters<BalanceOf<T>>) -> Result<(), Error<T>> {
	ensure!(p.voting_seats > 0, Error::<T>::ZeroVotingSeats);
	let seats = p.voting_seats.saturating_add(p.newcomer_seats);
	ensure!(seats <= MAX_SEATS.min(T::MaxOpenSeats::get()), Error::<T>::TooManySeats);
	ensure!(p.entropy_blocks >= MIN_ENTROPY_BLOCKS, Error::<T>::TooFewEntropyBlocks);
	ensure!(p.commit_period.min(p.prove_period) >= MIN_PHASE_BLOCKS, Error::<T>::PhaseTooShort);
	ensure!(p.epoch_length > 0, Error::<T>::ZeroEpochLength);
	let periods =
		[p.reopen_period, p.bar_period, p.newcomer_term, p.record_lifetime, p.unbond_period];
	ensure!(!periods.contains(&0), Error::<T>::ZeroPeriod);
	ensure!(p.max_checks_per_client.min(p.max_checks_per_origin) > 0, Error::<T>::ZeroCheckLimit);
	ensure!(p.max_strikes > 0, Error::<T>::ZeroStrikes);

	let Points { agent, agreement, client, witness, epoch_cap, .. } = p.points;
	let largest_gain = agent.max(agreement).max(client).max(witness);
	ensure!(epoch_cap >= largest_gain.max(1), Error::<T>::CapBelowGain);

	let rule = &p.graduation;
	let factors = [rule.byte_cost, rule.min_bytes, rule.epoch_byte_cap];
	ensure!(
		!factors.contains(&0) && rule.threshold > 0 && rule.min_epochs.min(rule.min_checks) > 0,
		Error::<T>::ZeroGraduationTerm
	);
	ensure!(!p.voter_bond.is_zero() && !p.agent_deposit.is_zero(), Error::<T>::ZeroDeposit);
	Ok(())
}
