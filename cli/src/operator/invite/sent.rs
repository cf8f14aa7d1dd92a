//! What one or more transactions came to.

use crate::output::cost;
use serde::{Serialize, Serializer};
use sp_core::H256;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{chain::Included, Result};

/// The last transaction, and the fee of all. It displays as the end of a sentence.
#[derive(Serialize)]
pub struct Sent {
	address: String,
	block: u32,
	transaction: H256,
	#[serde(serialize_with = "as_digits")]
	fee: u128,
}

impl Sent {
	pub fn by(who: &AccountId32) -> Self {
		Self { address: who.to_string(), block: 0, transaction: H256::zero(), fee: 0 }
	}

	pub fn add(&mut self, included: &Included) -> Result<()> {
		(self.block, self.transaction) = (included.block.number(), included.hash);
		self.fee = self.fee.saturating_add(included.fee()?);
		Ok(())
	}
}

impl fmt::Display for Sent {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "in block {}, {}", self.block, cost(self.fee))
	}
}

fn as_digits<S: Serializer>(fee: &u128, serializer: S) -> Result<S::Ok, S::Error> {
	serializer.collect_str(fee)
}
