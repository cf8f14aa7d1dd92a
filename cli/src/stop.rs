//! Ending a command in order when it is told to stop.

/// Drops `work` at Ctrl-C or SIGTERM, so that it deletes its temporary files. Whatever it does
/// between two waits is finished first.
pub async fn until_stopped<T>(work: impl std::future::Future<Output = T>) -> Option<T> {
	tokio::select! {
		biased;
		Ok(()) = tokio::signal::ctrl_c() => None,
		Some(()) = terminated() => None,
		outcome = work => Some(outcome),
	}
}

#[cfg(unix)]
async fn terminated() -> Option<()> {
	use tokio::signal::unix::{signal, SignalKind};
	signal(SignalKind::terminate()).ok()?.recv().await
}

#[cfg(not(unix))]
async fn terminated() -> Option<()> {
	None
}
