//! A row that names no account is reported, under the number that a spreadsheet gives it.

use crate::harness::*;
use tollfree_roster::{Column, Problem::*};

const B: Column = Column(1);

#[test]
fn every_fault_is_named() {
	let (address, ethereum) = (fill("$4"), format!("0x{}", "ab".repeat(20)));
	let short = &address[..47];
	let file = format!(
		"name;address\nA;$1\nB;{short}\nC;\nD\nE;soon\nF;1.2E+63\nG;1,23457E+63\nH;{ethereum}\n\
		 I;0x12\nJ;$2 (new)\nK;;$3\nL;$5\n"
	);
	let expected = [
		(3, Mistyped),
		(4, Missing(B)),
		(5, Missing(B)),
		(6, NotAnAddress(B)),
		(7, Rounded),
		(8, Rounded),
		(9, Ethereum),
		(10, Mistyped),
		(11, ExtraText),
		(12, OtherColumn { found: Column(2), expected: B }),
	];
	assert_eq!(faults(&file), expected);
}

#[test]
fn rows_are_numbered_as_in_a_spreadsheet() {
	let file = "\nname,address\n\n\n\"two\n\nlines\",$1\n,\nBo,\n\nAl,\n";
	for line_end in ["\n", "\r\n", "\r"] {
		for start in ["", "sep=,\n"] {
			let file = format!("{start}{file}").replace('\n', line_end);
			assert_eq!(faults(&file), [(7, Missing(B)), (9, Missing(B))], "{file:?}");
		}
	}
}

#[test]
fn no_slip_in_the_first_address_makes_it_a_heading() {
	for address in [fill("$1"), format!("0x{}", hex::encode(account(1)))] {
		for at in 1..address.len() {
			let (start, end) = address.split_at(at);
			let slips = ["", "!!", " ", "Оz"].map(|it| format!("{start}{it}{}", &end[1..]));
			for slip in slips.iter().map(String::as_str).chain([start]) {
				for file in ["?\n$2\n$3", "Ann,?\nBo,$2", "?,Ann\n$2,Bo"] {
					let rows: Vec<_> =
						faults(&file.replace('?', slip)).iter().map(|it| it.0).collect();
					assert_eq!(rows, [1], "{slip} in {file:?}");
				}
			}
		}
	}
}

#[test]
fn a_first_row_without_an_address_is_not_a_heading() {
	for first in ["Ann,", "Ann Lee", "Ann,n/a", "Ann,oops", "Ann,no wallet", "Ann,not-an-address"] {
		assert_eq!(faults(&format!("{first}\nBo,$2\nAl,$3")), [(1, Unclear(B))], "{first}");
		assert_eq!(faults(&format!("{first}\n\nBo,$2\n\nAl,$3")), [(1, Unclear(B))], "{first}");
		assert_eq!(faults(&format!("Class 5b\nname,address\n{first}\nBo,$2"))[0].0, 3, "{first}");
	}
	assert_eq!(faults("name,address\nAnn,same key as Bo\nBo,$2"), [(2, NotAnAddress(B))]);
	assert_eq!(faults("Class 5b,Ann,\nClass 5b,Bo,$2"), [(1, Unclear(Column(2)))]);
	assert_eq!(faults("1.2E+63\n\n$2"), [(1, Rounded)]);
}

#[test]
fn a_first_entry_does_not_take_the_headers_place() {
	for header in ["address", "Where to send the keys"] {
		for text in ["same key as Bo", "Иван Петров", "Student", "Mickey"] {
			let file = format!("{header}\n{text}\n$2");
			assert_eq!(faults(&file), [(2, NotAnAddress(Column(0)))], "{file:?}");
		}
	}
	assert_eq!(faults("Иван,нет\nОля,$2"), [(1, Unclear(B))]);
}

#[test]
fn a_placeholder_that_mentions_addresses_is_not_a_header() {
	for text in ["NotAnAddress", "badaddress", "InvalidAddress", "nowallet", "wallet: no"] {
		assert_eq!(faults(&format!("Ann,{text}\nBo,$2")), [(1, Unclear(B))], "{text}");
	}
	for text in ["NotAnAddress", "wallet", "ADDRESS", "myaddress"] {
		let file = format!("name,address\nAnn,{text}\nBo,$2");
		assert_eq!(faults(&file), [(2, NotAnAddress(B))], "{text}");
	}
}

#[test]
fn a_word_that_the_entries_repeat_is_not_a_heading() {
	assert_eq!(faults("Student,oops\nStudent,$2"), [(1, Unclear(B))]);
}

#[test]
fn an_address_above_the_header_is_not_admitted_unseen() {
	assert_eq!(faults("Teacher,$9\nname,address\nAnn,$1"), [(2, NotAnAddress(B))]);
}

#[test]
fn a_file_with_only_damaged_addresses_has_faults() {
	assert_eq!(faults("name,address\nA,1.2E+63\nB,3E+62"), [(2, Rounded), (3, Rounded)]);
	assert_eq!(faults("Ann $1\nBo $2"), [(1, ExtraText), (2, ExtraText)]);
}

#[test]
fn an_open_quote_hides_no_rows() {
	assert_eq!(faults("address,note\n$1,\"late\n$2,\n$3,\n"), [(2, OpenQuote)]);
	assert_eq!(faults("A,$1\n\"B,$2\n\"C\",$3\n"), [(2, OpenQuote)]);
	assert_eq!(faults("\"Class 5b\nname,address\nA,$1\n"), [(1, OpenQuote)]);
}
