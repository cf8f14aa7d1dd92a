//! Reading the chain as of one block: runtime APIs, storage, constants and events.

use super::{
	moment::Moment,
	node::{mismatch, Node},
};
use crate::error::Result;
use codec::{Decode, DecodeAll, Encode};
use sp_core::H256;
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use subxt::{
	config::substrate::DigestItem, events::Phase, Metadata, OnlineClientAtBlock, SubstrateConfig,
};

/// The most storage keys that a node hands out at once.
const PAGE: u32 = 1000;
/// The length of the hash that `Blake2_128Concat` puts before a key.
const KEY_HASH: usize = 16;

/// A block, with the state after it and the metadata of that state's runtime.
#[derive(Clone)]
pub struct Block {
	node: Node,
	pub(super) at: OnlineClientAtBlock<SubstrateConfig>,
}

impl Block {
	pub(super) fn new(node: Node, at: OnlineClientAtBlock<SubstrateConfig>) -> Self {
		Self { node, at }
	}

	/// The block's number.
	pub fn number(&self) -> u32 {
		u32::try_from(self.at.block_number()).unwrap_or(u32::MAX)
	}

	/// The block's hash.
	pub fn hash(&self) -> H256 {
		H256(self.at.block_hash().0)
	}

	/// Calls a runtime API, named like `LoginGateApi_live_login`. Several arguments go in a
	/// tuple, and none is `()`.
	pub async fn api<R: Decode>(&self, method: &str, arguments: impl Encode) -> Result<R> {
		let arguments = arguments.encode();
		let at = Some(self.at.block_hash());
		match self.node.rpc.state_call(method, Some(&arguments), at).await {
			Ok(bytes) => R::decode_all(&mut &bytes[..]).map_err(|_| mismatch(method)),
			Err(subxt::rpcs::Error::User(error)) if error.message.contains("Execution failed") => {
				Err(mismatch(method))
			},
			Err(_) => Err(self.node.lost()),
		}
	}

	/// Reads a storage item. `hashed_key` is empty for a plain value; for a map it is the key as
	/// the map's hashers leave it.
	pub async fn storage<R: Decode>(
		&self,
		pallet: &str,
		item: &str,
		hashed_key: &[u8],
	) -> Result<Option<R>> {
		let key = [&prefix(pallet, item), hashed_key].concat();
		let value = self.node.rpc.state_get_storage(&key, Some(self.at.block_hash())).await;
		value
			.map_err(|_| self.node.lost())?
			.map(|bytes| R::decode_all(&mut &bytes[..]))
			.transpose()
			.map_err(|_| mismatch(format_args!("the storage item {pallet}.{item}")))
	}

	/// Reads one entry of a map whose hasher is `Blake2_128Concat`.
	pub async fn entry<R: Decode>(
		&self,
		pallet: &str,
		item: &str,
		key: impl Encode,
	) -> Result<Option<R>> {
		let key = key.encode();
		let hashed = [&sp_crypto_hashing::blake2_128(&key)[..], &key].concat();
		self.storage(pallet, item, &hashed).await
	}

	/// Reads a whole map whose hasher is `Blake2_128Concat`, a page at a time, and keeps the
	/// entries whose value is `wanted`. They come in no useful order.
	pub async fn entries<K: Decode, V: Decode>(
		&self,
		pallet: &str,
		item: &str,
		wanted: impl Fn(&V) -> bool,
	) -> Result<Vec<(K, V)>> {
		let (rpc, at) = (&self.node.rpc, Some(self.at.block_hash()));
		let prefix = prefix(pallet, item);
		let decode = |key: &[u8], mut value: &[u8]| {
			let key = K::decode_all(&mut key.get(prefix.len() + KEY_HASH..)?).ok()?;
			Some((key, V::decode_all(&mut value).ok()?))
		};

		let mut entries = Vec::new();
		let first = rpc.state_get_keys_paged(&prefix, PAGE, None, at).await;
		let mut keys = first.map_err(|_| self.node.lost())?;
		while let Some(last) = keys.last() {
			let (values, next) = tokio::try_join!(
				rpc.state_query_storage_at(keys.iter().map(Vec::as_slice), at),
				rpc.state_get_keys_paged(&prefix, PAGE, Some(last), at),
			)
			.map_err(|_| self.node.lost())?;
			for (key, value) in values.into_iter().flat_map(|set| set.changes) {
				let entry = value.and_then(|value| decode(&key.0, &value.0));
				let entry = entry
					.ok_or_else(|| mismatch(format_args!("the storage item {pallet}.{item}")))?;
				if wanted(&entry.1) {
					entries.push(entry);
				}
			}
			keys = next;
		}
		Ok(entries)
	}

	/// The metadata of the block's runtime.
	pub(crate) fn metadata(&self) -> &Metadata {
		self.at.metadata_ref()
	}

	/// Whether the block's runtime has this call, which tells a program what it can do there.
	pub fn has_call(&self, pallet: &str, name: &str) -> bool {
		let pallet = self.metadata().pallet_by_name(pallet);
		pallet.is_some_and(|pallet| pallet.call_variant_by_name(name).is_some())
	}

	/// The hash of block `number` on the best fork, however old that is.
	pub async fn hash_of(&self, number: u32) -> Result<H256> {
		let hash = self.node.rpc.chain_get_block_hash(Some(number.into())).await;
		Ok(H256(hash.ok().flatten().ok_or_else(|| self.node.lost())?.0))
	}

	/// When block `number` of the best fork was made. It is read from the slot in the block's
	/// header, which a node keeps when it has pruned the state.
	pub async fn time_of(&self, number: u32) -> Result<SystemTime> {
		let hash = subxt::utils::H256(self.hash_of(number).await?.0);
		let header = self.node.rpc.chain_get_header(Some(hash)).await;
		let header = header.ok().flatten().ok_or_else(|| self.node.lost())?;
		// Every kind of claim starts with its variant, the author's index and the slot.
		let slot = header.digest.logs.iter().find_map(|item| match item {
			DigestItem::PreRuntime([b'B', b'A', b'B', b'E'], claim) => {
				<(u8, u32, u64)>::decode(&mut &claim[..]).ok().map(|(_, _, slot)| slot)
			},
			_ => None,
		});
		// Only the genesis block has no slot.
		let slot_length: u64 = self.constant("Babe", "ExpectedBlockTime")?;
		Ok(UNIX_EPOCH + Duration::from_millis(slot.unwrap_or(0).saturating_mul(slot_length)))
	}

	/// Reads a pallet's constant from the metadata.
	pub fn constant<R: Decode>(&self, pallet: &str, name: &str) -> Result<R> {
		self.at
			.metadata_ref()
			.pallet_by_name(pallet)
			.and_then(|pallet| pallet.constant_by_name(name))
			.and_then(|constant| R::decode_all(&mut constant.value()).ok())
			.ok_or_else(|| mismatch(format_args!("the constant {pallet}.{name}")))
	}

	/// The time between blocks.
	pub fn block_time(&self) -> Result<Duration> {
		self.constant("Babe", "ExpectedBlockTime").map(Duration::from_millis)
	}

	/// How far off block `number` is from this one.
	pub fn moment(&self, number: u32) -> Result<Moment> {
		Ok(Moment::new(number, self.number(), self.block_time()?))
	}

	/// The block's events, in order.
	pub async fn events(&self) -> Result<Vec<Event>> {
		let events = self.at.events().fetch().await.map_err(|_| self.node.lost())?;
		let events = events.iter().map(|event| {
			let event = event.map_err(|_| mismatch("its events"))?;
			Ok(Event {
				pallet: event.pallet_name().to_owned(),
				name: event.event_name().to_owned(),
				extrinsic: match event.phase() {
					Phase::ApplyExtrinsic(index) => Some(index),
					Phase::Initialization | Phase::Finalization => None,
				},
				fields: event.field_bytes().to_vec(),
			})
		});
		events.collect()
	}
}

/// What every key of a storage item starts with.
fn prefix(pallet: &str, item: &str) -> Vec<u8> {
	[pallet, item].map(|name| sp_crypto_hashing::twox_128(name.as_bytes())).concat()
}

/// An event, with its fields still in SCALE.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Event {
	/// The pallet's name in the runtime.
	pub pallet: String,
	/// The event's name.
	pub name: String,
	/// The position in the block of the extrinsic that caused it, if one did.
	pub extrinsic: Option<u32>,
	/// The fields, in order.
	pub fields: Vec<u8>,
}

impl Event {
	/// Whether this is the event `pallet.name`.
	pub fn is(&self, pallet: &str, name: &str) -> bool {
		self.pallet == pallet && self.name == name
	}

	/// Decodes the fields, or the first few of them, as a tuple or a struct.
	pub fn decode<R: Decode>(&self) -> Result<R> {
		R::decode(&mut &self.fields[..])
			.map_err(|_| mismatch(format_args!("the event {}.{}", self.pallet, self.name)))
	}
}
