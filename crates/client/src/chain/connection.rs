//! Connecting to a node, and finding its blocks.

use super::{
	block::Block,
	node::{Node, Rpc, STALL_TIMEOUT},
};
use crate::error::{Error, Kind, Result};
use codec::{Decode, Encode};
use sp_core::H256;
use std::{sync::Arc, time::Duration};
use subxt::{
	backend::LegacyBackend,
	config::Config,
	rpcs::{client::RpcSubscription, RpcClient},
	OnlineClient, SubstrateConfig,
};
use tokio::{sync::Mutex, time::timeout};

type Header = <SubstrateConfig as Config>::Header;

/// How long a node may take to accept a connection.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// A connection to a node of a Tollfree chain. Clones share it.
///
/// It does not reconnect: once the node is gone, everything fails with [`Kind::Unreachable`].
#[derive(Clone)]
pub struct Chain {
	pub(super) node: Node,
	client: OnlineClient<SubstrateConfig>,
	/// Held from reading a nonce until the pool has the transaction.
	pub(super) nonce_lock: Arc<Mutex<()>>,
}

impl Chain {
	/// Connects, checks that the chain is a Tollfree chain, and reads its metadata.
	pub async fn connect(url: &str) -> Result<Self> {
		let shown = origin(url)?;
		let no_node = || {
			Error::new(
				Kind::Unreachable,
				format!(
					"No node answers at {shown}; start one (`tollfree-node --dev`) or give its \
					 address with --url."
				),
			)
		};
		let wrong_chain = |what: &str| {
			Error::new(
				Kind::WrongChain,
				format!(
					"The server at {shown} runs {what}, which is not a Tollfree chain; give the \
					 address of a Tollfree node with --url."
				),
			)
		};

		let transport = timeout(CONNECT_TIMEOUT, RpcClient::from_insecure_url(url)).await;
		let transport = transport.ok().and_then(|it| it.ok()).ok_or_else(no_node)?;
		let rpc = Rpc::new(transport.clone());
		let version = rpc.state_get_runtime_version(None).await.map_err(|error| match error {
			subxt::rpcs::Error::Client(_) => no_node(),
			_ => wrong_chain("another service"),
		})?;
		// The name of a runtime is its operator's choice, so the test is for the API.
		let api = format!("0x{}", hex::encode(sp_crypto_hashing::blake2_64(b"FeeWaiverApi")));
		let apis = version.other.get("apis").and_then(|apis| apis.as_array());
		if !apis.is_some_and(|apis| apis.iter().any(|entry| entry[0] == api.as_str())) {
			let name = version.other.get("specName").and_then(|name| name.as_str());
			return Err(wrong_chain(&format!("{:?}", name.unwrap_or("an unnamed runtime"))));
		}

		let backend = Arc::new(LegacyBackend::<SubstrateConfig>::builder().build(transport));
		let client = OnlineClient::from_backend(backend).await.map_err(|_| no_node())?;
		let node = Node { url: shown.into(), rpc };
		let chain = Self { node, client, nonce_lock: Arc::default() };
		chain.best().await?;
		Ok(chain)
	}

	/// The node's scheme, host and port. The rest of a URL can hold an access token.
	pub fn url(&self) -> &str {
		&self.node.url
	}

	/// The hash of the chain's first block.
	pub fn genesis(&self) -> H256 {
		H256(self.client.genesis_hash().0)
	}

	/// The newest block of the best fork.
	pub async fn best(&self) -> Result<Block> {
		let hash = self.node.rpc.chain_get_block_hash(None).await.map_err(|_| self.node.lost())?;
		self.block(H256(hash.ok_or_else(|| self.node.lost())?.0)).await
	}

	/// The newest finalised block.
	pub async fn finalized(&self) -> Result<Block> {
		let hash = self.node.rpc.chain_get_finalized_head().await.map_err(|_| self.node.lost())?;
		self.block(H256(hash.0)).await
	}

	/// The block with this hash.
	pub async fn block(&self, hash: H256) -> Result<Block> {
		let at = self.client.at_block(subxt::utils::H256(hash.0)).await;
		Ok(Block::new(self.node.clone(), at.map_err(|_| self.node.lost())?))
	}

	/// The block with this number on the best fork.
	pub async fn block_at(&self, number: u32) -> Result<Block> {
		let at = self.client.at_block(u64::from(number)).await;
		Ok(Block::new(self.node.clone(), at.map_err(|_| self.node.lost())?))
	}

	/// Calls a runtime API at the best block. See [`Block::api`].
	pub async fn api<R: Decode>(&self, method: &str, arguments: impl Encode) -> Result<R> {
		self.best().await?.api(method, arguments).await
	}

	/// Follows the best fork, starting with its newest block.
	pub async fn follow(&self) -> Result<Blocks> {
		let heads =
			self.node.rpc.chain_subscribe_new_heads().await.map_err(|_| self.node.lost())?;
		Ok(Blocks { chain: self.clone(), heads, last: None, head: None })
	}
}

/// The blocks of the best fork, in order. See [`Chain::follow`].
pub struct Blocks {
	chain: Chain,
	heads: RpcSubscription<Header>,
	/// The number of the block that was handed out last.
	last: Option<u32>,
	/// The number of the newest head, until its block is handed out.
	head: Option<u32>,
}

impl Blocks {
	/// Waits for the next block. No number is skipped; after a change of fork, one may repeat.
	/// Dropping the future loses no block.
	pub async fn next(&mut self) -> Result<Block> {
		let head = match self.head {
			Some(head) => head,
			None => {
				let header = timeout(STALL_TIMEOUT, self.heads.next()).await;
				let header = header.map_err(|_| self.chain.node.stalled())?;
				let header = header.and_then(|it| it.ok()).ok_or_else(|| self.chain.node.lost())?;
				*self.head.insert(u32::try_from(header.number).unwrap_or(u32::MAX))
			},
		};
		let number = self.last.map_or(head, |last| last.saturating_add(1).min(head));
		let block = self.chain.block_at(number).await?;
		self.last = Some(number);
		self.head = self.head.filter(|head| *head > number);
		Ok(block)
	}
}

/// The scheme, host and port of a WebSocket URL.
fn origin(url: &str) -> Result<String> {
	match url::Url::parse(url) {
		Ok(url) if matches!(url.scheme(), "ws" | "wss") => Ok(url.origin().ascii_serialization()),
		_ => Err(Error::new(
			Kind::Usage,
			"The value of --url is not a WebSocket address; write it like ws://127.0.0.1:9944.",
		)),
	}
}
