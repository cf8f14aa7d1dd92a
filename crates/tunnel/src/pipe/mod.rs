//! One connection inside a path. The client and the exit each run a pipe, between a stream and a
//! socket.
//!
//! - A sender sends no more than it has credit for, so a receiver can always read on. A stalled
//!   reader therefore holds up neither the other streams nor its own credits and count.
//! - An orderly end is a message. Whatever else ends a stream is a cut.
//! - The client closes its half of the stream when it is done or gives up. The exit then sends its
//!   count, as it does when it is done first.

mod backlog;
mod message;
mod outlet;
mod window;

pub use message::{Inlet, Parcel, MAX_DATA};
pub use outlet::Queue;
pub use window::{Pool, Window, MAX_WINDOW};

use crate::{
	count::{Count, SignedCount},
	io::Io,
	net::Pulse,
};
use backlog::Backlog;
use h2::SendStream;
use message::Message;
use outlet::Outlet;
use prometheus::IntCounter;
use std::{
	future::poll_fn,
	io,
	pin::{pin, Pin},
	sync::Arc,
	task::Poll,
	time::Duration,
};
use tokio::{
	io::{AsyncWrite, AsyncWriteExt},
	sync::Semaphore,
	time::timeout,
};

/// How long one end waits for the other's last word.
const FAREWELL_TIME: Duration = Duration::from_secs(60);

/// The metrics for a role's bytes.
#[derive(Clone)]
pub struct Meters {
	/// Into the tunnel.
	pub sent: IntCounter,
	/// Out of the tunnel.
	pub delivered: IntCounter,
}

pub struct Pipe {
	outlet: Outlet,
	inlet: Inlet,
	arrived: u64,
	delivered: u64,
	/// Whether the other end has said its last, or the stream has broken.
	alone: bool,
	count: Option<SignedCount>,
}

impl Pipe {
	/// A pipe that may send `credit` bytes at first.
	pub fn new(stream: SendStream<Parcel>, inlet: Inlet, queue: Queue, credit: u32) -> Self {
		let outlet = Outlet::new(stream, queue, credit);
		Self { outlet, inlet, arrived: 0, delivered: 0, alone: false, count: None }
	}

	/// Books `bytes` that went out before there was credit for them.
	pub fn note_early(&self, bytes: usize, meters: &Meters) {
		self.outlet.note_sent(bytes);
		meters.sent.inc_by(bytes as u64);
	}

	/// Carries bytes both ways until both have ended, or one is cut. `socket` is shut down only if
	/// the other end's socket ended in order and all of its bytes have been delivered. Whatever
	/// moves beats `pulse`.
	pub async fn carry(
		&mut self,
		socket: impl Io,
		window: Window,
		pulse: &Pulse,
		idle: Duration,
		meters: &Meters,
	) {
		tokio::select! {
			_ = self.exchange(socket, window, pulse, meters) => {},
			() = pulse.stopped(idle) => {},
		}
	}

	async fn exchange(
		&mut self,
		socket: impl Io,
		mut window: Window,
		pulse: &Pulse,
		meters: &Meters,
	) -> io::Result<()> {
		let (reader, mut writer) = tokio::io::split(socket);
		let mut pump = pin!(self.outlet.pump(reader, |bytes| {
			pulse.beat();
			meters.sent.inc_by(bytes as u64);
		}));
		let mut backlog = Backlog::default();
		// One credit waits at a time, so a peer that reads nothing cannot make them pile up.
		let credit_turn = Arc::new(Semaphore::new(1));
		let (mut pumped, mut ended, mut shut) = (false, false, false);
		let violation = || io::Error::from(io::ErrorKind::InvalidData);

		while !(shut && (pumped || self.alone)) {
			let may_grant = window.is_due() && !ended;
			let written = tokio::select! {
				outcome = &mut pump, if !pumped && !self.alone => {
					pumped = true;
					outcome.map(|()| 0)?
				},
				written = poll_fn(|cx| {
					Pin::new(&mut writer).poll_write_vectored(cx, &backlog.slices())
				}), if !backlog.is_empty() => {
					let written = written?;
					if written == 0 {
						return Err(io::ErrorKind::WriteZero.into());
					}
					backlog.advance(written);
					written
				},
				Ok(turn) = credit_turn.clone().acquire_owned(), if may_grant => {
					match window.grant() {
						0 => {},
						credit => self.outlet.send(Parcel::credit(credit, turn)),
					}
					0
				},
				message = self.inlet.next(), if !self.alone => match message {
					Some(Message::Data(bytes)) => {
						self.arrived += bytes.len() as u64;
						if ended || !window.admit(bytes.len()) {
							return Err(violation());
						}
						let written =
							if backlog.is_empty() { offer(&mut writer, &bytes).await? } else { 0 };
						backlog.push(&bytes[written..]);
						written
					},
					Some(Message::Credit(bytes)) if self.outlet.add_credit(bytes) => 0,
					Some(Message::Return(bytes)) if window.take_back(bytes) => 0,
					Some(Message::Credit(_) | Message::Return(_)) => return Err(violation()),
					Some(Message::End) => {
						ended = true;
						window.close();
						0
					},
					Some(Message::Count(count)) => {
						(self.count, self.alone) = (Some(count), true);
						0
					},
					None => {
						self.alone = true;
						0
					},
				},
			};
			if written > 0 {
				pulse.beat();
				window.deliver(written);
				self.delivered += written as u64;
				meters.delivered.inc_by(written as u64);
			}
			if self.alone && !ended {
				return Err(io::ErrorKind::ConnectionAborted.into());
			}
			if ended && !shut && backlog.is_empty() {
				writer.shutdown().await?;
				shut = true;
			}
		}
		Ok(())
	}

	/// At the exit: what reached the destination, and what was sent to the client.
	pub fn carried(&self) -> Count {
		Count { up: self.delivered, down: self.outlet.sent() }
	}

	/// Ends the exit's half with its count.
	pub async fn close_with(mut self, count: &SignedCount) {
		self.outlet.close(Parcel::count(count));
		// Dropping a stream that the client has not closed would reset it.
		self.drain().await;
	}

	/// Ends the client's half. Gives all that passed, and the exit's count if one comes.
	pub async fn close(mut self) -> (Count, Option<SignedCount>) {
		self.outlet.close(Parcel::nothing());
		self.drain().await;
		(Count { up: self.outlet.sent(), down: self.arrived }, self.count)
	}

	/// Reads the stream to its end. Data that was on its way counts, though nobody takes it.
	async fn drain(&mut self) {
		// After a malformed message the rest means nothing, and after a break there is none.
		if self.alone && self.count.is_none() {
			return;
		}
		let rest = async {
			while let Some(message) = self.inlet.next().await {
				match message {
					Message::Data(bytes) => self.arrived += bytes.len() as u64,
					Message::Count(count) => self.count = Some(count),
					Message::Credit(_) | Message::Return(_) | Message::End => {},
				}
			}
		};
		let _ = timeout(FAREWELL_TIME, rest).await;
	}
}

/// Writes what `socket` takes without waiting. With a reader that keeps up, nothing is copied.
async fn offer(socket: &mut (impl AsyncWrite + Unpin), bytes: &[u8]) -> io::Result<usize> {
	poll_fn(|cx| match Pin::new(&mut *socket).poll_write(cx, bytes) {
		Poll::Pending => Poll::Ready(Ok(0)),
		written => written,
	})
	.await
}
