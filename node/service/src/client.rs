//! The SDK's client and its parts, for this chain.

use crate::{runtime_api::RuntimeApi, types::Block};

pub type Executor = sc_executor::WasmExecutor<sp_io::SubstrateHostFunctions>;
pub type Backend = sc_service::TFullBackend<Block>;
pub type Client = sc_service::TFullClient<Block, RuntimeApi, Executor>;
pub type SelectChain = sc_consensus::LongestChain<Backend, Block>;
