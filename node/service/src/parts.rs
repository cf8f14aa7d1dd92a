//! Opens the database and sets up block import, which the node and its subcommands share.

use crate::{
	client::{Backend, Client, SelectChain},
	pool::{self, Pool},
	types::Block,
};
use sc_consensus_babe::{BabeBlockImport, BabeLink, BabeWorkerHandle, ImportQueueParams};
use sc_consensus_grandpa::{GrandpaBlockImport, GrandpaPruningFilter, LinkHalf};
use sc_service::{Configuration, Error, TaskManager};
use sc_telemetry::{Telemetry, TelemetryWorker};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_consensus_babe::{inherents::BabeCreateInherentDataProviders, SlotDuration};
use std::sync::Arc;

/// GRANDPA stores a justification at least this often, in blocks, and asks for one on import.
pub const JUSTIFICATION_PERIOD: u32 = 512;

type BlockImport = BabeBlockImport<
	Block,
	Client,
	GrandpaBlockImport<Backend, Block, Client, SelectChain>,
	BabeCreateInherentDataProviders<Block>,
	SelectChain,
>;

/// The chain on disk, and the way into it.
pub struct Chain {
	pub client: Arc<Client>,
	pub backend: Arc<Backend>,
	pub import_queue: sc_consensus::DefaultImportQueue<Block>,
}

/// What only a running node goes on to use.
pub struct Services {
	pub keystore: sp_keystore::KeystorePtr,
	pub pool: Arc<Pool>,
	pub select_chain: SelectChain,
	pub block_import: BlockImport,
	pub babe_link: BabeLink<Block>,
	pub babe_worker: BabeWorkerHandle<Block>,
	pub grandpa_link: LinkHalf<Block, Client, SelectChain>,
	pub telemetry: Option<Telemetry>,
}

pub struct Parts {
	pub chain: Chain,
	pub services: Services,
	pub tasks: TaskManager,
}

/// The slot and the time, which every block carries.
pub fn inherents(slot_duration: SlotDuration) -> BabeCreateInherentDataProviders<Block> {
	use sp_consensus_babe::inherents::InherentDataProvider as Slot;
	Arc::new(move |_parent, ()| async move {
		let time = sp_timestamp::InherentDataProvider::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot_duration), time))
	})
}

fn telemetry(config: &Configuration) -> Result<Option<(TelemetryWorker, Telemetry)>, Error> {
	let Some(endpoints) = config.telemetry_endpoints.clone().filter(|list| !list.is_empty()) else {
		return Ok(None);
	};
	let worker = TelemetryWorker::new(16)?;
	let telemetry = worker.handle().new_telemetry(endpoints);
	Ok(Some((worker, telemetry)))
}

impl Parts {
	pub fn open(config: &Configuration, pool: sc_transaction_pool::Options) -> Result<Self, Error> {
		let (telemetry_worker, telemetry) = telemetry(config)?.unzip();
		let report = || telemetry.as_ref().map(Telemetry::handle);

		let (client, backend, keys, tasks) = sc_service::new_full_parts(
			config,
			report(),
			sc_service::new_wasm_executor(&config.executor),
			// Warp sync needs the blocks with justifications, even on a node that prunes others.
			vec![Arc::new(GrandpaPruningFilter)],
		)?;
		let client: Arc<Client> = Arc::new(client);
		if let Some(worker) = telemetry_worker {
			tasks.spawn_handle().spawn("telemetry", None, worker.run());
		}

		let essential = tasks.spawn_essential_handle();
		let pool = Arc::new(pool::start(pool, config, client.clone(), &tasks));

		// A block passes through BABE's checks, then GRANDPA's, and then reaches the client.
		let select_chain = SelectChain::new(backend.clone());
		let (grandpa_import, grandpa_link) = sc_consensus_grandpa::block_import(
			client.clone(),
			JUSTIFICATION_PERIOD,
			&client,
			select_chain.clone(),
			report(),
		)?;
		let babe_config = sc_consensus_babe::configuration(&*client)?;
		let slot_duration = babe_config.slot_duration();
		let (block_import, babe_link) = sc_consensus_babe::block_import(
			babe_config,
			grandpa_import.clone(),
			client.clone(),
			inherents(slot_duration),
			select_chain.clone(),
			OffchainTransactionPoolFactory::new(pool.clone()),
		)?;
		let (import_queue, babe_worker) = sc_consensus_babe::import_queue(ImportQueueParams {
			block_import: block_import.clone(),
			client: client.clone(),
			justification_import: Some(Box::new(grandpa_import)),
			link: babe_link.clone(),
			registry: config.prometheus_registry(),
			slot_duration,
			spawner: &essential,
			telemetry: report(),
		})?;

		let services = Services {
			keystore: keys.keystore(),
			pool,
			select_chain,
			block_import,
			babe_link,
			babe_worker,
			grandpa_link,
			telemetry,
		};
		Ok(Self { chain: Chain { client, backend, import_queue }, services, tasks })
	}
}
