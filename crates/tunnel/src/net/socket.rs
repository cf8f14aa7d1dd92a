//! The two kinds of TCP socket: between hops, and at the tunnel's ends.

use bytes::{Buf, Bytes};
use socket2::SockRef;
use std::{
	io::{self, IoSlice},
	pin::{pin, Pin},
	task::{ready, Context, Poll},
	time::Duration,
};
use tokio::{
	io::{AsyncRead, AsyncReadExt, AsyncWrite, ReadBuf},
	net::TcpStream,
};

/// The most that one read takes from a hop's socket.
const READ_AHEAD: usize = 128 * 1024;

/// Turns Nagle's algorithm off, and bounds what waits in the kernel and for how long.
fn tune(socket: &TcpStream) {
	let _ = socket.set_nodelay(true);
	#[cfg(target_os = "linux")]
	{
		// Left alone, the kernel takes 4 MiB for each reader that has stalled. This bounds only
		// what is not yet sent, so it costs no speed over a long distance.
		const UNSENT: u32 = 128 * 1024;
		let _ = SockRef::from(socket).set_tcp_notsent_lowat(UNSENT);
		let _ = SockRef::from(socket).set_tcp_user_timeout(Some(crate::limits::IDLE_TIME));
	}
}

/// A socket between two hops.
///
/// TLS asks for one record at a time, which would take a system call each. So this reads ahead,
/// into a buffer that an idle socket does not keep.
pub struct Wire {
	socket: TcpStream,
	ahead: Bytes,
}

pub fn wire(socket: TcpStream) -> Wire {
	tune(&socket);
	Wire { socket, ahead: Bytes::new() }
}

impl AsyncRead for Wire {
	fn poll_read(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		buffer: &mut ReadBuf<'_>,
	) -> Poll<io::Result<()>> {
		if self.ahead.is_empty() {
			self.ahead = Bytes::new();
			ready!(self.socket.poll_read_ready(cx))?;
			let mut fresh = Vec::with_capacity(READ_AHEAD);
			ready!(std::future::Future::poll(pin!(self.socket.read_buf(&mut fresh)), cx))?;
			self.ahead = fresh.into();
		}
		let length = self.ahead.len().min(buffer.remaining());
		buffer.put_slice(&self.ahead[..length]);
		self.ahead.advance(length);
		Poll::Ready(Ok(()))
	}
}

impl AsyncWrite for Wire {
	fn poll_write(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		bytes: &[u8],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.socket).poll_write(cx, bytes)
	}

	fn poll_write_vectored(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		slices: &[IoSlice<'_>],
	) -> Poll<io::Result<usize>> {
		Pin::new(&mut self.socket).poll_write_vectored(cx, slices)
	}

	fn is_write_vectored(&self) -> bool {
		true
	}

	fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
		Poll::Ready(Ok(()))
	}

	fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		Pin::new(&mut self.socket).poll_shutdown(cx)
	}
}

/// A socket to a local program or to a destination.
///
/// Until it is shut down, closing it sends a reset. The kernel sees to that, so a cut does not
/// look like the end even when this process is killed.
pub struct Edge(TcpStream);

impl Edge {
	pub fn new(socket: TcpStream) -> Self {
		tune(&socket);
		let _ = SockRef::from(&socket).set_linger(Some(Duration::ZERO));
		Self(socket)
	}

	/// The next byte, which stays to be read.
	pub async fn peek(&self) -> Option<u8> {
		let mut byte = [0];
		(self.0.peek(&mut byte).await.ok()? == 1).then_some(byte[0])
	}
}

impl AsyncRead for Edge {
	fn poll_read(
		mut self: Pin<&mut Self>,
		cx: &mut Context<'_>,
		buffer: &mut ReadBuf<'_>,
	) -> Poll<io::Result<()>> {
		Pin::new(&mut self.0).poll_read(cx, buffer)
	}
}

impl AsyncWrite for Edge {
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
		true
	}

	fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
		Poll::Ready(Ok(()))
	}

	fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
		SockRef::from(&self.0).set_linger(None)?;
		Pin::new(&mut self.0).poll_shutdown(cx)
	}
}
