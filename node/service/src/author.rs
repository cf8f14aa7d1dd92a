//! Builds this node's blocks.
//!
//! One full room of the free lane is no full block, so an author must look past that room's backlog
//! for the others. The SDK's would run each waiting transaction and roll it back. This one knows
//! the rooms by their bands of priority, and passes over what has no chance.

use crate::{
	client::Client,
	pool::Pool,
	types::{Block, Hash, Header},
	waiver::PAID_PRIORITY,
};
use codec::Encode;
use futures::{channel::oneshot, future, future::BoxFuture, FutureExt};
use sc_block_builder::{BlockBuilder, BlockBuilderBuilder};
use sc_proposer_metrics::{EndProposingReason as Ending, MetricsLink};
use sc_service::SpawnTaskHandle;
use sc_transaction_pool_api::{InPoolTransaction, TransactionPool, TxInvalidityReportMap};
use sp_blockchain::{ApplyExtrinsicFailed::Validity, Error};
use sp_consensus::{Environment, Proposal, ProposeArgs, Proposer};
use sp_runtime::{transaction_validity::TransactionPriority, ExtrinsicInclusionMode};
use std::{collections::HashMap, sync::Arc, time::Instant};

/// The longest block, as in any node that is built on the SDK.
const BLOCK_BYTES: usize = 4 * 1024 * 1024 + 512;

/// How many of a band's transactions may find no room before the band counts as full.
const MISSES: u32 = 8;

/// What has not fitted into this block, by band.
#[derive(Default)]
struct Misses(HashMap<u64, (u32, usize)>);

impl Misses {
	/// Notes a lack of room. An invalid transaction is no miss, or a few could close a band. Nor is
	/// a paid one, which can be short and declare any weight.
	fn note(&mut self, priority: TransactionPriority, length: usize) {
		if priority < PAID_PRIORITY {
			let (count, shortest) = self.0.entry(priority >> 32).or_insert((0, length));
			(*count, *shortest) = (*count + 1, length.min(*shortest));
		}
	}

	/// In a full band, only what is shorter than every miss is still worth a try.
	fn rule_out(&self, priority: TransactionPriority, length: usize) -> bool {
		let band = self.0.get(&(priority >> 32));
		band.is_some_and(|(count, shortest)| *count >= MISSES && length >= *shortest)
	}
}

/// What BABE asks for a block in each of this node's slots.
#[derive(Clone)]
pub struct Author {
	pub client: Arc<Client>,
	pub pool: Arc<Pool>,
	pub tasks: SpawnTaskHandle,
	pub metrics: MetricsLink,
}

/// The author, about to build on one block.
pub struct Turn {
	author: Author,
	parent: Header,
}

impl Environment<Block> for Author {
	type Proposer = Turn;
	type CreateProposer = future::Ready<Result<Turn, Error>>;
	type Error = Error;

	fn init(&mut self, parent: &Header) -> Self::CreateProposer {
		future::ok(Turn { author: self.clone(), parent: parent.clone() })
	}
}

impl Proposer<Block> for Turn {
	type Error = Error;
	type Proposal = BoxFuture<'static, Result<Proposal<Block>, Error>>;

	fn propose(self, arguments: ProposeArgs<Block>) -> Self::Proposal {
		let (answer, answered) = oneshot::channel();
		// On a thread of its own, so that BABE can give up on a block that overruns its slot.
		self.author.tasks.clone().spawn_blocking("author", None, async move {
			let _ = answer.send(self.build(arguments).await);
		});
		async { answered.await? }.boxed()
	}
}

impl Turn {
	async fn build(self, arguments: ProposeArgs<Block>) -> Result<Proposal<Block>, Error> {
		let (Author { client, metrics, .. }, started) = (&self.author, Instant::now());
		// The last tenth of the time is for the closing hooks and the state root.
		let deadline = started + arguments.max_duration * 9 / 10;
		let mut builder = BlockBuilderBuilder::new(&**client)
			.on_parent_block(self.parent.hash())
			.with_parent_block_number(self.parent.number)
			.with_inherent_digests(arguments.inherent_digests)
			.with_proof_recorder(arguments.storage_proof_recorder)
			.with_extra_extensions(arguments.extra_extensions)
			.build()?;

		let creating = Instant::now();
		let inherents = builder.create_inherents(arguments.inherent_data)?;
		metrics.report(|it| it.create_inherents_time.observe(creating.elapsed().as_secs_f64()));
		for inherent in inherents {
			builder.push(inherent)?;
		}
		let ending = match builder.extrinsic_inclusion_mode() {
			ExtrinsicInclusionMode::OnlyInherents => Ending::TransactionForbidden,
			ExtrinsicInclusionMode::AllExtrinsics => {
				let limit = arguments.block_size_limit.unwrap_or(BLOCK_BYTES);
				self.fill(&mut builder, limit, deadline).await
			},
		};
		let (block, storage_changes) = builder.build()?.into_inner();

		let (took, count) = (started.elapsed(), block.extrinsics.len());
		// Operators' tools know the SDK's metrics, and the start of its line.
		log::info!(
			"Prepared block for proposing at {} ({} ms); end: {ending:?}; extrinsics_count: {count}",
			block.header.number,
			took.as_millis(),
		);
		metrics.report(|it| {
			it.block_constructed.observe(took.as_secs_f64());
			it.create_block_proposal_time.observe(took.as_secs_f64());
			it.number_of_transactions.set(count as u64);
			it.report_end_proposing_reason(ending);
		});
		Ok(Proposal { block, storage_changes })
	}

	/// Adds the pool's transactions in their order, and tells it which were invalid.
	async fn fill(
		&self,
		builder: &mut BlockBuilder<'_, Block, Client>,
		byte_limit: usize,
		deadline: Instant,
	) -> Ending {
		let (pool, parent) = (&self.author.pool, self.parent.hash());
		let patience = deadline.saturating_duration_since(Instant::now()) / 8;
		let mut ready = pool.ready_at_with_timeout(parent, patience).await;
		let (mut misses, mut invalid) = (Misses::default(), TxInvalidityReportMap::<Hash>::new());
		let (mut bytes, mut ending) = (builder.estimate_block_size(), Ending::NoMoreTransactions);

		while let Some(transaction) = ready.next() {
			if Instant::now() > deadline {
				ending = Ending::HitDeadline;
				break;
			}
			let (priority, length) = (*transaction.priority(), transaction.data().encoded_size());
			if bytes + length > byte_limit {
				ending = Ending::HitBlockSizeLimit;
			} else if !misses.rule_out(priority, length) {
				match builder.push((**transaction.data()).clone()) {
					Ok(()) => {
						bytes += length;
						continue;
					},
					Err(Error::ApplyExtrinsicFailed(Validity(why)))
						if why.exhausted_resources() =>
					{
						misses.note(priority, length);
						ending = Ending::HitBlockWeightLimit;
					},
					Err(Error::ApplyExtrinsicFailed(Validity(why))) => {
						invalid.insert(*transaction.hash(), Some(why));
					},
					Err(_) => _ = invalid.insert(*transaction.hash(), None),
				}
			}
			// Despite its name, this only passes over what waits behind the transaction.
			ready.report_invalid(&transaction);
		}
		pool.report_invalid(Some(parent), invalid).await;
		ending
	}
}
