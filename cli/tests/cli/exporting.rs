//! `roster export` leaves its output file as it was unless it has the whole list.

use crate::harness::User;
use std::fs;

#[test]
fn an_output_that_cannot_be_written_is_refused_before_a_node_is_needed() {
	let user = User::new();
	for (output, cause) in [("missing/list.csv", "Cannot write"), (".", "not a regular file")] {
		user.run(&["roster", "export", "--output", output]).failed(2, cause, "--output");
	}
}

#[test]
fn the_key_file_is_not_replaced() {
	let user = User::new();
	assert_eq!(user.run(&["key", "new"]).code, 0);
	user.run(&["roster", "export", "--output", "data/key"]).failed(2, "holds a key", "--output");
}

#[test]
fn a_failure_keeps_the_old_file_and_leaves_no_other() {
	let user = User::new();
	fs::create_dir(user.path("lists")).unwrap();
	fs::write(user.path("lists/old.csv"), "old").unwrap();
	user.run(&["roster", "export", "--output", "lists/old.csv"]).failed(3, "No node", "--url");
	assert_eq!(fs::read_to_string(user.path("lists/old.csv")).unwrap(), "old");
	assert_eq!(fs::read_dir(user.path("lists")).unwrap().count(), 1);
}
