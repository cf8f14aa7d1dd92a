//! The sending half of a pipe.

use super::{
	message::{Parcel, HEADER, MAX_DATA},
	window::{BASE, MAX_WINDOW},
};
use crate::lock::lock;
use bytes::BufMut;
use h2::SendStream;
use std::{
	convert::Infallible,
	io,
	pin::pin,
	sync::{
		atomic::{AtomicU64, Ordering::Relaxed},
		Arc, Mutex,
	},
	task::Poll,
	time::Duration,
};
use tokio::{
	io::{AsyncRead, AsyncReadExt},
	sync::Semaphore,
	time::sleep,
};

/// The bytes that all connections of a path may have waiting for its socket.
const QUEUE: usize = 3 * 128 * 1024;

/// What a message is charged besides its bytes, for the memory that tracks it.
const OVERHEAD: usize = 256;

/// A sender that has been quiet for this long, or up to twice that, gives its spare credit back.
const QUIET_TIME: Duration = Duration::from_secs(4);

/// The room in one path's outgoing queue. Connections get it in turn. Clones share it.
#[derive(Clone)]
pub struct Queue(Arc<Semaphore>);

impl Default for Queue {
	fn default() -> Self {
		Self(Arc::new(Semaphore::new(QUEUE)))
	}
}

pub struct Outlet {
	stream: Mutex<SendStream<Parcel>>,
	queue: Queue,
	/// A permit for each byte that the other end will take.
	credit: Semaphore,
	sent: AtomicU64,
}

impl Outlet {
	pub fn new(stream: SendStream<Parcel>, queue: Queue, credit: u32) -> Self {
		let credit = Semaphore::new(credit as usize);
		Self { stream: Mutex::new(stream), queue, credit, sent: AtomicU64::new(0) }
	}

	/// The data bytes sent so far.
	pub fn sent(&self) -> u64 {
		self.sent.load(Relaxed)
	}

	/// Counts `bytes` that were sent some other way, and takes their credit.
	pub fn note_sent(&self, bytes: usize) {
		self.credit.forget_permits(bytes);
		self.sent.fetch_add(bytes as u64, Relaxed);
	}

	/// False if that would be more than any window.
	pub fn add_credit(&self, bytes: u32) -> bool {
		let fits = self.credit.available_permits() + bytes as usize <= MAX_WINDOW as usize;
		if fits {
			self.credit.add_permits(bytes as usize);
		}
		fits
	}

	/// A failure is not reported: it means that the stream is gone, which its inlet tells.
	pub fn send(&self, parcel: Parcel) {
		let _ = lock(&self.stream).send_data(parcel, false);
	}

	/// Sends the last message.
	pub fn close(&self, parcel: Parcel) {
		let _ = lock(&self.stream).send_data(parcel, true);
	}

	/// Sends what `socket` gives, and then its end.
	pub async fn pump(
		&self,
		socket: impl AsyncRead + Unpin,
		moved: impl Fn(usize),
	) -> io::Result<()> {
		tokio::select! {
			biased;
			outcome = self.send_all(socket, moved) => outcome,
			never = self.return_spare_credit() => match never {},
		}
	}

	/// Credit is memory that the other end has set aside, and that its busy connections could use.
	async fn return_spare_credit(&self) -> Infallible {
		loop {
			let before = self.sent();
			sleep(QUIET_TIME).await;
			let spare = self.credit.available_permits().saturating_sub(BASE as usize);
			if self.sent() == before && spare > 0 {
				if let Ok(room) = self.queue.0.clone().try_acquire_many_owned(OVERHEAD as u32) {
					self.credit.forget_permits(spare);
					self.send(Parcel::give_back(spare as u32, room));
				}
			}
		}
	}

	/// Reads only what there is credit and room for.
	async fn send_all(
		&self,
		mut socket: impl AsyncRead + Unpin,
		moved: impl Fn(usize),
	) -> io::Result<()> {
		loop {
			drop(self.credit.acquire().await.map_err(io::Error::other)?);
			let wanted = self.credit.available_permits().min(MAX_DATA);
			let room = self.queue.0.clone().acquire_many_owned((wanted + OVERHEAD) as u32);
			let mut room = room.await.map_err(io::Error::other)?;
			// Some of the credit may have been given back meanwhile.
			let most = self.credit.available_permits().min(wanted);

			let mut bytes = Vec::with_capacity(HEADER + most);
			bytes.put_bytes(0, HEADER);
			let read = futures::poll!(pin!(socket.read_buf(&mut (&mut bytes).limit(most))));
			let Poll::Ready(length) = read else {
				// An idle connection must hold neither room nor a buffer. The socket wakes it.
				drop((room, bytes));
				futures::pending!();
				continue;
			};
			let length = length?;
			if length == 0 {
				self.send(Parcel::end());
				return Ok(());
			}
			if length < most / 2 {
				bytes = bytes.as_slice().to_vec();
				drop(room.split(most - length));
			}
			self.credit.forget_permits(length);
			self.sent.fetch_add(length as u64, Relaxed);
			moved(length);
			self.send(Parcel::data(bytes, room));
		}
	}
}
