//! The targets. Where one has several parts, the first byte of an input picks the part.

mod proofs;
mod rosters;
mod urls;
mod wire;

/// One family of parsers, and the properties that they must have.
pub struct Target {
	/// Its name in `scripts/fuzz`.
	pub name: &'static str,
	/// Panics if a property does not hold for these bytes.
	pub run: fn(&[u8]),
	/// Inputs for a fuzzer to start from.
	pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every target.
pub const TARGETS: [Target; 4] = [
	Target { name: "wire", run: wire::run, seeds: wire::seeds },
	Target { name: "proofs", run: proofs::run, seeds: proofs::seeds },
	Target { name: "urls", run: urls::run, seeds: urls::seeds },
	Target { name: "rosters", run: rosters::run, seeds: rosters::seeds },
];
