//! A tunnel of two hops, and the local proxy that leads into it.
//!
//! ```text
//! program ──▶ proxy ══ TLS ══▶ relay ══ TLS ══▶ exit ──▶ destination
//!               └───────── TLS, and HTTP/2 in it ──┘
//! ```
//!
//! - A [`Relay`] admits a client that proves a live login, and joins it to an exit. It learns the
//!   client and the exit.
//! - An [`Exit`] admits relays, and connects to destinations. It learns the relay and the
//!   destination.
//! - A [`Client`] opens a [`Path`] over one relay to one exit. A path carries many connections.
//! - A [`Proxy`] serves SOCKS5 and HTTP, and chooses the paths.
//!
//! Every session is TLS 1.3 with raw ed25519 keys, pinned to the key of a [`Hop`]. Nothing here
//! talks to a node or prints: the chain comes in through [`Directory`] and [`Credential`].
//! `docs/tunnel.md` has the protocol and the limits.

mod cause;
mod chain;
mod client;
mod count;
mod event;
mod exit;
mod front;
mod greeting;
mod hop;
mod io;
mod limits;
mod lock;
mod net;
mod outbound;
mod path;
mod pipe;
mod proxy;
mod quota;
mod relay;
mod session;
mod single;
mod tls;

pub use cause::{Cause, Error, Stage};
pub use chain::{Answer, Credential, Directory, NoChain};
pub use client::Client;
pub use count::{Count, Dishonesty};
pub use event::Event;
pub use exit::Exit;
pub use hop::{Account, Destination, Hop, Key, Offer, Ports};
pub use io::Io;
pub use limits::Limits;
pub use net::Guard;
pub use outbound::{Direct, Outbound};
pub use path::Path;
pub use proxy::Proxy;
pub use relay::Relay;
pub use tls::Identity;
