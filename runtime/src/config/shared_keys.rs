//! Multisig accounts and proxies, so that no one hot key has to govern the chain.
//!
//! The fee waiver's classifier knows neither pallet, and a pass belongs to the outermost call alone.
//! So whatever they carry is paid for.

use crate::{Balance, Balances, Runtime, RuntimeCall, RuntimeEvent, System, UNIT};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::traits::{ConstU128, ConstU32, InstanceFilter};
use scale_info::TypeInfo;
use sp_runtime::traits::BlakeTwo256;

/// The deposit for an entry in storage.
const PER_ENTRY: Balance = UNIT / 10;
/// The deposit for each account or hash that an entry lists.
const PER_ITEM: Balance = UNIT / 100;

impl pallet_multisig::Config for Runtime {
	type BlockNumberProvider = System;
	type Currency = Balances;
	type DepositBase = ConstU128<PER_ENTRY>;
	type DepositFactor = ConstU128<PER_ITEM>;
	type MaxSignatories = ConstU32<32>;
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = pallet_multisig::weights::SubstrateWeight<Self>;
}

/// What a proxy may do in the name of its account.
#[derive(Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd)]
#[derive(Decode, DecodeWithMemTracking, Encode, MaxEncodedLen, TypeInfo)]
pub enum ProxyType {
	/// Everything.
	#[default]
	#[codec(index = 0)]
	Any,
	/// Admit, invite and remove the members of the groups that the account manages or sponsors. It
	/// can move no tokens, and cannot use `sudo`.
	#[codec(index = 1)]
	Members,
}

impl InstanceFilter<RuntimeCall> for ProxyType {
	fn filter(&self, call: &RuntimeCall) -> bool {
		use pallet_fee_waiver::Call::{admit, remove};
		use pallet_sponsors::Call::{dismiss, invite, revoke};
		use pallet_utility::Call::{batch, batch_all, force_batch};

		// A batch hands this filter on to the calls inside it.
		*self == Self::Any
			|| matches!(
				call,
				RuntimeCall::FeeWaiver(admit { .. } | remove { .. })
					| RuntimeCall::Sponsors(invite { .. } | revoke { .. } | dismiss { .. })
					| RuntimeCall::Utility(batch { .. } | batch_all { .. } | force_batch { .. })
			)
	}

	fn is_superset(&self, other: &Self) -> bool {
		*self == Self::Any || self == other
	}
}

impl pallet_proxy::Config for Runtime {
	type AnnouncementDepositBase = ConstU128<PER_ENTRY>;
	type AnnouncementDepositFactor = ConstU128<{ 2 * PER_ITEM }>;
	type BlockNumberProvider = System;
	type CallHasher = BlakeTwo256;
	type Currency = Balances;
	type MaxPending = ConstU32<32>;
	type MaxProxies = ConstU32<32>;
	type ProxyDepositBase = ConstU128<PER_ENTRY>;
	type ProxyDepositFactor = ConstU128<PER_ITEM>;
	type ProxyType = ProxyType;
	type RuntimeCall = RuntimeCall;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = pallet_proxy::weights::SubstrateWeight<Self>;
}
