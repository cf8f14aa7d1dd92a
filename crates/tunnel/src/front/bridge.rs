//! A pair of streams in memory that, like a socket, tells a cut from an end.

use std::{
	io,
	pin::Pin,
	sync::{
		atomic::{AtomicBool, Ordering::SeqCst},
		Arc,
	},
	task::{ready, Context, Poll},
};
use tokio::io::{duplex, AsyncRead, AsyncWrite, DuplexStream, ReadBuf};

/// The bytes under way in each direction. It is just below the size of hyper's first buffer, which
/// would grow if a read filled it.
const CAPACITY: usize = 8 * 1024 - 1;

/// One end. If it is dropped without a shutdown, the other reads an error after the last byte.
pub struct End {
	stream: DuplexStream,
	shut: Arc<AtomicBool>,
	other_shut: Arc<AtomicBool>,
}

pub fn bridge() -> (End, End) {
	let (near, far) = duplex(CAPACITY);
	let (near_shut, far_shut) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
	(
		End { stream: near, shut: near_shut.clone(), other_shut: far_shut.clone() },
		End { stream: far, shut: far_shut, other_shut: near_shut },
	)
}

impl AsyncRead for End {
	fn poll_read(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		buffer: &mut ReadBuf<'_>,
	) -> Poll<io::Result<()>> {
		let room = buffer.remaining();
		ready!(Pin::new(&mut self.stream).poll_read(cx, buffer))?;
		let is_cut = room > 0 && buffer.remaining() == room && !self.other_shut.load(SeqCst);
		Poll::Ready(if is_cut { Err(io::ErrorKind::ConnectionReset.into()) } else { Ok(()) })
	}
}

impl AsyncWrite for End {
	fn poll_write(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		bytes: &[u8],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.stream).poll_write(cx, bytes)
	}

	fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.stream).poll_flush(cx)
	}

	fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		self.shut.store(true, SeqCst);
		Pin::new(&mut self.stream).poll_shutdown(cx)
	}
}
