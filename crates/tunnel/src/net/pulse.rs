//! Noticing that nothing moves, without reading the clock for every write.

use std::{
	io::{self, IoSlice},
	pin::Pin,
	sync::{
		atomic::{AtomicU64, Ordering::Relaxed},
		Arc,
	},
	task::{ready, Context, Poll},
	time::Duration,
};
use tokio::{
	io::{AsyncRead, AsyncWrite, ReadBuf},
	time::sleep,
};

/// A silence is noticed late by at most this part of its length.
const SAMPLES: u32 = 8;

/// Counts signs of life. Clones share the count.
#[derive(Clone, Default)]
pub struct Pulse(Arc<AtomicU64>);

impl Pulse {
	pub fn beat(&self) {
		self.0.fetch_add(1, Relaxed);
	}

	pub fn beats(&self) -> u64 {
		self.0.load(Relaxed)
	}

	/// Ends when there has been no beat for `time`.
	pub async fn stopped(&self, time: Duration) {
		let mut quiet = 0;
		while quiet < SAMPLES {
			let before = self.beats();
			sleep(time / SAMPLES).await;
			quiet = if self.beats() == before { quiet + 1 } else { 0 };
		}
	}
}

/// A stream whose reads beat a pulse.
pub struct Watched<T>(pub T, pub Pulse);

impl<T: AsyncRead + Unpin> AsyncRead for Watched<T> {
	fn poll_read(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		buffer: &mut ReadBuf<'_>,
	) -> Poll<io::Result<()>> {
		let outcome = ready!(Pin::new(&mut self.0).poll_read(cx, buffer));
		self.1.beat();
		Poll::Ready(outcome)
	}
}

impl<T: AsyncWrite + Unpin> AsyncWrite for Watched<T> {
	fn poll_write(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		bytes: &[u8],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.0).poll_write(cx, bytes)
	}

	fn poll_write_vectored(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		slices: &[IoSlice<'_>],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.0).poll_write_vectored(cx, slices)
	}

	fn is_write_vectored(&self) -> bool {
		self.0.is_write_vectored()
	}

	fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.0).poll_flush(cx)
	}

	fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.0).poll_shutdown(cx)
	}
}
