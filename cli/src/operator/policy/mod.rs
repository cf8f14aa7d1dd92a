//! `tollfree policy`: the default policy and accounts' overrides.

mod edit;
mod kinds;
mod view;

pub use edit::Edit;
pub use view::View;

use super::{
	dispatch::Sending,
	member::require_member,
	order::{Desk, Order},
	registry::{self, lookup, Name, Policy, PALLET},
};
use crate::context::Context;
use clap::Subcommand;
use serde::Serialize;
use serde_json::json;
use sp_runtime::AccountId32;
use tollfree_client::{key::parse_address, Block, Call, Error, Kind, Result};

#[derive(Subcommand)]
pub enum Command {
	/// Show the default policy, or the one that applies to an account
	#[command(after_help = "Example: tollfree policy show --account ADDRESS")]
	Show {
		/// The account [default: show the default policy]
		#[arg(long, value_name = "ADDRESS")]
		account: Option<String>,
	},
	/// Change the fields named of the default policy, or of a member's override
	///
	/// A member's first override starts as a copy of the policy that applies to it. For a group's
	/// policy, use `tollfree group change`.
	#[command(after_help = "Example: tollfree policy set --account ADDRESS --transactions 50 \
		--fit-totals --key-file sudo.key")]
	Set {
		/// The member [default: change the default policy]
		#[arg(long, value_name = "ADDRESS")]
		account: Option<String>,
		#[command(flatten)]
		sending: Sending,
		#[command(flatten)]
		edit: Box<Edit>,
	},
	/// Take away an account's override, so that its group's policy or the default applies
	#[command(after_help = "Example: tollfree policy clear --account ADDRESS --key-file sudo.key")]
	Clear {
		/// The account
		#[arg(long, value_name = "ADDRESS")]
		account: String,
		#[command(flatten)]
		sending: Sending,
	},
}

impl Command {
	pub async fn run(self, context: &Context) -> Result<()> {
		let parse = |account: Option<String>| account.as_deref().map(parse_address).transpose();
		match self {
			Self::Show { account } => show(context, parse(account)?).await,
			Self::Set { edit, .. } if edit.is_empty() => Err(nothing_to_change()),
			Self::Set { account, sending, edit } => {
				let who = parse(account)?;
				set(&Desk::open(context, &sending).await?, who, &edit).await
			},
			Self::Clear { account, sending } => {
				let who = parse_address(&account)?;
				clear(&Desk::open(context, &sending).await?, &who).await
			},
		}
	}
}

/// A command that changes the fields named was given none.
pub fn nothing_to_change() -> Error {
	Error::new(Kind::Usage, "No option says what to change; see --help for the fields.")
}

/// Where a policy comes from.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Source {
	Override,
	Group,
	Default,
}

/// The policy that applies to a member. For anyone else, it is the default.
async fn applying(block: &Block, who: Option<&AccountId32>) -> Result<(Source, Option<Policy>)> {
	if let Some(who) = who {
		if let Some(policy) = block.entry(PALLET, "Overrides", who).await? {
			return Ok((Source::Override, Some(policy)));
		}
		if let Some(name) = registry::membership(block, who).await?.and_then(|held| held.group) {
			if let Some(policy) = registry::group(block, &Name(name)).await?.policy {
				return Ok((Source::Group, Some(policy)));
			}
		}
	}
	Ok((Source::Default, registry::default_policy(block).await?))
}

async fn show(context: &Context, who: Option<AccountId32>) -> Result<()> {
	let block = context.connect().await?.best().await?;
	let (source, policy) = match &who {
		Some(who) if registry::membership(&block, who).await?.is_none() => (Source::Default, None),
		_ => applying(&block, who.as_ref()).await?,
	};
	let view = policy.map(|policy| View::new(&block, &policy)).transpose()?;

	let number = block.number();
	let text = match (&who, &view) {
		(None, None) => format!("The chain has no default policy at block {number}."),
		(None, Some(view)) => format!("The default policy at block {number}{view}"),
		(Some(who), None) => {
			format!("{who} is not a member at block {number}, so it has no policy.")
		},
		(Some(who), Some(view)) => {
			let source = match source {
				Source::Override => "its override",
				Source::Group => "its group's",
				Source::Default => "the default",
			};
			format!("The policy of {who} at block {number} is {source}{view}")
		},
	};
	let result = json!({
		"address": who.map(|who| who.to_string()),
		"block": number,
		"source": view.is_some().then_some(source),
		"policy": view,
	});
	context.output().result(&result, text);
	Ok(())
}

async fn set(desk: &Desk, who: Option<AccountId32>, edit: &Edit) -> Result<()> {
	if let Some(who) = &who {
		require_member(desk, who).await?;
	}
	let (_, current) = applying(&desk.block, who.as_ref()).await?;
	let policy = edit.apply(desk, current).await?;
	let (call, done) = match &who {
		Some(who) => (
			Call::new(PALLET, "set_override", (lookup(who), Some(&policy))),
			format!("Set the override of {who}"),
		),
		None => (Call::new(PALLET, "set_default_policy", &policy), "Set the default policy".into()),
	};
	desk.enact(Order::new([call], done).with_detail(View::new(&desk.block, &policy)?)).await
}

async fn clear(desk: &Desk, who: &AccountId32) -> Result<()> {
	if !registry::record(&desk.block, who).await?.has_override {
		let message = format!("{who} has no override; check the address.");
		desk.object(Error::new(Kind::Refused, message))?;
	}
	let call = Call::new(PALLET, "set_override", (lookup(who), None::<Policy>));
	desk.enact(Order::new([call], format!("Cleared the override of {who}"))).await
}
