//! Genesis presets, and what the runtime needs of any genesis.

use crate::{
	config::{
		consensus::EPOCH_CONFIG,
		exits,
		fee_waiver::{
			transaction_limit,
			CallKind::{self, Batch, OpenCheck, Remark, Transfer, Witness},
			GRADUATES, NEWCOMERS,
		},
		login_gate, reputation, sponsors,
	},
	AccountId, Babe, BabeConfig, Balance, Balances, BalancesConfig, BlockNumber, FeeWaiver,
	FeeWaiverConfig, ReputationConfig, Runtime, RuntimeGenesisConfig, Session, SessionConfig,
	SessionKeys, SudoConfig, ValidatorsConfig, DAYS, HOURS, MINUTES, UNIT,
};
use alloc::{string::String, vec, vec::Vec};
use frame_support::BoundedVec;
use pallet_bandwidth_reputation::Parameters;
use pallet_fee_waiver::{GenesisGroup, Penalty, Policy, PolicyOf, Quota, Recipients, Window};
use sp_genesis_builder::{PresetId, DEV_RUNTIME_PRESET};
use sp_keyring::{Ed25519Keyring, Sr25519Keyring};

/// The preset of three validators on one machine.
pub const LOCAL: &str = "local";
/// The preset that an operator fills in with their own keys.
pub const TEMPLATE: &str = "template";

const ENDOWMENT: Balance = 10_000_000 * UNIT;

/// The names of the presets.
pub fn names() -> Vec<PresetId> {
	vec![DEV_RUNTIME_PRESET.into(), LOCAL.into(), TEMPLATE.into()]
}

/// A preset as JSON.
pub fn get(id: &PresetId) -> Option<Vec<u8>> {
	let genesis = match id.as_str() {
		DEV_RUNTIME_PRESET => development(),
		LOCAL => local(),
		TEMPLATE => template(),
		_ => return None,
	};
	serde_json::to_vec(&genesis).ok()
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
	if Session::validators().is_empty() {
		return Err("session genesis: `keys` must name at least one validator".into());
	}
	// Only governance can make tokens or members, and its calls are paid for in advance.
	let Some(sudo) = pallet_sudo::Key::<Runtime>::get() else {
		return Err("sudo genesis: without a `key`, nobody could govern the chain".into());
	};
	if Balances::free_balance(sudo) < UNIT {
		return Err("balances genesis: the sudo key needs at least one token for its fees".into());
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
	let max_transaction = transaction_limit(4096);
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

type Group = GenesisGroup<CallKind, AccountId>;

fn group(name: &str, capacity: u32, policy: PolicyOf<Runtime>, members: Vec<AccountId>) -> Group {
	GenesisGroup { name: name.into(), policy: Some(policy), capacity, manager: None, members }
}

fn basic_policy() -> PolicyOf<Runtime> {
	policy(5, 300, &[Remark, Transfer, Batch])
}

fn large_policy() -> PolicyOf<Runtime> {
	policy(100, HOURS, &[Remark, Transfer, Batch, OpenCheck, Witness])
}

/// These groups, and the two that every chain needs.
fn fee_waiver(mut groups: Vec<Group>) -> FeeWaiverConfig {
	groups.extend([
		group(NEWCOMERS, 1_000, policy(10, HOURS, &[Remark, OpenCheck, Witness]), vec![]),
		group(GRADUATES, 10_000, large_policy(), vec![]),
	]);
	FeeWaiverConfig { default_policy: Some(basic_policy()), groups, ..Default::default() }
}

fn epochs_of(slots: BlockNumber) -> ValidatorsConfig {
	ValidatorsConfig { epoch_slots: slots.into(), ..Default::default() }
}

/// A public chain's parameters, with no account, key or origin. It starts only once it has a
/// validator and a funded sudo key.
pub fn template() -> RuntimeGenesisConfig {
	let parameters =
		Parameters { voter_bond: 100 * UNIT, agent_deposit: 10 * UNIT, ..Default::default() };
	RuntimeGenesisConfig {
		babe: BabeConfig { epoch_config: EPOCH_CONFIG, ..Default::default() },
		// BABE mixes primary slots' outputs into an epoch's randomness 256 at a time, and an hour
		// has about 450.
		validators: epochs_of(HOURS),
		fee_waiver: fee_waiver(vec![]),
		login_gate: login_gate::dev_genesis(),
		reputation: ReputationConfig { parameters, ..Default::default() },
		..Default::default()
	}
}

/// A chain for trials, whose keys everyone knows. Alice governs it.
fn trial(
	validators: &[(Sr25519Keyring, Ed25519Keyring)],
	funded: &[Sr25519Keyring],
	epoch_slots: BlockNumber,
) -> RuntimeGenesisConfig {
	let keys = validators.iter().map(|(who, voter)| {
		let keys = SessionKeys { babe: who.public().into(), grandpa: voter.public().into() };
		(who.to_account_id(), who.to_account_id(), keys)
	});
	let balances = funded.iter().map(|who| (who.to_account_id(), ENDOWMENT)).collect();
	let witnesses = dev_accounts("Witness", 4);
	let relays = dev_accounts("Relay", 2);
	let agents = [dev_accounts("Agent", 2), dev_accounts("Exit", 3), relays.clone()].concat();
	RuntimeGenesisConfig {
		session: SessionConfig { keys: keys.collect(), ..Default::default() },
		validators: epochs_of(epoch_slots),
		balances: BalancesConfig { balances, ..Default::default() },
		sudo: SudoConfig { key: Some(Sr25519Keyring::Alice.to_account_id()) },
		fee_waiver: fee_waiver(vec![
			group("students", 2_000, basic_policy(), dev_accounts("Student", 8)),
			group("witnesses", 1_000, large_policy(), witnesses.clone()),
		]),
		reputation: reputation::dev_genesis(witnesses, agents),
		exits: exits::dev_genesis(relays),
		sponsors: sponsors::dev_genesis(),
		..template()
	}
}

/// The chain of `tollfree-node --dev`, which Alice validates alone.
pub fn development() -> RuntimeGenesisConfig {
	use Sr25519Keyring::{Alice, Bob};
	trial(&[(Alice, Ed25519Keyring::Alice)], &[Alice, Bob], 10 * MINUTES)
}

/// The dev chain with three validators, tokens for Dave to become a fourth, and epochs so short
/// that he does within 40 seconds.
pub fn local() -> RuntimeGenesisConfig {
	use Sr25519Keyring::{Alice, Bob, Charlie, Dave};
	let validators = [
		(Alice, Ed25519Keyring::Alice),
		(Bob, Ed25519Keyring::Bob),
		(Charlie, Ed25519Keyring::Charlie),
	];
	trial(&validators, &[Alice, Bob, Charlie, Dave], 10)
}
