use crate::harness::{User, ALICE};
use clap::CommandFactory;
use std::time::Duration;
use tollfree::{output::printable, Cli, Kind, Period};

const COMMANDS: [&str; 8] =
	["group", "policy", "member", "origin", "voter", "validator", "clear-agent", "end-login"];

fn blocks(text: &str, seconds_per_block: u64) -> tollfree::Result<u32> {
	text.parse::<Period>().unwrap().blocks(Duration::from_secs(seconds_per_block))
}

/// Runs a command line whose words have single spaces between them.
fn run(line: &str) -> crate::harness::Run {
	User::new().run(&line.replace("ADDRESS", ALICE).split(' ').collect::<Vec<_>>())
}

#[test]
fn a_duration_is_blocks_or_a_time_rounded_up_to_blocks() {
	for (text, at_two_seconds, at_six_seconds) in [
		("300", 300, 300),
		("300 blocks", 300, 300),
		("1block", 1, 1),
		("90m", 2_700, 900),
		("1h 30m", 2_700, 900),
		("12weeks", 3_628_800, 1_209_600),
		("7s", 4, 2),
		("1ms", 1, 1),
	] {
		assert_eq!(blocks(text, 2).unwrap(), at_two_seconds, "{text}");
		assert_eq!(blocks(text, 6).unwrap(), at_six_seconds, "{text}");
	}
}

#[test]
fn a_bad_duration_is_refused() {
	for text in ["", "0", "0s", "-5", "1.5", "m", "blocks", "90 parsecs", "4294967296"] {
		assert!(text.parse::<Period>().is_err(), "{text}");
	}
	assert_eq!(blocks("300years", 2).unwrap_err().kind, Kind::Usage);
}

#[test]
fn text_from_the_chain_cannot_steer_a_terminal() {
	assert_eq!(printable("a\x1b[2J\r\n\u{9b}\u{202e}"), r"a\u{1b}[2J\r\n\u{9b}\u{202e}");
	for name in ["Ms O'Neil", "Größe 9", "一年级"] {
		assert_eq!(printable(name), name);
	}
}

#[test]
fn every_example_parses_and_whatever_sends_can_print_instead() {
	let cli = Cli::command();
	for top in COMMANDS.map(|name| cli.find_subcommand(name).unwrap()) {
		let leaves =
			if top.has_subcommands() { top.get_subcommands().collect() } else { vec![top] };
		for leaf in leaves {
			let help = leaf.get_after_help().unwrap().to_string();
			let example = help.strip_prefix("Example: ").unwrap();
			assert!(example.split(' ').any(|word| word == leaf.get_name()), "{example}");
			Cli::command().try_get_matches_from(example.split(' ')).unwrap();

			let only_reads = ["list", "show", "suspensions"].contains(&leaf.get_name());
			let prints = leaf.get_arguments().any(|it| it.get_long() == Some("print-call"));
			assert_ne!(prints, only_reads, "{example}");
		}
	}
}

#[test]
fn a_bad_value_is_named_before_a_key_or_a_node_is_needed() {
	for (line, cause) in [
		("group create class", "--capacity"),
		("group create class --capacity 0", "--capacity"),
		("group create a-name-that-has-thirty-three-byte --capacity 1", "1 to 32 bytes, not 33"),
		("group change class", "No option says what to change"),
		("group change class --window soon", "such as 90m"),
		("group change class --window 0", "cannot be zero"),
		("group change class --bytes 4GiB", "too large"),
		("group change class --max-bytes 4kb", "such as 4KiB"),
		("group change class --max-ref-time 0ms", "nothing would be free"),
		("group change class --manager nobody", "address is not valid"),
		("group change class --default-policy --transactions 5", "cannot be used with"),
		("policy set", "No option says what to change"),
		("policy set --penalty harsh", "shared-reset"),
		("member admit ADDRESS", "--group"),
		("member admit ADDRESS 0x12 ADDRESS --group class", "Address 2 of 3 is not valid"),
		("member set-expiry ADDRESS", "--never"),
		("member set-expiry ADDRESS --in 5 --never", "cannot be used with"),
		("origin add https://files.example/a", "has no path"),
		("origin add files.example", "does not start with http"),
		("voter bar ADDRESS", "--for"),
	] {
		let run = run(line);
		assert!(run.code == 2 && run.err.contains(cause), "{line}: {run:?}");
	}
}

#[test]
fn a_secret_in_place_of_an_address_is_not_repeated() {
	for line in ["member pardon ADDRESS //Secret", "validator add //Secret"] {
		let run = run(line);
		run.failed(2, "is not valid", "SS58");
		assert!(!run.err.contains("Secret"));
	}
}

#[test]
fn printing_a_call_needs_a_node_but_no_key() {
	run("end-login ADDRESS").failed(5, "key file", "tollfree key new");
	run("end-login ADDRESS --print-call").failed(3, "No node answers", "--url");
}
