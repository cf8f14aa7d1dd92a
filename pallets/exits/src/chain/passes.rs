//! What a transaction extension asks before it lets a call go free.

use crate::{Call, Config, Entries, Pallet, Pass, Refusal, WeightInfo, FREE_ANNOUNCEMENTS};
use codec::Encode;
use frame_support::weights::Weight;

impl<T: Config> Pallet<T> {
	/// Whether `call` has a pass, is to be paid for (`None`), or would fail. This writes nothing.
	pub fn check_pass(who: &T::AccountId, call: &Call<T>) -> Result<Option<Pass>, Refusal> {
		let due = |name: &[u8], round, closes_at: u32| Pass {
			tag: (b"Exits", name, round, who).encode(),
			longevity: closes_at.saturating_sub(Self::now()).into(),
			urgent: true,
		};
		Ok(match call {
			Call::announce { announcement, proof } => {
				Self::check_announcement(who, announcement, proof)?;
				let tag = (b"Exits", &b"announce"[..], who).encode();
				let pass = Pass { tag, longevity: u64::MAX, urgent: false };
				Self::paid_until(who, Self::now()).is_none().then_some(pass)
			},
			Call::commit { round, .. } => {
				Some(due(b"commit", *round, Self::check_commitment(who, *round)?))
			},
			Call::report { round, secret, outcomes } => {
				let closes_at = Self::check_report(who, *round, secret, outcomes)?.closes_at;
				Some(due(b"report", *round, closes_at))
			},
			_ => None,
		})
	}

	/// The most that [`Self::check_pass`] can cost for `call`. This reads no storage.
	pub fn pass_weight(call: &Call<T>) -> Weight {
		match call {
			Call::announce { .. } => T::WeightInfo::check_announce(),
			Call::commit { .. } => T::WeightInfo::check_commit(),
			Call::report { .. } => T::WeightInfo::check_report(),
			_ => Weight::zero(),
		}
	}

	/// When the agent's announcements are free again, if one in block `at` is not.
	pub(super) fn paid_until(who: &T::AccountId, at: u32) -> Option<u32> {
		let entry = Entries::<T>::get(who).filter(|entry| entry.announced >= FREE_ANNOUNCEMENTS)?;
		(at < entry.recount_at).then_some(entry.recount_at)
	}
}
