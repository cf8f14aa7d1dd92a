//! Builds the runtime to Wasm.

fn main() {
	#[cfg(feature = "std")]
	{
		// The builder looks for `Cargo.lock` above the build folder, which `cargo install` and CI
		// keep outside the checkout. Without it, the Wasm would get other versions of its crates.
		let workspace = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
		std::env::set_var("WASM_BUILD_WORKSPACE_HINT", workspace);

		substrate_wasm_builder::WasmBuilder::build_using_defaults();
	}
}
