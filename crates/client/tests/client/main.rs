//! What the library does without a chain.

mod solving;
