//! How large a roster may be.

/// The most bytes in a roster.
pub const MAX_BYTES: u64 = 4 << 20;

/// The most rows in a roster, not counting empty ones.
pub const MAX_ROWS: usize = 50_000;
