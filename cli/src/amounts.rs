//! A quota and its window, as `--json` prints them.

use pallet_fee_waiver::Window;
use serde::Serialize;

#[derive(Serialize)]
pub struct Amounts {
	pub transactions: u32,
	pub bytes: u32,
	pub ref_time: u64,
	pub proof_size: u64,
}

impl From<pallet_fee_waiver::Quota> for Amounts {
	fn from(quota: pallet_fee_waiver::Quota) -> Self {
		Self {
			transactions: quota.transactions,
			bytes: quota.bytes,
			ref_time: quota.weight.ref_time(),
			proof_size: quota.weight.proof_size(),
		}
	}
}

#[derive(Serialize)]
pub struct Span {
	pub kind: &'static str,
	pub blocks: u32,
}

impl From<Window> for Span {
	fn from(window: Window) -> Self {
		match window {
			Window::Fixed(blocks) => Self { kind: "fixed", blocks },
			Window::Sliding(blocks) => Self { kind: "sliding", blocks },
		}
	}
}
