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

/// Numbers all beats of the process, so that two pulses tell which of them beat last.
static BEATS: AtomicU64 = AtomicU64::new(1);

/// Signs of life. Clones share them.
#[derive(Clone, Default)]
pub struct Pulse {
	latest: Arc<AtomicU64>,
	whole: Option<Arc<AtomicU64>>,
}

impl Pulse {
	/// A new pulse whose beats are this one's too.
	pub fn part(&self) -> Self {
		Self { latest: Arc::default(), whole: Some(self.latest.clone()) }
	}

	pub fn beat(&self) {
		let number = BEATS.fetch_add(1, Relaxed);
		self.latest.store(number, Relaxed);
		if let Some(whole) = &self.whole {
			whole.store(number, Relaxed);
		}
	}

	/// The number of the latest beat.
	pub fn latest(&self) -> u64 {
		self.latest.load(Relaxed)
	}

	/// Ends when there has been no beat for `time`.
	pub async fn stopped(&self, time: Duration) {
		let mut quiet = 0;
		while quiet < SAMPLES {
			let before = self.latest();
			sleep(time / SAMPLES).await;
			quiet = if self.latest() == before { quiet + 1 } else { 0 };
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
