use crate::harness::{User, ALICE};
use clap::CommandFactory;
use std::time::Duration;
use tollfree::{key::parse_address, output::Moment, Cli};

#[test]
fn every_command_has_help_and_takes_the_global_options() {
	let user = User::new();
	for command in Cli::command().get_subcommands() {
		let help = user.run(&[command.get_name(), "--help"]);
		assert_eq!(help.code, 0);
		assert!(command.get_about().is_some());
		for option in ["--url", "--suri", "--key-file", "--data-dir", "--json"] {
			assert!(help.out.contains(option), "{} lacks {option}", command.get_name());
		}
	}
}

#[test]
fn completions_name_the_commands() {
	for shell in ["bash", "zsh", "fish"] {
		let run = User::new().run(&["completions", shell]);
		assert_eq!(run.code, 0);
		assert!(["join", "logout", "data-dir"].iter().all(|word| run.out.contains(word)));
	}
}

#[test]
fn a_bad_address() {
	let user = User::new();
	let typo = ALICE.replace('Q', "R");
	for address in ["", "alice", "0x1234", "//Alice", &ALICE[1..], &typo] {
		user.run(&["quota", address]).failed(2, "address is not valid", "SS58");
		user.run(&["transfer", address, "1", "--suri", "//Bob"]).failed(2, "address", "SS58");
	}
}

#[test]
fn an_address_is_ss58_of_any_network_or_hex() {
	let hex = "0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d";
	for text in [ALICE, hex, "15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5"] {
		assert_eq!(parse_address(text).unwrap().to_string(), ALICE);
	}
}

#[test]
fn a_wait_is_told_in_blocks_and_minutes_and_never_too_short() {
	let from_10 = |block| Moment::new(block, 10, Duration::from_secs(2)).to_string();
	assert_eq!(from_10(11), "block 11 (in 1 block, about 0.1 minutes)");
	assert_eq!(from_10(40), "block 40 (in 30 blocks, about 1 minute)");
	assert_eq!(from_10(311), "block 311 (in 301 blocks, about 10.1 minutes)");
	assert!(from_10(43_210).ends_with("about 1440 minutes or 24 hours)"));
	assert!(from_10(302_410).ends_with("about 10080 minutes or 7 days)"));
	assert_eq!(from_10(9), "block 9 (in 0 blocks, about 0 minutes)");
}
