//! The list that `witness --audit` reads.

use crate::harness::{Run, User};
use std::fs;

fn start_with(list: &[u8]) -> Run {
	let user = User::new();
	fs::write(user.path("list"), list).unwrap();
	user.run(&["witness", "--audit", "list", "--suri", "//Witness1"])
}

#[test]
fn a_list_is_read_however_it_was_saved() {
	let text = "# Mine\r\n\r\n  https://a.invalid/one  \r\nhttp://b.invalid:8080/two";
	let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
	for list in
		[text.into(), format!("\u{feff}{text}").into(), text.replace('\n', "").into(), utf16]
	{
		let list: Vec<u8> = list;
		// It gets as far as the node, which is not there.
		assert_eq!(start_with(&list).code, 3);
	}
}

#[test]
fn a_bad_list_is_refused_with_its_line_and_without_its_urls() {
	start_with(b"# None yet\n").failed(2, "lists no URL", "one on each line");
	for line in ["secret.invalid/a", "ftp://secret.invalid/a", "http://secret.invalid/a http://b"] {
		let run = start_with(format!("https://a.invalid/one\r\n\r\n{line}\r\n").as_bytes());
		run.failed(2, "line 3", "mend");
		assert!(!run.err.contains("secret"));
	}
	let missing = User::new().run(&["witness", "--audit", "none", "--suri", "//Witness1"]);
	missing.failed(2, "cannot be read", "--audit");
}
