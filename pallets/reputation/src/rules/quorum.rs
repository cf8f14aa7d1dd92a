//! From proven votes to a verdict.

use crate::{format::content::Content, verdict::Verdict};
use alloc::vec::Vec;

/// How many of `seats` voting seats must agree: ⌊2n/3⌋ + 1.
pub fn quorum(seats: u32) -> u32 {
	seats.saturating_sub(seats.div_ceil(3)).saturating_add(1)
}

/// The content that a quorum of `seats` voted for. A quorum is a majority, so there is at most one.
pub fn agreed(votes: &[Content], seats: u32) -> Option<Content> {
	let support = |content: &Content| votes.iter().filter(|vote| *vote == content).count();
	votes.iter().copied().find(|content| support(content) >= quorum(seats) as usize)
}

/// The verdict on a receipt that claimed `claimed`.
pub fn verdict(claimed: &Content, agreed: Option<&Content>) -> Verdict {
	match agreed {
		Some(agreed) if agreed == claimed => Verdict::Passed,
		Some(_) => Verdict::Tampered,
		None => Verdict::Inconclusive,
	}
}

/// How far past the longest claim a witness reads before it may stop, and commit to what it has.
pub const OVERRUN: u64 = 1 << 20;

/// What the voting seats of one check have said.
#[derive(Clone, Debug, Default)]
pub struct Tally {
	/// n, whoever answered.
	pub seats: u32,
	/// The bodies that were proved, from replies with no sign of change.
	pub still: Vec<Content>,
	/// The bodies that were proved, from replies with one.
	pub unstable: Vec<Content>,
	/// The bodies that were committed to, and whose proofs did not come.
	pub unproven: Vec<Content>,
	/// The seats for which the origin had no body.
	pub disputes: u32,
}

impl Tally {
	/// The body that a quorum proved.
	pub fn proven(&self) -> Option<Content> {
		agreed(&[&self.still[..], &self.unstable[..]].concat(), self.seats)
	}

	/// The body that a quorum proved and saw standing still.
	pub fn proven_still(&self) -> Option<Content> {
		agreed(&self.still, self.seats)
	}

	/// The verdict on `claimed`, and the length that was proved to reach it.
	pub fn verdict(&self, claimed: &Content) -> (Verdict, Option<u64>) {
		let confirming = self.proven().filter(|body| body == claimed);
		match confirming.or_else(|| self.proven_still()) {
			Some(body) => (verdict(claimed, Some(&body)), Some(body.length)),
			None => match self.overrun(claimed) {
				Some(length) => (Verdict::Tampered, Some(length)),
				None => (Verdict::Inconclusive, None),
			},
		}
	}

	/// Whether a quorum says that the origin does not serve `claimed`.
	pub fn misses(&self, claimed: &Content) -> bool {
		let bodies = self.still.iter().chain(&self.unstable).chain(&self.unproven);
		let others = bodies.filter(|body| *body != claimed).count();
		others.saturating_add(self.disputes as usize) >= quorum(self.seats) as usize
	}

	/// The least length, if a quorum proved far more than `claimed`. Some witnesses stop there and
	/// some read on, so their roots need not agree.
	fn overrun(&self, claimed: &Content) -> Option<u64> {
		let lengths = self.still.iter().map(|body| body.length);
		let longer = lengths.filter(|length| length.saturating_sub(claimed.length) >= OVERRUN);
		longer.clone().min().filter(|_| longer.count() >= quorum(self.seats) as usize)
	}
}
