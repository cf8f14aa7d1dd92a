//! Tests of the fetcher, the agent, the client and the store, over real loopback sockets.

mod auditing;
mod examining;
mod fetching;
mod guarding;
mod hashing;
mod receiving;
mod refusing;
mod relaying;
mod server;
mod stillness;
mod storing;
