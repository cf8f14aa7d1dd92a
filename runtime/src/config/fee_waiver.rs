//! The fee waiver: which calls can be free, and how large the free lane is.

use super::{
	login_gate::{LoggedIn, PuzzlePasses, PuzzleRoom},
	reputation::{self, SeatPasses, SeatRoom},
	system::RuntimeBlockWeights,
};
use crate::{AccountId, Extensions, FeeWaiver, Runtime, RuntimeCall, System};
use alloc::{vec, vec::Vec};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{
	dispatch::{DispatchClass, GetDispatchInfo},
	parameter_types,
	traits::ConstU32,
	weights::Weight,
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
		if is_leave(call) {
			Weights::membership()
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
	overhead_of(&frame_system::Call::remark { remark: Vec::new() }.into())
}

/// The most space that a tipless signed transaction with this call takes, by its declared weight.
pub fn load_of(call: &RuntimeCall) -> Load {
	let length = u32::try_from(call.encoded_size()).unwrap_or(u32::MAX);
	let weight = call.get_dispatch_info().call_weight.saturating_add_proof_size(length.into());
	Load { weight, length }.saturating_add(overhead_of(call))
}

/// A limit for one transaction under which any remarks, transfers and batches of them that fit
/// `length` bytes also fit its weight.
pub fn transaction_limit(length: u32) -> Load {
	use frame_system::Call::{remark, remark_with_event};
	use pallet_balances::Call::{transfer_all, transfer_allow_death, transfer_keep_alive};
	use pallet_utility::Call::{batch, batch_all, force_batch};

	let dest = || MultiAddress::Id([0; 32].into());
	let batches: [fn(_) -> RuntimeCall; 3] = [
		|calls| batch { calls }.into(),
		|calls| batch_all { calls }.into(),
		|calls| force_batch { calls }.into(),
	];
	// Weights add up, so no mix is heavier than the shortest form of one call, repeated.
	let shortest: [RuntimeCall; 5] = [
		remark { remark: Vec::new() }.into(),
		remark_with_event { remark: Vec::new() }.into(),
		transfer_all { dest: dest(), keep_alive: false }.into(),
		transfer_allow_death { dest: dest(), value: 0 }.into(),
		transfer_keep_alive { dest: dest(), value: 0 }.into(),
	];
	let mut weight = Weight::zero();
	for call in shortest.into_iter().chain(batches.map(|batch| batch(Vec::new()))) {
		let times = (length as usize).checked_div(call.encoded_size()).unwrap_or(0);
		for batch in batches {
			weight = weight.max(load_of(&batch(vec![call.clone(); times])).weight);
		}
	}
	Load { weight, length }
}

fn overhead_of(call: &RuntimeCall) -> Load {
	let extensions = extensions(Era::mortal(4, 0), crate::Nonce::MAX, 0);
	// The length prefix, the version, the address and the signature.
	let envelope = 4 + 1 + (1 + 32) + crate::Signature::max_encoded_len();
	let length = envelope.saturating_add(extensions.encoded_size()) as u32;
	let weight = (RuntimeBlockWeights::get().get(DispatchClass::Normal).base_extrinsic)
		.saturating_add(extensions.weight(call))
		.saturating_add_proof_size(length.into());
	Load { weight, length }
}
