//! What is at the two ends: local programs, and destinations.

use crate::network::{bind, bounded, RunningProxy, Task, NAME};
use std::{
	future::Future,
	io,
	net::{IpAddr, SocketAddr},
	sync::{
		atomic::{AtomicUsize, Ordering::SeqCst},
		Arc,
	},
};
use tokio::{
	io::{AsyncRead, AsyncReadExt, AsyncWriteExt},
	net::{TcpListener, TcpStream},
	task::JoinSet,
};

pub const MIB: usize = 1 << 20;

pub struct Server {
	pub port: u16,
	accepted: Arc<AtomicUsize>,
	task: Task,
}

impl Server {
	pub fn on<F: Future<Output = io::Result<()>> + Send + 'static>(
		listener: TcpListener,
		serve: impl Fn(TcpStream) -> F + Send + 'static,
	) -> Self {
		let (port, accepted) =
			(listener.local_addr().unwrap().port(), Arc::<AtomicUsize>::default());
		let counter = accepted.clone();
		let task = Task::spawn(async move {
			let mut sockets = JoinSet::new();
			while let Ok((socket, _)) = listener.accept().await {
				counter.fetch_add(1, SeqCst);
				sockets.spawn(serve(socket));
			}
		});
		Self { port, accepted, task }
	}

	pub async fn start<F: Future<Output = io::Result<()>> + Send + 'static>(
		serve: impl Fn(TcpStream) -> F + Send + 'static,
	) -> Self {
		Self::on(bind().await.0, serve)
	}

	/// Sends back what it gets, and ends when that does.
	pub async fn echo() -> Self {
		Self::start(echo).await
	}

	/// Sends for as long as it can.
	pub async fn endless() -> Self {
		Self::start(|mut socket| async move {
			tokio::io::copy(&mut tokio::io::repeat(7), &mut socket).await.map(drop)
		})
		.await
	}

	pub async fn stop(&mut self) {
		self.task.kill().await
	}

	pub fn accepted(&self) -> usize {
		self.accepted.load(SeqCst)
	}
}

pub async fn echo(mut socket: TcpStream) -> io::Result<()> {
	let (mut reader, mut writer) = socket.split();
	tokio::io::copy(&mut reader, &mut writer).await.map(drop)
}

/// Closes `socket` with a reset.
pub fn reset(socket: TcpStream) {
	socket2::SockRef::from(&socket).set_linger(Some(std::time::Duration::ZERO)).unwrap();
}

/// Bytes in which a loss, a repeat or a swap shows.
pub fn pattern(length: usize) -> Vec<u8> {
	(0u32..).flat_map(u32::to_le_bytes).take(length).collect()
}

/// Sends a SOCKS5 `command`. The error is the reply's code.
pub async fn socks_command(
	proxy: SocketAddr,
	command: u8,
	host: &str,
	port: u16,
) -> Result<TcpStream, u8> {
	let address = match host.parse() {
		Ok(IpAddr::V4(address)) => [&[1], &address.octets()[..]].concat(),
		Ok(IpAddr::V6(address)) => [&[4], &address.octets()[..]].concat(),
		Err(_) => [&[3, host.len() as u8], host.as_bytes()].concat(),
	};
	let mut socket = TcpStream::connect(proxy).await.unwrap();
	let request = [&[5, 1, 0, 5, command, 0], &address[..], &port.to_be_bytes()].concat();
	socket.write_all(&request).await.unwrap();
	let mut replies = [0; 12];
	bounded(socket.read_exact(&mut replies)).await.unwrap();
	assert_eq!(replies[..3], [5, 0, 5]);
	match replies[3] {
		0 => Ok(socket),
		code => Err(code),
	}
}

pub async fn read_head(socket: &mut (impl AsyncRead + Unpin)) -> String {
	let mut head = Vec::new();
	while !head.ends_with(b"\r\n\r\n") {
		head.push(bounded(socket.read_u8()).await.unwrap());
	}
	String::from_utf8(head).unwrap()
}

/// All that comes, and whether it ended in order.
pub async fn read_all(socket: &mut (impl AsyncRead + Unpin)) -> (Vec<u8>, bool) {
	let mut bytes = Vec::new();
	let is_whole = bounded(socket.read_to_end(&mut bytes)).await.is_ok();
	(bytes, is_whole)
}

/// Sends `bytes` to an echo and closes, and checks that they come back whole.
pub async fn round_trip(mut socket: TcpStream, bytes: &[u8]) {
	let (mut reader, mut writer) = socket.split();
	let send = async {
		writer.write_all(bytes).await.unwrap();
		writer.shutdown().await.unwrap();
	};
	let ((), (back, is_whole)) = tokio::join!(send, read_all(&mut reader));
	assert!(is_whole && back == bytes, "{} of {} bytes came back", back.len(), bytes.len());
}

impl RunningProxy {
	pub async fn socks(&self, host: &str, port: u16) -> Result<TcpStream, u8> {
		socks_command(self.address, 1, host, port).await
	}

	pub async fn connect(&self, server: &Server) -> TcpStream {
		self.socks(NAME, server.port).await.unwrap_or_else(|_| panic!("{:#?}", self.events()))
	}

	/// Checks that a new connection to an echo works.
	pub async fn reaches(&self, echo: &Server) {
		round_trip(self.connect(echo).await, b"hello").await
	}

	pub async fn send(&self, request: &str) -> TcpStream {
		let mut socket = TcpStream::connect(self.address).await.unwrap();
		socket.write_all(request.as_bytes()).await.unwrap();
		socket
	}

	/// The whole reply to a `request` after which the proxy closes.
	pub async fn http(&self, request: &str) -> String {
		let (reply, is_whole) = read_all(&mut self.send(request).await).await;
		assert!(is_whole);
		String::from_utf8(reply).unwrap()
	}
}
