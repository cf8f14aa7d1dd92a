//! Loopback servers that answer with whatever bytes a test gives them, and a resolver that knows
//! only loopback. No test can reach anything else, whatever the code under test does.

use futures::future::BoxFuture;
use std::{
	io,
	net::{IpAddr, Ipv4Addr},
	sync::{
		atomic::{AtomicUsize, Ordering},
		Arc, Mutex,
	},
	time::Duration,
};
use tokio::{
	io::{AsyncReadExt, AsyncWriteExt},
	net::{TcpListener, TcpStream},
	task::JoinHandle,
};
use tollfree_bandwidth::fetch::{Fetcher, Limits, Resolver, Settings};

/// Limits that no test reaches by accident, however busy the machine.
pub const ROOMY: Limits = Limits {
	max_bytes: 1 << 30,
	max_time: Duration::from_secs(600),
	max_stall: Duration::from_secs(120),
};

/// What a server does once it has written its reply.
#[derive(Clone, Copy)]
pub enum Then {
	Close,
	Hang,
}

/// A server on a port of its own, stopped when dropped.
pub struct Server {
	pub port: u16,
	requests: Arc<Mutex<Vec<String>>>,
	connections: Arc<AtomicUsize>,
	task: JoinHandle<()>,
}

impl Server {
	/// Answers every request with `reply` and closes the connection.
	pub async fn replying(reply: Vec<u8>) -> Self {
		Self::start(Then::Close, move |_| reply.clone()).await
	}

	/// Answers each request with what `reply` makes of its text.
	pub async fn start(then: Then, reply: impl Fn(&str) -> Vec<u8> + Send + 'static) -> Self {
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
		let port = listener.local_addr().unwrap().port();
		let (requests, connections) = (Arc::new(Mutex::new(vec![])), Arc::new(AtomicUsize::new(0)));
		let (seen, accepted) = (requests.clone(), connections.clone());
		let task = tokio::spawn(async move {
			loop {
				let (mut socket, _) = listener.accept().await.unwrap();
				accepted.fetch_add(1, Ordering::SeqCst);
				let Ok(request) = read_request(&mut socket).await else { continue };
				let reply = reply(&request);
				seen.lock().unwrap().push(request);
				tokio::spawn(async move {
					// The peer may hang up as soon as it has seen the head.
					let _ = socket.write_all(&reply).await;
					if matches!(then, Then::Hang) {
						let _ = socket.read_u8().await;
					}
				});
			}
		});
		Self { port, requests, connections, task }
	}

	pub fn url(&self, path: &str) -> String {
		format!("http://127.0.0.1:{}{path}", self.port)
	}

	pub fn requests(&self) -> Vec<String> {
		self.requests.lock().unwrap().clone()
	}

	pub fn connections(&self) -> usize {
		self.connections.load(Ordering::SeqCst)
	}
}

impl Drop for Server {
	fn drop(&mut self) {
		self.task.abort();
	}
}

async fn read_request(socket: &mut TcpStream) -> io::Result<String> {
	let mut head = String::new();
	while !head.ends_with("\r\n\r\n") {
		head.push(socket.read_u8().await?.into());
	}
	let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
	let mut body = vec![0; length.unwrap_or(0)];
	socket.read_exact(&mut body).await?;
	Ok(head + &String::from_utf8_lossy(&body))
}

/// A reply with exactly these headers.
pub fn raw(status: u16, headers: &[&str], body: &[u8]) -> Vec<u8> {
	let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
	[format!("HTTP/1.1 {status} Status\r\n{headers}\r\n").as_bytes(), body].concat()
}

/// A reply with these headers and the body's length.
pub fn sized(status: u16, headers: &[&str], body: &[u8]) -> Vec<u8> {
	let length = format!("Content-Length: {}", body.len());
	raw(status, &[headers, &[length.as_str()]].concat(), body)
}

/// `body` in chunked transfer coding, 1,000 bytes to a chunk.
pub fn chunks(body: &[u8]) -> Vec<u8> {
	let framed =
		|chunk: &[u8]| [format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat();
	body.chunks(1000).chain([&[][..]]).flat_map(framed).collect()
}

/// `length` bytes in which no two chunks are alike.
pub fn file(length: usize) -> Vec<u8> {
	use rand::{rngs::StdRng, RngCore, SeedableRng};
	let mut bytes = vec![0; length];
	StdRng::seed_from_u64(length as u64).fill_bytes(&mut bytes);
	bytes
}

/// Resolves every name to the same loopback addresses, and counts how often it is asked.
pub struct FakeResolver {
	addresses: Vec<IpAddr>,
	lookups: AtomicUsize,
}

impl FakeResolver {
	pub fn new(addresses: &[IpAddr]) -> Arc<Self> {
		assert!(addresses.iter().all(|address| address.to_canonical() == Ipv4Addr::LOCALHOST));
		Arc::new(Self { addresses: addresses.to_vec(), lookups: AtomicUsize::new(0) })
	}

	pub fn lookups(&self) -> usize {
		self.lookups.load(Ordering::SeqCst)
	}
}

impl Resolver for FakeResolver {
	fn resolve<'a>(&'a self, _host: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>> {
		self.lookups.fetch_add(1, Ordering::SeqCst);
		Box::pin(async { Ok(self.addresses.clone()) })
	}
}

/// A fetcher that may reach loopback and resolves no name.
pub fn fetcher(limits: Limits) -> Fetcher {
	let settings = Settings { limits, allow_private: true, extra_roots: None };
	Fetcher::new(&settings, FakeResolver::new(&[])).unwrap()
}
