//! Files with more than one column of addresses.

use crate::harness::*;
use tollfree_roster::{Column, Error, Fault, Problem, Roster};

const TWO: &str = "Name,Parent,Pupil\nA,$4,$1\nB,,$2\nC,$6,$3\n";

fn choose(template: &str, column: &str) -> Result<Roster, Error> {
	Roster::read(fill(template).as_bytes(), Some(column))
}

#[test]
fn two_columns_are_ambiguous() {
	let message = read(TWO).unwrap_err().to_string();
	assert!(message.contains(r#"B ("Parent") and C ("Pupil")"#), "{message}");
	assert!(message.contains("--column"), "{message}");
	assert!(matches!(read("$1\t$2"), Err(Error::Ambiguous(it)) if it == "A and B"));
	let one_line = read("$1,$2,$3,$4,$5,$6,$7");
	assert!(matches!(one_line, Err(Error::Ambiguous(it)) if it == "A, B, C, D, E and 2 more"));
}

#[test]
fn a_typing_error_does_not_settle_it() {
	assert!(matches!(read("A,$1x,$2"), Err(Error::Ambiguous(_))));
}

#[test]
fn columns_that_take_turns_are_not_merged() {
	let problem = Problem::OtherColumn { found: Column(1), expected: Column(0) };
	assert_eq!(faults("wallet\tparent\n$1\t\n\t$2\n$3\t\n"), [(3, problem)]);
}

#[test]
fn a_column_is_chosen_by_heading_letter_or_number() {
	for name in ["Pupil", " PUPIL ", "C", "c", "3"] {
		let roster = choose(TWO, name).unwrap();
		assert_eq!((accounts(&roster), roster.faults), (class(), vec![]), "{name}");
	}
	let missing = Fault { row: 3, problem: Problem::Missing(Column(1)) };
	assert_eq!(choose(TWO, "parent").unwrap().faults, [missing]);
}

#[test]
fn a_heading_that_is_named_is_the_header() {
	let roster = choose("x,y\n$1,$4\n$2,$5\n$3,$6", "x").unwrap();
	assert_eq!((accounts(&roster), roster.faults), (class(), vec![]));
}

#[test]
fn a_column_that_cannot_be_meant_is_refused() {
	for name in ["Name", "A", "D", "0", "", "teacher", "a very long heading indeed", "é"] {
		assert!(matches!(choose(TWO, name), Err(Error::UnknownColumn(_))), "{name}");
	}
	assert!(matches!(choose("key,key\n$1,$2", "key"), Err(Error::SharedHeading(_))));
}

#[test]
fn columns_have_a_spreadsheets_letters() {
	let letters = [0, 25, 26, 27, 701, 702].map(|index| Column(index).to_string());
	assert_eq!(letters, ["A", "Z", "AA", "AB", "ZZ", "AAA"]);
	let wide = format!("$4{}$1", ",".repeat(27));
	assert_eq!(accounts(&choose(&wide, "AB").unwrap()), [account(1)]);
}
