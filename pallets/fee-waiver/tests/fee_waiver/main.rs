//! The fee waiver in a small runtime. Transactions are signed and go through `Executive`.

mod adversary;
mod configuration;
mod eligibility;
mod excess;
mod floods;
mod groups;
mod harness;
mod mock;
mod penalties;
mod properties;
mod pruning;
mod quotas;
mod quotes;
mod squatters;
mod terms;
mod wrapped;
