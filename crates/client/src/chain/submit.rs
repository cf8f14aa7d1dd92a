//! Signing a transaction, sending it, and waiting for its outcome.

use super::{
	block::{Block, Event},
	call::Call,
	connection::Chain,
	node::{mismatch, STALL_TIMEOUT},
	refusal,
};
use crate::{
	error::{Error, Kind, Result},
	key::Key,
};
use codec::Encode;
use pallet_fee_waiver::Payment;
use sp_core::{Pair, H256};
use sp_runtime::{
	transaction_validity::{TransactionSource, TransactionValidity},
	AccountId32 as AccountId, DispatchResult, Weight,
};
use subxt::{
	config::DefaultExtrinsicParamsBuilder,
	rpcs::{client::RpcSubscription, methods::legacy::TransactionStatus},
	utils::{AccountId32, MultiSignature},
	SubstrateConfig,
};
use tokio::time::timeout;

/// For how many blocks a transaction is valid. Only a mortal transaction can be free.
pub const ERA: u32 = 64;

/// A transaction's era starts at the finalised block, which no change of fork can take away,
/// unless that is more than this many blocks behind.
const MAX_FINALITY_LAG: u32 = 8;

/// How often a transaction is signed again when a block overtook it on its way to the pool.
const RETRIES: u32 = 2;

/// What the pool says when that block took the nonce, and when it upgraded the runtime.
const OVERTAKEN: [&str; 2] = ["Stale", "BadProof"];

/// A transaction that the pool has accepted.
pub struct Pending {
	chain: Chain,
	bytes: Vec<u8>,
	/// The first block in which the transaction is no longer valid.
	dies_at: u32,
	/// The runtime version that the signature covers.
	spec_version: u32,
	statuses: RpcSubscription<TransactionStatus<subxt::utils::H256>>,
}

/// A transaction that has succeeded in a block of the best fork.
pub struct Included {
	/// The block.
	pub block: Block,
	/// The transaction's hash.
	pub hash: H256,
	/// The transaction's own events.
	pub events: Vec<Event>,
}

impl Included {
	/// The first event `pallet.name` of the transaction.
	pub fn event(&self, pallet: &str, name: &str) -> Result<&Event> {
		let event = self.events.iter().find(|event| event.is(pallet, name));
		event.ok_or_else(|| mismatch(format_args!("the event {pallet}.{name}")))
	}

	/// The fee that was charged, which is 0 for a free transaction.
	pub fn fee(&self) -> Result<u128> {
		match self.event("TransactionPayment", "TransactionFeePaid") {
			Ok(event) => event.decode::<([u8; 32], u128)>().map(|(_, fee)| fee),
			Err(_) => Ok(0),
		}
	}

	/// Fails if a call inside [`Call::sudo`] did: the transaction itself succeeds either way. A
	/// failure inside [`Call::all`] is the failure of the whole.
	pub fn sudo_outcome(&self) -> Result<()> {
		for event in self.events.iter().filter(|event| event.is("Sudo", "Sudid")) {
			let inner: DispatchResult = event.decode()?;
			inner.map_err(|error| refusal::of_dispatch(error, self.block.metadata()))?;
		}
		Ok(())
	}
}

/// What a call would take as a signed transaction.
pub struct Estimate {
	/// Its weight, with that of the extensions.
	pub weight: Weight,
	/// Its length in bytes.
	pub length: u32,
	/// Its fee, which is 0 if it would be free.
	pub fee: u128,
}

impl Estimate {
	/// Asks the runtime of `block` about `call` from `who`. Nothing is signed or sent.
	pub async fn of(block: &Block, who: &AccountId, call: &Call) -> Result<Self> {
		let bytes = assemble(who, call, 0, block, block, |_| [0; 64])?;
		let length = u32::try_from(bytes.len()).unwrap_or(u32::MAX);
		let (weight, _class, fee): (_, u8, _) =
			block.api("TransactionPaymentApi_query_info", (Verbatim(&bytes), length)).await?;
		Ok(Self { weight, length, fee })
	}
}

impl Chain {
	/// Sends `call` and waits until it has succeeded in a block. If an upgrade of the runtime voids
	/// the signature meanwhile, it is signed and sent again.
	pub async fn submit(&self, key: &Key, call: &Call) -> Result<Included> {
		loop {
			match self.send(key, call).await?.included().await {
				// Each turn takes another upgrade, so this needs no bound.
				Err(error) if error.is(refusal::UPGRADED) => {},
				outcome => return outcome,
			}
		}
	}

	/// Signs `call` as a mortal transaction without a tip, and hands it to the pool. Tasks that
	/// share a connection get consecutive nonces.
	pub async fn send(&self, key: &Key, call: &Call) -> Result<Pending> {
		let _turn = self.nonce_lock.lock().await;
		let mut retries = 0;
		loop {
			match self.send_once(key, call).await {
				Err(error) if retries < RETRIES && OVERTAKEN.iter().any(|it| error.is(it)) => {
					retries += 1
				},
				outcome => return outcome,
			}
		}
	}

	/// How `call` would be paid in the next block, with nothing pending. Nothing is sent: the node
	/// sees the call with a signature that is not valid.
	pub async fn quote(&self, key: &Key, call: &Call) -> Result<Payment> {
		let best = self.best().await?;
		let bytes = assemble(&key.account(), call, 0, &best, &best, |_| [0; 64])?;
		best.api("FeeWaiverApi_payment", Verbatim(&bytes)).await
	}

	/// How many of the account's transactions are ready in the node's pool.
	pub async fn pending(&self, who: &AccountId) -> Result<u64> {
		let next = self.next_nonce(who).await?;
		let used: u32 = self.api("AccountNonceApi_account_nonce", who).await?;
		Ok(next.saturating_sub(used.into()))
	}

	async fn next_nonce(&self, who: &AccountId) -> Result<u64> {
		let who = AccountId32(who.clone().into());
		self.node.rpc.system_account_next_index(&who).await.map_err(|_| self.node.lost())
	}

	async fn send_once(&self, key: &Key, call: &Call) -> Result<Pending> {
		let who = key.account();
		let (best, finalized) = tokio::try_join!(self.best(), self.finalized())?;
		let nonce = self.next_nonce(&who).await?;
		let lag = best.number().saturating_sub(finalized.number());
		let birth = if lag <= MAX_FINALITY_LAG { &finalized } else { &best };
		let bytes = assemble(&who, call, nonce, &best, birth, |bytes| key.pair().sign(bytes).0)?;

		match self.node.rpc.author_submit_and_watch_extrinsic(&bytes).await {
			Ok(statuses) => {
				let dies_at = birth.number().saturating_add(ERA);
				let spec_version = best.at.spec_version();
				Ok(Pending { chain: self.clone(), bytes, dies_at, spec_version, statuses })
			},
			Err(subxt::rpcs::Error::User(error)) => Err(refusal::of_submission(&error)),
			Err(_) => Err(self.node.lost()),
		}
	}
}

/// A signed transaction for the runtime of `best`, whose era starts at `birth`.
fn assemble(
	who: &AccountId,
	call: &Call,
	nonce: u64,
	best: &Block,
	birth: &Block,
	sign: impl FnOnce(&[u8]) -> [u8; 64],
) -> Result<Vec<u8>> {
	call.encode(best)?;
	let parameters = DefaultExtrinsicParamsBuilder::<SubstrateConfig>::new()
		.nonce(nonce)
		.mortal_from_unchecked(ERA.into(), birth.number().into(), birth.at.block_hash())
		.build();
	let payload = call.payload();
	let signed = best.at.transactions().create_v4_signable_offline(&payload, parameters).and_then(
		|mut transaction| {
			let signature = sign(&transaction.signer_payload()?);
			transaction.sign_with_account_and_signature(
				&AccountId32(who.clone().into()),
				&MultiSignature::Sr25519(signature),
			)
		},
	);
	signed.map(|it| it.into_encoded()).map_err(|_| mismatch("signed transactions"))
}

impl Pending {
	/// Waits until the transaction is in a block, and fails unless its call succeeded there.
	pub async fn included(mut self) -> Result<Included> {
		let chain = self.chain.clone();
		let mut heads =
			chain.node.rpc.chain_subscribe_new_heads().await.map_err(|_| chain.node.lost())?;
		loop {
			tokio::select! {
				biased;
				status = self.statuses.next() => {
					match status.and_then(|it| it.ok()).ok_or_else(|| chain.node.lost())? {
						TransactionStatus::InBlock(hash) | TransactionStatus::Finalized(hash) => {
							return self.outcome(chain.block(H256(hash.0)).await?).await
						},
						TransactionStatus::Invalid => return Err(self.why_invalid().await?),
						TransactionStatus::Usurped(_) => return Err(refusal::replaced()),
						TransactionStatus::Dropped | TransactionStatus::FinalityTimeout(_) => {
							return Err(refusal::crowded_out())
						},
						TransactionStatus::Future
						| TransactionStatus::Ready
						| TransactionStatus::Broadcast(_)
						| TransactionStatus::Retracted(_) => {},
					}
				},
				head = timeout(STALL_TIMEOUT, heads.next()) => {
					let head = head.map_err(|_| chain.node.stalled())?;
					let head = head.and_then(|it| it.ok()).ok_or_else(|| chain.node.lost())?;
					// The pool reports an inclusion a little after the block's header.
					if head.number > u64::from(self.dies_at.saturating_add(MAX_FINALITY_LAG)) {
						return Err(refusal::crowded_out());
					}
				},
			}
		}
	}

	async fn outcome(&self, block: Block) -> Result<Included> {
		let body = self.chain.node.rpc.chain_get_block(Some(block.at.block_hash())).await;
		let body = body.ok().flatten().ok_or_else(|| self.chain.node.lost())?;
		let position = body.block.extrinsics.iter().position(|it| it.0 == self.bytes);
		let position = position.and_then(|it| u32::try_from(it).ok());
		let position = position.ok_or_else(|| mismatch("the body of a block"))?;

		let mut events = block.events().await?;
		events.retain(|event| event.extrinsic == Some(position));
		if let Some(failed) = events.iter().find(|event| event.is("System", "ExtrinsicFailed")) {
			return Err(refusal::of_dispatch(failed.decode()?, block.at.metadata_ref()));
		}
		Ok(Included { block, hash: sp_crypto_hashing::blake2_256(&self.bytes).into(), events })
	}

	/// The pool does not say why it gave up on a transaction, so the runtime is asked.
	async fn why_invalid(&self) -> Result<Error> {
		let best = self.chain.best().await?;
		if best.at.spec_version() != self.spec_version {
			return Ok(refusal::upgraded());
		}
		let transaction = Verbatim(&self.bytes);
		let arguments = (TransactionSource::External, transaction, best.hash());
		let validity: TransactionValidity =
			best.api("TaggedTransactionQueue_validate_transaction", arguments).await?;
		Ok(validity.err().map(refusal::of_validity).unwrap_or_else(|| {
			Error::new(
				Kind::Refused,
				"The node dropped the transaction while it built a block; run the command again.",
			)
		}))
	}
}

/// Bytes that are in SCALE already.
struct Verbatim<'a>(&'a [u8]);

impl Encode for Verbatim<'_> {
	fn encode_to<T: codec::Output + ?Sized>(&self, out: &mut T) {
		out.write(self.0);
	}
}
