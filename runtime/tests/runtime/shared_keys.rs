//! Multisig accounts and proxies: what they can do, and that it is never free.

use crate::{harness::*, sponsors::*};
use frame_support::{dispatch::GetDispatchInfo, traits::fungible::Mutate};
use pallet_fee_waiver::{Payment, Reason};
use sp_core::sr25519;
use sp_runtime::{transaction_validity::InvalidTransaction, DispatchResult};
use tollfree_runtime::{config::shared_keys::ProxyType, *};

fn as_proxy(real: &sr25519::Pair, call: impl Into<RuntimeCall>) -> RuntimeCall {
	let (real, call) = (account(real).into(), Box::new(call.into()));
	pallet_proxy::Call::proxy { real, force_proxy_type: None, call }.into()
}

fn add_proxy(delegate: &sr25519::Pair, proxy_type: ProxyType) -> RuntimeCall {
	pallet_proxy::Call::add_proxy { delegate: account(delegate).into(), proxy_type, delay: 0 }
		.into()
}

/// The result of the call inside.
fn run_as_proxy(
	delegate: &sr25519::Pair,
	real: &sr25519::Pair,
	call: RuntimeCall,
) -> DispatchResult {
	assert_eq!(send(delegate, as_proxy(real, call)), Ok(Ok(())));
	let result = events().into_iter().rev().find_map(|event| match event {
		RuntimeEvent::Proxy(pallet_proxy::Event::ProxyExecuted { result }) => Some(result),
		_ => None,
	});
	result.unwrap()
}

fn filtered() -> DispatchResult {
	Err(frame_system::Error::<Runtime>::CallFiltered.into())
}

#[test]
fn neither_carries_a_call_on_quota_or_on_a_pass() {
	on_dev_chain(|| {
		open_club(1);
		let (student, bob) = (key("//Student1"), key("//Bob"));
		let other_signatories = || vec![account(&bob)];
		let leave = pallet_fee_waiver::Call::leave {}.into();
		for call in [remark(), leave, acceptance(&bob, 0).into()] {
			let boxed = || Box::new(call.clone());
			let wrapped: [RuntimeCall; 3] = [
				as_proxy(&bob, call.clone()),
				pallet_multisig::Call::as_multi_threshold_1 {
					other_signatories: other_signatories(),
					call: boxed(),
				}
				.into(),
				pallet_multisig::Call::as_multi {
					threshold: 2,
					other_signatories: other_signatories(),
					maybe_timepoint: None,
					call: boxed(),
					max_weight: call.get_dispatch_info().call_weight,
				}
				.into(),
			];
			let batched = pallet_utility::Call::batch { calls: wrapped.to_vec() }.into();
			for call in wrapped.into_iter().chain([batched]) {
				let transaction = sign(&student, call);
				let reason = Reason::CallNotCovered;
				assert_eq!(FeeWaiver::payment(&transaction, waiver), Payment::Tokens(reason));
				assert_eq!(apply(transaction), Err(InvalidTransaction::from(reason).into()));
			}
		}
	});
}

#[test]
fn a_proxy_for_members_invites_at_its_own_cost_and_can_do_no_more() {
	on_dev_chain(|| {
		let (bob, hot) = (key("//Bob"), key("//Hot"));
		Balances::set_balance(&account(&hot), UNIT);
		assert_eq!(send(&bob, create(club(), 1)), Ok(Ok(())));
		assert_eq!(send(&bob, add_proxy(&hot, ProxyType::Members)), Ok(Ok(())));
		assert_eq!(run_as_proxy(&hot, &bob, invite([0]).into()), Ok(()));
		assert!(Balances::free_balance(account(&hot)) < UNIT);
		assert_eq!(accept(&key("//Guest"), 0), Ok(Ok(())));

		let theft: RuntimeCall =
			pallet_balances::Call::transfer_all { dest: account(&hot).into(), keep_alive: true }
				.into();
		for call in [
			theft.clone(),
			pallet_utility::Call::batch_all { calls: vec![theft] }.into(),
			pallet_sponsors::Call::close { group: club() }.into(),
			pallet_sudo::Call::sudo { call: Box::new(remark()) }.into(),
			add_proxy(&hot, ProxyType::Any),
		] {
			assert_eq!(run_as_proxy(&hot, &bob, call), filtered());
		}
	});
}

#[test]
fn the_base_filter_holds_inside_both() {
	on_dev_chain(|| {
		let (alice, bob) = (key("//Alice"), key("//Bob"));
		let purge: RuntimeCall = pallet_session::Call::purge_keys {}.into();
		assert_eq!(send(&alice, add_proxy(&bob, ProxyType::Any)), Ok(Ok(())));
		assert_eq!(run_as_proxy(&bob, &alice, purge.clone()), filtered());

		let (other_signatories, call) = (vec![account(&alice)], Box::new(purge));
		let alone = pallet_multisig::Call::as_multi_threshold_1 { other_signatories, call };
		assert_eq!(send(&bob, alone), Ok(filtered()));
	});
}
