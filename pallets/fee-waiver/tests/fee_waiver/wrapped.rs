//! A payment extension of the runtime's own. The SDK's are tested with the example that has assets.

use crate::harness::*;
use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::dispatch::{DispatchInfo, GetDispatchInfo};
use pallet_fee_waiver::{LaneUsed, PaymentExtension, WaiveFees};
use pallet_transaction_payment::{ChargeTransactionPayment, Pre, Val};
use scale_info::TypeInfo;
use sp_runtime::{
	traits::{DispatchTransaction, Implication, TransactionExtension, ValidateResult},
	transaction_validity::{TransactionSource, TransactionValidityError},
};

const OWN_WEIGHT: Weight = Weight::from_parts(7_000_000, 700);
const LENGTH: usize = 100;

/// Charges like the stock extension, encodes a voucher before the tip, and tags the voucher.
#[derive(Clone, Debug, Decode, DecodeWithMemTracking, Encode, Eq, PartialEq, TypeInfo)]
struct WithVoucher(u8, ChargeTransactionPayment<Test>);

impl TransactionExtension<RuntimeCall> for WithVoucher {
	const IDENTIFIER: &'static str = "WithVoucher";
	type Implicit = ();
	type Val = Val<Test>;
	type Pre = Pre<Test>;

	fn weight(&self, _: &RuntimeCall) -> Weight {
		OWN_WEIGHT
	}

	fn validate(
		&self,
		origin: RuntimeOrigin,
		call: &RuntimeCall,
		info: &DispatchInfo,
		len: usize,
		(): (),
		implication: &impl Implication,
		source: TransactionSource,
	) -> ValidateResult<Val<Test>, RuntimeCall> {
		let mut answer = self.1.validate(origin, call, info, len, (), implication, source)?;
		answer.0.provides.push(vec![self.0]);
		Ok(answer)
	}

	fn prepare(
		self,
		val: Val<Test>,
		origin: &RuntimeOrigin,
		call: &RuntimeCall,
		info: &DispatchInfo,
		len: usize,
	) -> Result<Pre<Test>, TransactionValidityError> {
		self.1.prepare(val, origin, call, info, len)
	}
}

impl PaymentExtension<Test> for WithVoucher {
	fn tip(&self) -> u64 {
		self.1.tip()
	}

	fn with_tip(&self, tip: u64) -> Option<Self> {
		Some(Self(self.0, ChargeTransactionPayment::from(tip)))
	}
}

fn voucher(number: u8, tip: u64) -> WithVoucher {
	WithVoucher(number, ChargeTransactionPayment::from(tip))
}

/// What the block, the lane and the quota count for one transaction of the poor member.
fn counted(
	call: RuntimeCall,
	payment: impl PaymentExtension<Test>,
) -> Result<[Weight; 3], TransactionValidityError> {
	with_policy(policy(3), || {
		let waiver = WaiveFees::<Test, _>::wrapping(mortal(), 0, payment);
		let extensions = (waiver, frame_system::CheckWeight::<Test>::new());
		let info =
			DispatchInfo { extension_weight: extensions.weight(&call), ..call.get_dispatch_info() };
		extensions.dispatch_transaction(Some(POOR).into(), call, &info, LENGTH, 0)?.unwrap();
		let lane = LaneUsed::<Test>::get().total();
		Ok([System::block_weight().total(), lane.weight, status(POOR).remaining.weight])
	})
}

#[test]
fn its_weight_is_declared_and_free_transactions_are_spared_it() {
	with_policy(policy(3), || {
		let wrapping = WaiveFees::<Test, _>::wrapping(mortal(), 0, voucher(9, 0));
		let stock = WaiveFees::<Test>::new(mortal(), 0, 0);
		assert_eq!(wrapping.weight(&remark()), stock.weight(&remark()) + OWN_WEIGHT);
	});
	for call in [remark(), pass("puzzle")] {
		let stock = counted(call.clone(), ChargeTransactionPayment::<Test>::from(0)).unwrap();
		assert_eq!(counted(call, voucher(9, 0)), Ok(stock));
	}
}

#[test]
fn it_says_where_its_tip_is() {
	let tipped = Err(InvalidTransaction::from(Reason::Tip).into());
	assert_eq!(counted(remark(), voucher(0, 1)), tipped);
	assert_eq!(counted(pass("puzzle"), voucher(0, 1)), tipped);
}

#[test]
fn the_pool_gets_its_tags_and_asks_it_about_pending_transactions() {
	with_policy(policy(3), || {
		let (call, source) = (remark(), TransactionSource::External);
		for (pending, is_covered) in [(1, true), (2, false)] {
			let waiver =
				WaiveFees::<Test, _>::wrapping(mortal(), pending, voucher(9, FUNDS / 5 * 2));
			let (origin, info) = (Some(PAYER).into(), call.get_dispatch_info());
			let (valid, ..) =
				waiver.validate_only(origin, &call, &info, LENGTH, source, 0).unwrap();
			assert!(valid.provides.contains(&vec![9]));
			assert_eq!(valid.priority >= pallet_fee_waiver::PAID_PRIORITY, is_covered);
		}
	});
}
