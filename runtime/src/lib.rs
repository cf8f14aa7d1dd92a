//! The Tollfree demo runtime: our pallets on a small BABE and GRANDPA chain.
//!
//! Our pallets do not know of each other. They meet in [`config`], through small traits.

#![cfg_attr(not(feature = "std"), no_std)]
#![recursion_limit = "256"]
#![allow(missing_docs, reason = "the runtime macros generate public items without any")]

extern crate alloc;

mod apis;
#[cfg(feature = "baseline")]
mod baseline;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarks;
pub mod config;
mod migrations;
pub mod presets;

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

#[cfg(feature = "baseline")]
pub use baseline::{waiver, Extrinsic};

use alloc::{borrow::Cow, vec::Vec};
use pallet_fee_waiver::WaiveFees;
use sp_runtime::{generic, traits::BlakeTwo256, MultiAddress};
use sp_version::RuntimeVersion;

// `runtime_version` takes only literals, so a macro is the one way to choose a number by feature.
macro_rules! version {
	(spec_version: $spec_version:tt) => {
		/// Clients compare this with what they were built for, and nodes with what they run.
		#[sp_version::runtime_version]
		pub const VERSION: RuntimeVersion = RuntimeVersion {
			spec_name: Cow::Borrowed("tollfree"),
			impl_name: Cow::Borrowed("tollfree"),
			authoring_version: 1,
			spec_version: $spec_version,
			impl_version: 1,
			apis: apis::RUNTIME_API_VERSIONS,
			transaction_version: 1,
			system_version: 1,
		};
	};
}

// Raise this once for every release.
#[cfg(not(feature = "test-version"))]
version!(spec_version: 2);
#[cfg(feature = "test-version")]
version!(spec_version: 999_999);

pub type AccountId = sp_runtime::AccountId32;
pub type Address = MultiAddress<AccountId, ()>;
pub type Balance = u128;
pub type BlockNumber = u32;
pub type Hash = sp_core::H256;
pub type Nonce = u32;
pub type Signature = sp_runtime::MultiSignature;

/// One token, in the smallest units.
pub const UNIT: Balance = 1_000_000_000_000;

/// The length of a slot. A running chain cannot change it.
pub const MILLISECONDS_PER_BLOCK: u64 = 2_000;
/// Blocks in a minute.
pub const MINUTES: BlockNumber = (60_000 / MILLISECONDS_PER_BLOCK) as BlockNumber;
/// Blocks in an hour.
pub const HOURS: BlockNumber = 60 * MINUTES;
/// Blocks in a day.
pub const DAYS: BlockNumber = 24 * HOURS;

/// To a wallet these are the stock extensions: `WaiveFees` shows as `CheckMortality`, `CheckNonce`
/// and `ChargeTransactionPayment`.
pub type Extensions = (
	frame_system::CheckNonZeroSender<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckTxVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	WaiveFees<Runtime>,
	frame_system::CheckWeight<Runtime>,
);

/// Picks the fee waiver out of a transaction's extensions.
#[cfg(not(feature = "baseline"))]
pub fn waiver(extensions: &Extensions) -> &WaiveFees<Runtime> {
	&extensions.4
}

pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
#[cfg(not(feature = "baseline"))]
pub type Extrinsic = generic::UncheckedExtrinsic<Address, RuntimeCall, Signature, Extensions>;
pub type Block = generic::Block<Header, Extrinsic>;
pub type Executive = frame_executive::Executive<
	Runtime,
	Block,
	frame_system::ChainContext<Runtime>,
	Runtime,
	AllPalletsWithSystem,
>;

sp_runtime::impl_opaque_keys! {
	/// The keys with which a validator authors and finalises blocks.
	pub struct SessionKeys {
		pub babe: Babe,
		pub grandpa: Grandpa,
	}
}

// The indices are part of every signed transaction, and never change.
#[frame_support::runtime]
mod runtime {
	#[runtime::runtime]
	#[runtime::derive(
		RuntimeCall,
		RuntimeError,
		RuntimeEvent,
		RuntimeFreezeReason,
		RuntimeHoldReason,
		RuntimeOrigin,
		RuntimeTask,
		RuntimeViewFunction
	)]
	pub struct Runtime;

	#[runtime::pallet_index(0)]
	pub type System = frame_system;
	#[runtime::pallet_index(1)]
	pub type Timestamp = pallet_timestamp;
	#[runtime::pallet_index(2)]
	pub type Babe = pallet_babe;
	#[runtime::pallet_index(3)]
	pub type Grandpa = pallet_grandpa;
	#[runtime::pallet_index(4)]
	pub type Session = pallet_session;
	#[runtime::pallet_index(5)]
	pub type Validators = pallet_validators;

	#[runtime::pallet_index(10)]
	pub type Balances = pallet_balances;
	#[runtime::pallet_index(11)]
	pub type TransactionPayment = pallet_transaction_payment;

	#[runtime::pallet_index(20)]
	pub type Sudo = pallet_sudo;
	#[runtime::pallet_index(21)]
	pub type Utility = pallet_utility;
	#[runtime::pallet_index(22)]
	pub type Multisig = pallet_multisig;
	#[runtime::pallet_index(23)]
	pub type Proxy = pallet_proxy;

	#[runtime::pallet_index(30)]
	pub type FeeWaiver = pallet_fee_waiver;
	#[runtime::pallet_index(31)]
	pub type LoginGate = pallet_login_gate;
	#[runtime::pallet_index(32)]
	pub type Reputation = pallet_bandwidth_reputation;
	#[runtime::pallet_index(33)]
	pub type Exits = pallet_exits;
	#[runtime::pallet_index(34)]
	pub type Sponsors = pallet_sponsors;
}
