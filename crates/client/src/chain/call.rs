//! A call, by name.

use super::{block::Block, node::mismatch};
use crate::error::Result;
use codec::{Compact, Encode};
use subxt::{
	ext::scale_encode::{self, EncodeAsFields, FieldIter, TypeResolver},
	transactions::{dynamic, DynamicPayload},
};

/// A call that names its pallet and function. The indices come from the chain's metadata.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Call {
	pallet: &'static str,
	name: &'static str,
	arguments: Vec<u8>,
}

impl Call {
	/// The call `pallet.name`. Several arguments go in a tuple, and none is `()`.
	pub fn new(pallet: &'static str, name: &'static str, arguments: impl Encode) -> Self {
		Self { pallet, name, arguments: arguments.encode() }
	}

	/// The call in SCALE, as the runtime of `block` reads it. Fails unless the arguments decode
	/// as the types that the metadata gives.
	pub fn encode(&self, block: &Block) -> Result<Vec<u8>> {
		let transactions = block.at.transactions();
		transactions
			.call_data(&self.payload())
			.and_then(|bytes| transactions.from_call_data_bytes(&bytes).map(|_| bytes))
			.map_err(|_| mismatch(format_args!("the call {}.{}", self.pallet, self.name)))
	}

	/// One call that makes all of `calls`, or none of them if one fails. A single call stays as
	/// it is.
	pub fn all(block: &Block, calls: &[Self]) -> Result<Self> {
		if let [only] = calls {
			return Ok(only.clone());
		}
		let mut arguments = Compact(calls.len() as u64).encode();
		for call in calls {
			arguments.extend(call.encode(block)?);
		}
		Ok(Self { pallet: "Utility", name: "batch_all", arguments })
	}

	/// This call, made as root by the sudo key.
	pub fn sudo(&self, block: &Block) -> Result<Self> {
		Ok(Self { pallet: "Sudo", name: "sudo", arguments: self.encode(block)? })
	}

	pub(super) fn payload(&self) -> DynamicPayload<Encoded<'_>> {
		dynamic(self.pallet, self.name, Encoded(&self.arguments))
	}
}

/// Arguments that are in SCALE already.
pub(super) struct Encoded<'a>(&'a [u8]);

impl EncodeAsFields for Encoded<'_> {
	fn encode_as_fields_to<R: TypeResolver>(
		&self,
		_: &mut dyn FieldIter<'_, R::TypeId>,
		_: &R,
		out: &mut Vec<u8>,
	) -> Result<(), scale_encode::Error> {
		out.extend_from_slice(self.0);
		Ok(())
	}
}
