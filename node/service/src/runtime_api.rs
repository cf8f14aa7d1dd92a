//! The runtime APIs that the node calls.
//!
//! `impl_runtime_apis!` is the SDK's only way to get `RuntimeApi`, the client's stub that calls
//! into the chain's Wasm. The macro also wants a native implementation, which nothing calls.

#![allow(dead_code, reason = "the native half of what the macro generates")]

use crate::types::{AccountId, Balance, Block, BlockNumber, Extrinsic, Hash, Header, Nonce};
use pallet_transaction_payment_rpc_runtime_api as payment;
use sp_consensus_babe as babe;
use sp_consensus_grandpa as grandpa;
use sp_core::{crypto::KeyTypeId, OpaqueMetadata};
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	traits::Block as BlockT,
	transaction_validity::{TransactionSource, TransactionValidity},
};
use sp_session::OpaqueGeneratedSessionKeys;

struct Runtime;

fn in_wasm() -> ! {
	unreachable!("the executor runs only Wasm")
}

sp_api::impl_runtime_apis! {
	impl sp_api::Core<Block> for Runtime {
		fn version() -> sp_version::RuntimeVersion {
			in_wasm()
		}
		fn initialize_block(_: &Header) -> sp_runtime::ExtrinsicInclusionMode {
			in_wasm()
		}
		fn execute_block(_: <Block as BlockT>::LazyBlock) {
			in_wasm()
		}
	}

	impl sp_api::Metadata<Block> for Runtime {
		fn metadata() -> OpaqueMetadata {
			in_wasm()
		}
		fn metadata_versions() -> Vec<u32> {
			in_wasm()
		}
		fn metadata_at_version(_: u32) -> Option<OpaqueMetadata> {
			in_wasm()
		}
	}

	impl sp_block_builder::BlockBuilder<Block> for Runtime {
		fn inherent_extrinsics(_: InherentData) -> Vec<Extrinsic> {
			in_wasm()
		}
		fn check_inherents(_: <Block as BlockT>::LazyBlock, _: InherentData) -> CheckInherentsResult {
			in_wasm()
		}
		fn apply_extrinsic(_: Extrinsic) -> sp_runtime::ApplyExtrinsicResult {
			in_wasm()
		}
		fn finalize_block() -> Header {
			in_wasm()
		}
	}

	impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
		fn validate_transaction(_: TransactionSource, _: Extrinsic, _: Hash) -> TransactionValidity {
			in_wasm()
		}
	}

	impl sp_session::SessionKeys<Block> for Runtime {
		fn generate_session_keys(_: Vec<u8>, _: Option<Vec<u8>>) -> OpaqueGeneratedSessionKeys {
			in_wasm()
		}
		fn decode_session_keys(_: Vec<u8>) -> Option<Vec<(Vec<u8>, KeyTypeId)>> {
			in_wasm()
		}
	}

	impl babe::BabeApi<Block> for Runtime {
		fn configuration() -> babe::BabeConfiguration {
			in_wasm()
		}
		fn current_epoch() -> babe::Epoch {
			in_wasm()
		}
		fn current_epoch_start() -> babe::Slot {
			in_wasm()
		}
		fn next_epoch() -> babe::Epoch {
			in_wasm()
		}
		fn generate_key_ownership_proof(
			_: babe::Slot,
			_: babe::AuthorityId,
		) -> Option<babe::OpaqueKeyOwnershipProof> {
			in_wasm()
		}
		fn submit_report_equivocation_unsigned_extrinsic(
			_: babe::EquivocationProof<Header>,
			_: babe::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			in_wasm()
		}
	}

	impl grandpa::GrandpaApi<Block> for Runtime {
		fn grandpa_authorities() -> grandpa::AuthorityList {
			in_wasm()
		}
		fn current_set_id() -> grandpa::SetId {
			in_wasm()
		}
		fn generate_key_ownership_proof(
			_: grandpa::SetId,
			_: grandpa::AuthorityId,
		) -> Option<grandpa::OpaqueKeyOwnershipProof> {
			in_wasm()
		}
		fn submit_report_equivocation_unsigned_extrinsic(
			_: grandpa::EquivocationProof<Hash, BlockNumber>,
			_: grandpa::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			in_wasm()
		}
	}

	impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
		fn account_nonce(_: AccountId) -> Nonce {
			in_wasm()
		}
	}

	impl payment::TransactionPaymentApi<Block, Balance> for Runtime {
		fn query_info(_: Extrinsic, _: u32) -> payment::RuntimeDispatchInfo<Balance> {
			in_wasm()
		}
		fn query_fee_details(_: Extrinsic, _: u32) -> payment::FeeDetails<Balance> {
			in_wasm()
		}
		fn query_weight_to_fee(_: sp_weights::Weight) -> Balance {
			in_wasm()
		}
		fn query_length_to_fee(_: u32) -> Balance {
			in_wasm()
		}
	}
}
