//! This package is its manifest.
//!
//! Cargo gives each dependency the features that any member of the workspace asks of it, and a
//! change in those of a crate such as `serde` compiles the whole SDK again. What the manifest names
//! counts in every build. It is never compiled for this package, whose only target needs a feature
//! that nothing turns on.

fn main() {}
