//! Plays the node and the wallet for the example runtimes.
//!
//! Like them it knows a runtime only by its APIs and by bytes, so the same code drives a stock
//! runtime and the one with the fee waiver. It records each block's storage proof and tells the
//! runtime its size, as a collator does. It is for tests, and panics where a node would log.

use codec::{Compact, Decode, DecodeAll, Encode};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use serde_json::{json, Value};
use sp_core::{Blake2Hasher, H256};
use sp_inherents::InherentData;
use sp_io::{hashing, storage, TestExternalities};
use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob};
use sp_runtime::{
	generic::{self, Era},
	traits::{BlakeTwo256, Header as _},
	transaction_validity::{TransactionSource, TransactionValidity},
	AccountId32, ApplyExtrinsicResult, ExtrinsicInclusionMode, MultiAddress, MultiSignature,
	OpaqueExtrinsic,
};
use sp_trie::{proof_size_extension::ProofSizeExt, recorder::Recorder};
use sp_version::RuntimeVersion;

/// A runtime's entry point: a method's name and encoded arguments, to its encoded answer.
pub type Code = fn(&str, &[u8]) -> Option<Vec<u8>>;
/// Adds what the block with this number needs besides the time.
pub type Inherents = fn(u32, &mut InherentData);

type Header = generic::Header<u32, BlakeTwo256>;
type Account = frame_system::AccountInfo<u32, pallet_balances::AccountData<u128>>;

const GENESIS_HASH: H256 = H256::repeat_byte(7);
const MILLISECONDS_PER_BLOCK: u64 = 6_000;

/// A chain with a single author.
pub struct Chain {
	/// The runtime. To replace it is to upgrade.
	pub code: Code,
	/// The number of the latest block.
	pub best: u32,
	/// By how many bytes each transaction of the latest block made its proof grow.
	pub proof_growth: Vec<u64>,
	best_hash: H256,
	inherents: Inherents,
	state: TestExternalities,
	recorder: Recorder<Blake2Hasher>,
}

impl Chain {
	/// A chain with one block, and these patches on its genesis. Only Alice and Bob have tokens, and
	/// Alice has the sudo key.
	pub fn new(code: Code, inherents: Inherents, patches: &[Value]) -> Self {
		let mut chain = Self {
			code,
			best: 0,
			proof_growth: Vec::new(),
			best_hash: GENESIS_HASH,
			inherents,
			state: Default::default(),
			recorder: Default::default(),
		};
		let preset: Option<Vec<u8>> = chain.call("GenesisBuilder_get_preset", None::<String>);
		let mut genesis = serde_json::from_slice(&preset.expect("there is a default genesis"))
			.expect("genesis is JSON");
		let funds = [Alice, Bob].map(|key| (key.to_account_id(), 10u64.pow(18)));
		let accounts =
			json!({ "balances": { "balances": funds }, "sudo": { "key": Alice.to_account_id() } });
		[accounts].iter().chain(patches).for_each(|patch| merge(&mut genesis, patch));
		let built: Result<(), String> =
			chain.call("GenesisBuilder_build_state", genesis.to_string().into_bytes());
		built.expect("genesis is valid");
		chain.author(&[]);
		chain
	}

	fn call<Answer: Decode>(&mut self, method: &str, arguments: impl Encode) -> Answer {
		let run = || (self.code)(method, &arguments.encode());
		let answer = self.state.execute_with_recorder(self.recorder.clone(), run);
		Answer::decode_all(&mut &answer.expect("the runtime has this method")[..])
			.expect("the method answers with this type")
	}

	/// Calls a runtime API at the latest block, and undoes what it writes.
	pub fn ask<Answer: Decode>(&mut self, method: &str, arguments: impl Encode) -> Answer {
		self.read(storage::start_transaction);
		let answer = self.call(method, arguments);
		self.read(storage::rollback_transaction);
		answer
	}

	/// Runs `query` on the latest state.
	pub fn read<Answer>(&mut self, query: impl FnOnce() -> Answer) -> Answer {
		self.state.execute_with(query)
	}

	fn account(&mut self, key: Key) -> Account {
		let who = key.to_raw_public();
		let (pallet, item) = (hashing::twox_128(b"System"), hashing::twox_128(b"Account"));
		let stored =
			self.read(|| storage::get(&(pallet, item, hashing::blake2_128(&who), who).encode()));
		stored.map_or_else(Account::default, |bytes| {
			Account::decode_all(&mut &bytes[..]).expect("accounts have the usual layout")
		})
	}

	/// The free balance in the native token.
	pub fn balance(&mut self, key: Key) -> u128 {
		self.account(key).data.free
	}

	/// The nonce of the account's next transaction.
	pub fn nonce(&mut self, key: Key) -> u32 {
		self.account(key).nonce
	}

	/// An ordinary wallet's transaction, of version 4 and mortal, behind `pending` others.
	///
	/// `sent` is what the extensions encode after the nonce, and `implied` what they sign after the
	/// hash of the era's first block.
	pub fn sign(
		&mut self,
		key: Key,
		call: impl Encode,
		pending: u32,
		sent: impl Encode,
		implied: impl Encode,
	) -> OpaqueExtrinsic {
		const SIGNED_V4: u8 = 0x84;
		let RuntimeVersion { spec_version, transaction_version, .. } = self.ask("Core_version", ());
		let sent = (Era::mortal(64, self.best.into()), Compact(self.nonce(key) + pending), sent);
		let implied = (spec_version, transaction_version, GENESIS_HASH, self.best_hash, implied);
		let signature: MultiSignature = match (&call, &sent, implied).encode() {
			long if long.len() > 256 => key.sign(&hashing::blake2_256(&long)).into(),
			short => key.sign(&short).into(),
		};
		let address = MultiAddress::<AccountId32, ()>::Id(key.into());
		OpaqueExtrinsic::from_blob((SIGNED_V4, address, signature, sent, call).encode())
	}

	/// What a wallet is quoted. The two ways in which it can ask must agree.
	pub fn quote(&mut self, transaction: &OpaqueExtrinsic) -> RuntimeDispatchInfo<u128> {
		let arguments = (transaction, transaction.encoded_size() as u32);
		let info: RuntimeDispatchInfo<u128> =
			self.ask("TransactionPaymentApi_query_info", arguments);
		let details: FeeDetails<u128> =
			self.ask("TransactionPaymentApi_query_fee_details", arguments);
		assert_eq!(info.partial_fee, details.final_fee());
		info
	}

	/// What the pool says.
	pub fn validate(&mut self, transaction: &OpaqueExtrinsic) -> TransactionValidity {
		let arguments = (TransactionSource::External, transaction, self.best_hash);
		self.ask("TaggedTransactionQueue_validate_transaction", arguments)
	}

	/// Authors a block with those of `transactions` that are valid in it.
	pub fn author(&mut self, transactions: &[OpaqueExtrinsic]) -> Vec<ApplyExtrinsicResult> {
		// Only what is read from the trie enters the proof.
		self.state.commit_all().expect("no storage transaction is open");
		self.recorder = Recorder::default();
		self.state.register_extension(ProofSizeExt::new(self.recorder.clone()));

		let number = self.best + 1;
		let header =
			Header::new(number, H256::zero(), H256::zero(), self.best_hash, Default::default());
		let _: ExtrinsicInclusionMode = self.call("Core_initialize_block", header);

		let (mut data, time) = (InherentData::new(), u64::from(number) * MILLISECONDS_PER_BLOCK);
		data.put_data(sp_timestamp::INHERENT_IDENTIFIER, &time).expect("the data is empty");
		(self.inherents)(number, &mut data);
		let inherents: Vec<OpaqueExtrinsic> = self.ask("BlockBuilder_inherent_extrinsics", data);
		inherents.iter().for_each(|inherent| assert_eq!(self.apply(inherent), Ok(Ok(()))));

		self.proof_growth.clear();
		let results = transactions.iter().map(|transaction| self.apply(transaction)).collect();
		let header: Header = self.call("BlockBuilder_finalize_block", ());
		(self.best, self.best_hash) = (number, header.hash());
		results
	}

	fn apply(&mut self, extrinsic: &OpaqueExtrinsic) -> ApplyExtrinsicResult {
		let before = self.recorder.estimate_encoded_size();
		self.read(storage::start_transaction);
		let result: ApplyExtrinsicResult = self.call("BlockBuilder_apply_extrinsic", extrinsic);
		match result {
			Ok(_) => self.read(storage::commit_transaction),
			Err(_) => self.read(storage::rollback_transaction),
		}
		self.proof_growth.push((self.recorder.estimate_encoded_size() - before) as u64);
		result
	}

	/// Passes the pool and authors a block.
	pub fn submit(&mut self, transaction: OpaqueExtrinsic) -> ApplyExtrinsicResult {
		self.validate(&transaction)?;
		self.author(&[transaction]).remove(0)
	}
}

fn merge(target: &mut Value, patch: &Value) {
	match patch.as_object() {
		Some(fields) => fields.iter().for_each(|(name, value)| merge(&mut target[name], value)),
		None => *target = patch.clone(),
	}
}
