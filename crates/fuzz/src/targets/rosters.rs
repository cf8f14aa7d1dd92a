//! Class lists, read and written.

use crate::{
	input::{for_part, stretch, stretchy, take},
	meter::measure,
};
use sp_core::{
	crypto::{AccountId32, Ss58Codec},
	hexdisplay::HexDisplay,
};
use std::{collections::BTreeSet, sync::LazyLock};
use tollfree_roster::{to_csv, Problem, Roster};

/// The longest file that an input is stretched to.
const MAX_FILE: usize = 32 * 1024;

/// The most bytes in the name of a group, which is the only free text in an export.
const MAX_GROUP: usize = 32;

/// What `$1` to `$4` stand for in an input, since a fuzzer cannot work out a checksum.
static CLASS: LazyLock<[(AccountId32, String); 4]> = LazyLock::new(|| {
	[1, 2, 3, 4].map(|it| AccountId32::new([it; 32])).map(|it| (it.clone(), it.to_ss58check()))
});

pub fn run(mut input: &[u8]) {
	let part = take::<u8>(&mut input) % 4;
	if part == 3 {
		return export(input);
	}
	let mut column = None;
	if part == 2 {
		let end = input.iter().position(|byte| *byte == b'\n').unwrap_or(0);
		column = input.split_off(..end.min(MAX_GROUP)).map(String::from_utf8_lossy);
	}
	let file = stretch(&fill(input), MAX_FILE);
	let roster = read(&file, column.as_deref());
	if let (1, Ok(text)) = (part, std::str::from_utf8(&file)) {
		saved_otherwise(text, roster);
	}
}

fn fill(mut template: &[u8]) -> Vec<u8> {
	let mut file = Vec::new();
	loop {
		template = match template {
			[b'$', number @ b'1'..=b'4', rest @ ..] => {
				file.extend(CLASS[usize::from(number - b'1')].1.bytes());
				rest
			},
			[byte, rest @ ..] => {
				file.push(*byte);
				rest
			},
			[] => return file,
		};
	}
}

/// Reading takes memory and copying in proportion to the file, and files each row exactly once.
fn read(file: &[u8], column: Option<&str>) -> Option<Roster> {
	let (roster, usage) = measure(|| Roster::read(file, column).map_err(|it| it.to_string()));
	// A row of two bytes is the worst case: it gets room for four cells, in each of five passes.
	assert!(usage.peak <= 64 * 1024 + 256 * file.len(), "{usage:?} for {} bytes", file.len());
	assert!(usage.total <= 256 * 1024 + 2048 * file.len(), "{usage:?} for {} bytes", file.len());
	let roster = roster.ok()?;

	let Roster { entries, repeats, headings, faults } = &roster;
	let lists: [Vec<usize>; 4] = [
		entries.iter().map(|it| it.row).collect(),
		repeats.iter().map(|it| it.row).collect(),
		headings.clone(),
		faults.iter().map(|it| it.row).collect(),
	];
	assert!(lists.iter().all(|rows| rows.is_sorted()));
	let rows: BTreeSet<_> = lists.iter().flatten().copied().collect();
	assert_eq!(rows.len(), lists.iter().map(Vec::len).sum::<usize>(), "a row is filed twice");
	let accounts: BTreeSet<_> = entries.iter().map(|it| &it.account).collect();
	assert_eq!(accounts.len(), entries.len(), "an account is entered twice");
	assert!(repeats.iter().all(|it| it.first < it.row && lists[0].contains(&it.first)));
	faults.iter().take(4).for_each(|it| assert!(!it.problem.to_string().is_empty()));

	if !faults.iter().any(|it| it.problem == Problem::OpenQuote) {
		rows_are_lines(file, &roster, &rows);
	}
	Some(roster)
}

/// In plain text with no quotation marks, row n is line n. No line with a letter or a digit is
/// passed over, no entry is on another line than it says, and no heading is an address alone.
fn rows_are_lines(file: &[u8], roster: &Roster, rows: &BTreeSet<usize>) {
	let is_plain = |byte: &u8| matches!(byte, b'\t' | b'\n' | b' '..=b'~') && *byte != b'"';
	let text = String::from_utf8_lossy(file);
	if !file.iter().all(is_plain) || text.to_ascii_lowercase().contains("sep=") {
		return;
	}
	let lines: Vec<_> = text.lines().collect();
	for (line, row) in lines.iter().zip(1..) {
		assert!(rows.contains(&row) || !line.contains(char::is_alphanumeric), "row {row} is lost");
	}
	for (account, address) in CLASS.iter() {
		if let Some(entry) = roster.entries.iter().find(|it| it.account == *account) {
			let line = lines[entry.row - 1];
			let hex = HexDisplay::from(&AsRef::<[u8]>::as_ref(account)).to_string();
			assert!(line.contains(address) || line.contains(&hex), "row {} is not it", entry.row);
		}
		assert!(roster.headings.iter().all(|row| lines[row - 1] != address));
	}
}

/// The same text gives the same roster in UTF-16 with Windows' line ends.
fn saved_otherwise(text: &str, roster: Option<Roster>) {
	// Zero bytes would make the first file UTF-16 as well.
	if roster.is_none() || text.contains(['\0', '\r']) {
		return;
	}
	let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
	let file: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
	assert_eq!(Roster::read(&file[..], None).ok(), roster);
}

/// Whatever the groups are called, an export has one line for each member, has no formula wherever
/// a spreadsheet splits it, and is read back as the same accounts.
fn export(groups: &[u8]) {
	let members = CLASS.iter().zip(groups.chunks(MAX_GROUP).chain([&b""[..]]));
	let (accounts, rows): (Vec<_>, Vec<_>) = members
		.map(|((account, address), group)| {
			(account.clone(), [address.clone(), String::from_utf8_lossy(group).into()])
		})
		.unzip();
	let header = ["address", "group"].map(String::from);
	let csv = String::from_utf8(to_csv([header].into_iter().chain(rows)).unwrap()).unwrap();

	assert_eq!(csv.split_terminator(['\n', '\r']).count(), 1 + accounts.len(), "{csv:?}");
	for piece in csv.split([',', ';', '|', '\t', '\n']) {
		let cell =
			piece.trim_start_matches(|it: char| it.is_whitespace() || "\"\u{FEFF}".contains(it));
		assert!(!cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']), "{csv:?}");
	}
	let roster = Roster::read(csv.as_bytes(), None).unwrap();
	assert_eq!((&roster.headings[..], &roster.faults[..]), (&[1][..], &[][..]), "{csv:?}");
	assert!(roster.entries.into_iter().map(|it| it.account).eq(accounts), "{csv:?}");
}

pub fn seeds() -> Vec<Vec<u8>> {
	let files = [
		"$1\n$2\n\n$1\n",
		"Class 5b\n\nname,address\nZoë,$1\n\"Lee, Ann\", \"$2\"\nName,Address\nBo,no wallet\n",
		"sep=;\r\nStudent;Account No.\r\nA;='$1'\r\nB;1,2E+63\r\nC;$2 (new)\r\nD;;$3\r\n\x1A",
		"public key\tnote\n$1x\t\n0x12\t\"late\n$2\t\n",
		&format!("id|wallet\n1|0x{}\n2|0x{}\n", "01".repeat(32), "ab".repeat(20)),
		"Name,Parent,Pupil\nA,$1,$2\n",
		"«a»,address\nAnn,$1\n«b\n»",
	]
	.map(stretchy);
	let utf16 = "name,key\nA,1E+63\n".encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
	[
		for_part(0, [&utf16[..], b"Jos\xE9,\xA0$1", b"%PDF-1.7"]),
		for_part(1, files),
		for_part(2, ["pupil\nParent,Pupil\n$1,$2\n", "B\n$1,$2\n$3,\n"]),
		for_part(3, ["class-5b", "=1+1; @a,\"\t-é\u{2028}"]),
	]
	.concat()
}
