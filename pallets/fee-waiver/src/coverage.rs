//! Whether a policy covers a call, batches and recipients included.

use crate::{
	Blocks, CallOf, ClassifyCall, Config, Membership, Pallet, PolicyOf, Reason, Recipients, Shape,
	WeightInfo,
};
use frame_support::{ensure, traits::Get, weights::Weight};

/// Visits `call` and the calls inside it, opening at most `depth` levels of batches.
fn walk<T: Config>(
	call: &CallOf<T>,
	depth: u32,
	visit: &mut impl FnMut(T::CallKind, Option<T::AccountId>) -> Result<(), Reason>,
) -> Result<(), Reason> {
	match T::Classifier::classify(call) {
		Shape::Plain { kind, recipient } => visit(kind, recipient),
		Shape::Batch { kind, calls } => {
			visit(kind, None)?;
			let depth = depth.checked_sub(1).ok_or(Reason::BatchTooDeep)?;
			calls.iter().try_for_each(|call| walk::<T>(call, depth, visit))
		},
		Shape::Unknown => Err(Reason::CallNotCovered),
	}
}

impl<T: Config> Pallet<T> {
	/// Checks every kind of call and every recipient in `call` against `policy`.
	pub(crate) fn check_coverage(
		policy: &PolicyOf<T>,
		sender: &Membership,
		call: &CallOf<T>,
		now: Blocks,
	) -> Result<(), Reason> {
		let covers = |recipient: T::AccountId| match &policy.recipients {
			Recipients::Anyone => true,
			Recipients::Only(accounts) => accounts.contains(&recipient),
			Recipients::Members => Self::membership_at(&recipient, now).is_some(),
			Recipients::OwnGroup => Self::membership_at(&recipient, now)
				.is_some_and(|theirs| theirs.group.is_some() && theirs.group == sender.group),
		};
		walk::<T>(call, T::MaxBatchDepth::get(), &mut |kind, recipient| {
			ensure!(policy.calls.contains(&kind), Reason::CallNotCovered);
			ensure!(recipient.is_none_or(covers), Reason::RecipientNotCovered);
			Ok(())
		})
	}

	/// The most that [`Self::check_coverage`] costs for `call`. Under a policy that covers every
	/// recipient there is none to look up.
	pub(crate) fn coverage_weight(call: &CallOf<T>, looks_up_recipients: bool) -> Weight {
		let (mut calls, mut recipients) = (0u32, 0u32);
		// Where this walk ends early, so does the check.
		let _ = walk::<T>(call, T::MaxBatchDepth::get(), &mut |_, recipient| {
			calls = calls.saturating_add(1);
			recipients =
				recipients.saturating_add((looks_up_recipients && recipient.is_some()).into());
			Ok(())
		});
		let others = <T as Config>::WeightInfo::check_calls(calls.saturating_sub(recipients));
		match recipients {
			0 => others,
			_ => others.saturating_add(<T as Config>::WeightInfo::check_recipients(recipients)),
		}
	}
}
