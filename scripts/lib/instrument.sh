#!/usr/bin/env bash
# Cargo runs this in the place of rustc for the workspace's own crates, when `scripts/fuzz` builds.
# It adds the counters that guide libFuzzer, and the checks that turn an overflow into a panic.
exec "$@" -C opt-level=2 -C debug-assertions -C overflow-checks -C passes=sancov-module \
	-C llvm-args=-sanitizer-coverage-level=4 \
	-C llvm-args=-sanitizer-coverage-inline-8bit-counters \
	-C llvm-args=-sanitizer-coverage-pc-table \
	-C llvm-args=-sanitizer-coverage-trace-compares \
	-C linker=clang -C link-arg=-fsanitize=fuzzer -C link-arg=-lstdc++
