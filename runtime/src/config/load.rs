//! How much of a block a signed transaction takes.

use super::system::RuntimeBlockWeights;
use crate::{Extensions, RuntimeCall};
use alloc::{vec, vec::Vec};
use codec::{Encode, MaxEncodedLen};
use frame_support::{
	dispatch::{DispatchClass, GetDispatchInfo},
	weights::Weight,
};
use pallet_fee_waiver::{Load, WaiveFees};
use sp_runtime::{generic::Era, traits::TransactionExtension, MultiAddress};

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
