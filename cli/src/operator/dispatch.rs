//! Getting an operator's call enacted: signed by the sudo key or a group's manager, or printed for
//! governance.

use super::registry::{self, Name};
use crate::{context::Context, output::to_hex};
use clap::Args;
use serde::Serialize;
use sp_core::H256;
use sp_runtime::AccountId32;
use std::fmt;
use tollfree_client::{chain::Included, member, Block, Call, Chain, Error, Key, Kind, Result};

/// The option of every operator's command that sends something.
#[derive(Args)]
pub struct Sending {
	/// Print the encoded call and its hash, for a multisig or governance, and send nothing; needs
	/// no key
	#[arg(long)]
	pub print_call: bool,
}

impl Sending {
	/// The key that signs, unless the call is only to be printed.
	pub fn key(&self, context: &Context) -> Result<Option<Key>> {
		(!self.print_call).then(|| context.key()).transpose()
	}
}

/// A call as governance takes it: not wrapped in `sudo`, and not signed.
#[derive(Serialize)]
pub struct Printed {
	call: String,
	hash: H256,
	length: usize,
}

impl Printed {
	/// `call` as the runtime of `block` reads it.
	pub fn new(block: &Block, call: &Call) -> Result<Self> {
		let bytes = call.encode(block)?;
		let hash = sp_crypto_hashing::blake2_256(&bytes).into();
		Ok(Self { hash, length: bytes.len(), call: to_hex(bytes) })
	}
}

impl fmt::Display for Printed {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		write!(f, "Call    {}\nHash    {:?}\nLength  {}", self.call, self.hash, self.length)
	}
}

/// By what right a key sends an operator's calls.
#[derive(Clone, Copy, Debug, Eq, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Authority {
	/// It is the sudo key, and its calls are wrapped in `sudo`.
	Sudo,
	/// It manages the group, and its calls go as they are, on its quota if it has one.
	Manager,
}

/// A key that the chain will obey.
pub struct Signer {
	chain: Chain,
	key: Key,
	authority: Authority,
}

impl Signer {
	/// Refuses any key but the sudo key and the manager of `group`. Name a group only for `admit`
	/// and `remove` in that group, since a manager can do nothing else.
	pub async fn new(chain: &Chain, block: &Block, key: Key, group: Option<&Name>) -> Result<Self> {
		let who = key.account();
		let sudo: Option<AccountId32> = block.storage("Sudo", "Key", &[]).await?;
		let authority = match group {
			_ if sudo.as_ref() == Some(&who) => Authority::Sudo,
			Some(name) if registry::group(block, name).await?.manager.as_ref() == Some(&who) => {
				Authority::Manager
			},
			Some(name) => {
				let what = format!("is neither the sudo key nor the manager of the group {name}");
				return Err(unauthorised(&who, &what).with_cause("FeeWaiver.NotManager"));
			},
			None => {
				let what = match sudo {
					Some(_) => "is not the sudo key, which alone may do this",
					None => "may not do this, and the chain has no sudo key",
				};
				return Err(unauthorised(&who, what).with_cause("Sudo.RequireSudo"));
			},
		};
		Ok(Self { chain: chain.clone(), key, authority })
	}

	/// The key.
	pub fn key(&self) -> &Key {
		&self.key
	}

	/// By what right it signs.
	pub fn authority(&self) -> Authority {
		self.authority
	}

	/// Sends `call`, and waits until it has succeeded in a block. A manager is kept from exceeding
	/// its quota.
	pub async fn submit(&self, block: &Block, call: &Call) -> Result<Included> {
		let included = match self.authority {
			Authority::Sudo => self.chain.submit(&self.key, &call.sudo(block)?).await,
			Authority::Manager => member::submit_within_quota(&self.chain, &self.key, call).await,
		};
		let included = included.map_err(|error| self.explain(error))?;
		included.sudo_outcome()?;
		Ok(included)
	}

	/// The advice that a member gets for these refusals would not help an operator.
	fn explain(&self, error: Error) -> Error {
		let unpaid = ["Payment", "FeeWaiver.NotMember", "FeeWaiver.CallNotCovered"];
		if error.kind != Kind::Refused || !unpaid.iter().any(|cause| error.is(cause)) {
			return error;
		}
		let message = match self.authority {
			Authority::Sudo => {
				"The sudo key cannot put up the fee, which it would get back; fund it."
			},
			Authority::Manager => {
				"This manager cannot pay the fee, and has no quota for this call; fund it, or have \
				 it admitted under a policy with `--calls manage-group,batch`."
			},
		};
		Error { message: message.into(), ..error }
	}
}

fn unauthorised(who: &AccountId32, what: &str) -> Error {
	Error::new(
		Kind::Refused,
		format!(
			"{who} {what}, so nothing was sent; use another key, or get the call for governance \
			 with --print-call."
		),
	)
}
