//! What all of an agent's connections share.

use super::counters::Counters;
use crate::{fetch::Fetcher, metrics::Metrics};
use pallet_bandwidth_reputation::format::Digest;
use sp_runtime::{AccountId32, MultiSignature};
use std::sync::Arc;
use tokio::sync::Semaphore;

/// An agent's key, and its view of the chain.
pub trait Notary: Send + Sync {
	/// The agent's account.
	fn account(&self) -> AccountId32;
	/// The chain's genesis hash.
	fn chain(&self) -> Digest;
	/// The best block's number, or `None` while it is unknown.
	fn block(&self) -> Option<u32>;
	/// Signs with the account's key.
	fn sign(&self, payload: &[u8]) -> MultiSignature;
}

/// An agent. It keeps no record of who fetched what.
pub struct Agent {
	pub(super) fetcher: Fetcher,
	pub(super) notary: Box<dyn Notary>,
	pub(super) max_requests: usize,
	pub(super) slots: Arc<Semaphore>,
	metrics: Metrics,
	pub(super) counters: Counters,
}

impl Agent {
	/// An agent that serves up to `max_requests` orders at once, within the fetcher's limits.
	pub fn new(fetcher: Fetcher, notary: impl Notary + 'static, max_requests: u16) -> Self {
		let (metrics, max_requests) = (Metrics::new("agent"), usize::from(max_requests));
		let slots = Arc::new(Semaphore::new(max_requests));
		let free = slots.clone();
		metrics.gauge("active_orders", "Orders that are being served.", move || {
			(max_requests - free.available_permits()) as f64
		});
		Self {
			fetcher,
			notary: Box::new(notary),
			max_requests,
			slots,
			counters: Counters::new(&metrics),
			metrics,
		}
	}

	/// What the agent counts. Its own listener does not serve them.
	pub fn metrics(&self) -> Metrics {
		self.metrics.clone()
	}
}
