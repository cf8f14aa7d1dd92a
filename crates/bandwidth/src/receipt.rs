//! The pallet's receipts, with their type parameters filled in.

use pallet_bandwidth_reputation::format;
use sp_runtime::{AccountId32, MultiSignature};

/// A receipt, in a Tollfree chain's types.
pub type Receipt = format::receipt::Receipt<AccountId32, u32>;

/// A signed receipt, in a Tollfree chain's types.
pub type SignedReceipt = format::receipt::SignedReceipt<AccountId32, u32, MultiSignature>;
