//! Authors blocks of the real runtime the way a node does.

use codec::Encode;
use frame_support::storage::{with_transaction, TransactionOutcome};
use sp_consensus_babe::digests::{CompatibleDigestItem, PreDigest, SecondaryVRFPreDigest};
use sp_core::{crypto::VrfSecret, sr25519, Pair};
use sp_keyring::Sr25519Keyring;
use sp_runtime::{
	generic::{Era, SignedPayload},
	traits::Header as _,
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, BuildStorage, Digest, DigestItem, DispatchError, Storage,
};
use tollfree_runtime::{config::fee_waiver::extensions, *};

/// Runs `test` inside block 1 of the dev chain, and checks every pallet's invariants after it.
pub fn on_dev_chain(test: impl FnOnce()) {
	on_chain(presets::development(), test);
}

/// The same on any genesis whose validators have the keys of the dev keyring.
pub fn on_chain(genesis: RuntimeGenesisConfig, test: impl FnOnce()) {
	on_state(genesis.build_storage().unwrap(), test);
}

/// The same in the block that follows any such state.
pub fn on_state(state: Storage, test: impl FnOnce()) {
	sp_io::TestExternalities::new(state).execute_with(|| {
		start_block(System::block_number() + 1, Hash::repeat_byte(1), *Babe::current_slot() + 1);
		test();
		Exits::do_try_state().unwrap();
		FeeWaiver::do_try_state().unwrap();
		LoginGate::do_try_state().unwrap();
		Reputation::do_try_state().unwrap();
		Sponsors::do_try_state().unwrap();
		Validators::do_try_state().unwrap();
	});
}

/// Starts a block in a secondary slot of the first validator's, with a real VRF output.
pub fn start_block(number: BlockNumber, parent: Hash, slot: u64) {
	let index = (slot - (*Babe::genesis_slot()).max(1)) / Babe::current_epoch().duration;
	let epoch =
		if index == Babe::epoch_index() { Babe::current_epoch() } else { Babe::next_epoch() };
	let author = Sr25519Keyring::from_public(epoch.authorities[0].0.as_ref()).unwrap();
	let input = sp_consensus_babe::make_vrf_sign_data(&epoch.randomness, slot.into(), index);
	let claim = PreDigest::SecondaryVRF(SecondaryVRFPreDigest {
		authority_index: 0,
		slot: slot.into(),
		vrf_signature: author.pair().vrf_sign(&input),
	});
	let digest = Digest { logs: vec![DigestItem::babe_pre_digest(claim)] };
	Executive::initialize_block(&Header::new(number, Hash::zero(), Hash::zero(), parent, digest));
	let time = pallet_timestamp::Call::set { now: slot * MILLISECONDS_PER_BLOCK };
	Executive::apply_extrinsic(Extrinsic::new_bare(time.into())).unwrap().unwrap();
}

/// Finishes this block and starts the next.
pub fn next_block() {
	next_block_after(0);
}

/// The same, but nobody authors in the first `empty_slots`. Returns the finished block's header.
pub fn next_block_after(empty_slots: u64) -> Header {
	let header = Executive::finalize_block();
	start_block(header.number + 1, header.hash(), *Babe::current_slot() + empty_slots + 1);
	header
}

/// Authors empty blocks until the current one has this number.
pub fn run_to_block(number: BlockNumber) {
	while System::block_number() < number {
		next_block();
	}
}

pub fn key(suri: &str) -> sr25519::Pair {
	sr25519::Pair::from_string(suri, None).unwrap()
}

pub fn account(key: &sr25519::Pair) -> AccountId {
	key.public().into()
}

/// A mortal transaction without a tip, with the account's next nonce.
pub fn sign(key: &sr25519::Pair, call: impl Into<RuntimeCall>) -> Extrinsic {
	sign_with_nonce(key, call, System::account_nonce(account(key)))
}

pub fn sign_with_nonce(key: &sr25519::Pair, call: impl Into<RuntimeCall>, nonce: u32) -> Extrinsic {
	let era = Era::mortal(256, (System::block_number() - 1).into());
	let payload = SignedPayload::new(call.into(), extensions(era, nonce, 0)).unwrap();
	let signature = payload.using_encoded(|bytes| key.sign(bytes));
	let (call, extensions, _) = payload.deconstruct();
	Extrinsic::new_signed(call, account(key).into(), signature.into(), extensions)
}

/// Puts a transaction in the current block. Like a node, it undoes an invalid one's writes.
pub fn apply(transaction: Extrinsic) -> ApplyExtrinsicResult {
	with_transaction(|| match Executive::apply_extrinsic(transaction) {
		Ok(outcome) => TransactionOutcome::Commit(Ok::<_, DispatchError>(Ok(outcome))),
		Err(error) => TransactionOutcome::Rollback(Ok(Err(error))),
	})
	.unwrap()
}

/// Signs and applies.
pub fn send(key: &sr25519::Pair, call: impl Into<RuntimeCall>) -> ApplyExtrinsicResult {
	apply(sign(key, call))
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

/// Runs a call as root, through a transaction of Alice's, and requires it to succeed.
pub fn sudo(call: impl Into<RuntimeCall>) {
	let wrapped = pallet_sudo::Call::sudo { call: Box::new(call.into()) };
	assert_eq!(send(&key("//Alice"), wrapped), Ok(Ok(())));
	let result = events().into_iter().rev().find_map(|event| match event {
		RuntimeEvent::Sudo(pallet_sudo::Event::Sudid { sudo_result }) => Some(sudo_result),
		_ => None,
	});
	assert_eq!(result, Some(Ok(())));
}

/// The events of the current block so far.
pub fn events() -> Vec<RuntimeEvent> {
	System::events().into_iter().map(|record| record.event).collect()
}
