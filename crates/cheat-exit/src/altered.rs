//! A stream that is read with some of its bytes inverted.

use std::{
	io,
	pin::Pin,
	task::{ready, Context, Poll},
};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// Longer than the head of a reply, so that HTTP stays valid and only the body is wrong.
const STRIDE: usize = 1024;

/// Inverts the last of every [`STRIDE`] bytes that it reads, and writes faithfully.
pub struct Altered<S> {
	stream: S,
	/// The bytes read since the last one that was inverted.
	spared: usize,
}

impl<S> Altered<S> {
	pub fn new(stream: S) -> Self {
		Self { stream, spared: 0 }
	}
}

impl<S: AsyncRead + Unpin> AsyncRead for Altered<S> {
	fn poll_read(
		mut self: Pin<&mut Self>,
		context: &mut Context<'_>,
		buffer: &mut ReadBuf<'_>,
	) -> Poll<io::Result<()>> {
		let start = buffer.filled().len();
		ready!(Pin::new(&mut self.stream).poll_read(context, buffer))?;
		let fresh = &mut buffer.filled_mut()[start..];
		for byte in fresh.iter_mut().skip(STRIDE - 1 - self.spared).step_by(STRIDE) {
			*byte = !*byte;
		}
		self.spared = (self.spared + fresh.len()) % STRIDE;
		Poll::Ready(Ok(()))
	}
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Altered<S> {
	fn poll_write(
		mut self: Pin<&mut Self>,
		context: &mut Context<'_>,
		bytes: &[u8],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.stream).poll_write(context, bytes)
	}

	fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.stream).poll_flush(context)
	}

	fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.stream).poll_shutdown(context)
	}
}
