//! An agent's HTTP server: it fetches for clients, and signs a receipt for every response.

mod counters;
mod relay;
mod state;

pub use state::{Agent, Notary};

use crate::{
	accept::ACCEPT_PAUSE,
	wire::{Status, FETCH_ROUTE, STATUS_ROUTE},
};
use axum::{
	extract::State,
	routing::{get, post},
	Extension, Json, Router,
};
use hyper::server::conn::http1;
use hyper_util::{
	rt::{TokioIo, TokioTimer},
	service::TowerToHyperService,
};
use relay::HangUp;
use std::{convert::Infallible, sync::Arc};
use tokio::{
	net::{TcpListener, TcpStream},
	task::JoinSet,
	time::sleep,
};

/// Connections beyond one per order, so that a full agent can still say that it is busy.
const SPARE_CONNECTIONS: usize = 128;

/// The most that is buffered for one connection, in either direction.
const CONNECTION_BUFFER: usize = 64 * 1024;

impl Agent {
	/// Serves until the future is dropped, which also closes every connection.
	pub async fn serve(self, listener: TcpListener) -> Infallible {
		let agent = Arc::new(self);
		let router = Router::new()
			.route(FETCH_ROUTE, post(relay::answer))
			.route(STATUS_ROUTE, get(status))
			.with_state(agent.clone());
		let mut connections = JoinSet::new();
		loop {
			let has_room = connections.len() < agent.max_requests + SPARE_CONNECTIONS;
			tokio::select! {
				Some(_) = connections.join_next() => {},
				accepted = listener.accept(), if has_room => match accepted {
					Ok((socket, _)) => {
						connections.spawn(agent.clone().converse(socket, router.clone()));
					},
					Err(_) => sleep(ACCEPT_PAUSE).await,
				},
			}
		}
	}

	/// Serves one request on `socket`. No peer can hold it for longer than the limits allow.
	async fn converse(self: Arc<Self>, socket: TcpStream, router: Router) {
		let limits = self.fetcher.limits();
		// The receipt is a small last write, which should not wait for an acknowledgement.
		let _ = socket.set_nodelay(true);
		let hang_up = HangUp::default();
		let service = TowerToHyperService::new(router.layer(Extension(hang_up.clone())));
		let connection = http1::Builder::new()
			.timer(TokioTimer::new())
			.header_read_timeout(limits.max_stall)
			.max_buf_size(CONNECTION_BUFFER)
			.keep_alive(false)
			.serve_connection(TokioIo::new(socket), service);
		// One stall each for the request's head, its body and the last frame.
		let lifetime = limits.max_time.saturating_add(limits.max_stall.saturating_mul(3));
		tokio::select! {
			_ = connection => {},
			() = hang_up.0.notified() => {},
			() = sleep(lifetime) => {},
		}
	}
}

async fn status(State(agent): State<Arc<Agent>>) -> Json<Status> {
	let limits = agent.fetcher.limits();
	Json(Status {
		agent: agent.notary.account(),
		chain: agent.notary.chain().into(),
		block: agent.notary.block(),
		max_bytes: limits.max_bytes,
		max_seconds: limits.max_time.as_secs(),
		max_requests: agent.max_requests,
		active: agent.max_requests - agent.slots.available_permits(),
		receipts: agent.counters.receipts.get(),
		bytes: agent.counters.bytes.get(),
		failures: agent.counters.failures(),
	})
}
