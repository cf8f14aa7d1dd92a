//! This runtime with the stock extensions, for `scripts/bench` to compare against. Only a Wasm with
//! the `baseline` feature has it, and no node calls it.

use crate::{Address, AllPalletsWithSystem, Header, Runtime, RuntimeCall, Signature};
use frame_support::traits::IsInherent;
use sp_runtime::{generic, ApplyExtrinsicResult};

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

type Extrinsic = generic::UncheckedExtrinsic<Address, RuntimeCall, Signature, Extensions>;
type Executive = frame_executive::Executive<
	Runtime,
	generic::Block<Header, Extrinsic>,
	frame_system::ChainContext<Runtime>,
	Runtime,
	AllPalletsWithSystem,
>;

/// Only signed transactions come this way.
impl IsInherent<Extrinsic> for Runtime {
	fn is_inherent(_: &Extrinsic) -> bool {
		false
	}
}

sp_core::wasm_export_functions! {
	fn apply_with_stock_extensions(transaction: Extrinsic) -> ApplyExtrinsicResult {
		Executive::apply_extrinsic(transaction)
	}
}
