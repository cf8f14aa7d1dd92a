//! Finds the chain that `--chain` or `--dev` names.

use sc_service::{ChainType, GenericChainSpec, Properties};
use std::path::Path;

/// Loads the dev chain, with `wasm` as its runtime, or a chain spec file.
pub fn load(id: &str, wasm: Option<&[u8]>) -> Result<GenericChainSpec, String> {
	match id {
		"dev" => Ok(development(wasm.ok_or("this node was built without its Wasm runtime")?)),
		"" => Err("name a chain: --dev, or --chain with a chain spec file".into()),
		path if !Path::new(path).is_file() => {
			Err(format!("the chain '{path}' is neither 'dev' nor a chain spec file"))
		},
		path => GenericChainSpec::from_json_file(path.into()),
	}
}

fn development(wasm: &[u8]) -> GenericChainSpec {
	let properties = Properties::from_iter([
		("ss58Format".into(), 42.into()),
		("tokenDecimals".into(), 12.into()),
		("tokenSymbol".into(), "TOLL".into()),
	]);
	GenericChainSpec::builder(wasm, None)
		.with_id("tollfree-dev")
		.with_name("Tollfree Development")
		.with_chain_type(ChainType::Development)
		.with_properties(properties)
		.with_genesis_config_preset_name(sp_genesis_builder::DEV_RUNTIME_PRESET)
		.build()
}
