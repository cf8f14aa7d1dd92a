//! `--metrics`, for the roles that run for months.

use super::{link::Link, listen::listen};
use crate::output::Output;
use clap::Args;
use serde_json::json;
use std::{convert::Infallible, future::pending, net::SocketAddr};
use tokio::net::TcpListener;
use tollfree_bandwidth::metrics::{Metrics, ROUTE};
use tollfree_client::Result;

#[derive(Args)]
pub struct MetricsOptions {
	/// Serve Prometheus metrics at /metrics on this address and port, such as 127.0.0.1:9616
	#[arg(long, value_name = "ADDR")]
	metrics: Option<SocketAddr>,
}

impl MetricsOptions {
	/// Takes the port, if one was given. Call it before anything is sent to the chain.
	pub async fn bind(&self) -> Result<Exporter> {
		Ok(Exporter(match self.metrics {
			Some(address) => Some(listen(address, "--metrics").await?),
			None => None,
		}))
	}
}

/// The listener for metrics and its URL, if there is one.
pub struct Exporter(Option<(TcpListener, String)>);

impl Exporter {
	/// Serves `metrics` and the state of `link` until the future is dropped.
	pub async fn serve(self, metrics: Metrics, link: Link, output: Output) -> Infallible {
		let Some((listener, origin)) = self.0 else { return pending().await };
		let other = link.clone();
		metrics.gauge("node_up", "Whether the node is connected.", move || {
			other.block().is_some().into()
		});
		metrics.gauge("best_block", "The node's best block, or 0 while it is away.", move || {
			link.block().unwrap_or(0).into()
		});
		let url = format!("{origin}{ROUTE}");
		output.result(&json!({ "event": "metrics", "url": url }), format!("Metrics are at {url}."));
		metrics.serve(listener).await
	}
}
