//! The transaction pool: the SDK's fork-aware one, over our [`Validation`].

use crate::{client::Client, types::Block, validation::Validation};
use sc_cli::TransactionPoolParams;
use sc_service::{Configuration, TaskManager};
use sc_transaction_pool::{ForkAwareTxPool, FullChainApi, Options, PoolLimit};
use std::{sync::Arc, time::Duration};

pub type Pool = ForkAwareTxPool<Validation, Block>;

/// The pool's limits, as the flags set them. The SDK's configuration keeps its own copy private.
pub fn options(flags: &TransactionPoolParams, is_dev: bool) -> Options {
	let share = |parts: usize| PoolLimit {
		count: flags.pool_limit / parts,
		total_bytes: flags.pool_kbytes.saturating_mul(1024) / parts,
	};
	let stock = Options::default();
	let ban_seconds = flags.tx_ban_seconds.or(is_dev.then_some(0));
	let ban_time = ban_seconds.map_or(stock.ban_time, Duration::from_secs);
	Options { ready: share(1), future: share(10), ban_time, ..stock }
}

pub fn start(
	options: Options,
	config: &Configuration,
	client: Arc<Client>,
	tasks: &TaskManager,
) -> Pool {
	let (spawner, registry) = (tasks.spawn_essential_handle(), config.prometheus_registry());
	let chain = client.chain_info();
	let stock = FullChainApi::new(client.clone(), registry, &spawner);
	Pool::new_with_background_worker(
		options,
		config.role.is_authority().into(),
		Arc::new(Validation { stock, client }),
		registry,
		spawner,
		chain.best_hash,
		chain.finalized_hash,
	)
}
