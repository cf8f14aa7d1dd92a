//! What programs that were compiled against the first release rely on, after an upgrade.

mod types;

use crate::harness::*;
use codec::{DecodeAll, Encode};
use frame_support::{
	storage::{storage_prefix, unhashed},
	Blake2_128Concat, StorageHasher,
};
use sp_core::{bytes::from_hex, storage::Storage};
use std::collections::BTreeMap;
use tollfree_runtime::{presets, Runtime, System, VERSION};
use types::*;

/// Runs `test` in the first block after the release's saved chain got today's runtime.
pub fn on_upgraded_chain(test: impl FnOnce()) {
	let saved = include_str!("../../../../interface/release-1/state.json");
	let saved: BTreeMap<String, String> = serde_json::from_str(saved).unwrap();
	let top = saved.iter().map(|(key, value)| (from_hex(key).unwrap(), from_hex(value).unwrap()));
	on_state(Storage { top: top.collect(), ..Default::default() }, || {
		let upgraded = frame_system::LastRuntimeUpgrade::<Runtime>::get().unwrap();
		assert_eq!(upgraded.spec_version.0, VERSION.spec_version);
		test();
	});
}

/// A storage item's entries, by what follows its prefix in their keys.
fn read<T: DecodeAll>(pallet: &str, item: &str) -> BTreeMap<Vec<u8>, T> {
	let prefix = storage_prefix(pallet.as_bytes(), item.as_bytes());
	let keys = std::iter::successors(Some(prefix.to_vec()), |key| sp_io::storage::next_key(key));
	keys.take_while(|key| key.starts_with(&prefix))
		.filter_map(|key| {
			let value = T::decode_all(&mut &unhashed::get_raw(&key)?[..]);
			let value = value.unwrap_or_else(|error| panic!("{pallet}.{item}: {error}"));
			Some((key[prefix.len()..].to_vec(), value))
		})
		.collect()
}

fn hashed(key: impl Encode) -> Vec<u8> {
	Blake2_128Concat::hash(&key.encode())
}

fn hashed_account(suri: &str) -> Vec<u8> {
	hashed(account(&key(suri)))
}

fn remark() -> frame_system::Call<Runtime> {
	frame_system::Call::remark { remark: b"hello".into() }
}

#[test]
fn the_released_command_reads_the_upgraded_state() {
	on_upgraded_chain(|| {
		let now = System::block_number();
		let accounts = read::<Record>("FeeWaiver", "Accounts");
		let record = |suri| &accounts[&hashed_account(suri)];
		let member = record("//Student1");
		assert_eq!(member.membership.as_ref().unwrap().group.as_deref(), Some(&b"students"[..]));
		assert!(member.has_override);
		assert_eq!(member.log.iter().map(|(_, used)| used.transactions.0).sum::<u32>(), 2);
		let offender = &record("//Student2").conduct;
		assert!(offender.offences == 1 && offender.reinstated_at > now);
		assert_eq!(record("//Student4").membership, None);
		assert!(record("//Newcomer").membership.as_ref().unwrap().expires_at > Some(now));

		let groups = read::<Group>("FeeWaiver", "Groups");
		let students = &groups[&hashed("students")];
		assert_eq!((students.capacity, students.members, students.vacated), (2_000, 7, 1));
		let (managed, bob) = (&groups[&hashed("managed")], account(&key("//Bob")).into());
		assert_eq!(managed.manager, Some(bob));
		assert_eq!(managed.policy.as_ref().unwrap().recipients, Recipients::Only(vec![bob]));

		let vacated = [hashed("students"), hashed_account("//Student4")].concat();
		assert!(read::<u32>("FeeWaiver", "Vacancies")[&vacated] > now);

		let default = &read::<Policy>("FeeWaiver", "DefaultPolicy")[&vec![]];
		assert_eq!((default.quota.transactions.0, &default.window), (5, &Window::Sliding(300)));
		assert_eq!(default.penalty, Penalty::Escalating { base: 15, cap: 43_200 });

		let voter = &read::<Witness>("Reputation", "Witnesses")[&hashed_account("//Witness1")];
		assert!(voter.approved && matches!(voter.place, Some((Bench::Voters, _))));
		assert_eq!((voter.work.checks, voter.strikes), (2, 0));
	});
}

#[test]
fn it_also_reads_what_todays_runtime_writes() {
	on_upgraded_chain(|| {
		// The witnesses' quota is large enough to overfill a log.
		for _ in 0..3 * LOG_ENTRIES {
			assert_eq!(send(&key("//Witness1"), remark()), Ok(Ok(())));
			next_block();
		}
		let fresh = presets::development().fee_waiver.default_policy.unwrap();
		sudo(pallet_fee_waiver::Call::set_default_policy { policy: fresh });
		let who = account(&key("//Student5")).into();
		sudo(pallet_fee_waiver::Call::admit { who, group: b"managed".to_vec().try_into().ok() });
		let leave = pallet_bandwidth_reputation::Call::leave_pool {};
		assert_eq!(send(&key("//Witness4"), leave), Ok(Ok(())));

		let accounts = read::<Record>("FeeWaiver", "Accounts");
		assert!(accounts.values().all(|record| record.log.len() <= LOG_ENTRIES));
		let log = &accounts[&hashed_account("//Witness1")].log;
		let used: u32 = log.iter().map(|(_, used)| used.transactions.0).sum();
		assert_eq!(used as usize, 3 * LOG_ENTRIES);
		assert_eq!(read::<Group>("FeeWaiver", "Groups")[&hashed("managed")].members, 1);
		assert_eq!(read::<u32>("FeeWaiver", "Vacancies").len(), 2);
		assert_eq!(read::<Policy>("FeeWaiver", "DefaultPolicy").len(), 1);
		let witnesses = read::<Witness>("Reputation", "Witnesses");
		assert_eq!(witnesses[&hashed_account("//Witness4")].place, None);
	});
}

/// A released program matches these without a wildcard, so a new variant would break it. Here it
/// stops the build.
#[allow(dead_code, reason = "compiling is the check")]
mod closed_enums {
	use pallet_bandwidth_reputation::{api::Duty, types::Phase, Cause, Verdict};
	use pallet_fee_waiver::{Payment, Reason, Room, Shape};

	fn of_the_fee_waiver(room: Room, shape: Shape<(), (), ()>, payment: Payment, reason: Reason) {
		use {Payment::*, Reason::*};
		let (Room::Members | Room::Puzzles | Room::Seats) = room;
		let (Shape::Plain { .. } | Shape::Batch { .. } | Shape::Unknown) = shape;
		let (Quota | Pass | Tokens(_) | Offence | Refused(_)) = payment;
		let (NotMember
		| Tip
		| Immortal
		| NotNormalClass
		| CallNotCovered
		| RecipientNotCovered
		| Suspended
		| LoggedOut
		| AboveTransactionLimit
		| AboveQuota
		| AboveLane
		| QuotaUsedUp
		| TooManyPending
		| BatchTooDeep) = reason;
	}

	fn of_reputation(verdict: Verdict, cause: Cause, phase: Phase<u32>, duty: Duty<u32>) {
		use Phase::*;
		let (Verdict::Passed | Verdict::Tampered | Verdict::Inconclusive) = verdict;
		let (Cause::Witnessed | Cause::Decoy | Cause::Duplicate) = cause;
		let (Drawing(_) | Committing { .. } | Sampling(_) | Proving { .. }) = phase;
		let (Duty::Commit { .. } | Duty::Wait { .. } | Duty::Prove { .. } | Duty::Done) = duty;
	}
}
