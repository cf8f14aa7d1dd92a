//! The way into the transaction pool, for what RPC clients and peers submit.
//!
//! [`Intake`] makes up for three things that the SDK's fork-aware pool does under a flood:
//!
//! - It notes the arrival of every transaction for its metrics, and drops the note when the
//!   transaction's life ends. A refusal on arrival does not count as an end, so each piece of junk
//!   would keep its note until the node stops. A report that it is invalid does count.
//! - What arrives while it builds its view of a new block is missing from that view. It is then a
//!   block late, and its successors wait in the small future queue, which drops what it has no room
//!   for. So submissions wait while a view is built.
//! - While there is a fork, it announces a transaction once any view has it, but gives it to the
//!   network only from the newest view. Peers then wait up to three seconds for the next round of
//!   gossip. So a submission is announced again when every view has answered.

use async_trait::async_trait;
use futures::{channel::mpsc, FutureExt, StreamExt};
use sc_service::SpawnTaskHandle;
use sc_transaction_pool_api::{
	error::{Error, IntoPoolError},
	BlockHash, ChainEvent, ImportNotificationStream, MaintainedTransactionPool, PoolStatus,
	ReadyTransactions, TransactionFor, TransactionPool, TransactionSource,
	TransactionStatusStreamFor, TxHash, TxInvalidityReportMap,
};
use std::{
	collections::HashMap,
	pin::Pin,
	sync::{Arc, Mutex, PoisonError},
	time::Duration,
};
use tokio::{sync::RwLock, time::timeout};

/// For how long a new block waits for the submissions under way: half a slot. Past that its view is
/// built beside them, so that no backlog can keep the pool behind the chain.
const PATIENCE: Duration = Duration::from_secs(1);

/// The announcements that a listener may fall behind by. Further ones are left to the next round.
const BACKLOG: usize = 4096;

type Ready<P> =
	Box<dyn ReadyTransactions<Item = Arc<<P as TransactionPool>::InPoolTransaction>> + Send>;

/// The fork-aware pool, as RPC clients and peers reach it.
pub struct Intake<P: TransactionPool> {
	pool: Arc<P>,
	/// Shared by submissions, and held alone while a view is built. The lock is fair, so a new
	/// block waits only for the submissions that came before it.
	turn: RwLock<()>,
	listeners: Mutex<Vec<mpsc::Sender<P::Hash>>>,
	tasks: SpawnTaskHandle,
}

impl<P: TransactionPool> Intake<P> {
	pub fn new(pool: Arc<P>, tasks: SpawnTaskHandle) -> Self {
		Self { pool, turn: RwLock::new(()), listeners: Mutex::default(), tasks }
	}

	/// Hands on what the pool made of a submission, once every view has answered.
	async fn settle<T>(&self, hash: P::Hash, outcome: Result<T, P::Error>) -> Result<T, P::Error> {
		let taken = match outcome {
			Ok(taken) => taken,
			Err(refusal) => return Err(self.refuse(hash, refusal).await),
		};
		if self.pool.ready_transaction(&hash).is_some() {
			for listener in &mut *self.listeners.lock().unwrap_or_else(PoisonError::into_inner) {
				let _ = listener.try_send(hash.clone());
			}
		}
		Ok(taken)
	}

	/// Hands a refusal back, once the pool has been told that the transaction is gone.
	async fn refuse(&self, hash: P::Hash, refusal: P::Error) -> P::Error {
		let refusal = refusal.into_pool_error();
		// A report removes and bans. A repeat must not take the first copy with it, and what found
		// the pool full left no note and may come again.
		let spared = matches!(refusal, Ok(Error::AlreadyImported(_) | Error::ImmediatelyDropped))
			|| self.pool.ready_transaction(&hash).is_some();
		if !spared {
			self.pool.report_invalid(None, [(hash, None)].into()).await;
		}
		refusal.map_or_else(|other| other, Into::into)
	}
}

#[async_trait]
impl<P: TransactionPool + 'static> TransactionPool for Intake<P> {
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
		let _turn = self.turn.read().await;
		let hashes: Vec<_> = transactions.iter().map(|it| self.hash_of(it)).collect();
		let outcomes = self.pool.submit_at(at, source, transactions).await?;
		let mut settled = Vec::with_capacity(outcomes.len());
		for (hash, outcome) in hashes.into_iter().zip(outcomes) {
			settled.push(self.settle(hash, outcome).await);
		}
		Ok(settled)
	}

	async fn submit_one(
		&self,
		at: BlockHash<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<P::Hash, P::Error> {
		let _turn = self.turn.read().await;
		let hash = self.hash_of(&transaction);
		let outcome = self.pool.submit_one(at, source, transaction).await;
		self.settle(hash, outcome).await
	}

	async fn submit_and_watch(
		&self,
		at: BlockHash<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<Pin<Box<TransactionStatusStreamFor<P>>>, P::Error> {
		let _turn = self.turn.read().await;
		let hash = self.hash_of(&transaction);
		let outcome = self.pool.submit_and_watch(at, source, transaction).await;
		self.settle(hash, outcome).await
	}

	async fn report_invalid(
		&self,
		at: Option<BlockHash<P>>,
		errors: TxInvalidityReportMap<TxHash<P>>,
	) -> Vec<Arc<P::InPoolTransaction>> {
		self.pool.report_invalid(at, errors).await
	}

	async fn ready_at(&self, at: BlockHash<P>) -> Ready<P> {
		self.pool.ready_at(at).await
	}

	async fn ready_at_with_timeout(&self, at: BlockHash<P>, timeout: Duration) -> Ready<P> {
		self.pool.ready_at_with_timeout(at, timeout).await
	}

	fn ready(&self) -> Ready<P> {
		self.pool.ready()
	}

	fn ready_transaction(&self, hash: &P::Hash) -> Option<Arc<P::InPoolTransaction>> {
		self.pool.ready_transaction(hash)
	}

	fn futures(&self) -> Vec<P::InPoolTransaction> {
		self.pool.futures()
	}

	fn status(&self) -> PoolStatus {
		self.pool.status()
	}

	fn hash_of(&self, transaction: &TransactionFor<P>) -> P::Hash {
		self.pool.hash_of(transaction)
	}

	fn import_notification_stream(&self) -> ImportNotificationStream<P::Hash> {
		let (listener, announcements) = mpsc::channel(BACKLOG);
		self.listeners.lock().unwrap_or_else(PoisonError::into_inner).push(listener.clone());
		// The pool's own are for what becomes ready later, such as after a gap in the nonces.
		let forwarding = self.pool.import_notification_stream().map(Ok).forward(listener);
		self.tasks.spawn("pool-announcements", None, forwarding.map(drop));
		announcements
	}

	fn on_broadcasted(&self, peers: HashMap<P::Hash, Vec<String>>) {
		self.pool.on_broadcasted(peers);
	}
}

#[async_trait]
impl<P: MaintainedTransactionPool + 'static> MaintainedTransactionPool for Intake<P> {
	async fn maintain(&self, event: ChainEvent<P::Block>) {
		let _turn = match event {
			ChainEvent::Finalized { .. } => None,
			_ => timeout(PATIENCE, self.turn.write()).await.ok(),
		};
		self.pool.maintain(event).await;
	}
}
