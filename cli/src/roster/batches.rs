//! How many admissions go into one transaction. Weights and limits are asked of the chain.

use crate::operator::dispatch::{Authority, Signer};
use frame_support::dispatch::DispatchClass::Normal;
use frame_system::{
	limits::{BlockLength, BlockWeights},
	AccountInfo,
};
use pallet_fee_waiver::{Payment, Reason};
use sp_runtime::AccountId32;
use tollfree_client::{chain::Estimate, Block, Call, Chain, Error, Kind, Result};

/// A batch takes at most one in this many parts of what a transaction may. The rest is for other
/// traffic, and for the call that `sudo` or governance puts around the batch.
const SHARE: u32 = 2;

/// Cuts an import's calls, which are all of one weight and length, into batches.
pub struct Batcher<'a> {
	chain: &'a Chain,
	/// The most calls that a block's limits allow.
	most: usize,
	/// A manager who cannot pay, and so is also bound by its quota.
	on_quota: Option<&'a Signer>,
}

impl<'a> Batcher<'a> {
	/// Refuses a manager who can send `calls` neither for tokens nor for free.
	pub async fn new(
		chain: &'a Chain,
		block: &Block,
		calls: &[Call],
		signer: Option<&'a Signer>,
	) -> Result<Self> {
		let most = most_for_block(block, calls).await?;
		let manager = signer.filter(|it| it.authority() == Authority::Manager);
		let (Some(manager), Some(first)) = (manager, calls.first()) else {
			return Ok(Self { chain, most, on_quota: None });
		};

		let (key, batch) = (manager.key(), Call::all(block, &calls[..most])?);
		let fee = Estimate::of(block, &key.account(), &batch).await?.fee;
		let fees = fee.saturating_mul(calls.len().div_ceil(most) as u128);
		if matches!(chain.quote(key, &batch).await?, Payment::Tokens(_))
			&& fees <= spendable(block, &key.account()).await?
		{
			return Ok(Self { chain, most, on_quota: None });
		}
		match chain.quote(key, first).await? {
			// These pass, and the refusal of the first batch says when or how.
			Payment::Tokens(Reason::QuotaUsedUp | Reason::Suspended | Reason::LoggedOut) => {},
			Payment::Tokens(_) => return Err(cannot_pay(fees)),
			_ => {},
		}
		Ok(Self { chain, most, on_quota: Some(manager) })
	}

	/// How many of `calls`, from the first, to send next. At least one.
	pub async fn size(&self, block: &Block, calls: &[Call]) -> Result<usize> {
		let most = self.most.min(calls.len()).max(1);
		let Some(manager) = self.on_quota else { return Ok(most) };
		largest(most, async |count| {
			let batch = Call::all(block, &calls[..count])?;
			Ok(self.chain.quote(manager.key(), &batch).await?.is_free())
		})
		.await
	}
}

async fn most_for_block(block: &Block, calls: &[Call]) -> Result<usize> {
	let weights: BlockWeights = block.constant("System", "BlockWeights")?;
	let lengths: BlockLength = block.constant("System", "BlockLength")?;
	let count: u32 = block.constant("Utility", "batched_calls_limit")?;
	let weight = weights.get(Normal).max_extrinsic.unwrap_or(weights.max_block) / u64::from(SHARE);
	let length = lengths.max.get(Normal) / SHARE;

	let anyone = AccountId32::new([0; 32]);
	largest(calls.len().min(count as usize), async |count| {
		let batch = Estimate::of(block, &anyone, &Call::all(block, &calls[..count])?).await?;
		Ok(batch.weight.all_lte(weight) && batch.length <= length)
	})
	.await
}

/// The largest number up to `most` that `fits`, or else 1. Whatever is below one that fits must too.
async fn largest(most: usize, fits: impl AsyncFn(usize) -> Result<bool>) -> Result<usize> {
	let (mut low, mut high, mut guess) = (1, most, most);
	while low < high {
		if fits(guess).await? {
			low = guess;
		} else {
			high = guess - 1;
		}
		guess = (low + high).div_ceil(2);
	}
	Ok(low)
}

/// What the account can spend on fees and stay alive.
async fn spendable(block: &Block, who: &AccountId32) -> Result<u128> {
	// The balances are free, reserved and frozen, and then come flags.
	let account: Option<AccountInfo<u32, [u128; 4]>> =
		block.entry("System", "Account", who).await?;
	let [free, reserved, frozen, _] = account.map(|it| it.data).unwrap_or_default();
	let minimum: u128 = block.constant("Balances", "ExistentialDeposit")?;
	Ok(free.saturating_sub(minimum.max(frozen.saturating_sub(reserved))))
}

fn cannot_pay(fees: u128) -> Error {
	let message = format!(
		"This manager cannot pay the fees of about {fees} units and has no quota for admissions, so \
		 nothing was sent; fund it, or have it admitted under a policy with `--calls \
		 manage-group,batch`."
	);
	Error::new(Kind::Refused, message).with_cause("Payment")
}
