//! What the command does without a chain. The tests against a node are in `scripts/e2e`.

mod connecting;
mod exporting;
mod harness;
mod interface;
mod keys;
mod operating;
mod solving;
mod usage;
