//! Sockets: dialling, accepting, and watching that bytes move.

mod accept;
mod guard;
mod lobby;
mod pulse;
mod race;
mod socket;

pub use accept::accept_all;
pub use guard::{dial, Guard};
pub use lobby::{network, Lobby};
pub use pulse::{Pulse, Watched};
pub use race::race;
pub use socket::{wire, Edge, Wire};
