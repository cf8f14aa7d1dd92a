//! The fee waiver: which calls can be free, and how large the free lane is.

pub use super::{
	call_kind::CallKind,
	groups::{graduates, newcomers, GRADUATES, NEWCOMERS},
	load::{extensions, load_of, overhead, transaction_limit},
};

use super::{
	exits::AuditPasses,
	login_gate::{LoggedIn, PuzzlePasses, PuzzleRoom},
	reputation::{self, SeatPasses, SeatRoom},
	sponsors::InvitationPasses,
};
use crate::{AccountId, FeeWaiver, Runtime, RuntimeCall, System};
use codec::Encode;
use frame_support::{parameter_types, traits::ConstU32, weights::Weight};
use frame_system::EnsureRoot;
use pallet_fee_waiver::{ClassifyCall, Pass, Passes, Room, Shape, WeightInfo};
use sp_runtime::{transaction_validity::InvalidTransaction, MultiAddress, Perbill};

/// Sorts calls into [`CallKind`]s. What it does not name is never free.
pub struct Classifier;

impl ClassifyCall<CallKind, AccountId, RuntimeCall> for Classifier {
	fn classify(call: &RuntimeCall) -> Shape<'_, CallKind, AccountId, RuntimeCall> {
		use frame_system::Call::{remark, remark_with_event};
		use pallet_balances::Call::{transfer_all, transfer_allow_death, transfer_keep_alive};
		use pallet_fee_waiver::Call::{admit, remove};
		use pallet_sponsors::Call::{invite, revoke};
		use pallet_utility::Call::{batch, batch_all, force_batch};

		let plain = |kind| Shape::Plain { kind, recipient: None };
		match call {
			RuntimeCall::System(remark { .. } | remark_with_event { .. }) => {
				plain(CallKind::Remark)
			},
			RuntimeCall::Balances(
				transfer_allow_death { dest: MultiAddress::Id(to), .. }
				| transfer_keep_alive { dest: MultiAddress::Id(to), .. }
				| transfer_all { dest: MultiAddress::Id(to), .. },
			) => Shape::Plain { kind: CallKind::Transfer, recipient: Some(to.clone()) },
			RuntimeCall::Utility(batch { calls } | batch_all { calls } | force_batch { calls }) => {
				Shape::Batch { kind: CallKind::Batch, calls }
			},
			RuntimeCall::FeeWaiver(admit { .. } | remove { .. })
			| RuntimeCall::Sponsors(invite { .. } | revoke { .. }) => plain(CallKind::ManageGroup),
			RuntimeCall::Reputation(call) => reputation::kind(call).map_or(Shape::Unknown, plain),
			_ => Shape::Unknown,
		}
	}
}

/// Lets a member leave for free, also when it is suspended or out of quota. It holds once per
/// window, or a manager could admit the same keys over and over for their free departures.
pub struct LeavePass;

impl Passes<AccountId, RuntimeCall> for LeavePass {
	fn check(who: &AccountId, call: &RuntimeCall) -> Result<Option<Pass>, InvalidTransaction> {
		let may_leave = is_leave(call)
			&& FeeWaiver::membership(who).is_some()
			&& !FeeWaiver::has_left_lately(who);
		Ok(may_leave.then(|| Pass {
			room: Room::Members,
			priority: 0,
			tag: (b"fee-waiver/leave", who).encode(),
			longevity: u64::MAX,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		if is_leave(call) {
			// The history that it also reads is shorter than a record.
			Weights::membership().saturating_mul(2)
		} else {
			Weight::zero()
		}
	}
}

fn is_leave(call: &RuntimeCall) -> bool {
	matches!(call, RuntimeCall::FeeWaiver(pallet_fee_waiver::Call::leave {}))
}

parameter_types! {
	pub const LaneShare: Perbill = Perbill::from_percent(60);
}

type Weights = pallet_fee_waiver::weights::SubstrateWeight<Runtime>;

impl pallet_fee_waiver::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type BlockNumberProvider = System;
	type CallKind = CallKind;
	type Classifier = Classifier;
	type Passes = (SeatPasses, (PuzzlePasses, (AuditPasses, (InvitationPasses, LeavePass))));
	type LoggedIn = LoggedIn;
	type LaneShare = LaneShare;
	type SeatRoom = SeatRoom;
	type PuzzleRoom = PuzzleRoom;
	type MaxPending = ConstU32<6>;
	type MaxBatchDepth = ConstU32<3>;
	type WeightInfo = Weights;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = super::benchmarking::FreeCalls;
}
