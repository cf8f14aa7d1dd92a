//! Accounts, policies and calls for the tests, and a block author and pool in miniature.

pub use crate::mock::*;
pub use frame_support::{assert_noop, assert_ok, weights::Weight};
pub use pallet_fee_waiver::{
	Accounts, GroupName, Load, Membership, Penalty, Quota, Reason, Recipients, Window,
};
pub use sp_runtime::transaction_validity::InvalidTransaction;

use codec::Encode;
use frame_support::storage::{with_transaction, TransactionOutcome};
use sp_runtime::{
	generic::{Era, SignedPayload},
	testing::{Header, TestSignature},
	transaction_validity::{TransactionSource, TransactionValidity, TransactionValidityError},
	BuildStorage, DispatchError,
};

pub type Error = pallet_fee_waiver::Error<Test>;
pub type Event = pallet_fee_waiver::Event<Test>;
pub type Policy = pallet_fee_waiver::PolicyOf<Test>;

/// A member without tokens.
pub const POOR: u64 = 1;
/// A member with tokens.
pub const RICH: u64 = 2;
/// Not a member, and without tokens.
pub const STRANGER: u64 = 3;
/// Not a member, but with tokens.
pub const PAYER: u64 = 4;
pub const FUNDS: u64 = 1 << 56;

/// So many transactions per sliding 20 blocks, with 10 blocks' suspension and no other limit.
pub fn policy(transactions: u32) -> Policy {
	Policy {
		quota: Quota { transactions, weight: Weight::MAX, bytes: u32::MAX },
		window: Window::Sliding(20),
		max_transaction: Load { weight: Weight::MAX, length: u32::MAX },
		calls: vec![Kind::Remark, Kind::Transfer, Kind::Batch].try_into().unwrap(),
		recipients: Recipients::Anyone,
		penalty: Penalty::Fixed(10),
		forgive_after: 100,
		needs_login: false,
	}
}

/// Runs `test` inside block 1, with `policy` as the default, and checks the invariants after it.
pub fn with_policy<R>(policy: Policy, test: impl FnOnce() -> R) -> R {
	let members = vec![POOR, RICH];
	with_genesis(
		FeeWaiverConfig { default_policy: Some(policy), members, ..Default::default() },
		test,
	)
}

pub fn with_genesis<R>(fee_waiver: FeeWaiverConfig, test: impl FnOnce() -> R) -> R {
	let balances =
		BalancesConfig { balances: vec![(RICH, FUNDS), (PAYER, FUNDS)], ..Default::default() };
	let genesis = RuntimeGenesisConfig { balances, fee_waiver, ..Default::default() };
	sp_io::TestExternalities::new(genesis.build_storage().unwrap()).execute_with(|| {
		start_block(1, [1; 32].into());
		let result = test();
		FeeWaiver::do_try_state().unwrap();
		result
	})
}

fn start_block(number: u64, parent_hash: sp_runtime::testing::H256) {
	Executive::initialize_block(&Header { parent_hash, ..Header::new_from_number(number) });
}

pub fn now() -> u32 {
	System::block_number() as u32
}

pub fn run_to(block: u32) {
	while now() < block {
		let header = Executive::finalize_block();
		start_block(header.number + 1, header.hash());
	}
}

pub fn advance(blocks: u32) {
	run_to(now() + blocks);
}

pub fn root() -> RuntimeOrigin {
	RuntimeOrigin::root()
}

pub fn name(text: &str) -> GroupName {
	text.as_bytes().to_vec().try_into().unwrap()
}

pub fn remark() -> RuntimeCall {
	remark_of(1)
}

pub fn remark_of(length: usize) -> RuntimeCall {
	frame_system::Call::remark { remark: vec![0; length] }.into()
}

pub fn transfer(dest: u64, value: u64) -> RuntimeCall {
	pallet_balances::Call::transfer_allow_death { dest, value }.into()
}

pub fn batch(calls: Vec<RuntimeCall>) -> RuntimeCall {
	pallet_utility::Call::batch { calls }.into()
}

/// A call with the pass that `text` names; see `RemarkPasses`.
pub fn pass(text: &str) -> RuntimeCall {
	frame_system::Call::remark_with_event { remark: text.into() }.into()
}

pub fn mortal() -> Era {
	Era::mortal(HASHES_KEPT, System::block_number() - 1)
}

pub fn sign_with(who: u64, call: RuntimeCall, era: Era, pending: u32, tip: u64) -> Extrinsic {
	let waiver = pallet_fee_waiver::WaiveFees::new(era, System::account_nonce(who) + pending, tip);
	let payload = SignedPayload::new(call, (waiver, frame_system::CheckWeight::new())).unwrap();
	let signature = TestSignature(who, payload.using_encoded(<[u8]>::to_vec));
	let (call, extensions, _) = payload.deconstruct();
	Extrinsic::new_signed(call, who, signature, extensions)
}

pub fn sign(who: u64, call: RuntimeCall) -> Extrinsic {
	sign_with(who, call, mortal(), 0, 0)
}

/// What became of a transaction that a block's author tried.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
	Free,
	Paid,
	/// Included for free, and the call failed.
	Failed,
	/// Included for free, and the call was filtered: an unpaid offence.
	Filtered,
	Refused(InvalidTransaction),
}
pub use Outcome::*;

pub fn refused(reason: Reason) -> Outcome {
	Refused(InvalidTransaction::Custom(reason as u8))
}

/// Puts a transaction straight into the current block, with no pool in between.
pub fn apply(transaction: Extrinsic) -> Outcome {
	let issuance = Balances::total_issuance();
	let applied = with_transaction(|| match Executive::apply_extrinsic(transaction) {
		Ok(result) => TransactionOutcome::Commit(Ok::<_, DispatchError>(Ok(result))),
		Err(error) => TransactionOutcome::Rollback(Ok(Err(error))),
	});
	// Fees are burnt.
	let charged = Balances::total_issuance() < issuance;
	match applied.unwrap() {
		Ok(Ok(())) if charged => Paid,
		Ok(Ok(())) => Free,
		Ok(Err(error)) if charged => panic!("a paid call failed: {error:?}"),
		Ok(Err(error)) if error == frame_system::Error::<Test>::CallFiltered.into() => Filtered,
		Ok(Err(_)) => Failed,
		Err(TransactionValidityError::Invalid(error)) => Refused(error),
		Err(error) => panic!("{error:?}"),
	}
}

pub fn send(who: u64, call: RuntimeCall) -> Outcome {
	apply(sign(who, call))
}

/// Sends so many remarks.
pub fn remarks(who: u64, count: usize) -> Vec<Outcome> {
	(0..count).map(|_| send(who, remark())).collect()
}

/// What the pool would say once the current block is the best one.
pub fn validate(transaction: Extrinsic) -> TransactionValidity {
	with_transaction(|| {
		let best = Executive::finalize_block().hash();
		let validity =
			Executive::validate_transaction(TransactionSource::External, transaction, best);
		TransactionOutcome::Rollback(Ok::<_, DispatchError>(validity))
	})
	.unwrap()
}

/// The space that a transaction takes, by `CheckWeight`'s rule.
pub fn load_of(transaction: &Extrinsic) -> Load {
	use frame_support::{dispatch::GetDispatchInfo, traits::Get};
	let (info, length) = (transaction.get_dispatch_info(), transaction.encoded_size());
	let limits = <Test as frame_system::Config>::BlockWeights::get();
	let weight =
		frame_system::calculate_consumed_extrinsic_weight::<RuntimeCall>(&limits, &info, length);
	Load { weight, length: length as u32 }
}

pub fn status(who: u64) -> pallet_fee_waiver::Status<Kind, u64> {
	FeeWaiver::status(&who)
}
