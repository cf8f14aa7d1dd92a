//! The fee waiver: which calls can be free, and how large the free lane is.

use super::{
	login_gate::{LoggedIn, PuzzlePasses, PuzzleRoom},
	reputation::{self, SeatPasses, SeatRoom},
	system::RuntimeBlockWeights,
};
use crate::{AccountId, Extensions, FeeWaiver, Runtime, RuntimeCall, System};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{
	dispatch::DispatchClass,
	parameter_types,
	traits::ConstU32,
	weights::{constants::ParityDbWeight, Weight},
};
use frame_system::EnsureRoot;
use pallet_fee_waiver::{
	Accounts, ClassifyCall, GroupName, Load, Pass, Passes, Room, Shape, WaiveFees, WeightInfo,
};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};
use sp_runtime::{
	generic::Era, traits::TransactionExtension, transaction_validity::InvalidTransaction,
	MultiAddress, Perbill,
};

/// The kinds of call that a policy can make free.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
#[derive(Deserialize, Serialize)]
pub enum CallKind {
	/// `system.remark` and `system.remark_with_event`.
	#[codec(index = 0)]
	Remark,
	/// `balances.transfer_allow_death`, `transfer_keep_alive` and `transfer_all`.
	#[codec(index = 1)]
	Transfer,
	/// `utility.batch`, `batch_all` and `force_batch`, if every call inside is free.
	#[codec(index = 2)]
	Batch,
	/// Opening and reopening bandwidth checks.
	#[codec(index = 3)]
	OpenCheck,
	/// Joining and leaving the witness pool.
	#[codec(index = 4)]
	Witness,
	/// `fee_waiver.admit` and `remove`, for a group's manager who has no tokens.
	#[codec(index = 5)]
	ManageGroup,
}

/// Sorts calls into [`CallKind`]s. What it does not name is never free.
pub struct Classifier;

impl ClassifyCall<CallKind, AccountId, RuntimeCall> for Classifier {
	fn classify(call: &RuntimeCall) -> Shape<'_, CallKind, AccountId, RuntimeCall> {
		use frame_system::Call::{remark, remark_with_event};
		use pallet_balances::Call::{transfer_all, transfer_allow_death, transfer_keep_alive};
		use pallet_fee_waiver::Call::{admit, remove};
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
			RuntimeCall::FeeWaiver(admit { .. } | remove { .. }) => plain(CallKind::ManageGroup),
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
			&& Accounts::<Runtime>::get(who).is_some_and(|record| {
				let now = FeeWaiver::now();
				record.membership_at(now).is_some() && record.usage_until <= now
			});
		Ok(may_leave.then(|| Pass {
			room: Room::Members,
			priority: 0,
			tag: (b"fee-waiver/leave", who).encode(),
			longevity: u64::MAX,
		}))
	}

	fn weight(call: &RuntimeCall) -> Weight {
		ParityDbWeight::get().reads(is_leave(call).into())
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
	type Passes = (SeatPasses, (PuzzlePasses, LeavePass));
	type LoggedIn = LoggedIn;
	type LaneShare = LaneShare;
	type SeatRoom = SeatRoom;
	type PuzzleRoom = PuzzleRoom;
	type MaxPending = ConstU32<6>;
	type MaxBatchDepth = ConstU32<3>;
	type WeightInfo = Weights;
	#[cfg(feature = "runtime-benchmarks")]
	type BenchmarkHelper = crate::benchmarks::FreeCalls;
}

/// The group that enrolment joins. Every chain spec must have it.
pub const NEWCOMERS: &str = "newcomers";
/// The group that a newcomer moves to on graduating. Every chain spec must have it.
pub const GRADUATES: &str = "graduates";

/// [`NEWCOMERS`] as a group's name.
pub fn newcomers() -> GroupName {
	GroupName::truncate_from(NEWCOMERS.into())
}

/// [`GRADUATES`] as a group's name.
pub fn graduates() -> GroupName {
	GroupName::truncate_from(GRADUATES.into())
}

/// The weight of `FeeWaiver::set_membership`.
pub fn set_membership_weight() -> Weight {
	Weights::admit()
}

/// The extensions of a transaction with this era, nonce and tip.
pub fn extensions(era: Era, nonce: crate::Nonce, tip: crate::Balance) -> Extensions {
	(
		frame_system::CheckNonZeroSender::new(),
		frame_system::CheckSpecVersion::new(),
		frame_system::CheckTxVersion::new(),
		frame_system::CheckGenesis::new(),
		WaiveFees::new(era, nonce, tip),
		frame_system::CheckWeight::new(),
	)
}

/// The most space that a tipless signed transaction takes besides its call and its pass. Since a
/// transaction's length also counts as proof size, the weight includes this length.
pub fn overhead() -> Load {
	let extensions = extensions(Era::mortal(4, 0), crate::Nonce::MAX, 0);
	// The length prefix, the version, the address and the signature.
	let envelope = 4 + 1 + (1 + 32) + crate::Signature::max_encoded_len();
	let length = envelope.saturating_add(extensions.encoded_size()) as u32;
	let weight = (RuntimeBlockWeights::get().get(DispatchClass::Normal).base_extrinsic)
		.saturating_add(
			extensions.weight(&frame_system::Call::remark { remark: Vec::new() }.into()),
		)
		.saturating_add_proof_size(length.into());
	Load { weight, length }
}
