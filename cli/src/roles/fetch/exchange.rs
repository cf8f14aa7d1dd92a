//! One response with a valid receipt, and what speaks against it.

use pallet_bandwidth_reputation::Verdict;
use tempfile::TempPath;
use tollfree_bandwidth::{
	client::Delivery,
	format::{content::Content, CheckId},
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
	pub check: Option<CheckId>,
	pub verdict: Option<Verdict>,
}

impl Exchange {
	pub fn receipt(&self) -> &Receipt {
		&self.delivery.signed.receipt
	}

	/// What a decoy should have been, if its receipt says otherwise.
	pub fn missed(&self) -> Option<Content> {
		self.expected.filter(|expected| *expected != self.receipt().content)
	}

	/// Why the agent's body cannot be trusted, as far as is known now.
	pub fn fault(&self) -> Option<Error> {
		let (billed, received) = (self.receipt().content.length, self.delivery.received.length);
		let (cause, what) = if self.verdict == Some(Verdict::Tampered) {
			("tampered", "signed for a body that the witnesses did not find".into())
		} else if billed != received {
			("body_mismatch", format!("billed {billed} bytes and sent {received}"))
		} else if !self.delivery.matches_body() {
			("body_mismatch", "sent other bytes than it signed for".into())
		} else if self.missed().is_some() && self.verdict != Some(Verdict::Passed) {
			("decoy_mismatch", "sent a decoy that differs from your copy".into())
		} else {
			return None;
		};
		Some(caught(&self.via, &what).with_cause(cause))
	}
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
