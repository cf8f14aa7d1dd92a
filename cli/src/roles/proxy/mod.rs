//! `tollfree proxy`.

mod directory;
mod events;
mod login;

use super::{hops, host, link::Link, listen::listen, metrics::MetricsOptions};
use crate::{context::Context, stop::until_stopped};
use clap::Args;
use directory::Hops;
use login::Doorman;
use serde_json::json;
use std::net::SocketAddr;
use tollfree_bandwidth::metrics::Metrics;
use tollfree_client::{exits, key::parse_address, login_key::LoginKeys, Result};
use tollfree_tunnel::{Guard, Proxy};

#[derive(Args)]
pub struct Serve {
	/// The address and port for SOCKS5 and HTTP; whoever can reach it uses your login
	#[arg(long, value_name = "ADDR", default_value = "127.0.0.1:1080")]
	listen: SocketAddr,

	/// Use this exit alone, ranked or not, instead of drawing exits by their scores
	#[arg(long, value_name = "ADDRESS")]
	exit: Option<String>,

	/// Also dial relays at loopback, private and other addresses that are not public
	#[arg(long)]
	allow_private: bool,

	#[command(flatten)]
	metrics: MetricsOptions,
}

impl Serve {
	/// Serves until it fails or is told to stop.
	pub async fn run(self, context: &Context) -> Result<()> {
		until_stopped(self.serve(context)).await.unwrap_or(Ok(()))
	}

	async fn serve(self, context: &Context) -> Result<()> {
		let (key, output) = (context.key()?, context.output());
		let pinned = self.exit.as_deref().map(parse_address).transpose()?;
		let (listener, url) = listen(self.listen, "--listen").await?;
		let exporter = self.metrics.bind().await?;
		if !self.listen.ip().to_canonical().is_loopback() {
			output.note(
				"The proxy asks for no password and does not listen on loopback, so whoever can \
				 reach it uses your login.",
			);
		}

		let (chain, who) = (context.connect().await?, key.account());
		exits::require_directory(&chain.best().await?)?;
		let keys = LoginKeys::new(context.data()?, chain.genesis(), who.clone());
		let doorman = Doorman { key, keys, output };
		let login = hops::credential(doorman.login(&chain).await?);
		let hops = Hops::read(&chain.best().await?, pinned).await?;
		let (link, keeper) = Link::keep(context, &chain).await?;

		let (guard, metrics) = (Guard::system(self.allow_private), Metrics::new("proxy"));
		let report = move |event| events::show(event, output);
		let proxy = Proxy::new(login.clone(), guard, host::limits(0, output), &metrics, report);
		hops.give_to(&proxy);
		output.result(
			&json!({ "event": "listening", "url": url, "account": who }),
			format_args!("The proxy is listening on {url}, for SOCKS5 and HTTP."),
		);
		let served = proxy.clone();
		tokio::select! {
			biased;
			error = host::on_own_thread(listener, |listener| served.serve(listener)) => Err(error),
			never = hops.follow(&proxy, link.clone(), output) => match never {},
			never = doorman.keep(&login, link.clone()) => match never {},
			never = exporter.serve(metrics, link.clone(), output) => match never {},
			error = keeper.failure() => Err(error),
		}
	}
}
