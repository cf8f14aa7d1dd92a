//! `runtime inspect`: what `scripts/upgrade` needs to know of a Wasm file.

use super::sandbox::{Result, Sandbox};
use sc_executor::RuntimeVersion;
use serde_json::json;
use sp_consensus_babe::BabeConfiguration;
use sp_core::bytes::to_hex;
use std::collections::BTreeMap;

/// The oldest format that describes runtime APIs.
const METADATA_VERSION: u32 = 15;

/// Describes the runtime as one JSON object. What it has no API for is `null`.
pub fn run(mut runtime: Sandbox) -> Result<String> {
	let reported: RuntimeVersion = runtime.call("Core_version", ())?;
	let metadata: Option<Vec<u8>> =
		runtime.call("Metadata_metadata_at_version", METADATA_VERSION)?;
	let metadata =
		metadata.ok_or_else(|| format!("the runtime has no metadata V{METADATA_VERSION}"))?;
	let storage_versions: Option<BTreeMap<String, u16>> = (runtime.offers("StorageVersionsApi"))
		.then(|| runtime.call("StorageVersionsApi_storage_versions", ()))
		.transpose()?;
	let babe: Option<BabeConfiguration> = (runtime.offers("BabeApi"))
		.then(|| runtime.call("BabeApi_configuration", ()))
		.transpose()?;

	let description = json!({
		"version": runtime.version,
		"reportedVersion": reported,
		"storageVersions": storage_versions,
		"slotMilliseconds": babe.as_ref().map(|babe| babe.slot_duration),
		"epochSlots": babe.as_ref().map(|babe| babe.epoch_length),
		"metadata": to_hex(&metadata, false),
	});
	Ok(description.to_string())
}
