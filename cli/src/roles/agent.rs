//! `tollfree agent`.

use super::{limits::LimitOptions, link::Link, listen::listen, metrics::MetricsOptions};
use crate::{
	context::Context,
	output::Output,
	reputation::{origins, parameters, standing, PALLET},
};
use clap::{value_parser, Args};
use futures::future::BoxFuture;
use pallet_bandwidth_reputation::AgentStatus;
use serde_json::json;
use sp_runtime::{AccountId32, MultiSignature};
use std::net::SocketAddr;
use tollfree_bandwidth::{
	agent::{Agent, Notary},
	format::{request::WebOrigin, Digest},
};
use tollfree_client::{member, Call, Chain, Error, Key, Kind, Result};

#[derive(Args)]
pub struct Serve {
	/// The address and port to serve on, such as 127.0.0.1:8080; whoever can reach it can fetch
	#[arg(long, value_name = "ADDR")]
	listen: SocketAddr,

	/// Also fetch from loopback, private and other addresses that are not public
	#[arg(long)]
	allow_private: bool,

	/// Register the account as an agent if it is not one; this puts a deposit on hold
	#[arg(long)]
	register: bool,

	/// The most requests served at once
	#[arg(long, value_name = "N", default_value_t = 16, value_parser = value_parser!(u16).range(1..))]
	max_requests: u16,

	#[command(flatten)]
	limits: LimitOptions,

	#[command(flatten)]
	metrics: MetricsOptions,
}

impl Serve {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (key, output) = (context.key()?, context.output());
		let fetcher = self.limits.fetcher(self.allow_private)?;
		let (listener, url) = listen(self.listen, "--listen").await?;
		let exporter = self.metrics.bind().await?;

		let chain = context.connect().await?;
		self.ensure_registered(&chain, &key, output).await?;
		let (link, keeper) = Link::keep(context, &chain).await?;
		let agent = key.account();
		output.result(
			&json!({ "event": "listening", "url": url, "agent": agent }),
			format_args!("Agent {agent} is listening on {url}."),
		);

		let notary = ChainNotary { key, genesis: chain.genesis().0, link: link.clone() };
		let agent = Agent::new(fetcher, notary, self.max_requests);
		let metrics = agent.metrics();
		tokio::select! {
			never = agent.serve(listener) => match never {},
			never = exporter.serve(metrics, link, output) => match never {},
			error = keeper.failure() => Err(error),
		}
	}

	/// Clients reject the receipts of an account that the chain could not hold to them.
	async fn ensure_registered(&self, chain: &Chain, key: &Key, output: Output) -> Result<()> {
		let block = chain.best().await?;
		match standing(&block, &key.account()).await?.agent {
			Some(agent) if agent.retires_at.is_some() => Err(Error::new(
				Kind::Refused,
				"This agent has deregistered; wait until it has retired and run with --register.",
			)),
			Some(agent) => {
				if agent.status == AgentStatus::Caught {
					output.note(
						"This agent was caught tampering; clients refuse it until it is cleared.",
					);
				}
				Ok(())
			},
			None if self.register => {
				let _progress = output.progress("Registering");
				let register = Call::new(PALLET, "register_agent", ());
				member::submit_within_quota(chain, key, &register).await.map(drop)
			},
			None => {
				let deposit = parameters(&block).await?.agent_deposit;
				let message = format!(
					"This account is not a registered agent; add --register, which puts {deposit} \
					 units on hold."
				);
				Err(Error::new(Kind::Refused, message))
			},
		}
	}
}

struct ChainNotary {
	key: Key,
	genesis: Digest,
	link: Link,
}

impl Notary for ChainNotary {
	fn account(&self) -> AccountId32 {
		self.key.account()
	}

	fn chain(&self) -> Digest {
		self.genesis
	}

	fn block(&self) -> Option<u32> {
		self.link.block()
	}

	fn sign(&self, payload: &[u8]) -> MultiSignature {
		self.key.sign(payload)
	}

	fn origins(&self) -> BoxFuture<'_, Option<Vec<WebOrigin>>> {
		Box::pin(async { origins(&self.link.head()?.chain.best().await.ok()?).await.ok() })
	}
}
