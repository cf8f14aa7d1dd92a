//! The tunnel on loopback, with a chain and a resolver that the tests control.

mod counts;
mod early;
mod failover;
mod front;
mod limits;
mod network;
mod privacy;
mod programs;
mod raw;
mod refusals;
mod streams;
