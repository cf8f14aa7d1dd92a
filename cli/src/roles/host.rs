//! Setting the process up to carry a tunnel: its open files, its heap and its thread.

use crate::output::Output;
use std::{convert::Infallible, future::Future, io, thread};
use tokio::{net::TcpListener, runtime::Builder, sync::oneshot};
use tollfree_client::{error::io_cause, Error, Kind};
use tollfree_tunnel::Limits;

/// See [`keep_freed_memory`].
const KEPT_HEAP: usize = 4 << 20;

/// Runs what `serve` makes of `listener` on a thread of its own, until the future is dropped.
///
/// A message passes through several tasks. On one thread they hand it on at no cost, where a pool
/// of threads would wake one another each time. The chain's work cannot hold them up there either.
pub async fn on_own_thread<F: Future<Output = Infallible>>(
	listener: TcpListener,
	serve: impl FnOnce(TcpListener) -> F + Send + 'static,
) -> Error {
	keep_freed_memory();
	let (mut done, outcome) = oneshot::channel();
	let listener = listener.into_std();
	let run = move || {
		let outcome = Builder::new_current_thread().enable_all().build().and_then(|runtime| {
			let outcome = runtime.block_on(async {
				tokio::select! {
					never = serve(TcpListener::from_std(listener?)?) => match never {},
					() = done.closed() => Ok(()),
				}
			});
			// Name lookups cannot be called off, and nobody waits for them now.
			runtime.shutdown_background();
			outcome
		});
		let _ = done.send(outcome);
	};
	let outcome: io::Result<()> = match thread::Builder::new().name("tunnel".into()).spawn(run) {
		Ok(_) => outcome.await.unwrap_or(Ok(())),
		Err(error) => Err(error),
	};
	let cause = outcome.err().map(|error| format!(" ({})", io_cause(&error))).unwrap_or_default();
	Error::new(Kind::Other, format!("The tunnel's thread failed{cause}; start again."))
}

/// Keeps glibc from handing the tunnel's buffers back to the kernel after every message, and
/// faulting them in again for the next. It keeps twice the largest mapped block that has been
/// freed (mallopt(3), `M_MMAP_THRESHOLD`), so one such block is freed here.
fn keep_freed_memory() {
	drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT_HEAP)));
}

/// The tunnel's limits. It raises the process's limit on open files to hold them and `others`,
/// and where the system does not allow that, it lowers them and says so.
pub fn limits(others: u64, output: Output) -> Limits {
	let limits = Limits::default();
	let wanted = limits.files() + others;
	let files = raise_file_limit(wanted);
	let lowered = limits.within(files.saturating_sub(others));
	if lowered != limits {
		output.note(format_args!(
			"This process may open only {files} files, so it takes fewer connections; allow it \
			 {wanted} with `ulimit -n` or LimitNOFILE."
		));
	}
	lowered
}

/// Gives the limit that then holds.
#[cfg(unix)]
fn raise_file_limit(wanted: u64) -> u64 {
	use rustix::process::{getrlimit, setrlimit, Resource, Rlimit};
	let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
	let current = current.unwrap_or(u64::MAX);
	let raised = wanted.min(maximum.unwrap_or(u64::MAX)).max(current);
	let limit = Rlimit { current: Some(raised), maximum };
	if raised > current && setrlimit(Resource::Nofile, limit).is_ok() {
		return raised;
	}
	current
}

#[cfg(not(unix))]
fn raise_file_limit(wanted: u64) -> u64 {
	wanted
}
