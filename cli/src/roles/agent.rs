//! `tollfree agent`.

use super::{
	limits::LimitOptions,
	link::Link,
	listen::listen,
	metrics::MetricsOptions,
	tunnel::{Tunnel, TunnelOptions},
};
use crate::{
	context::Context,
	output::Output,
	reputation::{origins, parameters, standing, PALLET},
};
use clap::{value_parser, Args};
use futures::future::{BoxFuture, OptionFuture};
use pallet_bandwidth_reputation::AgentStatus;
use serde_json::json;
use sp_runtime::{AccountId32, MultiSignature};
use std::net::SocketAddr;
use tollfree_bandwidth::{
	agent::{Agent, Notary},
	format::{request::WebOrigin, Digest},
};
use tollfree_client::{exits, member, Call, Chain, Error, Key, Kind, Result};

#[derive(Args)]
pub struct Serve {
	/// The address and port to serve on, such as 127.0.0.1:8080; whoever can reach it can fetch
	#[arg(long, value_name = "ADDR", required_unless_present = "tunnel")]
	listen: Option<SocketAddr>,

	#[command(flatten)]
	tunnel: TunnelOptions,

	/// Also fetch from, connect to and announce loopback, private and other addresses that are not
	/// public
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
		let http = OptionFuture::from(self.listen.map(|address| listen(address, "--listen")));
		let (listener, url) = http.await.transpose()?.unzip();
		// A request takes two sockets, and a full agent accepts some more to say that it is busy.
		let http_files = self.listen.map_or(0, |_| 2 * u64::from(self.max_requests) + 128);
		let tunnel = Tunnel::bind(&self.tunnel, self.allow_private, http_files, output).await?;
		let exporter = self.metrics.bind().await?;

		let chain = context.connect().await?;
		if tunnel.is_some() {
			exits::require_directory(&chain.best().await?)?;
		}
		self.ensure_registered(&chain, &key, output).await?;
		let mut renew_at = 0;
		if let Some(tunnel) = &tunnel {
			let _progress = output.progress("Announcing");
			renew_at = tunnel.announcer.announce(&chain, &key).await?;
		}
		let (link, keeper) = Link::keep(context, &chain).await?;
		show_listening(&key.account(), url, tunnel.as_ref(), output);

		let genesis = chain.genesis();
		let notary = ChainNotary { key: key.clone(), genesis: genesis.0, link: link.clone() };
		let agent = Agent::new(fetcher, notary, self.max_requests);
		let metrics = agent.metrics();
		let http = OptionFuture::from(listener.map(|listener| agent.serve(listener)));
		let hop = tunnel.map(|it| it.serve(&key, genesis, renew_at, &link, &metrics, output));
		tokio::select! {
			// The hop goes first, so that its metrics are there at the first scrape.
			biased;
			Some(error) = OptionFuture::from(hop) => Err(error),
			Some(never) = http => match never {},
			never = exporter.serve(metrics.clone(), link.clone(), output) => match never {},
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

/// Prints the one line that says where the agent serves: at `url`, as a hop, or both.
fn show_listening(agent: &AccountId32, url: Option<String>, hop: Option<&Tunnel>, output: Output) {
	let mut event = json!({ "event": "listening", "url": url, "agent": agent });
	let mut places: Vec<_> = url.iter().map(|url| format!("on {url}")).collect();
	if let Some(Tunnel { address, announcer, .. }) = hop {
		let (role, announced) = (announcer.role(), announcer.address.to_string());
		places.push(format!("on {address} as {role}, announced as {announced}"));
		event["url"] = url.unwrap_or_else(|| format!("tcp://{address}")).into();
		event["tunnel"] = address.to_string().into();
		event["announced"] = announced.into();
		event["service"] = role.into();
	}
	output.result(&event, format_args!("Agent {agent} is listening {}.", places.join(", and ")));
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
