//! The HTTP side of proof of bandwidth: all that agents, clients and witnesses do off the chain.
//!
//! - [`fetch`]: guarded, bounded downloads from an origin.
//! - [`hashing`]: a body's roots, on several threads and in constant memory.
//! - [`wire`]: what a client and an agent say to each other.
//! - [`agent`] and [`client`]: the two ends of that.
//! - [`store`]: what a witness keeps between its commitment and its proof.
//! - [`metrics`]: what agents and witnesses tell Prometheus.
//!
//! Nothing here talks to a node. Receipts, roots and proofs are defined by the reputation pallet's
//! [`format`](mod@format) module.

pub mod agent;
pub mod client;
pub mod fetch;
pub mod hashing;
pub mod metrics;
pub mod store;
pub mod wire;

pub use pallet_bandwidth_reputation::format;

use sp_runtime::{AccountId32, MultiSignature};
use std::time::Duration;

/// The pause after `accept` fails, which it does when the process is out of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// A receipt, in a Tollfree chain's types.
pub type Receipt = format::receipt::Receipt<AccountId32, u32>;

/// A signed receipt, in a Tollfree chain's types.
pub type SignedReceipt = format::receipt::SignedReceipt<AccountId32, u32, MultiSignature>;
