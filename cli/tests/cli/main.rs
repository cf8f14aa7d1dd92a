//! What the command does without a chain. The tests against a node are in `scripts/e2e`.

mod connecting;
mod harness;
mod keys;
mod solving;
mod usage;
