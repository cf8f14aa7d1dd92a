//! What the pallets' benchmarks need of this runtime.

use super::{
	call_kind::CallKind,
	groups::{graduates, newcomers},
};
use crate::{
	AccountId, Balances, BlockNumber, FeeWaiver, Reputation, Runtime, RuntimeCall, RuntimeOrigin,
	Signature, UNIT,
};
use alloc::{vec, vec::Vec};
use frame_support::{traits::fungible::Mutate, BoundedVec};
use pallet_bandwidth_reputation::{traits::BenchmarkHelper as CheckHelper, Witnesses};
use pallet_fee_waiver::{
	GroupName, Membership, Policy, PolicyOf, Recipients, MAX_CALL_KINDS, MAX_RECIPIENTS,
};
use pallet_login_gate::{Login, Logins};

/// Calls for the fee waiver's benchmarks.
pub struct FreeCalls;

impl pallet_fee_waiver::BenchmarkHelper<AccountId, RuntimeCall> for FreeCalls {
	fn plain() -> RuntimeCall {
		frame_system::Call::remark { remark: Vec::new() }.into()
	}

	fn send_to(recipient: AccountId) -> RuntimeCall {
		pallet_balances::Call::transfer_keep_alive { dest: recipient.into(), value: UNIT }.into()
	}

	fn batch(calls: Vec<RuntimeCall>) -> RuntimeCall {
		pallet_utility::Call::batch { calls }.into()
	}

	/// A logout. Its check is a single read, which the login gate pays for.
	fn pass(who: &AccountId) -> Option<RuntimeCall> {
		let login = Login { key: [0; 32], since: 0, expires_at: BlockNumber::MAX };
		Logins::<Runtime>::insert(who, login);
		let key = Logins::<Runtime>::hashed_key_for(who);
		frame_benchmarking::benchmarking::add_to_whitelist(key.into());
		Some(pallet_login_gate::Call::logout {}.into())
	}
}

/// Keys and randomness for the reputation pallet's benchmarks.
pub struct Checks;

impl CheckHelper<AccountId, Signature> for Checks {
	fn new_signer() -> AccountId {
		<() as CheckHelper<_, _>>::new_signer()
	}

	fn sign(signer: &AccountId, payload: &[u8]) -> Signature {
		<() as CheckHelper<_, _>>::sign(signer, payload)
	}

	fn provide_randomness() {
		pallet_babe::AuthorVrfRandomness::<Runtime>::put(Some([1; 32]));
	}
}

/// Agents, voters and randomness for the exits pallet's benchmarks.
pub struct Audits;

impl pallet_exits::BenchmarkHelper<AccountId> for Audits {
	fn make_agent(who: &AccountId) {
		Balances::set_balance(who, 1_000 * UNIT);
		Reputation::register_agent(RuntimeOrigin::signed(who.clone())).expect("it has the deposit");
	}

	/// Its next strike puts it out of the pool, and another voter into its place.
	fn make_voter(who: &AccountId) {
		for voter in [who.clone(), frame_benchmarking::account("last voter", 0, 0)] {
			Reputation::set_approval(RuntimeOrigin::root(), voter.clone(), true).expect("root may");
			Reputation::join_pool(RuntimeOrigin::signed(voter)).expect("it is not in the pool");
		}
		Witnesses::<Runtime>::mutate(who, |record| {
			record.as_mut().expect("it is in the pool").strikes = u32::MAX;
		});
	}

	fn provide_randomness() {
		<Checks as CheckHelper<AccountId, Signature>>::provide_randomness();
	}
}

/// A policy and an invitee for the sponsors pallet's benchmarks.
pub struct Invitees;

impl pallet_sponsors::BenchmarkHelper<AccountId, PolicyOf<Runtime>> for Invitees {
	/// The dev plan's, with both of its lists full.
	fn policy() -> Option<PolicyOf<Runtime>> {
		let basic =
			pallet_sponsors::Plans::<Runtime>::get(GroupName::truncate_from("basic".into()))?;
		let recipients = (0..MAX_RECIPIENTS).map(|it| frame_benchmarking::account("payee", it, 0));
		Some(Policy {
			calls: BoundedVec::truncate_from(vec![CallKind::Remark; MAX_CALL_KINDS as usize]),
			recipients: Recipients::Only(BoundedVec::truncate_from(recipients.collect())),
			..basic.policy
		})
	}

	/// A newcomer with an override, whose place is vacated and whose expiry is called off.
	fn prepare_invitee(who: &AccountId) {
		join(who, newcomers());
	}
}

fn join(who: &AccountId, group: GroupName) {
	let membership = Membership { group: Some(group), expires_at: Some(BlockNumber::MAX) };
	FeeWaiver::set_largest_membership(who, membership).expect("the dev genesis has the group");
}

/// The dearest account to enrol: a former member, whose pruning is called off and whose override
/// is cleared. Another member makes the newcomers' group as large to read as it can be.
pub fn make_former_member(who: &AccountId) {
	join(&frame_benchmarking::account("other newcomer", 0, 0), newcomers());
	join(who, graduates());
	FeeWaiver::leave(RuntimeOrigin::signed(who.clone())).expect("it is a member");
}

/// The dearest account to reward: a newcomer that takes back its place among the graduates.
pub fn make_returning_newcomer(who: &AccountId) {
	join(who, graduates());
	join(who, newcomers());
}

/// Sets the capacity of the newcomers' group, and nothing else.
pub fn limit_newcomers(capacity: u32) {
	pallet_fee_waiver::Groups::<Runtime>::mutate(newcomers(), |group| {
		group.as_mut().expect("the dev genesis has the group").capacity = capacity;
	});
}
