//! What the agent's listener and that of the metrics have in common.

use std::time::Duration;

/// The pause after `accept` fails, which it does when the process is out of file descriptors.
pub const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
