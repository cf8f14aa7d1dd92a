//! The `tollfree` command, as a library. It parses arguments and prints results.
//!
//! Chain access, keys and the solver are those of [`tollfree_client`], re-exported. A program that
//! needs no terminal can depend on that crate alone.

pub mod member;
pub mod output;
pub mod roles;

mod amounts;
mod command_line;
mod context;
mod destination;
mod interface;
mod operator;
mod reputation;
mod roster;
mod stop;

pub use command_line::{run, Cli};
pub use context::Context;
pub use operator::Period;
pub use output::Output;
pub use tollfree_client::{
	chain, data, error, key, login_key, solver, Block, Call, Chain, DataDir, Error, Key, Kind,
	Result,
};
