//! The runtime APIs: what the node and clients can ask.

use crate::{
	config::{
		consensus::{EpochSlots, EPOCH_CONFIG},
		fee_waiver::CallKind,
		sponsors::Policy,
	},
	migrations, presets, waiver, AccountId, Babe, Balance, Block, BlockNumber, Executive, Exits,
	Extrinsic, FeeWaiver, Grandpa, Hash, Header, InherentDataExt, LoginGate, Nonce, Reputation,
	Runtime, RuntimeGenesisConfig, SessionKeys, Sponsors, System, TransactionPayment, VERSION,
};
use alloc::{string::String, vec::Vec};
use frame_support::{genesis_builder_helper, weights::Weight};
use pallet_bandwidth_reputation::{
	api::{
		self as reputation, Assignment, CheckView, Cursor, Overview, QueueView, RankingPage,
		Standing,
	},
	format::{request::WebOrigin, CheckId},
	Parameters, Role,
};
use pallet_exits::api::{self as exits, Auditor, Listing, Page};
use pallet_sponsors::{api as sponsors, Invitation, InvitationKey, Name, Sponsorship};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use sp_consensus_babe as babe;
use sp_consensus_grandpa as grandpa;
use sp_core::{crypto::KeyTypeId, OpaqueMetadata};
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	traits::Block as BlockT,
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, ExtrinsicInclusionMode,
};
use sp_version::RuntimeVersion;

sp_api::impl_runtime_apis! {
	impl pallet_fee_waiver::FeeWaiverApi<Block, AccountId, CallKind> for Runtime {
		fn status(who: AccountId) -> pallet_fee_waiver::Status<CallKind, AccountId> {
			FeeWaiver::status(&who)
		}

		fn payment(transaction: Extrinsic) -> pallet_fee_waiver::Payment {
			FeeWaiver::payment(&transaction, waiver)
		}
	}

	impl pallet_login_gate::LoginGateApi<Block, AccountId, BlockNumber, Hash> for Runtime {
		fn puzzle(
			purpose: pallet_login_gate::Purpose,
		) -> Option<pallet_login_gate::Puzzle<BlockNumber, Hash>> {
			LoginGate::puzzle(purpose)
		}

		fn live_login(who: AccountId) -> Option<pallet_login_gate::Login<BlockNumber>> {
			LoginGate::live_login(who)
		}
	}

	#[api_version(2)]
	impl reputation::ReputationApi<Block, AccountId, Balance, BlockNumber> for Runtime {
		fn ranking(
			role: Role,
			after: Option<Cursor<AccountId>>,
			limit: u32,
		) -> RankingPage<AccountId> {
			Reputation::ranking(role, after, limit)
		}

		fn standing(who: AccountId) -> Standing<Balance, BlockNumber> {
			Reputation::standing(who)
		}

		fn seats(who: AccountId) -> Vec<Assignment<BlockNumber>> {
			Reputation::seats(who)
		}

		fn check(id: CheckId) -> Option<CheckView<AccountId, BlockNumber>> {
			Reputation::check(id)
		}

		fn origins() -> Vec<WebOrigin> {
			Reputation::origins()
		}

		fn parameters() -> Parameters<Balance> {
			Reputation::parameters()
		}

		fn overview() -> Overview {
			Reputation::overview()
		}

		fn receipt_block(check: CheckId) -> Option<BlockNumber> {
			Reputation::receipt_block(check)
		}

		fn queue(agent: AccountId) -> QueueView {
			Reputation::queue(agent)
		}

		fn check_cap() -> Option<u32> {
			Reputation::check_cap()
		}
	}

	impl migrations::StorageVersionsApi<Block> for Runtime {
		fn storage_versions() -> Vec<(String, u16)> {
			migrations::storage_versions()
		}
	}

	impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance>
		for Runtime
	{
		fn query_info(uxt: Extrinsic, len: u32) -> RuntimeDispatchInfo<Balance> {
			FeeWaiver::query_info(uxt, len, waiver)
		}

		fn query_fee_details(uxt: Extrinsic, len: u32) -> FeeDetails<Balance> {
			FeeWaiver::query_fee_details(uxt, len, waiver)
		}

		fn query_weight_to_fee(weight: Weight) -> Balance {
			TransactionPayment::weight_to_fee(weight)
		}

		fn query_length_to_fee(length: u32) -> Balance {
			TransactionPayment::length_to_fee(length)
		}
	}

	impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
		fn account_nonce(account: AccountId) -> Nonce {
			System::account_nonce(account)
		}
	}

	impl sp_api::Core<Block> for Runtime {
		fn version() -> RuntimeVersion {
			VERSION
		}

		fn initialize_block(header: &Header) -> ExtrinsicInclusionMode {
			Executive::initialize_block(header)
		}

		fn execute_block(block: <Block as BlockT>::LazyBlock) {
			Executive::execute_block(block)
		}
	}

	impl sp_api::Metadata<Block> for Runtime {
		fn metadata() -> OpaqueMetadata {
			OpaqueMetadata::new(Runtime::metadata().into())
		}

		fn metadata_versions() -> Vec<u32> {
			Runtime::metadata_versions()
		}

		fn metadata_at_version(version: u32) -> Option<OpaqueMetadata> {
			Runtime::metadata_at_version(version)
		}
	}

	impl sp_block_builder::BlockBuilder<Block> for Runtime {
		fn inherent_extrinsics(data: InherentData) -> Vec<Extrinsic> {
			data.create_extrinsics()
		}

		fn check_inherents(
			block: <Block as BlockT>::LazyBlock,
			data: InherentData,
		) -> CheckInherentsResult {
			data.check_extrinsics(&block)
		}

		fn apply_extrinsic(extrinsic: Extrinsic) -> ApplyExtrinsicResult {
			Executive::apply_extrinsic(extrinsic)
		}

		fn finalize_block() -> Header {
			Executive::finalize_block()
		}
	}

	impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
		fn validate_transaction(
			source: TransactionSource,
			tx: Extrinsic,
			block_hash: Hash,
		) -> TransactionValidity {
			Executive::validate_transaction(source, tx, block_hash)
		}
	}

	impl sp_offchain::OffchainWorkerApi<Block> for Runtime {
		fn offchain_worker(header: &Header) {
			Executive::offchain_worker(header)
		}
	}

	impl sp_session::SessionKeys<Block> for Runtime {
		fn generate_session_keys(
			owner: Vec<u8>,
			seed: Option<Vec<u8>>,
		) -> sp_session::OpaqueGeneratedSessionKeys {
			SessionKeys::generate(&owner, seed).into()
		}

		fn decode_session_keys(encoded: Vec<u8>) -> Option<Vec<(Vec<u8>, KeyTypeId)>> {
			SessionKeys::decode_into_raw_public_keys(&encoded)
		}
	}

	impl exits::ExitsApi<Block, AccountId, Balance> for Runtime {
		fn parameters() -> pallet_exits::Parameters<Balance> {
			Exits::parameters()
		}

		fn listing(who: AccountId) -> Option<Listing<AccountId>> {
			Exits::listing(who)
		}

		fn listings(role: pallet_exits::Role, from: u32) -> Page<Listing<AccountId>> {
			Exits::listings(role, from)
		}

		fn relay_right(who: AccountId) -> pallet_exits::RelayRight<Balance> {
			Exits::relay_right(who)
		}

		fn announces_free_at(who: AccountId) -> Option<u32> {
			Exits::announces_free_at(who)
		}

		fn auditor(who: AccountId) -> Auditor {
			Exits::auditor(who)
		}

		fn candidates(round: pallet_exits::RoundIndex, from: u32) -> Page<AccountId> {
			Exits::candidates(round, from)
		}
	}

	impl sponsors::SponsorsApi<Block, AccountId, Policy, Balance> for Runtime {
		fn offers() -> Vec<sponsors::Offer<Policy, Balance>> {
			Sponsors::offers()
		}

		fn sponsorship(group: Name) -> Option<Sponsorship<AccountId, Policy, Balance>> {
			Sponsors::sponsorship(group)
		}

		fn invitations(
			group: Name,
			after: Option<InvitationKey>,
		) -> Vec<(InvitationKey, Invitation<AccountId>)> {
			Sponsors::invitations(group, after)
		}
	}

	impl babe::BabeApi<Block> for Runtime {
		fn configuration() -> babe::BabeConfiguration {
			let babe::BabeEpochConfiguration { c, allowed_slots } =
				Babe::epoch_config().unwrap_or(EPOCH_CONFIG);
			babe::BabeConfiguration {
				c,
				allowed_slots,
				authorities: Babe::authorities().into_inner(),
				epoch_length: EpochSlots::get(),
				randomness: Babe::randomness(),
				slot_duration: Babe::slot_duration(),
			}
		}

		fn current_epoch() -> babe::Epoch {
			Babe::current_epoch()
		}

		fn current_epoch_start() -> babe::Slot {
			Babe::current_epoch_start()
		}

		fn next_epoch() -> babe::Epoch {
			Babe::next_epoch()
		}

		fn generate_key_ownership_proof(
			_slot: babe::Slot,
			_authority_id: babe::AuthorityId,
		) -> Option<babe::OpaqueKeyOwnershipProof> {
			None
		}

		fn submit_report_equivocation_unsigned_extrinsic(
			_equivocation_proof: babe::EquivocationProof<Header>,
			_key_owner_proof: babe::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			None
		}
	}

	impl grandpa::GrandpaApi<Block> for Runtime {
		fn grandpa_authorities() -> grandpa::AuthorityList {
			Grandpa::grandpa_authorities()
		}

		fn current_set_id() -> grandpa::SetId {
			Grandpa::current_set_id()
		}

		fn generate_key_ownership_proof(
			_set_id: grandpa::SetId,
			_authority_id: grandpa::AuthorityId,
		) -> Option<grandpa::OpaqueKeyOwnershipProof> {
			None
		}

		fn submit_report_equivocation_unsigned_extrinsic(
			_equivocation_proof: grandpa::EquivocationProof<Hash, BlockNumber>,
			_key_owner_proof: grandpa::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			None
		}
	}

	impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
		fn preset_names() -> Vec<PresetId> {
			presets::names()
		}

		fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
			genesis_builder_helper::get_preset::<RuntimeGenesisConfig>(id, presets::get)
		}

		fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
			genesis_builder_helper::build_state::<RuntimeGenesisConfig>(json)?;
			presets::check_genesis()
		}
	}

	// This API has no way to fail but a panic, and no block ever calls it.
	#[cfg(feature = "try-runtime")]
	impl frame_try_runtime::TryRuntime<Block> for Runtime {
		fn on_runtime_upgrade(checks: frame_try_runtime::UpgradeCheckSelect) -> (Weight, Weight) {
			let used = Executive::try_runtime_upgrade(checks).expect("the state fails a check");
			(used, crate::config::system::RuntimeBlockWeights::get().max_block)
		}

		fn execute_block(
			block: <Block as BlockT>::LazyBlock,
			state_root_check: bool,
			signature_check: bool,
			select: frame_try_runtime::TryStateSelect,
		) -> Weight {
			Executive::try_execute_block(block, state_root_check, signature_check, select)
				.expect("the block fails a check")
		}
	}

	#[cfg(feature = "runtime-benchmarks")]
	impl frame_benchmarking::Benchmark<Block> for Runtime {
		fn benchmark_metadata(
			extra: bool,
		) -> (Vec<frame_benchmarking::BenchmarkList>, Vec<frame_support::traits::StorageInfo>) {
			crate::benchmarks::list(extra)
		}

		fn dispatch_benchmark(
			config: frame_benchmarking::BenchmarkConfig,
		) -> Result<Vec<frame_benchmarking::BenchmarkBatch>, String> {
			crate::benchmarks::run(config)
		}
	}
}
