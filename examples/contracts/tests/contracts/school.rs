//! A school's chain. Alice teaches, and Charlie is a member who never holds a token.

pub use sp_keyring::Sr25519Keyring::{self as Key, Alice, Bob, Charlie};
pub use tollfree_example_contracts::with_fee_waiver::*;

use crate::guide::Guide;
use codec::{Compact, Encode};
use frame_support::{dispatch::DispatchClass, weights::Weight};
use pallet_fee_waiver::{BasicKind, Payment, Status};
use pallet_revive::{AddressMapper, ExecConfig, TransactionLimits};
use sp_core::{H160, U256};
use sp_runtime::{ApplyExtrinsicResult, OpaqueExtrinsic};
use tollfree_example_harness::Chain;

pub type ContractError = pallet_revive::Error<Runtime>;

pub const GUIDE: Guide = Guide(include_str!("../../../../docs/adopt-contracts.md"));
/// The weight limit of every call to a contract.
pub const LIMIT: Weight = Weight::from_parts(5_000_000_000, 500_000);
const DEPOSIT_LIMIT: Balance = 10u128.pow(15);

/// The contract that Alice deploys with her first transaction, which the guide's policy lists.
pub fn register() -> H160 {
	pallet_revive::create1(&address(Alice), 0)
}

pub fn address(key: Key) -> H160 {
	Mapper::to_address(&key.to_account_id())
}

/// An address as a contract's argument.
pub fn word(address: H160) -> [u8; 32] {
	sp_core::H256::from(address).0
}

fn input(function: &str, arguments: &[[u8; 32]]) -> Vec<u8> {
	[&sp_io::hashing::keccak_256(function.as_bytes())[..4], &arguments.concat()].concat()
}

pub fn call(dest: H160, function: &str, arguments: &[[u8; 32]]) -> RuntimeCall {
	RuntimeCall::Revive(pallet_revive::Call::call {
		dest,
		value: 0,
		weight_limit: LIMIT,
		storage_deposit_limit: DEPOSIT_LIMIT,
		data: input(function, arguments),
	})
}

pub fn attend() -> RuntimeCall {
	call(register(), "attend()", &[])
}

pub fn deployment() -> RuntimeCall {
	RuntimeCall::Revive(pallet_revive::Call::instantiate_with_code {
		value: 0,
		weight_limit: LIMIT.saturating_mul(10),
		storage_deposit_limit: DEPOSIT_LIMIT,
		code: hex::decode(include_str!("../../solidity/Register.hex").trim()).unwrap(),
		data: Vec::new(),
		salt: None,
	})
}

pub struct School(pub Chain);

impl School {
	/// The guide's chain, on which Alice has deployed the register and enrolled Charlie.
	pub fn open() -> Self {
		let mut school = Self(Chain::new(api::dispatch, |_, _| (), &[GUIDE.genesis()]));
		assert_eq!(school.deploy(), register());
		school.enrol(register(), Charlie);
		school
	}

	pub fn sign(&mut self, key: Key, call: RuntimeCall) -> OpaqueExtrinsic {
		let no_tip = Compact(0u128);
		self.0.sign(key, call, 0, no_tip, ())
	}

	pub fn send(&mut self, key: Key, call: RuntimeCall) -> ApplyExtrinsicResult {
		let transaction = self.sign(key, call);
		self.0.submit(transaction)
	}

	/// Has Alice deploy a register.
	pub fn deploy(&mut self) -> H160 {
		let contract = pallet_revive::create1(&address(Alice), self.0.nonce(Alice).into());
		assert_eq!(self.send(Alice, deployment()), Ok(Ok(())));
		let event = pallet_revive::Event::Instantiated { deployer: address(Alice), contract };
		self.0.read(|| System::assert_has_event(RuntimeEvent::Revive(event)));
		contract
	}

	pub fn enrol(&mut self, contract: H160, student: Key) {
		let enrol = call(contract, "enrol(address)", &[word(address(student))]);
		assert_eq!(self.send(Alice, enrol), Ok(Ok(())));
	}

	/// Has Alice send a call of the fee waiver as root.
	pub fn administer(&mut self, call: pallet_fee_waiver::Call<Runtime>) {
		let sudo = pallet_sudo::Call::sudo { call: Box::new(call.into()) };
		assert_eq!(self.send(Alice, sudo.into()), Ok(Ok(())));
		let done = RuntimeEvent::Sudo(pallet_sudo::Event::Sudid { sudo_result: Ok(()) });
		self.0.read(|| System::assert_has_event(done));
	}

	pub fn admit(&mut self, key: Key) {
		let who = Address::Id(key.into());
		self.administer(pallet_fee_waiver::Call::admit { who, group: None });
	}

	/// The number that a view function returns.
	pub fn view(&mut self, contract: H160, function: &str, arguments: &[[u8; 32]]) -> u64 {
		let origin = RuntimeOrigin::signed(Alice.into());
		let limits = TransactionLimits::WeightAndDeposit { weight_limit: LIMIT, deposit_limit: 0 };
		let (data, config) = (input(function, arguments), ExecConfig::new_substrate_tx());
		let run = || Revive::bare_call(origin, contract, U256::zero(), limits, data, &config);
		let answer = self.0.read(run).result.unwrap();
		assert!(!answer.did_revert());
		U256::from_big_endian(&answer.data).as_u64()
	}

	pub fn attended(&mut self, student: Key) -> u64 {
		self.view(register(), "attended(address)", &[word(address(student))])
	}

	pub fn status(&mut self, key: Key) -> Status<BasicKind, AccountId> {
		self.0.ask("FeeWaiverApi_status", key.to_account_id())
	}

	pub fn payment(&mut self, key: Key, call: RuntimeCall) -> Payment {
		let transaction = self.sign(key, call);
		self.0.ask("FeeWaiverApi_payment", transaction)
	}

	/// Has Charlie send a free call, and gives its result and the weight that it took of the quota.
	/// That must be just what the block spent on it.
	pub fn use_quota(&mut self, call: RuntimeCall) -> (sp_runtime::DispatchResult, Weight) {
		let (before, transaction) = (self.status(Charlie).remaining, self.sign(Charlie, call));
		let bytes = transaction.encoded_size() as u32;
		assert_eq!(self.0.quote(&transaction).partial_fee, 0);
		let result = self.0.submit(transaction).unwrap();

		let used = before.saturating_sub(self.status(Charlie).remaining);
		let weight = *self.0.read(System::block_weight).get(DispatchClass::Normal);
		assert_eq!(used, pallet_fee_waiver::Quota { transactions: 1, weight, bytes });
		assert_eq!(self.0.balance(Charlie), 0);
		(result, weight)
	}
}
