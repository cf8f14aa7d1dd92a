//! The chain's types as the node sees them.

use sp_runtime::{generic, traits::BlakeTwo256};

pub type AccountId = sp_runtime::AccountId32;
pub type Balance = u128;
pub type BlockNumber = u32;
pub type Extrinsic = sp_runtime::OpaqueExtrinsic;
pub type Hash = sp_core::H256;
pub type Nonce = u32;

pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
pub type Block = generic::Block<Header, Extrinsic>;
