//! An invitation's code as text.

use tollfree_client::{
	sponsors::{Code, Name},
	Kind,
};

const KNOWN: &str = "tf-000102030405060708090a0b0c0d0e0f6368657373ca18";

fn name(text: &str) -> Name {
	text.as_bytes().to_vec().try_into().unwrap()
}

#[test]
fn a_code_survives_copying_in_either_case_and_shows_no_secret_in_debug() {
	for group in ["a", "année 9", "thirty-two bytes make the limit!"] {
		let code = Code::generate(name(group));
		let copied: Code = format!(" {}\r\n", code.to_string().to_uppercase()).parse().unwrap();
		assert_eq!((copied.key(), copied.group()), (code.key(), &name(group)));
		assert_ne!(code.key(), Code::generate(name(group)).key());
		assert!(!format!("{code:?}").contains(&code.to_string()[3..35]));
	}
}

#[test]
fn the_format_is_the_documented_one() {
	let code: Code = KNOWN.parse().unwrap();
	assert_eq!((code.to_string().as_str(), code.group()), (KNOWN, &name("chess")));
}

#[test]
fn a_slip_in_any_place_is_caught_and_not_repeated() {
	for at in 0..KNOWN.len() {
		let (before, after) = (&KNOWN[..at], &KNOWN[at + 1..]);
		let other = if KNOWN.as_bytes()[at] == b'7' { '8' } else { '7' };
		for slip in [format!("{before}{other}{after}"), format!("{before}{after}"), before.into()] {
			let error = slip.parse::<Code>().unwrap_err();
			assert_eq!(error.kind, Kind::Usage);
			assert!(!error.message.contains(&KNOWN[3..20]));
		}
	}
}
