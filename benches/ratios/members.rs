//! What the transaction extension costs: to those who pay, to the pool, and with many members.

use crate::{
	harness::{account, key, next_block, send, sign},
	report::Report,
	wasm::{Cost, Frozen, Wasm},
	FEW, MANY,
};
use codec::Encode;
use frame_support::traits::fungible::Mutate;
use pallet_fee_waiver::{
	GroupName, Groups, Membership, Payment, PolicyOf, Quota, Reason, Window, LOG_ENTRIES,
};
use sp_core::sr25519::Pair;
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionValidity};
use std::time::Duration;
use tollfree_runtime::*;

/// Transfers in a block, each from an account of its own.
const SENDERS: u32 = 100;

/// An account that nobody has the key of.
pub fn bystander(number: u32) -> AccountId {
	(b"bystander", number).using_encoded(sp_io::hashing::blake2_256).into()
}

/// The students' policy, with a larger quota and this window.
pub fn roomy_policy(window: Window) -> PolicyOf<Runtime> {
	let students = Groups::<Runtime>::get(GroupName::truncate_from(b"students".to_vec()));
	let policy = students.and_then(|group| group.policy).expect("the dev chain has students");
	let whole = policy.max_transaction.saturating_mul(100);
	let quota = Quota { transactions: 100, weight: whole.weight, bytes: whole.length };
	PolicyOf::<Runtime> { quota, window, ..policy }
}

/// Creates a group, and gives a membership of it that does not expire.
pub fn group(name: &str, policy: PolicyOf<Runtime>) -> Membership {
	let group = GroupName::truncate_from(name.into());
	FeeWaiver::create_group(RuntimeOrigin::root(), group.clone(), Some(policy), u32::MAX, None)
		.expect("the group is new");
	Membership { group: Some(group), expires_at: None }
}

fn funded(who: &AccountId) {
	Balances::mint_into(who, 1_000 * UNIT).expect("it is above the existential deposit");
}

fn remark() -> RuntimeCall {
	frame_system::Call::remark { remark: Vec::new() }.into()
}

/// One signed transfer from each key, to accounts that exist.
fn transfers(keys: &[Pair], expected: Payment) -> Vec<Extrinsic> {
	let transfer = |(key, number)| {
		let dest = bystander(number).into();
		let signed = sign(key, pallet_balances::Call::transfer_keep_alive { dest, value: UNIT });
		assert_eq!(FeeWaiver::payment(&signed, waiver), expected);
		signed
	};
	keys.iter().zip(0..).map(transfer).collect()
}

struct Transfers {
	sliding: Vec<Extrinsic>,
	fixed: Vec<Extrinsic>,
	paid: Vec<Extrinsic>,
	suspended: Vec<Extrinsic>,
	unknown: Vec<Extrinsic>,
}

/// Seeds about this many members. Those who send have used quota in as many blocks as a log holds.
fn seed(members: u32) -> Transfers {
	let keys = |role| (0..SENDERS).map(|number| key(&format!("//{role}{number}"))).collect();
	let [sliding, fixed, paid, suspended, unknown]: [Vec<Pair>; 5] =
		["sliding", "fixed", "paid", "suspended", "unknown"].map(keys);

	let mut strict = roomy_policy(Window::Sliding(HOURS));
	strict.quota.transactions = LOG_ENTRIES - 1;
	let crowd = group("sliding", roomy_policy(Window::Sliding(HOURS)));
	let admit = |who: AccountId, membership: &Membership| {
		FeeWaiver::set_membership(&who, membership.clone()).expect("the group has room");
	};
	(0..members - 3 * SENDERS).for_each(|number| admit(bystander(number), &crowd));
	for (keys, membership) in [
		(&sliding, crowd.clone()),
		(&fixed, group("fixed", roomy_policy(Window::Fixed(HOURS)))),
		(&suspended, group("strict", strict)),
	] {
		keys.iter().for_each(|key| admit(account(key), &membership));
	}
	sliding.iter().chain(&fixed).chain(&paid).for_each(|key| funded(&account(key)));
	(0..SENDERS).for_each(|number| funded(&bystander(number)));

	// The strict group's last remarks are offences.
	for _ in 0..LOG_ENTRIES {
		for keys in [&sliding, &fixed, &suspended] {
			next_block();
			keys.iter().for_each(|key| assert!(send(key, remark()).is_ok()));
		}
	}
	next_block();
	Transfers {
		sliding: transfers(&sliding, Payment::Quota),
		fixed: transfers(&fixed, Payment::Quota),
		paid: transfers(&paid, Payment::Tokens(Reason::NotMember)),
		suspended: transfers(&suspended, Payment::Tokens(Reason::Suspended)),
		unknown: transfers(&unknown, Payment::Tokens(Reason::NotMember)),
	}
}

/// `stock` is the same runtime with the stock extensions.
pub fn measure(wasm: &Wasm, stock: &Wasm, report: &mut Report) {
	let (few, signed) = Frozen::seed(|| seed(FEW));
	let cost = |wasm: &Wasm, on: &Frozen, transactions: &[Extrinsic]| -> Cost {
		wasm.block(on, transactions).0.less(wasm.block(on, &[]).0)
	};
	let each = |wasm, on, transactions| cost(wasm, on, transactions).time / SENDERS;

	let paid = || each(wasm, &few, &signed.paid);
	let free = || each(wasm, &few, &signed.sliding);
	let fixed = || each(wasm, &few, &signed.fixed);
	report.ratio(("A free transfer, full sliding log", free), ("the same, paid", paid), 1.0);
	report.ratio(("A free transfer, fixed window", fixed), ("the same, paid", paid), 1.0);
	report.ratio(
		("A paid transfer by a non-member", paid),
		("the stock extensions", || each(stock, &few, &signed.paid)),
		1.05,
	);

	let validation = |transactions: &[Extrinsic], refusal: Option<InvalidTransaction>| {
		let time = |transaction| {
			let (cost, validity): (_, TransactionValidity) = wasm.validate(&few, transaction);
			assert_eq!(validity.err(), refusal.map(Into::into));
			cost.time
		};
		transactions.iter().map(time).sum::<Duration>() / SENDERS
	};
	let accepted = ("validating a paid transfer", || validation(&signed.paid, None));
	let suspended = || validation(&signed.suspended, Some(Reason::Suspended.into()));
	let unknown = || validation(&signed.unknown, Some(InvalidTransaction::Payment));
	report.ratio(("Refusing a suspended sender", suspended), accepted, 1.0);
	report.ratio(("Refusing an unknown sender", unknown), accepted, 1.0);

	let (many, crowded) = Frozen::seed(|| seed(MANY));
	let what = "A free transfer at 100,000 members";
	report.accesses(
		what,
		cost(wasm, &many, &crowded.sliding[..1]).accesses,
		cost(wasm, &few, &signed.sliding[..1]).accesses,
	);
	report.ratio((what, || each(wasm, &many, &crowded.sliding)), ("at 1,000", free), 1.3);
}
