//! Prometheus metrics, and the listener that serves them.

use crate::accept::ACCEPT_PAUSE;
use axum::{http::header::CONTENT_TYPE, routing::get, Router};
use hyper::server::conn::http1;
use hyper_util::{rt::TokioIo, service::TowerToHyperService};
use prometheus::{
	core::Collector, IntCounter, IntCounterVec, Opts, PullingGauge, Registry, TextEncoder,
	TEXT_FORMAT,
};
use std::{convert::Infallible, time::Duration};
use tokio::{
	net::TcpListener,
	task::JoinSet,
	time::{sleep, timeout},
};

/// Where the metrics are served.
pub const ROUTE: &str = "/metrics";

/// Scrapes that are served at once, so that they cannot take the descriptors that the work needs.
const MAX_CONNECTIONS: usize = 16;

/// How long one scrape may take.
const SCRAPE_TIME: Duration = Duration::from_secs(10);

/// One program's metrics. Each is there from the start, at zero. Clones share them.
///
/// # Panics
///
/// Adding a metric panics if its name is taken, or is not one that Prometheus allows.
#[derive(Clone)]
pub struct Metrics {
	role: &'static str,
	registry: Registry,
}

impl Metrics {
	/// Metrics whose names start with `tollfree_ROLE_`.
	pub fn new(role: &'static str) -> Self {
		Self { role, registry: Registry::new() }
	}

	/// Adds a counter.
	pub fn counter(&self, name: &'static str, help: &str) -> IntCounter {
		self.add(IntCounter::new(self.full_name(name), help))
	}

	/// Adds a counter with one label, which takes these `values`.
	pub fn counters<'a>(
		&self,
		name: &'static str,
		help: &str,
		label: &str,
		values: impl IntoIterator<Item = &'a str>,
	) -> IntCounterVec {
		let counters =
			self.add(IntCounterVec::new(Opts::new(self.full_name(name), help), &[label]));
		for value in values {
			counters.with_label_values(&[value]);
		}
		counters
	}

	/// Adds a gauge, which is `read` at every scrape.
	pub fn gauge(
		&self,
		name: &'static str,
		help: &str,
		read: impl Fn() -> f64 + Send + Sync + 'static,
	) {
		self.add(PullingGauge::new(self.full_name(name), help, Box::new(read)));
	}

	/// The current values, in Prometheus's text format.
	pub fn render(&self) -> String {
		// Encoding fails only for a metric without a name or without values, and none is gathered.
		TextEncoder.encode_to_string(&self.registry.gather()).unwrap_or_default()
	}

	/// Serves [`ROUTE`] until the future is dropped.
	pub async fn serve(self, listener: TcpListener) -> Infallible {
		let scrape = move || std::future::ready(([(CONTENT_TYPE, TEXT_FORMAT)], self.render()));
		let service = TowerToHyperService::new(Router::new().route(ROUTE, get(scrape)));
		let mut connections = JoinSet::new();
		loop {
			tokio::select! {
				Some(_) = connections.join_next() => {},
				accepted = listener.accept(), if connections.len() < MAX_CONNECTIONS => match accepted {
					Ok((socket, _)) => {
						let connection = http1::Builder::new()
							.keep_alive(false)
							.serve_connection(TokioIo::new(socket), service.clone());
						connections.spawn(timeout(SCRAPE_TIME, connection));
					},
					Err(_) => sleep(ACCEPT_PAUSE).await,
				},
			}
		}
	}

	fn full_name(&self, name: &str) -> String {
		format!("tollfree_{}_{name}", self.role)
	}

	fn add<M: Collector + Clone + 'static>(&self, metric: prometheus::Result<M>) -> M {
		let added = metric.and_then(|it| self.registry.register(Box::new(it.clone())).map(|()| it));
		added.expect("the names are constants, each valid and used once")
	}
}
