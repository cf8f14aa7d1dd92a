//! The way into the transaction pool, for what RPC clients and peers submit.
//!
//! The SDK's fork-aware pool notes the arrival of every transaction for its metrics, and drops the
//! note when the transaction's life ends. A refusal on arrival does not count as an end, so each
//! piece of junk would keep its note until the node stops. [`Intake`] reports refused transactions
//! as invalid, which does count.

use async_trait::async_trait;
use sc_transaction_pool_api::{
	error::{Error, IntoPoolError},
	BlockHash, ChainEvent, ImportNotificationStream, MaintainedTransactionPool, PoolStatus,
	ReadyTransactions, TransactionFor, TransactionPool, TransactionSource,
	TransactionStatusStreamFor, TxHash, TxInvalidityReportMap,
};
use std::{collections::HashMap, pin::Pin, sync::Arc, time::Duration};

type Ready<P> =
	Box<dyn ReadyTransactions<Item = Arc<<P as TransactionPool>::InPoolTransaction>> + Send>;

/// A pool that keeps nothing of a refused transaction but its ban, in a list of bounded length.
pub struct Intake<P>(pub Arc<P>);

impl<P: TransactionPool> Intake<P> {
	/// Hands a refusal back, once the pool has been told that the transaction is gone.
	async fn refuse(&self, hash: P::Hash, refusal: P::Error) -> P::Error {
		let refusal = refusal.into_pool_error();
		// A report removes and bans. A repeat must not take the first copy with it, and what found
		// the pool full left no note and may come again.
		let spared = matches!(refusal, Ok(Error::AlreadyImported(_) | Error::ImmediatelyDropped))
			|| self.0.ready_transaction(&hash).is_some();
		if !spared {
			self.0.report_invalid(None, [(hash, None)].into()).await;
		}
		refusal.map_or_else(|other| other, Into::into)
	}
}

#[async_trait]
impl<P: TransactionPool> TransactionPool for Intake<P> {
	type Block = P::Block;
	type Hash = P::Hash;
	type InPoolTransaction = P::InPoolTransaction;
	type Error = P::Error;

	async fn submit_at(
		&self,
		at: BlockHash<P>,
		source: TransactionSource,
		transactions: Vec<TransactionFor<P>>,
	) -> Result<Vec<Result<P::Hash, P::Error>>, P::Error> {
		let hashes: Vec<_> = transactions.iter().map(|it| self.hash_of(it)).collect();
		let outcomes = self.0.submit_at(at, source, transactions).await?;
		let mut settled = Vec::with_capacity(outcomes.len());
		for (hash, outcome) in hashes.into_iter().zip(outcomes) {
			settled.push(match outcome {
				Err(refusal) => Err(self.refuse(hash, refusal).await),
				taken => taken,
			});
		}
		Ok(settled)
	}

	async fn submit_one(
		&self,
		at: BlockHash<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<P::Hash, P::Error> {
		let hash = self.hash_of(&transaction);
		match self.0.submit_one(at, source, transaction).await {
			Err(refusal) => Err(self.refuse(hash, refusal).await),
			taken => taken,
		}
	}

	async fn submit_and_watch(
		&self,
		at: BlockHash<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<Pin<Box<TransactionStatusStreamFor<P>>>, P::Error> {
		let hash = self.hash_of(&transaction);
		match self.0.submit_and_watch(at, source, transaction).await {
			Err(refusal) => Err(self.refuse(hash, refusal).await),
			taken => taken,
		}
	}

	async fn report_invalid(
		&self,
		at: Option<BlockHash<P>>,
		errors: TxInvalidityReportMap<TxHash<P>>,
	) -> Vec<Arc<P::InPoolTransaction>> {
		self.0.report_invalid(at, errors).await
	}

	async fn ready_at(&self, at: BlockHash<P>) -> Ready<P> {
		self.0.ready_at(at).await
	}

	async fn ready_at_with_timeout(&self, at: BlockHash<P>, timeout: Duration) -> Ready<P> {
		self.0.ready_at_with_timeout(at, timeout).await
	}

	fn ready(&self) -> Ready<P> {
		self.0.ready()
	}

	fn ready_transaction(&self, hash: &P::Hash) -> Option<Arc<P::InPoolTransaction>> {
		self.0.ready_transaction(hash)
	}

	fn futures(&self) -> Vec<P::InPoolTransaction> {
		self.0.futures()
	}

	fn status(&self) -> PoolStatus {
		self.0.status()
	}

	fn hash_of(&self, transaction: &TransactionFor<P>) -> P::Hash {
		self.0.hash_of(transaction)
	}

	fn import_notification_stream(&self) -> ImportNotificationStream<P::Hash> {
		self.0.import_notification_stream()
	}

	fn on_broadcasted(&self, peers: HashMap<P::Hash, Vec<String>>) {
		self.0.on_broadcasted(peers);
	}
}

#[async_trait]
impl<P: MaintainedTransactionPool> MaintainedTransactionPool for Intake<P> {
	async fn maintain(&self, event: ChainEvent<P::Block>) {
		self.0.maintain(event).await;
	}
}
