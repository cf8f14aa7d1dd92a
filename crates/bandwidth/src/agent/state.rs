//! What all of an agent's connections share.

use super::counters::Counters;
use crate::{fetch::Fetcher, metrics::Metrics, stillness::SETTLING_TIME};
use futures::future::BoxFuture;
use pallet_bandwidth_reputation::format::{request::WebOrigin, Digest};
use sp_runtime::{AccountId32, MultiSignature};
use std::{sync::Arc, time::Duration};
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
	/// The origins that checks may name, or `None` while they are unknown. It is asked only about a
	/// reply that could frame the agent.
	fn origins(&self) -> BoxFuture<'_, Option<Vec<WebOrigin>>> {
		Box::pin(async { Some(Vec::new()) })
	}
}

/// An agent. It keeps no record of who fetched what.
pub struct Agent {
	pub(super) fetcher: Fetcher,
	pub(super) notary: Box<dyn Notary>,
	pub(super) max_requests: usize,
	pub(super) slots: Arc<Semaphore>,
	pub(super) long_download: Duration,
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
			long_download: SETTLING_TIME / 2,
			counters: Counters::new(&metrics),
			metrics,
		}
	}

	/// After a download from a listed origin that took longer than this, the agent asks whether the
	/// file has changed before it signs. The default is half of [`SETTLING_TIME`].
	pub fn rechecking_after(self, long_download: Duration) -> Self {
		Self { long_download, ..self }
	}

	/// What the agent counts. Its own listener does not serve them.
	pub fn metrics(&self) -> Metrics {
		self.metrics.clone()
	}
}
