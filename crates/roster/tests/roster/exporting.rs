//! What is written is safe to open, and can be read back.

use crate::harness::*;
use tollfree_roster::to_csv;

fn export(group: &str) -> String {
	let mut rows = vec![["address".to_owned(), "group".into()]];
	rows.extend(class().iter().map(|account| [account.to_string(), group.into()]));
	String::from_utf8(to_csv(rows).unwrap()).unwrap()
}

#[test]
fn no_name_becomes_a_formula_wherever_the_line_is_split() {
	let alphabet = ['=', '+', '-', '@', '＝', '\t', '\r', '\n', ';', ',', '"', ' ', '\0', 'a'];
	let mut names = vec![String::new()];
	for _ in 0..3 {
		names = names.iter().flat_map(|name| alphabet.map(|it| format!("{name}{it}"))).collect();
		for name in &names {
			let csv = export(name);
			for piece in csv.split([',', ';', '\t', '\r', '\n']) {
				let cell = piece.trim_start_matches([' ', '"', '\0']);
				assert!(!cell.starts_with(['=', '+', '-', '@', '＝']), "{name:?} gives {csv:?}");
			}
			assert_eq!(csv.lines().count(), 4, "{name:?}");
			assert_class(csv);
		}
	}
}

#[test]
fn a_name_changes_only_where_it_must() {
	for (name, cell) in [
		("class-5b", "class-5b"),
		("maths + physics", "maths + physics"),
		("=1+1", "'=1+1"),
		("a;@b", "a;'@b"),
		("a, b", "\"a, b\""),
		("\t=1", "\\t=1"),
	] {
		assert_eq!(export(name).lines().nth(1).unwrap(), fill(&format!("$1,{cell}")));
	}
}

#[test]
fn only_text_beyond_ascii_gets_a_byte_order_mark() {
	assert!(export("pupils").starts_with("address,group\n"));
	assert!(export("élèves").starts_with("\u{FEFF}address,group\n"));
}
