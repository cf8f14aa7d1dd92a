//! The proxy's log.

use crate::output::Output;
use serde_json::json;
use tollfree_tunnel::Event;

/// Prints one line. Connections that succeed have none, so the log is no browsing history.
pub fn show(event: Event, output: Output) {
	match event {
		Event::PathOpened { relay, exit } => output.result(
			&json!({ "event": "path_opened", "relay": relay, "exit": exit }),
			format_args!("Opened a path over relay {relay} to exit {exit}."),
		),
		Event::PathLost { relay, exit } => output.result(
			&json!({ "event": "path_lost", "relay": relay, "exit": exit }),
			format_args!("Lost the path over relay {relay} to exit {exit}."),
		),
		Event::PathFailed { relay, exit, error } => output.result(
			&json!({
				"event": "path_failed",
				"relay": relay,
				"exit": exit,
				"at": error.at.code(),
				"cause": error.cause.code(),
				"message": error.to_string(),
			}),
			format_args!("No path over relay {relay} to exit {exit}. {error}"),
		),
		Event::Refused { destination, error } => {
			let destination = destination.map(|it| it.to_string());
			output.result(
				&json!({
					"event": "refused",
					"destination": destination,
					"at": error.at.code(),
					"cause": error.cause.code(),
					"message": error.to_string(),
				}),
				format_args!("Refused {}. {error}", destination.as_deref().unwrap_or("a request")),
			)
		},
		Event::ExitDropped { exit, why } => {
			let message = format!("Exit {exit} {why}, and is no longer used.");
			output.result(
				&json!({
					"event": "exit_dropped",
					"exit": exit,
					"cause": why.code(),
					"message": message,
				}),
				&message,
			)
		},
	}
}
