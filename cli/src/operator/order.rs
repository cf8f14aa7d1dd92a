//! The course that every command which changes something takes: read the chain, draw up the calls,
//! and then send or print them.

use super::{
	dispatch::{Printed, Sending, Signer},
	registry::Name,
};
use crate::{
	context::Context,
	output::{cost, Output},
};
use clap::Args;
use serde_json::{json, Value};
use sp_core::H256;
use sp_runtime::AccountId32;
use std::{collections::BTreeSet, fmt::Display};
use tollfree_client::{
	chain::Included, key::parse_address, member, Block, Call, Chain, Error, Key, Kind, Result,
};

/// The arguments of a command about one account.
#[derive(Args)]
pub struct Target {
	/// The account, as an SS58 address or a 0x public key
	address: String,
	#[command(flatten)]
	sending: Sending,
}

impl Target {
	pub async fn open(&self, context: &Context) -> Result<(AccountId32, Desk)> {
		Ok((parse_address(&self.address)?, Desk::open(context, &self.sending).await?))
	}
}

/// The arguments of a command about several accounts.
#[derive(Args)]
pub struct Targets {
	/// The accounts, as SS58 addresses or 0x public keys; one transaction changes all or none
	#[arg(required = true, value_name = "ADDRESS")]
	addresses: Vec<String>,
	#[command(flatten)]
	sending: Sending,
}

impl Targets {
	pub async fn open(&self, context: &Context) -> Result<(Vec<AccountId32>, Desk)> {
		Ok((parse_addresses(&self.addresses)?, Desk::open(context, &self.sending).await?))
	}
}

/// The accounts, each once. A bad one is named by its position, as it may be a secret.
pub fn parse_addresses(texts: &[String]) -> Result<Vec<AccountId32>> {
	let (mut accounts, mut seen) = (Vec::new(), BTreeSet::new());
	for (index, text) in texts.iter().enumerate() {
		let who = parse_address(text).map_err(|error| match texts.len() {
			1 => error,
			all => {
				let which = format!("Address {} of {all}", index + 1);
				Error { message: error.message.replacen("The address", &which, 1), ..error }
			},
		})?;
		if seen.insert(who.clone()) {
			accounts.push(who);
		}
	}
	Ok(accounts)
}

/// The one account, or how many there are.
pub fn name_accounts(accounts: &[AccountId32]) -> String {
	match accounts {
		[only] => only.to_string(),
		_ => format!("{} accounts", accounts.len()),
	}
}

/// Calls to be made together.
pub struct Order {
	calls: Vec<Call>,
	/// What they do, in the past tense and without a full stop.
	done: String,
	/// What follows that sentence, starting on a new line.
	detail: String,
	/// The groups that a manager must manage to make them. Without any, only root can.
	groups: BTreeSet<Name>,
}

impl Order {
	pub fn new(calls: impl IntoIterator<Item = Call>, done: String) -> Self {
		let calls = calls.into_iter().collect();
		Self { calls, done, detail: String::new(), groups: BTreeSet::new() }
	}

	pub fn with_detail(self, detail: impl Display) -> Self {
		Self { detail: detail.to_string(), ..self }
	}

	pub fn for_manager_of(self, groups: impl IntoIterator<Item = Name>) -> Self {
		Self { groups: groups.into_iter().collect(), ..self }
	}
}

/// A connection, the block that an order is drawn up against, and the key if there is to be one.
pub struct Desk {
	pub block: Block,
	pub output: Output,
	chain: Chain,
	key: Option<Key>,
}

impl Desk {
	pub async fn open(context: &Context, sending: &Sending) -> Result<Self> {
		let key = sending.key(context)?;
		let chain = context.connect().await?;
		Ok(Self { block: chain.best().await?, output: context.output(), chain, key })
	}

	/// Stops an order that the chain's state speaks against. A printed call gets only a warning,
	/// since the state may be another when it is enacted.
	pub fn object(&self, error: Error) -> Result<()> {
		if self.key.is_some() {
			return Err(error);
		}
		self.output.note(format_args!("Warning: {error}"));
		Ok(())
	}

	/// Objects unless `holds`. The chain's name for that is `cause`.
	pub fn require(&self, holds: bool, cause: &str, message: impl Display) -> Result<()> {
		match holds {
			true => Ok(()),
			false => self.object(Error::new(Kind::Refused, message.to_string()).with_cause(cause)),
		}
	}

	/// Who would sign `order`, unless it is only to be printed.
	pub async fn signer(&self, order: &Order) -> Result<Option<Signer>> {
		let Some(key) = &self.key else { return Ok(None) };
		let signer = |group| Signer::new(&self.chain, &self.block, key.clone(), group);
		for group in order.groups.iter().skip(1) {
			signer(Some(group)).await?;
		}
		signer(order.groups.first()).await.map(Some)
	}

	/// Sends or prints `order`, and reports that.
	pub async fn enact(&self, order: Order) -> Result<()> {
		let call = Call::all(&self.block, &order.calls)?;
		let Some(signer) = self.signer(&order).await? else { return self.print(&call) };

		let waiting = self.output.progress("Waiting for a block");
		let included = signer.submit(&self.block, &call).await?;
		drop(waiting);

		let who = signer.key().account().to_string();
		self.report(&order, &included, json!({ "address": who, "authority": signer.authority() }))
	}

	/// The same for calls that need no authority: the key sends them in its own name.
	pub async fn enact_as_signer(&self, order: Order) -> Result<()> {
		let call = Call::all(&self.block, &order.calls)?;
		let Some(who) = self.account() else { return self.print(&call) };
		let included = self.send_as_signer(&call).await?;
		self.report(&order, &included, json!({ "address": who.to_string() }))
	}

	/// Sends `call` in the key's own name, without exceeding its quota if it has one.
	pub async fn send_as_signer(&self, call: &Call) -> Result<Included> {
		let no_key = || Error::new(Kind::Key, "Nothing is sent with --print-call; drop it.");
		let _waiting = self.output.progress("Waiting for a block");
		let sent =
			member::submit_within_quota(&self.chain, self.key.as_ref().ok_or_else(no_key)?, call);
		// A member is told to join, and no quota that joining gives would pay for these calls.
		sent.await.map_err(|error| match error.is("Payment") || error.is("FeeWaiver.NotMember") {
			true => Error { message: "This account cannot pay the fee; fund it.".into(), ..error },
			false => error,
		})
	}

	/// Whether the key could send `call` for free.
	pub async fn is_free(&self, call: &Call) -> Result<bool> {
		let Some(key) = &self.key else { return Ok(false) };
		Ok(self.chain.quote(key, call).await?.is_free())
	}

	/// The key's account, unless calls are only to be printed.
	pub fn account(&self) -> Option<AccountId32> {
		self.key.as_ref().map(Key::account)
	}

	/// The chain's genesis hash.
	pub fn genesis(&self) -> H256 {
		self.chain.genesis()
	}

	fn print(&self, call: &Call) -> Result<()> {
		let printed = Printed::new(&self.block, call)?;
		self.output.result(&printed, &printed);
		Ok(())
	}

	/// `result` is an object that says who signed.
	fn report(&self, order: &Order, included: &Included, mut result: Value) -> Result<()> {
		let (block, fee) = (included.block.number(), included.fee()?);
		result["block"] = block.into();
		result["transaction"] = json!(included.hash);
		result["fee"] = fee.to_string().into();
		let (done, detail) = (&order.done, &order.detail);
		self.output
			.result(&result, format_args!("{done} in block {block}, {}.{detail}", cost(fee)));
		Ok(())
	}
}
