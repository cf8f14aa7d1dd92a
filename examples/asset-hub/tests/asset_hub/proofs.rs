//! Proof size, as a recorder measures it.

use crate::hub::*;
use codec::Encode;
use frame_support::dispatch::GetDispatchInfo;
use pallet_fee_waiver::{Payment, Reason, Room};
use serde_json::json;
use sp_runtime::{transaction_validity::InvalidTransaction, OpaqueExtrinsic};

/// The guide's chain, with no limit on Charlie but so much proof size in a window.
fn with_proof_quota(proof_size: u64) -> Hub {
	let mut genesis = GUIDE.genesis();
	let weight = json!({ "ref_time": u64::MAX, "proof_size": proof_size });
	let policy = &mut genesis["feeWaiver"]["defaultPolicy"];
	policy["quota"] = json!({ "transactions": 1_000, "weight": weight, "bytes": u32::MAX });
	policy["maxTransaction"] = json!({ "weight": weight, "length": u32::MAX });
	Hub::with(api::dispatch, genesis)
}

fn free_transfers(hub: &mut Hub, count: u32) -> Vec<OpaqueExtrinsic> {
	(0..count).map(|pending| hub.sign(Charlie, send_coins(Dave, 1), IN_COIN, pending)).collect()
}

/// The proof size that one of those takes of a quota.
fn proof_of_a_transfer() -> u64 {
	let mut hub = with_proof_quota(u64::MAX);
	assert_eq!(hub.send(Charlie, send_coins(Dave, 1), IN_COIN), Ok(Ok(())));
	u64::MAX - hub.status(Charlie).remaining.weight.proof_size()
}

#[test]
fn the_lane_and_the_block_count_the_proof_that_was_recorded() {
	let mut hub = Hub::open();
	let block = free_transfers(&mut hub, 3);
	assert_eq!(hub.0.author(&block), [Ok(Ok(())); 3]);
	let lane = hub.lane();
	assert_eq!(lane.weight, hub.block_weight());

	// The recorder also sees what `Executive` reads around the extensions.
	let measured = lane.weight.proof_size() - u64::from(lane.length);
	let recorded: u64 = hub.0.proof_growth.iter().sum();
	assert!(0 < measured && measured <= recorded, "{measured} of {recorded}");
	assert!(lane.weight.proof_size() < proof_of_a_transfer());
}

#[test]
fn the_lane_takes_more_transactions_than_their_declared_proofs_would_allow() {
	let mut hub = with_proof_quota(u64::MAX);
	let room = hub.0.read(|| FeeWaiver::room_limit(Room::Members));
	let declared = send_coins(Dave, 1).get_dispatch_info().call_weight.proof_size();
	let count = room.weight.proof_size() / declared + 1;
	let block = free_transfers(&mut hub, count as u32);
	assert!(hub.0.author(&block).iter().all(|result| *result == Ok(Ok(()))));
	assert_eq!(hub.lane().weight, hub.block_weight());
	hub.0.read(FeeWaiver::do_try_state).unwrap();
}

#[test]
fn proof_size_alone_fills_the_lane_and_a_paid_transaction_still_lands() {
	let mut hub = with_proof_quota(u64::MAX);
	let room = hub.0.read(|| FeeWaiver::room_limit(Room::Members));
	// This leaves about as much as one transfer declares, which is the bytes of many.
	let filler = remark((room.weight.proof_size() - proof_of_a_transfer()) as usize);
	let mut block = vec![hub.sign(Charlie, filler, NATIVE, 0)];
	block.extend((1..150).map(|pending| hub.sign(Charlie, send_coins(Dave, 1), IN_COIN, pending)));
	block.push(hub.sign(Dave, send_coins(Charlie, 1), IN_COIN, 0));
	let results = hub.0.author(&block);
	let delayed = results.iter().position(Result::is_err).unwrap();
	assert_eq!(results[delayed], Err(InvalidTransaction::ExhaustsResources.into()));
	assert_eq!(results.last(), Some(&Ok(Ok(()))));

	let lane = hub.lane();
	assert!(lane.fits(room) && lane.length + (block[delayed].encoded_size() as u32) < room.length);
	assert!(lane.weight.ref_time() < room.weight.ref_time() / 2);
	assert_eq!(hub.0.author(&block[delayed..=delayed]), [Ok(Ok(()))]);
}

#[test]
fn proof_size_alone_uses_a_quota_up() {
	let proof = proof_of_a_transfer();
	let mut hub = with_proof_quota(proof * 5 / 2);
	let block = free_transfers(&mut hub, 2);
	assert_eq!(hub.0.author(&block), [Ok(Ok(())); 2]);
	let third = free_transfers(&mut hub, 1).remove(0);
	assert_eq!(hub.payment(&third), Payment::Offence);
	let long = hub.sign(Charlie, remark(3 * proof as usize), NATIVE, 0);
	assert_eq!(hub.payment(&long), Payment::Tokens(Reason::AboveTransactionLimit));
}

#[test]
fn free_traffic_neither_raises_fees_nor_hides_paid_traffic() {
	let multiplier_after = |paid_bytes: Option<usize>, free: u32| {
		let mut hub = with_proof_quota(u64::MAX);
		let mut block = Vec::from_iter(paid_bytes.map(|n| hub.sign(Bob, remark(n), NATIVE, 0)));
		block.extend(free_transfers(&mut hub, free));
		assert!(hub.0.author(&block).iter().all(|result| *result == Ok(Ok(()))));
		hub.0.read(TransactionPayment::next_fee_multiplier)
	};
	let idle = multiplier_after(None, 0);
	assert_eq!(multiplier_after(None, 10), idle);
	// So long a remark makes proof size the block's scarcer resource.
	let busy = multiplier_after(Some(100_000), 0);
	assert!(busy > idle);
	assert_eq!(multiplier_after(Some(100_000), 10), busy);
}
