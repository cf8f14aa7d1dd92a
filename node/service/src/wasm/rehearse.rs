//! `runtime try`: an upgrade, on a copy of a chain's state.

use super::sandbox::{Result, Sandbox};
use sp_weights::{constants::WEIGHT_REF_TIME_PER_MILLIS, Weight};

/// The variants of FRAME's `UpgradeCheckSelect`, by their encoding.
const NO_CHECKS: u8 = 0;
const ALL_CHECKS: u8 = 1;

/// Runs the migrations with all of FRAME's checks: `pre_upgrade` and `post_upgrade`, storage
/// versions, the decoding of every stored value, and each pallet's `try_state`.
pub fn run(mut runtime: Sandbox) -> Result<String> {
	if !runtime.offers("TryRuntime") {
		return Err("this Wasm was built without try-runtime; `scripts/wasm try-runtime FILE` \
		            builds one with it"
			.into());
	}

	let (used, limit) = upgrade(&mut runtime, ALL_CHECKS)?;
	let [used_ms, limit_ms] =
		[used, limit].map(|weight| weight.ref_time().div_ceil(WEIGHT_REF_TIME_PER_MILLIS));
	if used.any_gt(limit) {
		return Err(format!(
			"the migrations weigh {used_ms} ms, and a block holds {limit_ms} ms; spread them over \
			 several blocks"
		));
	}

	let migrated = runtime.root();
	upgrade(&mut runtime, NO_CHECKS)?;
	if runtime.root() != migrated {
		return Err("the migrations change the state again when they run twice, as they would at \
		            the next upgrade; wrap each in a VersionedMigration"
			.into());
	}

	Ok(format!(
		"The migrations ran, in {used_ms} ms of a block's {limit_ms} ms. The whole state decodes, \
		 and every pallet's invariants hold."
	))
}

/// The weight of the migrations, and that of a full block.
fn upgrade(runtime: &mut Sandbox, checks: u8) -> Result<(Weight, Weight)> {
	runtime.call("TryRuntime_on_runtime_upgrade", checks)
}
