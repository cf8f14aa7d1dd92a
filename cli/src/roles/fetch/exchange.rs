//! One response with a valid receipt, and what speaks against it.

use pallet_bandwidth_reputation::Verdict;
use tempfile::TempPath;
use tollfree_bandwidth::{
	client::Delivery,
	format::{content::Content, CheckId},
	stillness::Sign,
	Receipt,
};
use tollfree_client::{Error, Kind};
use url::Url;

pub struct Exchange {
	pub via: Url,
	pub delivery: Delivery,
	/// The body, if it is to be kept.
	pub file: Option<TempPath>,
	/// For a decoy: what the body should be.
	pub expected: Option<Content>,
	/// A sign that the resource changes, by the URL or by the agent's word.
	pub sign: Option<Sign>,
	pub ruling: Ruling,
}

/// What the chain made of a receipt.
#[derive(Default)]
pub struct Ruling {
	/// Whether it waited in the queue.
	pub queued: bool,
	pub check: Option<CheckId>,
	pub verdict: Option<Verdict>,
	/// Whether a quorum did not find its body, and could not convict.
	pub not_found: bool,
	/// Whether its agent was caught while it waited for its verdict.
	pub agent_caught: bool,
}

impl Exchange {
	pub fn receipt(&self) -> &Receipt {
		&self.delivery.signed.receipt
	}

	/// What a decoy should have been, if its receipt says otherwise.
	pub fn missed(&self) -> Option<Content> {
		self.expected.filter(|expected| *expected != self.receipt().content)
	}

	/// What a decoy check on the receipt would say was expected. A receipt that came with another
	/// body is sent as one too, so that its agent gains nothing if it passes.
	pub fn objection(&self) -> Option<Content> {
		self.missed().or(Some(self.delivery.received).filter(|_| !self.delivery.matches_body()))
	}

	/// Why the agent's body cannot be trusted, as far as is known now.
	pub fn fault(&self) -> Option<Error> {
		let (billed, received) = (self.receipt().content.length, self.delivery.received.length);
		let Ruling { verdict, not_found, agent_caught, .. } = self.ruling;
		let (cause, what) = if self.receipt().is_overlong() {
			("overlong", format!("billed {billed} bytes, which is more than the range has"))
		} else if verdict == Some(Verdict::Tampered) {
			("tampered", "signed for a body that the witnesses did not find".into())
		} else if billed != received {
			("body_mismatch", format!("billed {billed} bytes and sent {received}"))
		} else if !self.delivery.matches_body() {
			("body_mismatch", "sent other bytes than it signed for".into())
		} else if self.missed().is_some() && verdict != Some(Verdict::Passed) {
			("decoy_mismatch", "sent a decoy that differs from your copy".into())
		} else if agent_caught {
			return Some(known_cheat(&self.via));
		} else if not_found && verdict != Some(Verdict::Passed) {
			let message = format!(
				"The witnesses did not find the body that the agent at {} sent, so it was not kept; \
				 either it was invented or the resource has changed, so check the URL or use another \
				 agent.",
				shown(&self.via)
			);
			return Some(Error::new(Kind::Download, message).with_cause("body_not_found"));
		} else {
			return None;
		};
		Some(caught(&self.via, &what).with_cause(cause))
	}
}

/// The receipt of the agent at `via` is worth nothing.
pub fn known_cheat(via: &Url) -> Error {
	caught(via, "signs with a key that has been caught tampering").with_cause("caught_agent")
}

/// The agent at `via` did `what`, which no honest agent does.
pub fn caught(via: &Url, what: &str) -> Error {
	let via = shown(via);
	let message = format!("The agent at {via} {what}, so its body is rejected; use another agent.");
	Error::new(Kind::Tampered, message)
}

/// An agent's scheme, host and port. The rest of its URL can hold an access token.
pub fn shown(via: &Url) -> String {
	via.origin().ascii_serialization()
}
