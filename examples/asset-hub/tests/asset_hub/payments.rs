//! Quota, an asset and the native token side by side.

use crate::hub::*;
use pallet_fee_waiver::{Accounts, Payment, Reason, PAID_PRIORITY};
use sp_runtime::transaction_validity::InvalidTransaction;

#[test]
fn one_account_sends_for_free_then_pays_in_an_asset_then_in_the_native_token() {
	let mut hub = Hub::open();
	let coins = hub.coins(Charlie);
	for pay in [NATIVE, IN_COIN, IN_COIN] {
		let free = hub.sign(Charlie, send_coins(Dave, 10), pay, 0);
		assert_eq!((hub.payment(&free), hub.0.quote(&free).partial_fee), (Payment::Quota, 0));
		assert_eq!(hub.0.submit(free), Ok(Ok(())));
	}
	assert_eq!((hub.coins(Charlie), hub.0.balance(Charlie)), (coins - 30, 0));

	let excess = hub.sign(Charlie, send_coins(Dave, 10), IN_COIN, 0);
	assert_eq!(hub.payment(&excess), Payment::Offence);
	let fee = hub.0.quote(&excess).partial_fee;
	let price = hub.price(fee);
	assert_eq!(hub.0.submit(excess), Ok(Ok(())));
	assert_eq!((hub.coins(Charlie), hub.0.balance(Charlie)), (coins - 40 - price, 0));
	assert!(hub.status(Charlie).suspended_until.is_some());

	let (dest, value) = (Address::Id(Charlie.into()), 10u128.pow(15));
	let gift = pallet_balances::Call::transfer_keep_alive { dest, value };
	assert_eq!(hub.send(Alice, gift.into(), NATIVE), Ok(Ok(())));
	let paid = hub.sign(Charlie, send_coins(Dave, 10), NATIVE, 0);
	let fee = hub.0.quote(&paid).partial_fee;
	assert!(fee > 0);
	assert_eq!(hub.0.submit(paid), Ok(Ok(())));
	assert_eq!((hub.coins(Charlie), hub.0.balance(Charlie)), (coins - 50 - price, value - fee));
}

#[test]
fn a_tip_in_any_asset_is_not_free() {
	let mut hub = Hub::open();
	let quota = hub.status(Charlie).remaining;
	let no_tokens = InvalidTransaction::from(Reason::Tip);
	assert_eq!(hub.send(Charlie, remark(1), Pay(1, None)), Err(no_tokens.into()));

	// One for each length of a compact number.
	for tip in [1, 1 << 6, 1 << 14, 1 << 40] {
		let tipped = hub.sign(Charlie, remark(1), Pay(tip, Some(COIN)), 0);
		assert_eq!(hub.payment(&tipped), Payment::Tokens(Reason::Tip));
		assert!(hub.0.validate(&tipped).unwrap().priority > PAID_PRIORITY);
		let fee = hub.0.quote(&tipped).partial_fee;
		let left = hub.coins(Charlie) - hub.price(fee + tip);
		assert_eq!(hub.0.submit(tipped), Ok(Ok(())));
		assert_eq!(hub.coins(Charlie), left);
	}
	assert_eq!(hub.status(Charlie).remaining, quota);
}

#[test]
fn naming_an_asset_takes_no_more_time_of_the_quota_or_the_block() {
	let time_taken = |pay| {
		let mut hub = Hub::open();
		assert_eq!(hub.send(Charlie, remark(1), pay), Ok(Ok(())));
		(hub.status(Charlie).remaining.weight.ref_time(), hub.block_weight().ref_time())
	};
	assert_eq!(time_taken(IN_COIN), time_taken(NATIVE));
}

#[test]
fn a_rank_in_the_pool_needs_the_asset_that_is_named() {
	let mut hub = Hub::open();
	let sample = hub.sign(Bob, uncovered(), IN_COIN, 0);
	let fee = hub.0.quote(&sample).partial_fee;
	let two_and_a_half_fees = hub.price(fee) * 5 / 2;
	assert_eq!(hub.send(Alice, send_coins(Bob, two_and_a_half_fees), NATIVE), Ok(Ok(())));

	let mut ranks_as_paid = |pay, pending| {
		let transaction = hub.sign(Bob, uncovered(), pay, pending);
		hub.0.validate(&transaction).map(|valid| valid.priority >= PAID_PRIORITY)
	};
	assert_eq!(ranks_as_paid(IN_COIN, 0), Ok(true));
	assert_eq!(ranks_as_paid(IN_COIN, 1), Ok(true));
	assert_eq!(ranks_as_paid(IN_COIN, 2), Ok(false));
	assert_eq!(ranks_as_paid(Pay(fee / 2, Some(COIN)), 0), Ok(true));
	assert_eq!(ranks_as_paid(Pay(fee / 2, Some(COIN)), 1), Ok(false));
	assert_eq!(ranks_as_paid(IN_COIN, 5_000), Err(InvalidTransaction::Payment.into()));
	assert_eq!(ranks_as_paid(Pay(0, Some(COIN + 1)), 0), Err(InvalidTransaction::Payment.into()));
	// Bob has plenty of the native token.
	assert_eq!(ranks_as_paid(NATIVE, 15), Ok(true));
	assert_eq!(ranks_as_paid(NATIVE, 5_000), Ok(false));
}

#[test]
fn the_nonce_of_an_asset_holder_gets_a_record_only_when_the_asset_is_gone() {
	let mut hub = Hub::open();
	let has_record = || Accounts::<Runtime>::contains_key(Dave.to_account_id());
	assert_eq!(hub.send(Dave, remark(1), IN_COIN), Ok(Ok(())));
	assert!(!hub.0.read(has_record));

	let dest = Address::Id(Alice.into());
	let all = pallet_assets::Call::transfer_all { id: COIN, dest, keep_alive: false };
	assert_eq!(hub.send(Dave, RuntimeCall::Assets(all), IN_COIN), Ok(Ok(())));
	assert_eq!((hub.coins(Dave), hub.0.nonce(Dave)), (0, 2));
	assert!(hub.0.read(has_record));
}

#[test]
fn a_swap_that_reaps_its_sender_and_makes_it_anew_keeps_the_nonce() {
	let mut hub = Hub::open();
	let swap = |amount_in| {
		RuntimeCall::AssetConversion(pallet_asset_conversion::Call::swap_exact_tokens_for_tokens {
			path: vec![Box::new(Asset::WithId(COIN)), Box::new(Asset::Native)],
			amount_in,
			amount_out_min: 1,
			send_to: Dave.into(),
			keep_alive: false,
		})
	};
	let sample = hub.sign(Dave, swap(0), IN_COIN, 0);
	let fee = hub.0.quote(&sample).partial_fee;
	let all_that_is_left = hub.coins(Dave) - hub.price(fee);
	assert_eq!(hub.send(Dave, swap(all_that_is_left), IN_COIN), Ok(Ok(())));
	assert!(hub.0.balance(Dave) > 0);
	assert_eq!(hub.0.nonce(Dave), 1);
	assert!(hub.0.read(|| Accounts::<Runtime>::contains_key(Dave.to_account_id())));
}

#[test]
fn a_tip_in_an_asset_that_anyone_could_make_lands_and_buys_no_rank() {
	let mut hub = Hub::open();
	hub.0.read(|| {
		pallet_assets::Asset::<Runtime>::mutate(COIN, |it| {
			it.as_mut().unwrap().is_sufficient = false
		})
	});
	let tipped = hub.sign(Alice, uncovered(), Pay(1 << 40, Some(COIN)), 0);
	let free = hub.sign(Charlie, remark(1), NATIVE, 0);
	assert!(hub.0.validate(&tipped).unwrap().priority < hub.0.validate(&free).unwrap().priority);
	assert_eq!(hub.0.submit(tipped), Ok(Ok(())));
}
