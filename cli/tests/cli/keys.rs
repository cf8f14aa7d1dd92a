use crate::harness::{User, ALICE};
use std::{
	fs::{self, Permissions},
	os::unix::fs::PermissionsExt,
	path::Path,
};

fn mode(path: &Path) -> u32 {
	fs::metadata(path).unwrap().permissions().mode() & 0o777
}

fn write(path: &Path, bytes: &[u8], mode: u32) {
	fs::write(path, bytes).unwrap();
	fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_new_key_is_private_and_never_shown() {
	let user = User::new();
	let made = user.run(&["key", "new", "--json"]);
	assert_eq!(made.code, 0);
	assert_eq!((mode(&user.path("data")), mode(&user.path("data/key"))), (0o700, 0o600));

	let phrase = fs::read_to_string(user.path("data/key")).unwrap();
	let start: Vec<_> = phrase.split(' ').take(3).collect();
	assert!(!format!("{made:?}").contains(&start.join(" ")));
	let address = &made.json()["address"];
	assert_eq!(user.run(&["key", "show"]).out.trim(), address.as_str().unwrap());
	assert_eq!(&user.run(&["key", "show", "--json", "--suri", &phrase]).json()["address"], address);
}

#[test]
fn a_key_is_never_overwritten() {
	let user = User::new();
	assert_eq!(user.run(&["key", "new", "--key-file", "mine"]).code, 0);
	let before = fs::read(user.path("mine")).unwrap();
	user.run(&["key", "new", "--key-file", "mine"]).failed(5, "already exists", "--key-file");
	assert_eq!(fs::read(user.path("mine")).unwrap(), before);
}

#[test]
fn a_key_file_holds_any_secret_uri() {
	let user = User::new();
	write(&user.path("alice"), b"//Alice\r\n", 0o400);
	assert_eq!(user.run(&["key", "show", "--key-file", "alice"]).out.trim(), ALICE);
}

#[test]
fn a_bad_key_file() {
	let user = User::new();
	let join = |file| user.run(&["join", "--key-file", file]);
	user.run(&["join"]).failed(5, "does not exist", "tollfree key new");
	join("data").failed(5, "cannot be read", "--key-file");

	write(&user.path("open"), b"//Alice", 0o644);
	join("open").failed(5, "open to other users", "chmod 600");

	let too_long = format!("//{}", "a".repeat(5_000));
	for content in [&b""[..], b" \n", b"hunter2 hunter2", b"\xff\xfe", b"0x12", too_long.as_bytes()]
	{
		write(&user.path("bad"), content, 0o600);
		let run = join("bad");
		run.failed(5, "does not hold a secret phrase", "backup");
		assert!(!run.err.contains("hunter2"));
	}
}

#[test]
fn a_bad_secret_uri_is_not_repeated() {
	for suri in ["", "hunter2 hunter2", "/hunter2", "///hunter2"] {
		let run = User::new().run(&["join", "--suri", suri]);
		run.failed(5, "not a secret URI", "phrase");
		assert!(!run.err.contains("hunter2"));
	}
}

#[test]
fn a_data_folder_of_another_format_is_left_alone() {
	let user = User::new();
	fs::create_dir(user.path("data")).unwrap();
	fs::write(user.path("data/format"), "2\n").unwrap();
	user.run(&["key", "new"]).failed(5, "not in format 1", "--data-dir");
	assert_eq!(fs::read_dir(user.path("data")).unwrap().count(), 1);
}

#[test]
fn a_data_folder_that_is_a_file() {
	let user = User::new();
	fs::write(user.path("data"), "").unwrap();
	user.run(&["key", "new"]).failed(5, "Cannot use data", "--data-dir");
}

#[test]
fn a_secret_in_the_wrong_place_is_not_repeated() {
	let seed = format!("0x{}", "ab".repeat(32));
	for (arguments, code) in [
		(&["key", "show", "--key-file", &seed][..], 5),
		(&["key", "show", &seed], 2),
		(&["key", "show", "--suri", "first", "abab"], 2),
		(&["--suri", "first", "abab", "join"], 2),
	] {
		let run = User::new().run(arguments);
		assert_eq!(run.code, code);
		assert!(!format!("{run:?}").contains("abab"), "{run:?}");
	}
}
