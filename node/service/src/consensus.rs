//! Starts the node: the network, the RPC servers, BABE and GRANDPA.

use crate::{
	author::Author,
	client::{Backend, Client},
	intake::Intake,
	parts::{inherents, Parts, JUSTIFICATION_PERIOD},
	rpc,
	types::{Block, BlockNumber, Hash},
};
use sc_consensus_babe::{BabeParams, SlotProportion};
use sc_consensus_grandpa::{self as grandpa, warp_proof::NetworkProvider, SharedVoterState};
use sc_network::{config::FullNetworkConfiguration, Litep2pNetworkBackend, NetworkBackend};
use sc_service::{Configuration, Error, TaskManager, WarpSyncConfig};
use sc_telemetry::Telemetry;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use std::{sync::Arc, time::Duration};

type Network = Litep2pNetworkBackend;

/// Starts a full node, which also authors and votes if it is a validator.
pub fn start(
	config: Configuration,
	pool: sc_transaction_pool::Options,
) -> Result<TaskManager, Error> {
	if matches!(config.network.network_backend, sc_network::config::NetworkBackendType::Libp2p) {
		return Err("this node has only the litep2p backend; leave out --network-backend".into());
	}
	let Parts { chain, mut services, mut tasks } = Parts::open(&config, pool)?;
	let voter_state = SharedVoterState::empty();
	let rpc_builder = rpc::builder(&chain, &services, voter_state.clone());
	let registry = config.prometheus_registry().cloned();
	let report = services.telemetry.as_ref().map(Telemetry::handle);

	let metrics =
		<Network as NetworkBackend<Block, Hash>>::register_notification_metrics(registry.as_ref());
	let mut net_config =
		FullNetworkConfiguration::<Block, Hash, Network>::new(&config.network, registry.clone());
	let protocol_name = grandpa::protocol_standard_name(
		&chain.client.chain_info().genesis_hash,
		&config.chain_spec,
	);
	let (protocol, notification_service) = grandpa::grandpa_peers_set_config::<Block, Network>(
		protocol_name.clone(),
		metrics.clone(),
		net_config.peer_store_handle(),
	);
	// The network drops every peer over a protocol that it offers and nothing serves.
	if !config.disable_grandpa {
		net_config.add_notification_protocol(protocol);
	}
	let authorities = services.grandpa_link.shared_authority_set().clone();
	let warp_proofs = NetworkProvider::new(chain.backend.clone(), authorities, Vec::new());

	let intake = Arc::new(Intake::new(services.pool.clone(), tasks.spawn_handle()));
	let (network, system_rpc_tx, tx_handler_controller, sync, _bitswap) =
		sc_service::build_network(sc_service::BuildNetworkParams {
			block_announce_validator_builder: None,
			block_relay: None,
			client: chain.client.clone(),
			config: &config,
			gap_sync_body_policy: None,
			import_queue: chain.import_queue,
			metrics,
			net_config,
			spawn_essential_handle: tasks.spawn_essential_handle(),
			spawn_handle: tasks.spawn_handle(),
			transaction_pool: intake.clone(),
			warp_sync_config: Some(WarpSyncConfig::WithProvider(Arc::new(warp_proofs))),
		})?;

	let Configuration { role, force_authoring, disable_grandpa, .. } = config;
	let name = config.network.node_name.clone();
	// This also puts the dev keys in the keystore, and the voter looks for its key as it starts.
	sc_service::spawn_tasks(sc_service::SpawnTasksParams {
		backend: chain.backend,
		client: chain.client.clone(),
		config,
		keystore: services.keystore.clone(),
		network: network.clone(),
		rpc_builder,
		sync_service: sync.clone(),
		system_rpc_tx,
		task_manager: &mut tasks,
		telemetry: services.telemetry.as_mut(),
		tracing_execute_block: None,
		transaction_pool: intake,
		tx_handler_controller,
	})?;

	if role.is_authority() {
		let slot_duration = services.babe_link.config().slot_duration();
		let proposer = Author {
			client: chain.client.clone(),
			pool: services.pool.clone(),
			tasks: tasks.spawn_handle(),
			metrics: sc_proposer_metrics::MetricsLink::new(registry.as_ref()),
		};
		let author = sc_consensus_babe::start_babe(BabeParams {
			babe_link: services.babe_link,
			// Deadlines are counted in blocks, so authors keep their pace when finality lags.
			backoff_authoring_blocks: None::<()>,
			block_import: services.block_import,
			block_proposal_slot_portion: SlotProportion::new(0.5),
			client: chain.client.clone(),
			create_inherent_data_providers: inherents(slot_duration),
			env: proposer,
			force_authoring,
			justification_sync_link: sync.clone(),
			keystore: services.keystore.clone(),
			max_block_proposal_slot_portion: None,
			select_chain: services.select_chain,
			sync_oracle: sync.clone(),
			telemetry: report.clone(),
		})?;
		tasks.spawn_essential_handle().spawn_blocking("babe", Some("block-authoring"), author);
	}

	if !disable_grandpa {
		// Without a keystore, the voter follows the votes and casts none.
		let voter = grandpa::run_grandpa_voter(grandpa::GrandpaParams {
			config: grandpa::Config {
				gossip_duration: Duration::from_millis(250),
				justification_generation_period: JUSTIFICATION_PERIOD,
				keystore: role.is_authority().then(|| services.keystore.clone()),
				local_role: role,
				name: Some(name),
				observer_enabled: false,
				protocol_name,
				telemetry: report.clone(),
			},
			link: services.grandpa_link,
			network,
			notification_service,
			offchain_tx_pool_factory: OffchainTransactionPoolFactory::new(services.pool.clone()),
			prometheus_registry: registry,
			shared_voter_state: voter_state,
			sync,
			telemetry: report,
			voting_rule: grandpa::VotingRulesBuilder::default().build(),
		})?;
		tasks.spawn_essential_handle().spawn_blocking("grandpa", None, voter);
	}

	Ok(tasks)
}

/// Undoes what BABE and GRANDPA recorded for the latest `blocks` blocks.
pub fn revert(
	client: Arc<Client>,
	backend: Arc<Backend>,
	blocks: BlockNumber,
) -> sc_cli::Result<()> {
	sc_consensus_babe::revert(client.clone(), backend, blocks)?;
	Ok(grandpa::revert(client, blocks)?)
}
