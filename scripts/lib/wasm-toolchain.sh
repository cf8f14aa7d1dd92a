# shellcheck shell=bash
# shellcheck disable=SC2154 # `cache` and `wasm_toolchain` come from common.sh.
# A Wasm toolchain for machines where rustup cannot download: Debian's compiler, with `core` and
# `alloc` built from Debian's source. Native code stays on rustup's toolchain.

build_wasm_toolchain() {
	need_packages rustc-web cargo-web rust-web-src

	local folder=$cache/wasm-toolchain host
	host=$(/usr/bin/rustc --print host-tuple)
	local seed=$folder/seed wasm_lib=$folder/lib/rustlib/wasm32v1-none/lib
	local host_folder=$folder/lib/rustlib/$host
	rm -rf "$folder"
	mkdir -p "$seed/src" "$wasm_lib" "$host_folder/bin" "$folder/bin"

	# Building any crate with `build-std` leaves the standard library among its dependencies.
	printf '[package]\nname = "seed"\nedition = "2021"\n[workspace]\n' >"$seed/Cargo.toml"
	printf '#![no_std]\n' >"$seed/src/lib.rs"
	(
		cd "$seed" &&
			CARGO_TARGET_DIR=target RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
				RUSTFLAGS='-Zforce-unstable-if-unmarked -Cembed-bitcode=yes' \
				/usr/bin/cargo build --quiet --release --target wasm32v1-none \
				-Zbuild-std=core,alloc -Zbuild-std-features=compiler-builtins-mem
	)
	cp "$seed"/target/wasm32v1-none/release/deps/lib{core,alloc,compiler_builtins}-*.{rlib,rmeta} "$wasm_lib"
	rm -rf "$seed"

	ln -s "$(/usr/bin/rustc --print target-libdir)" "$host_folder/lib"
	ln -s "$(rustc --print sysroot)/lib/rustlib/$host/bin/rust-lld" "$host_folder/bin/rust-lld"
	ln -s /usr/bin/cargo "$folder/bin/cargo"
	printf '#!/usr/bin/env bash\nexec /usr/bin/rustc --sysroot %q "$@"\n' "$folder" >"$folder/bin/rustc"
	chmod +x "$folder/bin/rustc"

	rustup toolchain link "$wasm_toolchain" "$folder"
	# The library fits this compiler only; `has_wasm_toolchain` notices when Debian updates it.
	/usr/bin/rustc -V >"$folder/ready"
}
