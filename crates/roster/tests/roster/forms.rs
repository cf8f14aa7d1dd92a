//! Every way to save the class gives the same accounts.

use crate::harness::*;
use sp_core::crypto::{Ss58AddressFormat, Ss58Codec};
use tollfree_roster::Repeat;

fn encodings(text: &str) -> Vec<Vec<u8>> {
	let marked = format!("\u{FEFF}{text}");
	let mut all = vec![encoding_rs::WINDOWS_1252.encode(text).0.into_owned()];
	for text in [text, &marked] {
		all.push(text.into());
		all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
		all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
	}
	all
}

#[test]
fn separators_encodings_line_ends_and_headings_combine_freely() {
	let tops = [
		"",
		"name~address\n",
		"NAME~ADDRESS\n",
		"Class 5b\nName~Address\n",
		"Physics, Dr Müller, room 4; autumn\n\nName~Address\n",
		"Class 5b~\n~\nName~Address\n",
		"Class 5b\n",
	];
	for top in tops {
		for separator in [",", ";", "\t", "|"] {
			for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
				let text = fill(&format!("{top}Zoë~$1\n\nJosé~\u{A0}$2 \nAnn~$3~late\n"));
				let text = text.replace('~', separator).replace('\n', line_end);
				encodings(&text).into_iter().for_each(assert_class);
			}
		}
	}
}

#[test]
fn layouts() {
	for template in [
		"$1\n$2\n$3",
		"\n\n  $1\n\t$2\t\n \n$3\n\n\n",
		"Address\n$1\n$2\n$3\n",
		"Wallets\nSS58\n$1\n$2\n$3\n",
		"Physics 101\n$1\n$2\n$3\n",
		"Evening physics\n\n$1\n$2\n$3\n",
		"Class 5b, autumn, room 4\n$1\n$2\n$3\n",
		"Taught by $9\nname,address\nA,$1\nB,$2\nC,$3\n",
		"address,name\n$1,Zoë\n$2\n$3,Ann,late,,\n",
		",,\n,No.,Public key,\n,1,$1,\n,,,\n,2,$2,\n,3,$3,\n",
		"Name,Address,Wallet\nA,1 High St,$1\nB,,$2\nC,3 Low Rd,$3\n",
		"Name,Account No.\nA,$1\nB,$2\nC,$3\n",
		"WALLET NO\n$1\n$2\n$3\n",
		"Student,Who\nA,$1\nB,$2\nC,$3\n",
		"Schüler;Konto;Note\nMüller, Zoë;$1;1,5\nDíaz, José;$2;2,0\nLee, Ann;$3;1,0\n",
		"氏名,アドレス\n山田,$1\n佐藤,$2\n鈴木,$3\n",
		"name,address\nA,$1\nName,Address\nB,$2\nC,$3\n",
		"name,address,phone,token\nA,$1,4.9E+11,0123456789abcdef0123456789abcdef\nB,$2\nC,$3",
	] {
		assert_class(fill(template));
	}
}

#[test]
fn quotes() {
	for template in [
		"\"name\",\"address\"\n\"Lee, Ann\",\"$1\"\n\"a;b\tc\",\"$2\"\n\"\"\"Al\"\"\",\"$3\"\n",
		"name,address\n\"two\r\nlines\",$1\nB,\"$2\n\"\nC,$3\n",
		"1, \"Lee, Ann\" , \"$1\"\n2, Bo, $2\n3, Al \"Ace\" Wu, $3\n",
		"A,'$1\nB,=\"$2\"\nC,“$3”\n",
	] {
		assert_class(fill(template));
	}
}

#[test]
fn marks_that_programs_leave() {
	for template in [
		"sep=;\nname;address\nA;$1\nB;$2\nC;$3\n",
		"\u{FEFF}\"sep=:\"\r\nA:$1\r\nB:$2\r\nC:$3",
		"\u{200B}$1\u{200E}\n\u{202F}$2\u{3000}\n\u{FEFF}$3\u{2060}\n",
		"$1\r\n$2\r\n$3\r\n\x1A",
		"$1\n$2\n$3\x1A",
	] {
		assert_class(fill(template));
	}
	for bytes in encodings(&fill(CLEAN)) {
		assert_class([&bytes[..], b"\x1A"].concat());
	}
}

#[test]
fn lines_in_two_encodings() {
	assert_class(
		[fill("Zoë,\u{A0}$1\n").as_bytes(), b"Jos\xE9,\xA0", fill("$2\nA,$3").as_bytes()].concat(),
	);
}

#[test]
fn hex_in_any_case_with_or_without_its_prefix() {
	for prefix in ["", "0x", "0X"] {
		assert_class(fill_with(CLEAN, |it| format!("{prefix}{}", hex::encode(it))));
		assert_class(fill_with(CLEAN, |it| format!("{prefix}{}", hex::encode_upper(it))));
	}
}

#[test]
fn other_networks_prefixes() {
	for prefix in [0, 2, 63, 64, 1284, 16_383] {
		let format = Ss58AddressFormat::custom(prefix);
		assert_class(fill_with(CLEAN, |it| it.to_ss58check_with_version(format)));
	}
}

#[test]
fn a_repeat_counts_once_and_is_reported_like_the_headings() {
	let in_hex = hex::encode(account(1));
	let roster = read(&format!("Class\n\naddress\n$1\n$2\n{in_hex}\n$3\n$2\n")).unwrap();
	assert_eq!(accounts(&roster), class());
	assert_eq!(roster.repeats, [Repeat { row: 6, first: 4 }, Repeat { row: 8, first: 5 }]);
	assert_eq!(roster.headings, [1, 3]);
}
