//! What a witness counts.

use prometheus::{IntCounter, IntCounterVec};
use tollfree_bandwidth::{metrics::Metrics, store::DownloadError};

/// The cause of an abstention for lack of time.
pub const DEADLINE: &str = "deadline";

/// The cause of one over a resource that may have changed, where the chain cannot be told so.
pub const UNSTABLE: &str = "unstable";

pub struct Counters {
	pub downloads: IntCounter,
	pub bytes: IntCounter,
	pub commitments: IntCounter,
	pub proofs: IntCounter,
	pub abstentions: IntCounterVec,
	pub failures: IntCounter,
}

impl Counters {
	pub fn new(metrics: &Metrics) -> Self {
		Self {
			downloads: metrics.counter("downloads_total", "Bodies downloaded to their end."),
			bytes: metrics.counter("downloaded_bytes_total", "The bytes of those bodies."),
			commitments: metrics.counter("commitments_total", "Commitments that reached a block."),
			proofs: metrics.counter("proofs_total", "Proofs that reached a block."),
			abstentions: metrics.counters(
				"abstentions_total",
				"Abstentions that reached a block.",
				"cause",
				DownloadError::codes().chain([DEADLINE, UNSTABLE]),
			),
			failures: metrics.counter("failures_total", "Attempts to answer that failed."),
		}
	}
}
