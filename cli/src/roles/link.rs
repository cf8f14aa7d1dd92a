//! A connection that outlives its node's restarts, for the roles that run for months.

use crate::context::Context;
use serde_json::json;
use std::{convert::Infallible, future::pending, time::Duration};
use tokio::{sync::watch, task::JoinHandle, time::sleep};
use tollfree_client::{Chain, Error, Kind, Result};

const FIRST_PAUSE: Duration = Duration::from_millis(250);

/// Short beside a phase of a check, so that a witness is back in time for its seats.
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

/// A live connection, and the number of its best block.
#[derive(Clone)]
pub struct Head {
	pub chain: Chain,
	pub number: u32,
}

/// The newest [`Head`], or nothing while the node is away.
#[derive(Clone)]
pub struct Link(watch::Receiver<Option<Head>>);

/// The task behind a [`Link`]. Dropping it ends the task.
pub struct Keeper(JoinHandle<Error>);

impl Link {
	/// Follows `chain`, and connects again whenever it is lost.
	pub async fn keep(context: &Context, chain: &Chain) -> Result<(Self, Keeper)> {
		let head = Head { chain: chain.clone(), number: chain.best().await?.number() };
		let (sender, receiver) = watch::channel(Some(head));
		let task = tokio::spawn(keep(context.clone(), chain.clone(), sender));
		Ok((Self(receiver), Keeper(task)))
	}

	/// The connection, unless the node is away.
	pub fn head(&self) -> Option<Head> {
		self.0.borrow().clone()
	}

	/// The best block's number, unless the node is away.
	pub fn block(&self) -> Option<u32> {
		self.0.borrow().as_ref().map(|head| head.number)
	}

	/// Waits until there is a connection whose best block is at least `number`.
	pub async fn reach(&self, number: u32) -> Head {
		let mut heads = self.0.clone();
		let reached = |head: &Option<Head>| head.as_ref().is_some_and(|it| it.number >= number);
		let head = heads.wait_for(reached).await.ok().and_then(|head| head.clone());
		match head {
			Some(head) => head,
			// The keeper has ended, and its owner reports why.
			None => pending().await,
		}
	}

	/// Waits for a head that this link has not handed out yet. Slow callers skip blocks.
	pub async fn next(&mut self) -> Head {
		let _ = self.0.changed().await;
		self.reach(0).await
	}
}

impl Keeper {
	/// Waits for what reconnecting cannot cure: the node has come back with another chain.
	pub async fn failure(mut self) -> Error {
		let lost = |_| Error::new(Kind::Other, "The connection's task failed; start again.");
		(&mut self.0).await.unwrap_or_else(lost)
	}
}

impl Drop for Keeper {
	fn drop(&mut self) {
		self.0.abort();
	}
}

async fn keep(mut context: Context, mut chain: Chain, heads: watch::Sender<Option<Head>>) -> Error {
	let output = context.output();
	let pinned = context.genesis.replace(chain.genesis()).is_some();
	loop {
		let Err(_) = follow(&chain, &heads).await;
		heads.send_replace(None);
		let text = format!("Lost the node at {}; connecting again.", chain.url());
		output.result(&json!({ "event": "disconnected" }), text);

		let mut pause = FIRST_PAUSE;
		chain = loop {
			sleep(pause).await;
			match context.connect().await {
				Ok(chain) => break chain,
				Err(error) if error.kind != Kind::WrongChain => {
					pause = LONGEST_PAUSE.min(2 * pause)
				},
				Err(error) if pinned => return error,
				Err(_) => {
					let message = format!(
						"The node at {} came back with another chain; check it and start again.",
						chain.url()
					);
					return Error::new(Kind::WrongChain, message);
				},
			}
		};
		// Whoever reads the line may ask for a receipt at once, and that needs a block.
		if let Ok(best) = chain.best().await {
			heads.send_replace(Some(Head { chain: chain.clone(), number: best.number() }));
		}
		output.result(&json!({ "event": "reconnected" }), "The node is back.");
	}
}

async fn follow(chain: &Chain, heads: &watch::Sender<Option<Head>>) -> Result<Infallible> {
	let mut blocks = chain.follow().await?;
	loop {
		let number = blocks.next().await?.number();
		heads.send_replace(Some(Head { chain: chain.clone(), number }));
	}
}
