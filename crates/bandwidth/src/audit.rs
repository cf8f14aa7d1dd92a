//! The downloads of an audit: one file, directly and through a proxy that leads to the exit.
//!
//! An exit is blamed only for what the origin cannot explain. So the caller reads the file
//! directly before the audit, and again before it reports a failure.

use crate::fetch::{Download, FetchError, Fetcher, Limits, Resolver, Settings, SetupError};
use std::{net::SocketAddr, sync::Arc, time::Duration};

/// How much of a file an audit reads.
pub const MAX_BYTES: usize = 4 << 20;

/// How much a download that runs out of time must have delivered to count as slow, not as failed.
/// Otherwise an exit could pass by sending a few bytes and no more.
const ENOUGH_BYTES: usize = 64 << 10;

/// The start of a file, as the origin gives it.
#[derive(Debug, Eq, PartialEq)]
pub struct Original {
	start: Vec<u8>,
	/// Whether the file ends there.
	is_whole: bool,
}

/// Why a file is nothing to compare with.
#[derive(Debug, Eq, PartialEq, thiserror::Error)]
pub enum Unusable {
	/// The download failed.
	#[error(transparent)]
	Fetch(#[from] FetchError),
	/// The origin answered with this status.
	#[error("the origin answered with status {0}")]
	Status(u16),
	/// The origin may give others other bytes.
	#[error("the origin's reply is for one receiver alone")]
	Personal,
	/// There is no byte to compare.
	#[error("the file is empty")]
	Empty,
}

/// What came through one relay.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Finding {
	/// The right bytes, at so many a second.
	Delivered(u32),
	/// An error, a cut or silence, which the relay may have caused. TLS that fails is among them:
	/// a client would not have taken those bytes either.
	Undelivered,
	/// A reply that a client would take for the origin's, and that is not. A relay sees only
	/// encrypted bytes, so this is the exit's doing.
	Altered,
}

/// The speed that the findings through each relay earn, or nothing for a failure.
pub fn judge(findings: &[Finding]) -> Option<u32> {
	let speeds = findings.iter().filter_map(|finding| match finding {
		Finding::Delivered(speed) => Some(*speed),
		Finding::Undelivered | Finding::Altered => None,
	});
	speeds.max().filter(|_| !findings.contains(&Finding::Altered))
}

/// Makes an audit's downloads.
pub struct Prober {
	settings: Settings,
	resolver: Arc<dyn Resolver>,
	direct: Fetcher,
}

impl Prober {
	/// A prober with these roots and this guard. Each download has its own time limit, and stops at
	/// [`MAX_BYTES`].
	pub fn new(settings: Settings, resolver: Arc<dyn Resolver>) -> Result<Self, SetupError> {
		let direct = Fetcher::incognito(&settings, resolver.clone(), None)?;
		Ok(Self { settings, resolver, direct })
	}

	/// Reads `url` directly, within `time`.
	pub async fn original(&self, url: &str, time: Duration) -> Result<Original, Unusable> {
		let mut download = self.direct.limited(self.limits(time)).get(url, None).await?;
		if download.status() != 200 {
			return Err(Unusable::Status(download.status()));
		}
		if download.head().sign(Duration::ZERO).is_some_and(|sign| sign.is_personal()) {
			return Err(Unusable::Personal);
		}
		let mut start = Vec::new();
		while start.len() <= MAX_BYTES {
			let Some(piece) = download.piece().await? else { break };
			start.extend_from_slice(&piece);
		}
		let is_whole = start.len() <= MAX_BYTES;
		start.truncate(MAX_BYTES);
		match start.is_empty() {
			true => Err(Unusable::Empty),
			false => Ok(Original { start, is_whole }),
		}
	}

	/// Reads `url` through the HTTP proxy at `proxy`, within `time`, and compares it.
	pub async fn compare(
		&self,
		url: &str,
		original: &Original,
		proxy: SocketAddr,
		time: Duration,
	) -> Result<Finding, SetupError> {
		let fetcher = Fetcher::incognito(&self.settings, self.resolver.clone(), Some(proxy))?;
		Ok(match fetcher.limited(self.limits(time)).get(url, None).await {
			Ok(download) if download.status() == 200 => original.compare(download).await,
			Ok(download) if download.status() >= 400 => Finding::Undelivered,
			Ok(_) | Err(FetchError::Redirect(_) | FetchError::Compressed) => Finding::Altered,
			Err(_) => Finding::Undelivered,
		})
	}

	fn limits(&self, max_time: Duration) -> Limits {
		let max_stall = self.settings.limits.max_stall.min(max_time / 2);
		Limits { max_bytes: u64::MAX, max_time, max_stall }
	}
}

impl Original {
	async fn compare(&self, mut download: Download) -> Finding {
		let mut left = &self.start[..];
		while self.is_whole || !left.is_empty() {
			let piece = match download.piece().await {
				Ok(Some(piece)) => piece,
				Ok(None) if left.is_empty() => break,
				Ok(None) => return Finding::Altered,
				Err(FetchError::TooSlow(_)) if self.start.len() - left.len() >= ENOUGH_BYTES => {
					break
				},
				Err(_) => return Finding::Undelivered,
			};
			let (due, rest) = left.split_at(piece.len().min(left.len()));
			if !piece.starts_with(due) || (self.is_whole && piece.len() > due.len()) {
				return Finding::Altered;
			}
			left = rest;
		}
		let bytes = (self.start.len() - left.len()) as u128;
		let speed = bytes * 1_000_000 / download.elapsed().as_micros().max(1);
		Finding::Delivered(speed.try_into().unwrap_or(u32::MAX))
	}
}
