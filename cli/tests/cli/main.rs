//! What the command does without a chain. The tests against a node are in `e2e/`.

mod auditing;
mod connecting;
mod exporting;
mod harness;
mod interface;
mod keys;
mod operating;
mod released;
mod usage;
