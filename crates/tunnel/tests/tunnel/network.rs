//! Real relays, exits and proxies around a chain that is a few maps.

use futures::future::{ready, BoxFuture};
use ring::signature::{Ed25519KeyPair, KeyPair, UnparsedPublicKey, ED25519};
use std::{
	collections::HashMap,
	future::Future,
	io,
	net::{IpAddr, Ipv4Addr, SocketAddr},
	sync::{Arc, Mutex},
	time::Duration,
};
use tokio::{
	net::TcpListener,
	task::JoinHandle,
	time::{sleep, timeout},
};
use tollfree_bandwidth::{fetch::Resolver, metrics::Metrics};
use tollfree_tunnel::{
	Account, Answer, Client, Credential, Direct, Directory, Event, Exit, Guard, Hop, Identity, Key,
	Limits, NoChain, Offer, Outbound, Ports, Proxy, Relay,
};

/// The one name that resolves. It stands for loopback.
pub const NAME: &str = "origin.test";

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Ends a task when it is dropped.
pub struct Task(JoinHandle<()>);

impl Task {
	pub fn spawn(work: impl Future + Send + 'static) -> Self {
		Self(tokio::spawn(async move { drop(work.await) }))
	}

	/// Ends the task, and waits until it has closed its listener.
	pub async fn kill(&mut self) {
		self.0.abort();
		let _ = (&mut self.0).await;
	}
}

impl Drop for Task {
	fn drop(&mut self) {
		self.0.abort();
	}
}

pub async fn bind() -> (TcpListener, SocketAddr) {
	let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
	let address = listener.local_addr().unwrap();
	(listener, address)
}

pub async fn bounded<T>(work: impl Future<Output = T>) -> T {
	timeout(PATIENCE, work).await.expect("it never happened")
}

pub async fn until(is_so: impl Fn() -> bool) {
	bounded(async {
		while !is_so() {
			sleep(Duration::from_millis(5)).await;
		}
	})
	.await
}

/// The value of the metric `name`, with its labels.
pub fn metric(metrics: &Metrics, name: &str) -> u64 {
	let (text, name) = (metrics.render(), format!("tollfree_test_{name} "));
	let value = text.lines().find_map(|line| line.strip_prefix(&name));
	value.unwrap_or_else(|| panic!("no {name} in {text}")).parse().unwrap()
}

#[derive(Default)]
pub struct Chain {
	pub logins: Mutex<HashMap<Account, Key>>,
	pub relays: Mutex<HashMap<Account, Hop>>,
	pub exits: Mutex<HashMap<Account, Hop>>,
	pub away: Mutex<bool>,
}

impl Chain {
	fn say<T: Send + 'static>(&self, answer: T) -> BoxFuture<'_, Result<T, NoChain>> {
		Box::pin(ready(if *self.away.lock().unwrap() { Err(NoChain) } else { Ok(answer) }))
	}
}

fn message(account: &Account, service: &str, challenge: &str) -> Vec<u8> {
	format!("{account} {service} {challenge}").into()
}

impl Directory for Chain {
	fn verifies(&self, answer: &Answer, service: &str, challenge: &str) -> bool {
		let message = message(&answer.account, service, challenge);
		UnparsedPublicKey::new(&ED25519, answer.key).verify(&message, &answer.signature).is_ok()
	}

	fn is_live<'a>(
		&'a self,
		who: &'a Account,
		key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		self.say(self.logins.lock().unwrap().get(who) == Some(key))
	}

	fn exit<'a>(&'a self, who: &'a Account) -> BoxFuture<'a, Result<Option<Hop>, NoChain>> {
		self.say(self.exits.lock().unwrap().get(who).cloned())
	}

	fn is_relay<'a>(
		&'a self,
		who: &'a Account,
		key: &'a Key,
	) -> BoxFuture<'a, Result<bool, NoChain>> {
		self.say(self.relays.lock().unwrap().get(who).is_some_and(|hop| hop.key == *key))
	}
}

pub struct Login {
	pub account: Account,
	pair: Ed25519KeyPair,
}

impl Login {
	pub fn key(&self) -> Key {
		self.pair.public_key().as_ref().try_into().unwrap()
	}
}

impl Credential for Login {
	fn answer(&self, service: &str, challenge: &str) -> Option<Answer> {
		let signature = self.pair.sign(&message(&self.account, service, challenge));
		let signature = signature.as_ref().try_into().unwrap();
		Some(Answer { account: self.account.clone(), key: self.key(), signature })
	}
}

struct Names;

impl Resolver for Names {
	fn resolve<'a>(&'a self, host: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>> {
		Box::pin(ready(match host {
			_ if host.trim_start_matches(char::is_numeric) == NAME => {
				Ok(vec![Ipv4Addr::LOCALHOST.into()])
			},
			_ => Err(io::ErrorKind::NotFound.into()),
		}))
	}
}

/// What the next hop or proxy is started with. Clones share the chain.
#[derive(Clone)]
pub struct Network {
	pub chain: Arc<Chain>,
	pub limits: Limits,
	pub allow_private: bool,
	pub ports: Ports,
	pub outbound: Arc<dyn Outbound>,
}

pub struct RunningHop {
	pub hop: Hop,
	pub seed: [u8; 32],
	pub metrics: Metrics,
	pub task: Task,
}

impl RunningHop {
	pub fn offer(&self, score: u32) -> Offer {
		Offer { hop: self.hop.clone(), ports: Ports::Any, score }
	}

	pub fn address(&self) -> SocketAddr {
		(Ipv4Addr::LOCALHOST, self.hop.port).into()
	}

	pub fn metric(&self, name: &str) -> u64 {
		metric(&self.metrics, name)
	}
}

pub struct RunningProxy {
	pub proxy: Proxy,
	pub address: SocketAddr,
	pub login: Arc<Login>,
	metrics: Metrics,
	events: Arc<Mutex<Vec<Event>>>,
	_task: Task,
}

impl RunningProxy {
	pub fn events(&self) -> Vec<Event> {
		self.events.lock().unwrap().clone()
	}

	pub fn metric(&self, name: &str) -> u64 {
		metric(&self.metrics, name)
	}

	/// The relay and the exit of the path that was opened last.
	pub fn latest_path(&self) -> (Account, Account) {
		let opened = self.events().into_iter().rev().find_map(|event| match event {
			Event::PathOpened { relay, exit } => Some((relay, exit)),
			_ => None,
		});
		opened.unwrap()
	}
}

/// A proxy with one path to choose.
pub struct Line {
	pub relay: RunningHop,
	pub exit: RunningHop,
	pub proxy: RunningProxy,
}

/// A hop with new keys at `address`, and its seed.
pub fn new_hop(address: SocketAddr) -> (Hop, [u8; 32]) {
	let seed = rand::random();
	let (account, key) = (Account::new(rand::random()), Identity::from_seed(seed).key());
	(Hop { account, host: address.ip().to_string(), port: address.port(), key }, seed)
}

impl Network {
	pub fn new() -> Self {
		Self {
			chain: Arc::default(),
			limits: Limits { recheck: Duration::from_millis(20), ..Limits::default() },
			allow_private: true,
			ports: Ports::Any,
			outbound: Arc::new(Direct),
		}
	}

	/// The same network, for a role that keeps to public addresses.
	pub fn guarded(&self) -> Self {
		Self { allow_private: false, ..self.clone() }
	}

	pub fn guard(&self) -> Guard {
		Guard::new(Arc::new(Names), self.allow_private)
	}

	pub fn list_relay(&self, hop: &Hop) {
		self.chain.relays.lock().unwrap().insert(hop.account.clone(), hop.clone());
	}

	pub fn list_exit(&self, hop: &Hop) {
		self.chain.exits.lock().unwrap().insert(hop.account.clone(), hop.clone());
	}

	pub fn login(&self) -> Arc<Login> {
		let pair = Ed25519KeyPair::from_seed_unchecked(&rand::random::<[u8; 32]>()).unwrap();
		let login = Login { account: Account::new(rand::random()), pair };
		self.chain.logins.lock().unwrap().insert(login.account.clone(), login.key());
		Arc::new(login)
	}

	pub fn client(&self) -> Client {
		Client::new(self.login(), self.guard())
	}

	pub async fn relay(&self) -> RunningHop {
		let (listener, address) = bind().await;
		let ((hop, seed), metrics) = (new_hop(address), Metrics::new("test"));
		let (who, identity) = (hop.account.clone(), Identity::from_seed(seed));
		let relay =
			Relay::new(who, identity, self.guard(), self.chain.clone(), self.limits, &metrics);
		self.list_relay(&hop);
		RunningHop { hop, seed, metrics, task: Task::spawn(relay.serve(listener)) }
	}

	pub async fn exit(&self) -> RunningHop {
		let (listener, address) = bind().await;
		let ((hop, seed), metrics) = (new_hop(address), Metrics::new("test"));
		let (who, identity) = (hop.account.clone(), Identity::from_seed(seed));
		let (ports, chain) = (self.ports.clone(), self.chain.clone());
		let exit = Exit::new(who, identity, ports, self.guard(), chain, self.limits, &metrics)
			.with_outbound(self.outbound.clone());
		self.list_exit(&hop);
		RunningHop { hop, seed, metrics, task: Task::spawn(exit.serve(listener)) }
	}

	pub async fn proxy(&self, relays: &[&Hop], exits: &[Offer]) -> RunningProxy {
		let (listener, address) = bind().await;
		let (login, metrics) = (self.login(), Metrics::new("test"));
		let events = Arc::new(Mutex::new(Vec::new()));
		let log = events.clone();
		let report = move |event| log.lock().unwrap().push(event);
		let proxy = Proxy::new(login.clone(), self.guard(), self.limits, &metrics, report);
		proxy.set_hops(relays.iter().copied().cloned().collect(), exits.to_vec());
		let task = Task::spawn(proxy.clone().serve(listener));
		RunningProxy { proxy, address, login, metrics, events, _task: task }
	}

	pub async fn line(&self) -> Line {
		let (relay, exit) = (self.relay().await, self.exit().await);
		let proxy = self.proxy(&[&relay.hop], &[exit.offer(1)]).await;
		Line { relay, exit, proxy }
	}
}
