//! What a Rust program needs to use a Tollfree chain.
//!
//! - [`chain`]: connecting, reading state, and sending calls.
//! - [`member`]: sending under a quota.
//! - [`gate`]: joining and logging in, for which [`solver`] does the work.
//! - [`exits`]: the directory of exits and relays.
//! - [`sponsors`]: sponsored groups, and joining one by an invitation.
//! - [`key`], [`login_key`] and [`data`]: keys, and the folder that keeps them.
//! - [`throwaway`]: a login that is kept nowhere.
//! - [`error`]: the one error type.
//!
//! Nothing here prints, exits or handles a signal. An error's sentence is written for a user of
//! the `tollfree` command and can name its options, so a program should go by the [`Kind`] and the
//! cause.
//!
//! A new key, which holds no tokens, joins and sends a free remark:
//!
//! ```no_run
//! use tollfree_client::{gate, member, Call, Chain, Key};
//!
//! # async fn example() -> tollfree_client::Result<()> {
//! let chain = Chain::connect("ws://127.0.0.1:9944").await?;
//! let key = Key::create("my.key".as_ref())?;
//! gate::join(&chain, &key, 1, |step| println!("{step:?}")).await?;
//!
//! let remark = Call::new("System", "remark", "hello");
//! let included = member::submit_within_quota(&chain, &key, &remark).await?;
//! assert_eq!(included.fee()?, 0);
//! # Ok(())
//! # }
//! ```

pub mod chain;
pub mod data;
pub mod error;
pub mod exits;
pub mod gate;
pub mod key;
pub mod login_key;
pub mod member;
pub mod solver;
pub mod sponsors;
pub mod throwaway;

mod work;

pub use chain::{Block, Call, Chain};
pub use data::DataDir;
pub use error::{Error, Kind, Result};
pub use key::Key;
