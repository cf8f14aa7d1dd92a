//! Plays the node and the wallet. Like them it knows a runtime only by its APIs and by bytes, so
//! the same code drives the stock runtime and the others, and an upgrade is a change of `Code`.

use codec::{Compact, Decode, DecodeAll, Encode};
use frame_support::traits::Get;
use serde_json::{json, Value};
use sp_consensus_babe::digests::{CompatibleDigestItem, PreDigest, SecondaryVRFPreDigest};
use sp_core::crypto::VrfSecret;
use sp_io::{storage, TestExternalities};
use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob, Dave, Eve, Ferdie};
use sp_runtime::{
	generic::Era,
	traits::Header as _,
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, Digest, DigestItem, DispatchResult, ExtrinsicInclusionMode,
	MultiSignature, OpaqueExtrinsic,
};
use sp_version::RuntimeVersion;
use tollfree_adoption::stock::{self, Address, Balance, BlockNumber, Hash, Header};

/// A runtime's entry point: a method's name and encoded arguments, to its encoded answer.
pub type Code = fn(&str, &[u8]) -> Option<Vec<u8>>;

pub const GENESIS_HASH: Hash = Hash::repeat_byte(7);

pub struct Chain {
	code: Code,
	state: TestExternalities,
	/// The number of the latest block.
	pub best: BlockNumber,
	best_hash: Hash,
}

impl Chain {
	/// A chain with one block. Alice validates and has the sudo key. Charlie has no tokens.
	pub fn new(code: Code, patch: &Value) -> Self {
		let mut chain = Self { code, state: Default::default(), best: 0, best_hash: GENESIS_HASH };
		let funds = [Alice, Bob, Dave, Eve, Ferdie].map(|key| (key.to_account_id(), 10u64.pow(18)));
		let mut genesis = genesis(code, patch);
		let accounts_and_consensus = json!({
			"babe": {
				"authorities": [[Alice.to_account_id(), 1]],
				"epochConfig": { "c": [1, 4], "allowed_slots": "PrimaryAndSecondaryVRFSlots" },
			},
			"balances": { "balances": funds },
			"sudo": { "key": Alice.to_account_id() },
		});
		merge(&mut genesis, &accounts_and_consensus);
		let built: Result<(), String> =
			chain.call("GenesisBuilder_build_state", genesis.to_string().into_bytes());
		built.unwrap();
		chain.author(&[]);
		chain
	}

	/// A stock chain that has been in use, in its first block after an upgrade to `code`.
	pub fn upgraded_to(code: Code) -> Self {
		let mut chain = Self::new(stock::api::dispatch, &json!({}));
		assert_eq!(chain.send(Bob, remark()), Ok(Ok(())));
		chain.code = code;
		chain.author(&[]);
		chain
	}

	fn call<Answer: Decode>(&mut self, method: &str, arguments: impl Encode) -> Answer {
		let answer = self.state.execute_with(|| (self.code)(method, &arguments.encode()));
		Answer::decode_all(&mut &answer.expect("the runtime has this method")[..]).unwrap()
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

	pub fn balance(&mut self, key: Key) -> Balance {
		self.read(|| stock::Balances::free_balance(key.to_account_id()))
	}

	/// An ordinary wallet's transaction: version 4, mortal, with no tip.
	pub fn sign(&mut self, key: Key, call: impl Encode) -> OpaqueExtrinsic {
		const SIGNED_V4: u8 = 0x84;
		let version: RuntimeVersion = self.ask("Core_version", ());
		let nonce = self.read(|| stock::System::account_nonce(key.to_account_id()));
		let explicit = (Era::mortal(64, self.best.into()), Compact(nonce), Compact(0u128));
		let implicit =
			(version.spec_version, version.transaction_version, GENESIS_HASH, self.best_hash);
		let signature: MultiSignature = match (&call, explicit, implicit).encode() {
			long if long.len() > 256 => key.sign(&sp_io::hashing::blake2_256(&long)).into(),
			short => key.sign(&short).into(),
		};
		let bytes = (SIGNED_V4, Address::Id(key.into()), signature, explicit, call).encode();
		OpaqueExtrinsic::from_blob(bytes)
	}

	/// What the pool says.
	pub fn validate(&mut self, transaction: &OpaqueExtrinsic) -> TransactionValidity {
		let arguments = (TransactionSource::External, transaction, self.best_hash);
		self.ask("TaggedTransactionQueue_validate_transaction", arguments)
	}

	/// Authors a block in a secondary slot, with a real VRF output.
	pub fn author(&mut self, transactions: &[OpaqueExtrinsic]) -> Vec<ApplyExtrinsicResult> {
		let number = self.best + 1;
		let slot = u64::from(number);
		let epoch: u64 = <stock::Runtime as pallet_babe::Config>::EpochDuration::get();
		assert!(slot <= epoch, "the slot's claim is for the first epoch");
		let randomness = self.read(stock::Babe::randomness);
		let input = sp_consensus_babe::make_vrf_sign_data(&randomness, slot.into(), 0);
		let claim = PreDigest::SecondaryVRF(SecondaryVRFPreDigest {
			authority_index: 0,
			slot: slot.into(),
			vrf_signature: Alice.pair().vrf_sign(&input),
		});
		let digest = Digest { logs: vec![DigestItem::babe_pre_digest(claim)] };
		let header = Header::new(number, Hash::zero(), Hash::zero(), self.best_hash, digest);
		let _: ExtrinsicInclusionMode = self.call("Core_initialize_block", header);

		let time = pallet_timestamp::Call::set { now: slot * stock::MILLISECONDS_PER_BLOCK };
		assert_eq!(self.apply(stock::Extrinsic::new_bare(time.into())), Ok(Ok(())));
		let results = transactions.iter().map(|transaction| self.apply(transaction)).collect();

		let header: Header = self.call("BlockBuilder_finalize_block", ());
		(self.best, self.best_hash) = (number, header.hash());
		results
	}

	fn apply(&mut self, extrinsic: impl Encode) -> ApplyExtrinsicResult {
		self.call("BlockBuilder_apply_extrinsic", extrinsic)
	}

	/// Signs, passes the pool and authors a block.
	pub fn send(&mut self, key: Key, call: impl Encode) -> ApplyExtrinsicResult {
		let transaction = self.sign(key, call);
		self.validate(&transaction)?;
		self.author(&[transaction]).remove(0)
	}

	/// Has Alice send `call` as root in the runtime `T`, and gives the result of `call`.
	pub fn sudo<T>(
		&mut self,
		call: impl Into<<T as pallet_sudo::Config>::RuntimeCall>,
	) -> DispatchResult
	where
		T: pallet_sudo::Config,
		<T as frame_system::Config>::RuntimeCall: From<pallet_sudo::Call<T>>,
		<T as frame_system::Config>::RuntimeEvent: TryInto<pallet_sudo::Event<T>>,
	{
		let wrapped: <T as frame_system::Config>::RuntimeCall =
			pallet_sudo::Call::sudo { call: Box::new(call.into()) }.into();
		assert_eq!(self.send(Alice, wrapped), Ok(Ok(())));
		let events = self.read(frame_system::Pallet::<T>::events);
		let result = events.into_iter().find_map(|record| match record.event.try_into() {
			Ok(pallet_sudo::Event::Sudid { sudo_result }) => Some(sudo_result),
			_ => None,
		});
		result.expect("`sudo` reports its call's result")
	}
}

pub fn remark() -> stock::RuntimeCall {
	frame_system::Call::remark { remark: b"hello".to_vec() }.into()
}

/// A runtime's default genesis with `patch` on top, as a chain spec applies it.
pub fn genesis(code: Code, patch: &Value) -> Value {
	let answer = code("GenesisBuilder_get_preset", &None::<String>.encode()).unwrap();
	let json = Option::<Vec<u8>>::decode_all(&mut &answer[..]).unwrap().unwrap();
	let mut genesis = serde_json::from_slice(&json).unwrap();
	merge(&mut genesis, patch);
	genesis
}

fn merge(target: &mut Value, patch: &Value) {
	match patch.as_object() {
		Some(fields) => fields.iter().for_each(|(name, value)| merge(&mut target[name], value)),
		None => *target = patch.clone(),
	}
}
