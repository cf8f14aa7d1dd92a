//! The HTTP side of proof of bandwidth: all that agents, clients and witnesses do off the chain.
//!
//! - [`fetch`]: guarded, bounded downloads from an origin.
//! - [`stillness`]: whether a resource stood still, so that a difference can convict.
//! - [`hashing`]: a body's roots, on several threads and in constant memory.
//! - [`wire`]: what a client and an agent say to each other.
//! - [`agent`] and [`client`]: the two ends of that.
//! - [`store`]: what a witness keeps between its commitment and its proof.
//! - [`audit`]: the downloads with which a voter measures an exit.
//! - [`metrics`]: what agents and witnesses tell Prometheus.
//!
//! Nothing here talks to a node. Receipts, roots and proofs are defined by the reputation pallet's
//! [`format`](mod@format) module.

pub mod agent;
pub mod audit;
pub mod client;
pub mod fetch;
pub mod hashing;
pub mod metrics;
pub mod stillness;
pub mod store;
pub mod wire;

mod accept;
mod receipt;

pub use pallet_bandwidth_reputation::format;
pub use receipt::{Receipt, SignedReceipt};
