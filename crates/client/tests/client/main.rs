//! What the library does without a chain.

mod codes;
mod solving;
