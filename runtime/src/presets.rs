//! Genesis presets, and what the runtime needs of any genesis.

use crate::{
	config::{
		consensus::EPOCH_CONFIG,
		fee_waiver::{CallKind, GRADUATES, NEWCOMERS},
		login_gate, reputation,
	},
	AccountId, Babe, BabeConfig, Balance, BalancesConfig, BlockNumber, FeeWaiver, FeeWaiverConfig,
	GrandpaConfig, Runtime, RuntimeGenesisConfig, SudoConfig, DAYS, HOURS, UNIT,
};
use alloc::{string::String, vec, vec::Vec};
use frame_support::{
	weights::{constants::WEIGHT_REF_TIME_PER_MILLIS, Weight},
	BoundedVec,
};
use pallet_fee_waiver::{GenesisGroup, Load, Penalty, Policy, PolicyOf, Quota, Recipients, Window};
use sp_genesis_builder::{PresetId, DEV_RUNTIME_PRESET};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};

const ENDOWMENT: Balance = 10_000_000 * UNIT;

/// The names of the presets.
pub fn names() -> Vec<PresetId> {
	vec![DEV_RUNTIME_PRESET.into()]
}

/// A preset as JSON.
pub fn get(id: &PresetId) -> Option<Vec<u8>> {
	(id == DEV_RUNTIME_PRESET).then(|| serde_json::to_vec(&development()).ok())?
}

/// Checks what the pallets need of each other, which none of them can check alone.
pub fn check_genesis() -> Result<(), String> {
	for name in [NEWCOMERS, GRADUATES] {
		if FeeWaiver::places(&BoundedVec::truncate_from(name.into())).is_none() {
			return Err(alloc::format!("fee waiver genesis, group '{name}': UnknownGroup"));
		}
	}
	if Babe::epoch_config().is_some_and(|it| it.allowed_slots.is_secondary_plain_slots_allowed()) {
		return Err("BABE genesis: secondary slots must be VRF slots, to draw witnesses".into());
	}
	Ok(())
}

/// The accounts `//{role}1` to `//{role}{count}`.
fn dev_accounts(role: &str, count: u32) -> Vec<AccountId> {
	use sp_core::{sr25519, Pair};
	let account = |number| {
		let pair = sr25519::Pair::from_string(&alloc::format!("//{role}{number}"), None);
		pair.expect("a single hard junction is a valid secret URI; qed").public().into()
	};
	(1..=count).map(account).collect()
}

/// So many transactions of up to 4 KiB per sliding window, with an escalating penalty.
fn policy(transactions: u32, window: BlockNumber, calls: &[CallKind]) -> PolicyOf<Runtime> {
	// Enough weight for 4 KiB of batched transfers.
	let weight = Weight::from_parts(25 * WEIGHT_REF_TIME_PER_MILLIS, 1024 * 1024);
	let max_transaction = Load { weight, length: 4096 };
	let whole = max_transaction.saturating_mul(transactions);
	Policy {
		quota: Quota { transactions, weight: whole.weight, bytes: whole.length },
		window: Window::Sliding(window),
		max_transaction,
		calls: BoundedVec::truncate_from(calls.to_vec()),
		recipients: Recipients::Anyone,
		penalty: Penalty::Escalating { base: 15, cap: DAYS },
		forgive_after: DAYS,
		needs_login: false,
	}
}

fn dev_fee_waiver(witnesses: Vec<AccountId>) -> FeeWaiverConfig {
	use CallKind::*;
	let group = |name: &str, capacity, policy, members| GenesisGroup {
		name: name.into(),
		policy: Some(policy),
		capacity,
		manager: None,
		members,
	};
	let basic = policy(5, 300, &[Remark, Transfer, Batch]);
	let small = policy(10, HOURS, &[Remark, OpenCheck, Witness]);
	let large = policy(100, HOURS, &[Remark, Transfer, Batch, OpenCheck, Witness]);
	FeeWaiverConfig {
		default_policy: Some(basic.clone()),
		groups: vec![
			group("students", 2_000, basic, dev_accounts("Student", 8)),
			group("witnesses", 1_000, large.clone(), witnesses),
			group(NEWCOMERS, 1_000, small, vec![]),
			group(GRADUATES, 10_000, large, vec![]),
		],
		..Default::default()
	}
}

/// The chain of `tollfree-node --dev`. Everyone knows its keys.
pub fn development() -> RuntimeGenesisConfig {
	let (alice, bob) = (Sr25519Keyring::Alice, Sr25519Keyring::Bob);
	let witnesses = dev_accounts("Witness", 4);
	RuntimeGenesisConfig {
		system: Default::default(),
		babe: BabeConfig {
			authorities: vec![(alice.public().into(), 1)],
			epoch_config: EPOCH_CONFIG,
			..Default::default()
		},
		grandpa: GrandpaConfig {
			authorities: vec![(Ed25519Keyring::Alice.public().into(), 1)],
			..Default::default()
		},
		balances: BalancesConfig {
			balances: vec![(alice.to_account_id(), ENDOWMENT), (bob.to_account_id(), ENDOWMENT)],
			..Default::default()
		},
		transaction_payment: Default::default(),
		sudo: SudoConfig { key: Some(alice.to_account_id()) },
		fee_waiver: dev_fee_waiver(witnesses.clone()),
		login_gate: login_gate::dev_genesis(),
		reputation: reputation::dev_genesis(witnesses, dev_accounts("Agent", 2)),
	}
}
