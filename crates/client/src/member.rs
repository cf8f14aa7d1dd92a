//! Sending under a quota without walking into a suspension.

use crate::{
	chain::{refusal, Block, Call, Chain, Included},
	error::{Error, Kind, Result},
	key::Key,
};
use pallet_fee_waiver::{Payment, Reason};
use scale_info::TypeDef;
use sp_runtime::AccountId32;

/// Where an account stands. A kind of call is kept as its index, so a runtime may add kinds.
pub type Status = pallet_fee_waiver::Status<u8, AccountId32>;

/// Where `who` stands in the block after `block`.
pub async fn status(block: &Block, who: &AccountId32) -> Result<Status> {
	block.api("FeeWaiverApi_status", who).await
}

/// The kinds of call that a policy can make free: each one's index, and its name in the runtime.
pub fn call_kinds(block: &Block) -> Result<Vec<(u8, String)>> {
	let metadata = block.metadata();
	let variants = || {
		let call =
			metadata.pallet_by_name("FeeWaiver")?.call_variant_by_name("set_default_policy")?;
		let policy = metadata.types().resolve(call.fields.first()?.ty.id)?;
		match &metadata.types().resolve(policy.type_params.first()?.ty?.id)?.type_def {
			TypeDef::Variant(kinds) => Some(&kinds.variants),
			_ => None,
		}
	};
	let plain = variants().filter(|kinds| kinds.iter().all(|kind| kind.fields.is_empty()));
	let plain = plain.ok_or_else(|| {
		Error::new(
			Kind::WrongChain,
			"This chain's kinds of call are not plain names, which this version expects; check \
				 --url or update tollfree.",
		)
	})?;
	Ok(plain.iter().map(|kind| (kind.index, kind.name.clone())).collect())
}

/// Like [`Chain::submit`], but sends nothing that would be an offence, and says when a suspension
/// ends or a quota refills.
pub async fn submit_within_quota(chain: &Chain, key: &Key, call: &Call) -> Result<Included> {
	let who = key.account();
	let exceeds = match chain.quote(key, call).await? {
		Payment::Offence => true,
		// A quote knows nothing of the pool, where earlier transactions may take what is left.
		Payment::Quota => {
			let pending = chain.pending(&who).await?;
			pending >= status(&chain.best().await?, &who).await?.remaining.transactions.into()
		},
		Payment::Pass | Payment::Tokens(_) | Payment::Refused(_) => false,
	};
	if exceeds {
		return Err(with_times(chain, &who, refusal::of_reason(Reason::QuotaUsedUp)).await);
	}
	submit(chain, key, call).await
}

/// Like [`Chain::submit`], but says when a suspension ends or a quota refills.
pub async fn submit(chain: &Chain, key: &Key, call: &Call) -> Result<Included> {
	match chain.submit(key, call).await {
		Ok(included) => Ok(included),
		Err(error) => Err(with_times(chain, &key.account(), error).await),
	}
}

/// Puts the time to wait into `error`, if it is about one and the chain can tell.
async fn with_times(chain: &Chain, who: &AccountId32, error: Error) -> Error {
	// The fee waiver filters the call of an offender who cannot pay.
	let offended = error.is("System.CallFiltered");
	if !offended && !matches!(error.kind, Kind::Suspended | Kind::QuotaEmpty) {
		return error;
	}
	let Ok(block) = chain.best().await else { return error };
	let Ok(status) = status(&block, who).await else { return error };
	let moment = |number: Option<u32>| block.moment(number?).ok();

	if let Some(until) = moment(status.suspended_until) {
		let message = format!(
			"This account is suspended for exceeding its quota; wait until {until} and try again."
		);
		return Error { kind: Kind::Suspended, message, ..error };
	}
	match moment(status.next_refill) {
		Some(refill) if error.kind == Kind::QuotaEmpty => {
			let message = format!(
				"This account's quota is used up, so nothing was sent; wait until it starts to \
				 refill at {refill}."
			);
			Error { message, ..error }
		},
		_ => error,
	}
}
