//! Which receipts open a check.

use crate::{mock::*, stage::*};
use frame_support::{assert_noop, assert_ok};
use pallet_bandwidth_reputation::format::{
	receipt::Receipt,
	request::{ByteRange, Request},
};
use sp_runtime::DispatchResult;

fn good() -> Receipt<u64, u64> {
	draft(AGENT, &file())
}

fn of(client: u64, url: &str) -> Receipt<u64, u64> {
	Receipt { client, request: Request::new(url, None).unwrap(), ..good() }
}

fn try_open(receipt: &Receipt<u64, u64>) -> DispatchResult {
	Reputation::open_check(signed(receipt.client), sign(receipt.clone()))
}

#[test]
fn each_bad_receipt_gets_its_own_error() {
	on_chain(|| {
		let backwards = Request { range: Some(ByteRange { first: 2, last: 1 }), ..good().request };
		for (receipt, error) in [
			(Receipt { chain: [9; 32], ..good() }, Error::WrongChain),
			(Receipt { client: AGENT, ..good() }, Error::OwnReceipt),
			(Receipt { agent: NEWCOMER, ..good() }, Error::UnknownAgent),
			(Receipt { status: 404, ..good() }, Error::StatusNotCheckable),
			(Receipt { status: 301, ..good() }, Error::StatusNotCheckable),
			(Receipt { block: 2, ..good() }, Error::ReceiptFromFuture),
			(Receipt { request: backwards, ..good() }, Error::BadRange),
			(of(CLIENT, "https://files.example/a?b"), Error::UrlHasQuery),
			(of(CLIENT, "https://files.example@evil.example/a"), Error::MalformedUrl),
			(of(CLIENT, "https://files.example.evil.example/a"), Error::UnknownOrigin),
			(of(CLIENT, "https://files.example:444/a"), Error::UnknownOrigin),
			(of(CLIENT, "http://files.example/a"), Error::UnknownOrigin),
		] {
			assert_noop!(try_open(&receipt), error);
		}
		assert_noop!(Reputation::open_check(signed(NEWCOMER), sign(good())), Error::NotTheClient);
		let mut forged = sign(good());
		forged.receipt.content.length += 1;
		assert_noop!(Reputation::open_check(signed(CLIENT), forged), Error::BadSignature);
	});
}

#[test]
fn a_range_and_another_spelling_of_the_origin_can_be_checked() {
	on_chain(|| {
		let range = Some(ByteRange { first: 5, last: 5 });
		let request = Request::new("HTTPS://Files.Example:443/a%20b", range).unwrap();
		let check =
			open_with(Receipt { request: request.clone(), status: 206, ..draft(AGENT, &[0]) });
		until_drawn(check);
		assert_eq!(Reputation::seats(VOTERS[0])[0].request, request);
	});
}

#[test]
fn a_receipt_counts_once_and_is_forgotten_only_when_it_has_expired() {
	on_chain(|| {
		let (used, kept) = (good(), good());
		assert_ok!(try_open(&used));
		run_blocks(RECEIPT_LIFETIME);
		assert_noop!(try_open(&used), Error::ReceiptUsed);
		assert_ok!(try_open(&kept));
		next_block();
		assert_noop!(try_open(&used), Error::ReceiptExpired);
		assert_eq!(pallet_bandwidth_reputation::UsedReceipts::<Test>::iter().count(), 0);
	});
}

#[test]
fn a_duplicate_check_needs_two_agents_one_request_and_a_governed_origin() {
	on_chain(|| {
		let compare = |a, b| Reputation::open_duplicate_check(signed(CLIENT), sign(a), sign(b));
		let other = |url| Receipt { agent: OTHER_AGENT, ..of(CLIENT, url) };
		let elsewhere = "https://other.example/a";
		assert_noop!(compare(good(), good()), Error::SameAgent);
		assert_noop!(compare(good(), other("https://files.example/b")), Error::DifferentRequests);
		assert_noop!(compare(of(CLIENT, elsewhere), other(elsewhere)), Error::UnknownOrigin);
		let failed = Receipt { agent: OTHER_AGENT, status: 500, ..good() };
		assert_noop!(compare(good(), failed), Error::StatusNotCheckable);
	});
}

#[test]
fn parties_and_newcomers_do_not_count_as_voters() {
	on_chain(|| {
		join(NEWCOMER);
		let receipt = Receipt { client: VOTERS[0], ..good() };
		assert_noop!(try_open(&receipt), Error::TooFewVoters);
		add_voter(AGENT);
		assert_noop!(try_open(&receipt), Error::TooFewVoters);
		add_voter(15);
		assert_ok!(try_open(&receipt));
	});
}

#[test]
fn a_limit_on_open_checks_leaves_the_receipt_usable() {
	on_chain(|| {
		let (here, there) = ("https://files.example/a", "https://mirror.example/a");
		assert_ok!(Reputation::add_origin(root(), url("https://mirror.example")));
		let refused = [of(50, there), of(52, here), of(53, there)];
		let open_two = |client, url| (0..2).for_each(|_| try_open(&of(client, url)).unwrap());
		open_two(50, here);
		assert_noop!(try_open(&refused[0]), Error::TooManyChecksForClient);
		open_two(51, here);
		assert_noop!(try_open(&refused[1]), Error::TooManyChecksForOrigin);
		open_two(52, there);
		assert_noop!(try_open(&refused[2]), Error::TooManyChecks);

		until_drawn(0);
		(0..6).for_each(|check| act(check, &|_| Conduct::Abstains));
		next_block();
		refused.iter().for_each(|receipt| try_open(receipt).unwrap());
	});
}

#[test]
fn open_seats_are_bounded() {
	on_chain(|| {
		(100..112).for_each(add_voter);
		configure(|p| p.voting_seats = 16);
		for client in [50, 51] {
			open_with(Receipt { client, ..good() });
		}
		assert_noop!(try_open(&good()), Error::TooManyChecks);
		assert_eq!(Reputation::overview().open_seats, 32);
	});
}
