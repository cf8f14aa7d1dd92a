//! Trying several ways to one end, without waiting long for a silent one.

use futures::{stream::FuturesUnordered, StreamExt};
use std::{future::Future, time::Duration};
use tokio::time::sleep;

/// Gives the first success of `attempts`, or every failure.
///
/// The next attempt starts when one fails or has had its `head_start`, if `go_on` says so of the
/// failures until then.
pub async fn race<T, E>(
	attempts: Vec<impl Future<Output = Result<T, E>>>,
	head_start: Duration,
	go_on: impl Fn(&[E]) -> bool,
) -> Result<T, Vec<E>> {
	let mut waiting = attempts.into_iter();
	let mut running = FuturesUnordered::new();
	let mut failures = Vec::new();
	loop {
		if go_on(&failures) {
			running.extend(waiting.next());
		}
		tokio::select! {
			biased;
			outcome = running.next() => match outcome {
				Some(Ok(value)) => return Ok(value),
				Some(Err(error)) => failures.push(error),
				None => return Err(failures),
			},
			() = sleep(head_start) => {},
		}
	}
}
