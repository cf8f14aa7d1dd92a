//! What an agent counts.

use crate::{fetch::FetchError, metrics::Metrics, wire::Failure};
use prometheus::{IntCounter, IntCounterVec};

/// The codes of the failures that are not a fetch's.
const OWN_CODES: [&str; 6] =
	["bad_order", "busy", "no_chain", "client_gone", "internal", "unstable"];

pub struct Counters {
	pub orders: IntCounter,
	pub receipts: IntCounter,
	pub bytes: IntCounter,
	failures: IntCounterVec,
}

impl Counters {
	pub fn new(metrics: &Metrics) -> Self {
		let without_receipt = "Orders that ended without a receipt.";
		Self {
			orders: metrics.counter("orders_total", "Orders that arrived."),
			receipts: metrics.counter("receipts_total", "Receipts signed."),
			bytes: metrics.counter("billed_bytes_total", "The bytes that those receipts billed."),
			failures: metrics.counters("failures_total", without_receipt, "cause", codes()),
		}
	}

	pub fn failed(&self, failure: &Failure) {
		self.failures.with_label_values(&[&failure.code]).inc();
	}

	/// The failures of all causes.
	pub fn failures(&self) -> u64 {
		codes().map(|code| self.failures.with_label_values(&[code]).get()).sum()
	}
}

fn codes() -> impl Iterator<Item = &'static str> {
	FetchError::CODES.into_iter().chain(OWN_CODES)
}
