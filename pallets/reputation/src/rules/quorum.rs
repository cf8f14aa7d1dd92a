//! From proven votes to a verdict.

use crate::{format::content::Content, verdict::Verdict};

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
