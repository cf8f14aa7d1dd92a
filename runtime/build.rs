//! Builds the runtime to Wasm.

fn main() {
	#[cfg(feature = "std")]
	{
		// `runtime-benchmarks` and `try-runtime` reach down to `sp-runtime`, so turning one on for
		// the workspace would rebuild the whole node. This turns them on for the Wasm alone.
		const FEATURES: &str = "TOLLFREE_WASM_FEATURES";
		println!("cargo:rerun-if-env-changed={FEATURES}");
		// The builder reads this one too, but does not notice when it changes.
		println!("cargo:rerun-if-env-changed=WASM_BUILD_WORKSPACE_HINT");

		let features = std::env::var(FEATURES).unwrap_or_default();
		(features.split(',').filter(|feature| !feature.is_empty()))
			.fold(substrate_wasm_builder::WasmBuilder::init_with_defaults(), |builder, feature| {
				builder.enable_feature(feature)
			})
			.build();
	}
}
