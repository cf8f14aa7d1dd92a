//! How the pool asks the runtime about transactions.
//!
//! The runtime counts a sender's pending transactions as the gap to its nonce, and refuses a long
//! run of free ones. That is right for a submission. The pool asks the same question in two other
//! cases, and would drop what it has accepted:
//!
//! - When a fork is retracted, about all of a sender's transactions at once. They are asked about
//!   again as coming from a block, which lifts the limit.
//! - At the finalised block, whose state is behind: the gap is wider there, and the admission or the
//!   tokens may be yet to come. What the best block does not refuse is spared.
//!
//! A submission is also put to an abandoned fork whose state is gone, until the pool hears of that.
//! The failure would hide the true answer, so the best block gives it.

use crate::{
	client::Client,
	types::{Block, BlockNumber, Extrinsic, Hash, Header},
	waiver::TOO_MANY_PENDING,
};
use async_trait::async_trait;
use sc_transaction_pool::{ChainApi, FullChainApi, ValidateTransactionPriority as Occasion};
use sp_blockchain::TreeRoute;
use sp_runtime::{
	generic::BlockId,
	transaction_validity::{
		InvalidTransaction::{Custom, Future, Stale},
		TransactionSource, TransactionValidity,
		TransactionValidityError::Invalid,
	},
};
use std::sync::Arc;

type Stock = FullChainApi<Client, Block>;
type Result<T> = std::result::Result<T, <Stock as ChainApi>::Error>;

/// The SDK's way to the runtime, with those corrections.
pub struct Validation {
	pub stock: Stock,
	pub client: Arc<Client>,
}

impl Validation {
	async fn revalidate(
		&self,
		at: Hash,
		source: TransactionSource,
		transaction: Arc<Extrinsic>,
	) -> Result<TransactionValidity> {
		let ask = |source| {
			self.stock.validate_transaction(at, source, transaction.clone(), Occasion::Maintained)
		};
		match ask(source).await? {
			Err(Invalid(Custom(TOO_MANY_PENDING))) => ask(TransactionSource::InBlock).await,
			answer => Ok(answer),
		}
	}
}

#[async_trait]
impl ChainApi for Validation {
	type Block = Block;
	type Error = <Stock as ChainApi>::Error;

	async fn validate_transaction(
		&self,
		at: Hash,
		source: TransactionSource,
		transaction: Arc<Extrinsic>,
		occasion: Occasion,
	) -> Result<TransactionValidity> {
		if occasion == Occasion::Submitted {
			let ask =
				|at| self.stock.validate_transaction(at, source, transaction.clone(), occasion);
			let answer = ask(at).await;
			if answer.is_ok() {
				return answer;
			}
			let best = self.client.chain_info().best_hash;
			return if at == best { answer } else { ask(best).await };
		}
		let answer = self.revalidate(at, source, transaction.clone()).await?;
		if matches!(answer, Ok(_) | Err(Invalid(Stale | Future))) {
			return Ok(answer);
		}
		let chain = self.client.chain_info();
		let number = self.stock.resolve_block_number(at)?;
		if at == chain.best_hash || number > chain.finalized_number {
			return Ok(answer);
		}
		// A stale one is in a block that may yet be retracted. `Future` is what the pool spares.
		Ok(match self.revalidate(chain.best_hash, source, transaction).await? {
			Ok(_) | Err(Invalid(Stale)) => Err(Invalid(Future)),
			Err(_) => answer,
		})
	}

	fn validate_transaction_blocking(
		&self,
		at: Hash,
		source: TransactionSource,
		transaction: Arc<Extrinsic>,
	) -> Result<TransactionValidity> {
		self.stock.validate_transaction_blocking(at, source, transaction)
	}

	fn block_id_to_number(&self, at: &BlockId<Block>) -> Result<Option<BlockNumber>> {
		self.stock.block_id_to_number(at)
	}

	fn block_id_to_hash(&self, at: &BlockId<Block>) -> Result<Option<Hash>> {
		self.stock.block_id_to_hash(at)
	}

	fn hash_and_length(&self, transaction: &Extrinsic) -> (Hash, usize) {
		self.stock.hash_and_length(transaction)
	}

	async fn block_body(&self, at: Hash) -> Result<Option<Vec<Extrinsic>>> {
		self.stock.block_body(at).await
	}

	fn block_header(&self, at: Hash) -> Result<Option<Header>> {
		self.stock.block_header(at)
	}

	fn tree_route(&self, from: Hash, to: Hash) -> Result<TreeRoute<Block>> {
		self.stock.tree_route(from, to)
	}
}
