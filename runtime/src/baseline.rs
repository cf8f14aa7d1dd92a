//! The stock extensions, which the `baseline` feature puts in place of the fee waiver's. Such a
//! Wasm only builds blocks, for `scripts/bench` to compare against.

use crate::{Address, Runtime, RuntimeCall, Signature};
use pallet_fee_waiver::WaiveFees;
use sp_runtime::generic::UncheckedExtrinsic;

/// These encode and sign exactly as [`crate::Extensions`] do.
type Extensions = (
	frame_system::CheckNonZeroSender<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckTxVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	frame_system::CheckMortality<Runtime>,
	frame_system::CheckNonce<Runtime>,
	pallet_transaction_payment::ChargeTransactionPayment<Runtime>,
	frame_system::CheckWeight<Runtime>,
);

pub type Extrinsic = UncheckedExtrinsic<Address, RuntimeCall, Signature, Extensions>;

/// Only a fee quote asks for this.
pub fn waiver(_: &Extensions) -> &WaiveFees<Runtime> {
	panic!("a baseline build has no fee waiver among its extensions")
}
