# shellcheck shell=bash
# Sourced by every script: finds the checkout and the tools that `scripts/setup` installed.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tollfree
# The name under which rustup knows the fallback toolchain of `wasm-toolchain.sh`.
wasm_toolchain=tollfree-wasm

export PATH=$cache/node/node_modules/.bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
export CARGO_TARGET_DIR
cd "$root" || exit

say() { printf '==> %s\n' "$*" >&2; }

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

has_wasm_target() { rustup target list --installed | grep -x wasm32v1-none >/dev/null; }

has_wasm_toolchain() {
	[ -e "$cache/wasm-toolchain/ready" ] &&
		[ "$(cat "$cache/wasm-toolchain/ready")" = "$(rustup run "$wasm_toolchain" rustc -V 2>/dev/null)" ]
}

# Points the Wasm builder at the fallback toolchain where rustup has no Wasm target.
choose_wasm_toolchain() { has_wasm_target || export WASM_BUILD_TOOLCHAIN=$wasm_toolchain; }

# Cargo judges freshness by file times alone, so a build folder that another checkout used last
# would pass that checkout's code off as ours. Makes our sources newer when that is so.
claim_build_folder() {
	local stamp=$CARGO_TARGET_DIR/last-checkout
	[ "$(cat "$stamp" 2>/dev/null)" = "$root" ] && return
	find benches cli crates examples node pallets runtime -name '*.rs' -exec touch {} +
	mkdir -p "$CARGO_TARGET_DIR"
	printf '%s\n' "$root" >"$stamp"
}

# Installs those of the named Debian packages that are missing.
need_packages() {
	command -v apt-get >/dev/null ||
		die "set-up needs apt-get (Debian or Ubuntu). Elsewhere, install the equivalents of '$*', Rust with the wasm32v1-none target and Node.js, run 'npm ci' in the checkout, and set TOLLFREE_SKIP_SETUP=1."
	local package missing=() as_root=()
	for package; do
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -eq 0 ] && return
	[ "$(id -u)" -eq 0 ] || as_root=(sudo)
	say "Installing system packages: ${missing[*]}"
	"${as_root[@]}" apt-get update -qq
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
