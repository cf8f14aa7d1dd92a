//! Reading the reputation pallet.

use pallet_bandwidth_reputation::{
	api::{CheckView, Overview, Standing},
	format::{request::WebOrigin, CheckId},
	Parameters,
};
use sp_runtime::AccountId32;
use tollfree_client::{Block, Result};

/// The reputation pallet's name in the runtime.
pub const PALLET: &str = "Reputation";

pub async fn standing(block: &Block, who: &AccountId32) -> Result<Standing<u128, u32>> {
	block.api("ReputationApi_standing", who).await
}

pub async fn parameters(block: &Block) -> Result<Parameters<u128>> {
	block.api("ReputationApi_parameters", ()).await
}

pub async fn overview(block: &Block) -> Result<Overview> {
	block.api("ReputationApi_overview", ()).await
}

pub async fn origins(block: &Block) -> Result<Vec<WebOrigin>> {
	block.api("ReputationApi_origins", ()).await
}

pub async fn open_check(block: &Block, id: CheckId) -> Result<Option<CheckView<AccountId32, u32>>> {
	block.api("ReputationApi_check", id).await
}
