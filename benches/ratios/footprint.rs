//! How much state a member takes.

use crate::{
	harness::{account, key, next_block, on_dev_chain, send},
	members::{group, roomy_policy},
	report::Report,
	wasm::whole_state,
};
use codec::MaxEncodedLen;
use frame_support::{traits::PalletInfoAccess, weights::Weight};
use pallet_fee_waiver::{Load, Membership, Quota, RecordOf, Window, LOG_ENTRIES};
use tollfree_runtime::*;

const TARGET: usize = 512;

/// Makes the fullest member that the dev chain's calls can: the longest group name, an expiry, a
/// log in which every entry holds large transactions, and a suspension.
fn fullest_member() -> AccountId {
	const PER_BLOCK: u32 = 64;
	let mut policy = roomy_policy(Window::Sliding(DAYS));
	let transactions = PER_BLOCK * LOG_ENTRIES;
	policy.quota = Quota { transactions, weight: Weight::MAX, bytes: u32::MAX };
	policy.max_transaction = Load { weight: Weight::MAX, length: u32::MAX };
	let membership = Membership { expires_at: Some(DAYS), ..group(&"n".repeat(32), policy) };
	let member = key("//Fullest");
	FeeWaiver::set_membership(&account(&member), membership).expect("the group has room");

	for sent in 0..=transactions {
		if sent.is_multiple_of(PER_BLOCK) {
			next_block();
		}
		let outcome = send(&member, frame_system::Call::remark { remark: vec![0; 4_000] });
		assert_eq!(outcome.expect("the lane has room").is_ok(), sent < transactions);
	}
	assert!(FeeWaiver::status(&account(&member)).suspended_until.is_some());
	account(&member)
}

/// The bytes of a pallet's keys that name `who`, and of their values.
fn bytes_in<Pallet: PalletInfoAccess>(who: &AccountId) -> usize {
	let names = |key: &[u8]| key.windows(32).any(|part| part == AsRef::<[u8]>::as_ref(who));
	whole_state()
		.filter(|(key, _)| key.starts_with(&Pallet::name_hash()) && names(key))
		.map(|(key, value)| key.len() + value.len())
		.sum()
}

pub fn measure(report: &mut Report) {
	on_dev_chain(|| {
		let who = fullest_member();
		let (own, stock) = (bytes_in::<FeeWaiver>(&who), bytes_in::<System>(&who));
		let bound = RecordOf::<Runtime>::max_encoded_len();
		let figure = format!(
			"{own} bytes with keys, beside the {stock} of any account; no record can pass {bound}"
		);
		let target = format!("≤ {TARGET}");
		report.row(
			"State per member, at the fullest",
			"",
			&figure,
			&target,
			own.max(bound) <= TARGET,
		);
	});
}
