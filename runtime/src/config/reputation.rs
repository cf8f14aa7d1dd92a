//! The reputation pallet, and where it meets the fee waiver: a seat is a pass, and proven
//! bandwidth earns membership.

use super::{
	call_kind::CallKind,
	groups::{graduates, newcomers},
	load::overhead,
	login_gate::NewcomerLifetime,
};
use crate::{
	AccountId, Balances, BlockNumber, FeeWaiver, LoginGate, Reputation, ReputationConfig, Runtime,
	RuntimeCall, RuntimeHoldReason, Signature, System, DAYS, HOURS, MINUTES, UNIT,
};
use alloc::{vec, vec::Vec};
use codec::{Encode, MaxEncodedLen};
use frame_support::{
	traits::{ConstU32, Defensive, Get},
	weights::Weight,
};
use frame_system::EnsureRoot;
use pallet_bandwidth_reputation::{
	format::{proof::Proof, CheckId},
	weights::SubstrateWeight,
	Call, Graduation, OnProvenWork, OpenChecks, Parameters, WeightInfo,
};
use pallet_fee_waiver::{Load, Membership, Pass, Passes, Places, Room};
use sp_runtime::{traits::Verify, transaction_validity::InvalidTransaction, Perbill};

/// The draws of sixteen checks of the dev chain's size, or of five with 16 voting seats and 2 for
/// newcomers. As many answers fit a block.
const MAX_OPEN_SEATS: u32 = 96;

/// The proven bytes that extend a newcomer's membership by a whole lifetime. Fewer earn their share.
const BYTES_PER_LIFETIME: u64 = 128 * 1024;

type Weights = SubstrateWeight<Runtime>;

impl pallet_bandwidth_reputation::Config for Runtime {
	type RuntimeHoldReason = RuntimeHoldReason;
	type Currency = Balances;
	type AdminOrigin = EnsureRoot<AccountId>;
	type Signature = Signature;
	type Signer = <Signature as Verify>::Signer;
	type Randomness = pallet_babe::ParentBlockRandomness<Runtime>;
	type OnProvenWork = RewardNewcomers;
	type ReceiptLifetime = ConstU32<{ 10 * MINUTES }>;
	type HalfLife = ConstU32<{ 7 * DAYS }>;
	type MaxOpenChecks = ConstU32<16>;
	type MaxOpenSeats = ConstU32<MAX_OPEN_SEATS>;
	type MaxOrigins = ConstU32<256>;
	const CHECK_CAP: Option<u32> = Some(1);
	const REFUSE_CAUGHT: bool = true;
	type WeightInfo = Weights;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = super::benchmarking::Checks;
}

/// Lets a seat's commitment, abstention and proof go free.
pub struct SeatPasses;

impl Passes<AccountId, RuntimeCall> for SeatPasses {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let RuntimeCall::Reputation(call) = call else { return Ok(None) };
		Ok(Reputation::seat_pass(who, call)?.map(|seat| {
			let blocks_left = seat.deadline.saturating_sub(System::block_number());
			Pass {
				room: Room::Seats,
				// The nearest deadline goes first. A priority that rose with time would let an answer
				// that is sent again evict the first, whose nonce it then waits for.
				priority: u32::MAX.saturating_sub(seat.deadline),
				tag: (b"Reputation", seat.check, seat.proving, who).encode(),
				longevity: u64::from(blocks_left).saturating_add(1),
			}
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		match call {
			RuntimeCall::Reputation(call) => Reputation::seat_pass_weight(call),
			_ => Weight::zero(),
		}
	}

	/// A check that opens in this block draws its seats in a later one. Only weight is lent: members
	/// have bytes enough for short transactions, and more would only grow the chain.
	fn idle_seat_room() -> Load {
		let open = OpenChecks::<Runtime>::get();
		let idle = open.iter().fold(MAX_OPEN_SEATS, |idle, check| idle.saturating_sub(check.seats));
		Load { length: 0, ..longest_answer().saturating_mul(idle) }
	}
}

/// Room for the longest proof from every seat that one block can draw. If more are due at once,
/// the nearest deadlines go first, and the seats of all open checks need three blocks.
pub struct SeatRoom;

impl Get<Load> for SeatRoom {
	fn get() -> Load {
		longest_answer().saturating_mul(MAX_OPEN_SEATS)
	}
}

fn longest_answer() -> Load {
	let overhead = overhead();
	// The pallet's index, the call's index, and the arguments.
	let call_length = <(u8, u8, CheckId, Proof)>::max_encoded_len();
	let call_length = u32::try_from(call_length).unwrap_or(u32::MAX);
	// A transaction's length also counts as proof size.
	let weight = Weights::prove()
		.max(Weights::commit())
		.max(Weights::doubt())
		.saturating_add(Weights::seat_pass())
		.saturating_add(overhead.weight)
		.saturating_add_proof_size(call_length.into());
	Load { weight, length: overhead.length.saturating_add(call_length) }
}

/// The kind of a call that a member may make under quota.
pub fn kind(call: &Call<Runtime>) -> Option<CallKind> {
	match call {
		Call::open_check { .. }
		| Call::open_decoy_check { .. }
		| Call::open_duplicate_check { .. }
		| Call::queue_check { .. }
		| Call::reopen_check { .. } => Some(CallKind::OpenCheck),
		Call::join_pool {} | Call::leave_pool {} => Some(CallKind::Witness),
		_ => None,
	}
}

/// Moves a graduate from the newcomers' group to the graduates', and extends the membership of any
/// other newcomer who proves bandwidth, which is then displaced last. Members of other groups keep what governance gave them.
pub struct RewardNewcomers;

impl OnProvenWork<AccountId> for RewardNewcomers {
	fn on_proven_work(who: &AccountId, bytes: u64, graduated: bool) {
		let Some(membership) = FeeWaiver::membership(who) else { return };
		if membership.group != Some(newcomers()) {
			return;
		}
		// If the graduates' group is full, the next proven check tries again.
		let has_room = |places: Places| places.taken < places.capacity;
		let earned = if graduated && FeeWaiver::places(&graduates()).is_some_and(has_room) {
			Membership { group: Some(graduates()), expires_at: None }
		} else {
			LoginGate::note_proven(who);
			let lifetime = NewcomerLifetime::get();
			let extension = Perbill::from_rational(bytes, BYTES_PER_LIFETIME).mul_floor(lifetime);
			let latest = System::block_number().saturating_add(lifetime);
			let extend = |at: BlockNumber| at.saturating_add(extension).min(latest).max(at);
			Membership { expires_at: membership.expires_at.map(extend), ..membership }
		};
		let _ = FeeWaiver::set_membership(who, earned)
			.defensive_proof("the member keeps its place, or takes one that is free");
	}

	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(who: &AccountId) {
		super::benchmarking::make_returning_newcomer(who);
	}
}

/// Phases and epochs so short that a check takes 11 blocks and two checks graduate a newcomer.
pub fn dev_genesis(witnesses: Vec<AccountId>, agents: Vec<AccountId>) -> ReputationConfig {
	const KIB: u64 = 1024;
	ReputationConfig {
		parameters: Parameters {
			voting_seats: 4,
			newcomer_seats: 2,
			entropy_blocks: 3,
			commit_period: 25,
			prove_period: 15,
			reopen_period: 10 * MINUTES,
			max_checks_per_client: 4,
			max_checks_per_origin: 8,
			epoch_length: 10,
			graduation: Graduation {
				byte_cost: 1,
				threshold: u128::from(512 * KIB),
				min_bytes: 256 * KIB,
				min_epochs: 2,
				min_checks: 2,
				epoch_byte_cap: 1024 * KIB,
			},
			bar_period: MINUTES,
			newcomer_term: HOURS,
			unbond_period: 10 * MINUTES,
			voter_bond: 100 * UNIT,
			agent_deposit: 10 * UNIT,
			..Default::default()
		},
		origins: vec!["http://127.0.0.1:8088".into()],
		voters: witnesses,
		agents,
	}
}
