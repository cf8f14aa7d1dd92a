//! What the calls and the hook do to storage.

mod groups;
#[cfg(any(feature = "std", feature = "try-runtime"))]
mod invariants;
mod invitations;
mod plans;
mod upkeep;

pub use upkeep::{REVIEW_WINDOWS, STEPS_PER_BLOCK};
