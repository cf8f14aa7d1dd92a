//! Follows `docs/adopt-contracts.md`. Transactions are signed and go through `Executive`.

mod adoption;
mod deposits;
#[allow(dead_code, reason = "the other examples use the rest")]
#[path = "../../../adoption/tests/adoption/guide.rs"]
mod guide;
mod quotas;
mod school;
