//! The connection to a node.
//!
//! Nothing is generated from metadata at build time. Pallets, calls, events and extensions are
//! looked up by name in the metadata of the block at hand, so a connection outlives a runtime
//! upgrade. Arguments and answers are the pallets' own types, in SCALE.

mod block;
mod call;
mod connection;
mod moment;
mod node;
pub(crate) mod refusal;
mod submit;

pub use block::{Block, Event};
pub use call::Call;
pub use connection::{Blocks, Chain};
pub use moment::Moment;
pub use submit::{Estimate, Included, Pending, ERA};
