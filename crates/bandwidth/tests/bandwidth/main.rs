//! Tests of the fetcher, the agent, the client and the store, over real loopback sockets.

mod fetching;
mod guarding;
mod hashing;
mod receiving;
mod relaying;
mod server;
mod storing;
