//! How much a role takes on, and how long it waits.

use crate::cause::Cause;
use std::{future::Future, time::Duration};

/// The time for one step of opening a path: to reach a hop and be admitted, or to greet the exit.
pub const STEP_TIME: Duration = Duration::from_secs(5);

/// The time that a hop or the proxy gives a newcomer to say what it wants.
pub const GREETING_TIME: Duration = Duration::from_secs(10);

/// The time that an exit takes at most to resolve a destination and connect to it.
pub const DIAL_TIME: Duration = Duration::from_secs(15);

/// A client pings the exit this often.
pub const PING_INTERVAL: Duration = Duration::from_secs(15);

/// A client closes a path from which nothing has come for this long.
pub const CLIENT_PATIENCE: Duration = Duration::from_secs(45);

/// A hop closes a path on which nothing has moved for this long.
pub const HOP_PATIENCE: Duration = Duration::from_secs(120);

/// The default of [`Limits::idle`].
pub const IDLE_TIME: Duration = Duration::from_secs(15 * 60);

/// Descriptors for the node, the metrics, name lookups and the runtime.
const OTHER_FILES: u64 = 128;

/// The limits that a program may choose. Each role reads those that apply to it.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Limits {
	/// The sockets that have not yet said what they want, or been admitted.
	pub handshakes: usize,
	/// The paths that a relay or an exit holds. One address or one relay may have half as many.
	pub paths: usize,
	/// The paths that a relay holds for one login.
	pub paths_per_login: usize,
	/// The connections that an exit holds. One path or one proxy may have half as many.
	pub connections: usize,
	/// A connection is cut when no byte has moved on it for this long.
	pub idle: Duration,
	/// How often a hop asks whether the login or the relay behind a path is still good.
	pub recheck: Duration,
}

impl Default for Limits {
	fn default() -> Self {
		Self {
			handshakes: 256,
			paths: 1024,
			paths_per_login: 32,
			connections: 4096,
			idle: IDLE_TIME,
			recheck: Duration::from_secs(10),
		}
	}
}

impl Limits {
	/// The open files that are enough for any one role.
	pub fn files(&self) -> u64 {
		(self.handshakes + 2 * self.paths + self.connections) as u64 + OTHER_FILES
	}

	/// These limits, lowered in proportion if they need more than `files` open files.
	pub fn within(self, files: u64) -> Self {
		let needed = self.files() - OTHER_FILES;
		let spare = files.saturating_sub(OTHER_FILES);
		if spare >= needed {
			return self;
		}
		let scale = |limit: usize| ((limit as u64 * spare / needed) as usize).max(2);
		Self {
			handshakes: scale(self.handshakes),
			paths: scale(self.paths),
			connections: scale(self.connections),
			..self
		}
	}

	/// The connections of one path or one proxy.
	pub fn connections_per_client(&self) -> usize {
		self.connections.div_ceil(2)
	}
}

/// Gives `work` a limited `time`.
pub async fn in_time<T>(
	time: Duration,
	work: impl Future<Output = Result<T, Cause>>,
) -> Result<T, Cause> {
	tokio::time::timeout(time, work).await.unwrap_or(Err(Cause::TimedOut))
}
