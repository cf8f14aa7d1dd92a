//! Finds the chain that `--chain` or `--dev` names.

use sc_service::{ChainType, GenericChainSpec, Properties};
use sp_genesis_builder::DEV_RUNTIME_PRESET;
use std::path::Path;

/// Loads a built-in chain, with `wasm` as its runtime, or a chain spec file.
pub fn load(id: &str, wasm: Option<&[u8]>) -> Result<GenericChainSpec, String> {
	let (preset, name, chain_type) = match id {
		"dev" => (DEV_RUNTIME_PRESET, "Tollfree Development", ChainType::Development),
		"local" => (id, "Tollfree Local", ChainType::Local),
		"template" => (id, "Tollfree Template", ChainType::Live),
		"" => return Err("name a chain: --dev, --chain local, or --chain with a spec file".into()),
		path if Path::new(path).is_file() => return GenericChainSpec::from_json_file(path.into()),
		other => {
			return Err(format!(
				"the chain '{other}' is neither 'dev', 'local', 'template' nor a chain spec file"
			))
		},
	};
	let wasm = wasm.ok_or("this node was built without its Wasm runtime")?;
	let properties = Properties::from_iter([
		("ss58Format".into(), 42.into()),
		("tokenDecimals".into(), 12.into()),
		("tokenSymbol".into(), "TOLL".into()),
	]);
	Ok(GenericChainSpec::builder(wasm, None)
		.with_id(&format!("tollfree-{id}"))
		.with_name(name)
		.with_chain_type(chain_type)
		.with_properties(properties)
		.with_genesis_config_preset_name(preset)
		.build())
}
