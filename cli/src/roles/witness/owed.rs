//! The answers that a witness owes, and when a download has to give way to an abstention.

use pallet_bandwidth_reputation::{
	api::{Assignment, Duty},
	format::CheckId,
};
use std::collections::BTreeMap;

/// Answers that are in the node's pool at once, and so about as many as reach one block.
pub const MAX_PENDING: usize = 4;

/// The blocks that are left for a lone abstention to land in, through a pause or a lost node.
const MARGIN: u32 = 4;

/// The further blocks for each [`MAX_PENDING`] answers, which have to wait for one another.
const MARGIN_PER_BATCH: u32 = 2;

/// What the seats ask for after one block.
#[derive(Default)]
pub struct Owed {
	block: u32,
	deadlines: BTreeMap<CheckId, u32>,
}

impl Owed {
	pub fn new(seats: &[Assignment<u32>], block: u32) -> Self {
		let deadline = |seat: &Assignment<u32>| match seat.duty {
			Duty::Commit { deadline } | Duty::Prove { deadline, .. } => {
				Some((seat.check, deadline))
			},
			Duty::Wait { .. } | Duty::Done => None,
		};
		Self { block, deadlines: seats.iter().filter_map(deadline).collect() }
	}

	pub fn asks_for(&self, check: CheckId) -> bool {
		self.deadlines.contains_key(&check)
	}

	/// Whether to give up a download that began at block `since`, for a seat with this `deadline`.
	/// An absence is penalised, so all that is owed must land in time. Half of the phase is the
	/// download's in any case.
	pub fn is_pressing(&self, since: u32, deadline: u32) -> bool {
		let batches = self.deadlines.len().saturating_sub(1) / MAX_PENDING;
		let batches = u32::try_from(batches).unwrap_or(u32::MAX);
		let margin = MARGIN.saturating_add(batches.saturating_mul(MARGIN_PER_BATCH));
		self.block >= deadline - margin.min(deadline.saturating_sub(since) / 2)
	}
}
