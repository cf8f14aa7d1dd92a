//! Sponsors and invitations on the real fee waiver, through signed transactions.

use crate::{harness::*, released::on_upgraded_chain};
use frame_support::{assert_ok, traits::fungible::Mutate};
use pallet_fee_waiver::{self as waiver, Groups, Membership, Payment, Reason, Recipients, Room};
use pallet_sponsors::{proof_payload, Call, Error, Keys, Name, Plans, Refusal, Waiver};
use sp_core::{ed25519, sr25519, Blake2Hasher, Pair};
use sp_runtime::{
	transaction_validity::{InvalidTransaction, TransactionValidityError},
	ApplyExtrinsicResult, BuildStorage, DispatchError,
};
use std::collections::BTreeMap;
use tollfree_runtime::{
	config::{
		fee_waiver::{graduates, newcomers, CallKind},
		sponsors::{dev_genesis, Policy, WaiverGroups},
	},
	*,
};

pub fn name(text: &str) -> Name {
	Name::truncate_from(text.into())
}

pub fn club() -> Name {
	name("club")
}

fn code(number: u32) -> ed25519::Pair {
	ed25519::Pair::from_seed(&sp_io::hashing::blake2_256(&number.to_le_bytes()))
}

pub fn keys(numbers: impl IntoIterator<Item = u32>) -> Keys {
	Keys::truncate_from(numbers.into_iter().map(|number| code(number).public().0).collect())
}

pub fn invite(numbers: impl IntoIterator<Item = u32>) -> Call<Runtime> {
	Call::invite { group: club(), keys: keys(numbers), lifetime: 20 }
}

pub fn acceptance(who: &sr25519::Pair, number: u32) -> Call<Runtime> {
	let proof = code(number).sign(&proof_payload(&System::block_hash(0), &club(), &account(who)));
	Call::accept { group: club(), key: code(number).public().0, proof: proof.0 }
}

pub fn accept(who: &sr25519::Pair, number: u32) -> ApplyExtrinsicResult {
	send(who, acceptance(who, number))
}

pub fn remark() -> RuntimeCall {
	frame_system::Call::remark { remark: vec![] }.into()
}

pub fn basic() -> Policy {
	Plans::<Runtime>::get(name("basic")).unwrap().policy
}

pub fn create(group: Name, places: u32) -> Call<Runtime> {
	Call::create { group, plan: name("basic"), places }
}

/// Bob's club has so many places, and an invitation for each.
pub fn open_club(places: u32) {
	assert_eq!(send(&key("//Bob"), create(club(), places)), Ok(Ok(())));
	assert_eq!(send(&key("//Bob"), invite(0..places)), Ok(Ok(())));
}

fn transfer(to: &str) -> RuntimeCall {
	pallet_balances::Call::transfer_keep_alive { dest: account(&key(to)).into(), value: UNIT }
		.into()
}

fn refused(refusal: Refusal) -> TransactionValidityError {
	InvalidTransaction::from(refusal).into()
}

fn failed(error: impl Into<DispatchError>) -> ApplyExtrinsicResult {
	Ok(Err(error.into()))
}

fn pays(who: &sr25519::Pair, call: RuntimeCall) -> Payment {
	FeeWaiver::payment(&sign(who, call), tollfree_runtime::waiver)
}

/// The club is the administrator's, and `//Teacher`, who has no tokens, manages it.
fn managed_club(capacity: u32) -> sr25519::Pair {
	let teacher = key("//Teacher");
	let manager = Some(account(&teacher).into());
	sudo(waiver::Call::create_group { group: club(), policy: None, capacity, manager });
	let mut policy = waiver::DefaultPolicy::<Runtime>::get().unwrap();
	policy.calls = vec![CallKind::ManageGroup].try_into().unwrap();
	sudo(waiver::Call::admit { who: account(&teacher).into(), group: None });
	sudo(waiver::Call::set_override { who: account(&teacher).into(), policy: Some(policy) });
	teacher
}

#[test]
fn a_key_that_never_held_a_token_accepts_and_sends_for_free() {
	on_dev_chain(|| {
		open_club(100);
		let guest = key("//Guest");
		assert!(!System::account_exists(&account(&guest)));
		assert_ok!(validate(sign(&guest, acceptance(&guest, 0))));
		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		assert_eq!(send(&guest, remark()), Ok(Ok(())));
		assert_eq!(FeeWaiver::status(&account(&guest)).remaining.transactions, 9);
		assert_eq!(send(&guest, waiver::Call::leave {}), Ok(Ok(())));
		assert_eq!(Balances::free_balance(account(&guest)), 0);
	});
}

/// Run with `--nocapture` for the figures in `docs/sponsors.md`.
#[test]
fn the_dev_plan_is_ten_transfers_and_its_places_fit_half_of_the_room() {
	on_dev_chain(|| {
		let (places, place) = (Sponsors::offers()[0].places_left, WaiverGroups::appraise(&basic()));
		println!("{places} places of {place:?} in {:?}", WaiverGroups::room());
		let (all, quota) = (u64::from(places), basic().quota.weight.ref_time());
		assert!(all * quota <= 300 * FeeWaiver::members_room().weight.ref_time() / 2);
		let too_many = create(name("all"), places + 1);
		assert_eq!(send(&key("//Bob"), too_many), failed(Error::<Runtime>::SoldOut));

		open_club(1);
		let guest = key("//Guest");
		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		Balances::set_balance(&account(&guest), 11 * UNIT);
		let batch = pallet_utility::Call::batch_all { calls: vec![transfer("//Bob"); 10] };
		assert_eq!(pays(&guest, batch.into()), Payment::Quota);
		(0..10).for_each(|_| assert_eq!(send(&guest, transfer("//Bob")), Ok(Ok(()))));
		assert_eq!(Balances::free_balance(account(&guest)), UNIT);
		assert_eq!(pays(&guest, transfer("//Bob")), Payment::Offence);
	});
}

#[test]
fn junk_stolen_used_revoked_and_expired_codes_reach_neither_pool_nor_block() {
	on_dev_chain(|| {
		open_club(3);
		// The thief could pay, and is refused all the same.
		let (guest, thief) = (key("//Guest"), key("//Alice"));
		let assert_refused = |call: Call<Runtime>, refusal| {
			for who in [&thief, &key("//Nobody")] {
				assert_eq!(validate(sign(who, call.clone())), Err(refused(refusal)));
				assert_eq!(send(who, call.clone()), Err(refused(refusal)));
			}
		};
		assert_refused(acceptance(&thief, 99), Refusal::UnknownInvitation);
		assert_refused(acceptance(&guest, 0), Refusal::BadProof);

		// Of two who know the code, the pool keeps the first.
		let [first, second] =
			[&guest, &thief].map(|who| validate(sign(who, acceptance(who, 0))).unwrap());
		assert!(first.provides.iter().any(|tag| second.provides.contains(tag)));
		assert_eq!(first.priority, second.priority);
		assert!(first.priority < Room::Puzzles.priority(0));

		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		assert_refused(acceptance(&thief, 0), Refusal::UnknownInvitation);
		let revoke = Call::revoke { group: club(), keys: keys([1]) };
		assert_eq!(send(&key("//Bob"), revoke), Ok(Ok(())));
		assert_refused(acceptance(&thief, 1), Refusal::UnknownInvitation);
		run_to_block(21);
		assert_eq!(accept(&thief, 2), Err(refused(Refusal::InvitationExpired)));
		next_block();
		assert_refused(acceptance(&thief, 2), Refusal::UnknownInvitation);
		assert_eq!(FeeWaiver::places(&club()).unwrap().taken, 1);
	});
}

#[test]
fn invitations_that_expire_faster_than_they_are_swept_keep_their_places() {
	on_dev_chain(|| {
		let bob = key("//Bob");
		assert_eq!(send(&bob, create(club(), 200)), Ok(Ok(())));
		for first in (0..8).map(|call| call * 100) {
			let call = Call::invite { group: club(), keys: keys(first..first + 100), lifetime: 1 };
			let _ = send(&bob, call);
			let open = pallet_sponsors::Invitations::<Runtime>::iter_keys().count() as u32;
			assert!(open > 0 && open <= 200 && open == FeeWaiver::places(&club()).unwrap().taken);
			if first % 200 == 100 {
				next_block();
			}
		}
	});
}

#[test]
fn admitting_an_invitations_holder_stops_no_invitation_elsewhere_and_frees_no_place() {
	on_dev_chain(|| {
		let holder = || Sponsors::holder(&keys([0])[0]).unwrap().into();
		sudo(waiver::Call::admit { who: holder(), group: Some(name("students")) });
		open_club(1);
		sudo(waiver::Call::admit { who: holder(), group: Some(club()) });
		assert_eq!(accept(&key("//Guest"), 0), Err(refused(Refusal::InvitationVoid)));
		sudo(waiver::Call::remove { who: holder() });
		sudo(Call::revoke { group: club(), keys: keys([0]) });
		assert_eq!(FeeWaiver::places(&club()).unwrap().taken, 1);
	});
}

#[test]
fn a_newcomer_moves_and_sheds_its_expiry_but_not_its_usage() {
	on_dev_chain(|| {
		open_club(2);
		let guest = key("//Guest");
		let newcomer = Membership { group: Some(newcomers()), expires_at: Some(100) };
		assert_ok!(FeeWaiver::set_membership(&account(&guest), newcomer));
		assert_eq!(send(&guest, remark()), Ok(Ok(())));
		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		let status = FeeWaiver::status(&account(&guest));
		assert_eq!(status.membership, Some(Membership { group: Some(club()), expires_at: None }));
		assert_eq!(status.remaining.transactions, 9);

		let student = key("//Student1");
		assert_eq!(accept(&student, 1), Err(refused(Refusal::AlreadyMember)));
		assert_eq!(send(&student, waiver::Call::leave {}), Ok(Ok(())));
		assert_eq!(accept(&student, 1), Ok(Ok(())));
	});
}

#[test]
fn a_sponsor_admits_nobody_unasked_and_takes_none_of_the_chains_names() {
	on_dev_chain(|| {
		open_club(1);
		let bob = key("//Bob");
		let admit = waiver::Call::admit { who: account(&bob).into(), group: Some(club()) };
		assert_eq!(send(&bob, admit), failed(waiver::Error::<Runtime>::NotManager));

		sudo(waiver::Call::remove_group { group: newcomers() });
		for taken in [newcomers(), graduates(), name("Newcomers"), name("students")] {
			assert_eq!(send(&bob, create(taken, 1)), failed(Error::<Runtime>::NameTaken));
		}
	});
}

#[test]
fn a_sponsor_narrows_calls_and_recipients_and_changes_nothing_else() {
	on_dev_chain(|| {
		open_club(1);
		let (bob, guest) = (key("//Bob"), key("//Guest"));
		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		let narrow = |policy| send(&bob, Call::narrow { group: club(), policy });
		let only = |suri| Recipients::Only(vec![account(&key(suri))].try_into().unwrap());
		let calls = |kind| vec![kind].try_into().unwrap();

		let narrow_policy =
			Policy { calls: calls(CallKind::Transfer), recipients: only("//Bob"), ..basic() };
		assert_eq!(narrow(narrow_policy), Ok(Ok(())));
		assert_eq!(pays(&guest, transfer("//Bob")), Payment::Quota);
		assert_eq!(pays(&guest, transfer("//Alice")), Payment::Tokens(Reason::RecipientNotCovered));
		assert_eq!(pays(&guest, remark()), Payment::Tokens(Reason::CallNotCovered));

		for wider in [
			Policy { calls: calls(CallKind::ManageGroup), ..basic() },
			Policy { window: waiver::Window::Sliding(1), ..basic() },
			Policy { penalty: waiver::Penalty::None, ..basic() },
			Policy { quota: basic().quota.saturating_add(basic().quota), ..basic() },
		] {
			assert_eq!(narrow(wider), failed(Error::<Runtime>::NotNarrower));
		}

		use Recipients::{Anyone, Members, OwnGroup};
		let audiences = [Anyone, Members, OwnGroup, only("//Bob"), only("//Alice")];
		let policies = audiences.map(|recipients| Policy { recipients, ..basic() });
		let within = policies.each_ref().map(|plan| policies.each_ref().map(|it| it.narrows(plan)));
		let expected =
			[[1, 1, 1, 1, 1], [0, 1, 1, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]];
		assert_eq!(within.map(|row| row.map(u8::from)), expected);
	});
}

#[test]
fn a_manager_without_tokens_invites_and_its_invitations_hold_their_places() {
	on_dev_chain(|| {
		let (teacher, guest) = (managed_club(2), key("//Guest"));
		assert_eq!(send(&teacher, invite(0..2)), Ok(Ok(())));
		let admit = waiver::Call::admit { who: account(&guest).into(), group: Some(club()) };
		assert_eq!(send(&teacher, admit), failed(waiver::Error::<Runtime>::GroupFull));

		let manager = Some(account(&teacher).into());
		sudo(waiver::Call::update_group { group: club(), policy: None, capacity: 1, manager });
		assert_eq!(accept(&guest, 0), Ok(Ok(())));
		assert_eq!(send(&teacher, Call::revoke { group: club(), keys: keys([1]) }), Ok(Ok(())));
		let group = Groups::<Runtime>::get(club()).unwrap();
		assert_eq!((group.members, group.vacated), (1, 0));
	});
}

#[test]
fn a_managers_invitation_sheds_neither_the_administrators_expiry_nor_its_override() {
	on_dev_chain(|| {
		let teacher = managed_club(2);
		assert_eq!(send(&teacher, invite(0..2)), Ok(Ok(())));
		let (early, late) = (key("//Student1"), key("//Student2"));
		for student in [&early, &late] {
			let who = || account(student).into();
			sudo(waiver::Call::set_expiry { who: who(), expires_at: Some(5) });
			sudo(waiver::Call::set_override { who: who(), policy: Some(basic()) });
			assert_eq!(send(student, waiver::Call::leave {}), Ok(Ok(())));
		}
		assert_eq!(accept(&early, 0), Ok(Ok(())));
		let status = FeeWaiver::status(&account(&early));
		assert_eq!(
			(status.membership.unwrap().expires_at, status.policy),
			(Some(5), Some(basic()))
		);
		run_to_block(5);
		assert_eq!(accept(&late, 1), Err(refused(Refusal::Barred)));
	});
}

#[test]
fn the_released_chain_gets_sponsors_by_an_upgrade_and_one_plan() {
	on_upgraded_chain(|| {
		assert_eq!(Sponsors::offers(), []);
		let (_, terms) = dev_genesis().plans.remove(0);
		sudo(Call::set_plan { plan: name("basic"), terms: Some(terms) });
		open_club(1);
		let guest = key("//Guest");
		assert_eq!((accept(&guest, 0), send(&guest, remark())), (Ok(Ok(())), Ok(Ok(()))));
	});
}

pub fn whole_state() -> BTreeMap<Vec<u8>, Vec<u8>> {
	let keys = std::iter::successors(Some(vec![]), |key| sp_io::storage::next_key(key));
	keys.filter_map(|key| Some((key.clone(), sp_io::storage::get(&key)?.to_vec()))).collect()
}

/// The storage item of each entry that a free transfer reads, and of each that it changes. What is
/// read is what the transaction's storage proof holds.
fn accesses(state: &mut sp_io::TestExternalities, suri: &str) -> [Vec<Vec<u8>>; 2] {
	let transaction = state.execute_with(|| sign(&key(suri), transfer("//Alice")));
	state.commit_all().unwrap();
	let (before, root) = (state.execute_with(whole_state), *state.backend.root());
	let (outcome, proof) = state.execute_and_prove(|| apply(transaction));
	assert_eq!(outcome, Ok(Ok(())));
	let (after, nodes) = (state.execute_with(whole_state), proof.into_memory_db::<Blake2Hasher>());

	let item = |key: &Vec<u8>| key[..key.len().min(32)].to_vec();
	let is_proven = |key: &&Vec<u8>| {
		sp_trie::read_trie_value::<sp_trie::LayoutV1<Blake2Hasher>, _>(
			&nodes, &root, key, None, None,
		)
		.is_ok()
	};
	let is_changed = |key: &&Vec<u8>| before.get(*key) != after.get(*key);
	[
		before.keys().filter(is_proven).map(item).collect(),
		after.keys().filter(is_changed).map(item).collect(),
	]
}

#[test]
fn a_sponsored_free_transfer_reads_and_writes_what_any_other_does() {
	let mut state = sp_io::TestExternalities::new(presets::development().build_storage().unwrap());
	state.execute_with(|| {
		start_block(1, Hash::repeat_byte(1), 1);
		open_club(2);
		assert_eq!(accept(&key("//Guest"), 0), Ok(Ok(())));
		for suri in ["//Guest", "//Student1"] {
			Balances::set_balance(&account(&key(suri)), 2 * UNIT);
		}
	});
	let [sponsored, ordinary] = ["//Guest", "//Student1"].map(|suri| accesses(&mut state, suri));
	assert_eq!(sponsored, ordinary);

	let [reads, writes] = sponsored;
	let item = |name: &str| frame_support::storage::storage_prefix(b"FeeWaiver", name.as_bytes());
	assert!(reads.contains(&item("Groups").into()) && writes.contains(&item("Accounts").into()));
	let pallet = sp_io::hashing::twox_128(b"Sponsors");
	assert!(!reads.iter().chain(&writes).any(|item| item.starts_with(&pallet)));
	state.execute_with(|| assert_eq!(Balances::free_balance(account(&key("//Guest"))), UNIT));
}
